// A march's displacements and velocities in terms that do not depend on its modal basis: a rotor's
// at its nodes, and a structure's by modes whose signs are fixed by their shapes.
import type { Marcher } from "../march/marcher.ts";
import { CHUNK, modeSlots } from "../march/sweep_table.ts";
import { dot, maxAbs } from "../numerics/vectors.ts";
import { combine } from "../structure/free_modes.ts";
import type { ModalModel, ModeGroup } from "../structure/modal_model.ts";
import { rotorMatrices } from "../structure/rotor_matrices.ts";

/** A range of modes, and the ways from their amplitudes to the lasting terms and back. */
interface Body extends ModeGroup {
  readonly size: number;
  out(modal: Float64Array): Float64Array;
  back(values: Float64Array): ArrayLike<number>;
}

function bodiesOf({ machine, rotors, structures }: ModalModel): Body[] {
  return [
    ...rotors.flatMap(({ xPlane, yPlane, shapes }, r) =>
      [xPlane, yPlane].map((plane): Body => ({
        ...plane,
        size: shapes[0].length,
        out: (modal) => combine(shapes, modal),
        back(values): number[] {
          const momentum = rotorMatrices(machine.rotors[r], machine.materials).mass.times(values);
          return shapes.map((shape) => dot(shape, momentum));
        },
      }))
    ),
    ...structures.map(({ modes, points }): Body => {
      const signed = (values: Float64Array): Float64Array =>
        values.map((value, i) => {
          const shape = points.flat().map((pattern) => pattern[modes.first + i]),
            largest = maxAbs(shape);
          return (shape.find((entry) => Math.abs(entry) > largest / Math.PI) ?? 1) < 0
            ? -value
            : value;
        });
      return { ...modes, size: modes.count, out: signed, back: signed };
    }),
  ];
}

/** For each plane of each rotor, and then each structure: its displacements, and then its velocities. */
export function bodyMotions({ model, state }: Marcher): Float64Array[] {
  const slots = modeSlots(model);
  return bodiesOf(model).flatMap(({ first, count, out }) =>
    [0, CHUNK].map((part) =>
      out(new Float64Array(count).map((_, i) => state.modes[slots[first + i] + part]))
    )
  );
}

/** Returns whether they fit the machine. */
export function setBodyMotions(
  { model, state }: Marcher,
  motions: readonly Float64Array[],
): boolean {
  const slots = modeSlots(model), bodies = bodiesOf(model);
  if (
    motions.length !== 2 * bodies.length ||
    motions.some(({ length }, i) => length !== bodies[i >> 1].size)
  ) {
    return false;
  }
  motions.forEach((values, i) => {
    const { first, back } = bodies[i >> 1];
    Array.from(back(values)).forEach((value, mode) =>
      state.modes[slots[first + mode] + (i & 1) * CHUNK] = value
    );
  });
  return true;
}
