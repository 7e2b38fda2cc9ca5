// A machine's displacements and forces on a manifold, as series.
import { X } from "../elements/force_law.ts";
import { type Complex, complexZeros } from "../numerics/complex_solver.ts";
import { addTimes, scaled } from "../numerics/complex_vectors.ts";
import { Monomials } from "../numerics/monomials.ts";
import type { Series } from "../numerics/series.ts";
import { dot } from "../numerics/vectors.ts";
import { linearForce, type MachineSystem, type RestingElement } from "./machine_system.ts";
import { type Manifold, phaseOf, seriesOf } from "./manifold/parameterise.ts";
import { channelPlaces, type Place } from "./masters.ts";
import type { Push } from "./reduced_model.ts";

/** The constant, and one term for a push. */
const PUSHED = new Monomials(1, 1);

type Motion = Pick<Manifold, "monomials" | "position" | "velocity" | "acceleration">;

export interface ElementSeries {
  readonly element: RestingElement;
  /** x, y, vx and vy. */
  readonly motion: readonly Series[];
  /** In x and y: what its law gives, and that with its inertia. */
  readonly force: readonly Series[];
  readonly whole: readonly Series[];
}

export function displacementOf(
  { coordinates, q }: MachineSystem,
  { monomials, position }: Motion,
  { pattern }: Place,
): Series {
  return seriesOf(monomials, position, coordinates.reduce(pattern)).plus(dot(pattern, q));
}

export function elementSeries(system: MachineSystem, moving: Motion): ElementSeries[] {
  const { monomials, position, velocity, acceleration } = moving;
  return system.elements.map((element) => {
    const read = (vectors: readonly Complex[]): Series[] =>
      system.coordinates.joints[element.joint].map((each) => seriesOf(monomials, vectors, each));
    const motion = [position, velocity].flatMap(read), [ax, ay] = read(acceleration);
    const force = [0, 1].map((axis) => linearForce(element, axis, motion));
    if (monomials !== PUSHED) {
      element.beyondLinear(motion, phaseOf(monomials)).forEach((more, i) => force[i].add(more));
    }
    const mass = new Float64Array(4);
    element.law.inertia?.(element.rest, mass);
    return {
      element,
      motion: motion.map((each, i) => each.plus(element.rest[X + i])),
      force,
      whole: force.map((each, i) => each.plus(ax, -mass[2 * i]).add(ay, -mass[2 * i + 1])),
    };
  });
}

/** The elements' four channels, the probes' two, and then any further places. */
export function outputsOf(
  system: MachineSystem,
  moving: Motion,
  further: readonly Place[],
  elements = elementSeries(system, moving),
): Series[] {
  const { model } = system.coordinates, { length } = model.machine.elements;
  return [
    ...elements.slice(0, length).flatMap(({ motion: [x, y], whole }) => [x, y, ...whole]),
    ...[...channelPlaces(model).slice(2 * length), ...further]
      .map((place) => displacementOf(system, moving, place)),
  ];
}

/** A force at a probe drives the masters, and the other modes follow it at once. */
export function pushesOf(
  system: MachineSystem,
  { pencil, modes }: Manifold,
  further: readonly Place[],
): Push[] {
  const { coordinates } = system, still = complexZeros(pencil.size);
  if (coordinates.model.probes.length === 0) return [];
  const solve = pencil.solver({ re: 0, im: 0 }, modes);
  return coordinates.model.probes.flat().map((pattern) => {
    const { w, rates } = solve({ re: coordinates.reduce(pattern), im: still.im });
    const [velocity, acceleration] = [0, 1].map((times) =>
      modes.reduce(
        (sum, mode, v) => addTimes(sum, rates[v], times ? scaled(mode.shape, mode) : mode.shape),
        complexZeros(pencil.size),
      )
    );
    const moving = {
      monomials: PUSHED,
      position: [still, w],
      velocity: [still, velocity],
      acceleration: [still, acceleration],
    };
    const own = rates.filter((_, v) => v % 2 === 0);
    return {
      rates: { re: Float64Array.from(own, (r) => r.re), im: Float64Array.from(own, (r) => r.im) },
      outputs: Float64Array.from(outputsOf(system, moving, further), ({ re }) => re[1]),
    };
  });
}
