// One harmonic of the whole machine, condensed to the nonlinear joints.
//
// The linear joints carry f = -(K + s C) u, which is folded into the receptance. So is a spring and
// damper at each nonlinear joint, its "ballast", whose force is handed back as part of the joint's:
//
//   u = transfer * (f + ballast * u) + response to the load.
//
// That changes no solution. It keeps the transfer finite at the bare machine's undamped resonances,
// which a change of frequency would otherwise have to jump.
import { DAMPING, STIFFNESS } from "../../elements/force_law.ts";
import { type Complex, complexSolver, complexZeros } from "../../numerics/complex_solver.ts";
import { complianceOf, type ModalModel } from "../../structure/modal_model.ts";
import { staticResponse } from "./joint_forces.ts";
import { type Exponent, receptance } from "./receptance.ts";

/** The joint coordinates that can move: a point of a structure may have only x or only y. */
export function movingCoordinates(model: ModalModel, kind?: "nonlinear"): number[] {
  return model.joints.flatMap(({ station, linear }, j) =>
    kind && linear ? [] : [2 * j, 2 * j + 1].filter((i) => station[i & 1].some(Boolean))
  );
}

export class Transfers {
  /** The nonlinear joints' moving coordinates. */
  readonly coordinates: readonly number[];
  /** Each joint's K (N/m) and then C (N s/m), as xx, xy, yx, yy: its own, or its ballast. */
  readonly impedances: readonly Float64Array[];
  readonly #model: ModalModel;
  readonly #spin: Float64Array;
  readonly #moving: readonly number[];

  /** @param frequency The one that the ballast is sized for, rad/s; with 0 there is none. */
  constructor(model: ModalModel, spin: Float64Array, frequency: number) {
    this.coordinates = movingCoordinates(model, "nonlinear");
    this.#model = model;
    this.#spin = spin;
    this.#moving = movingCoordinates(model);
    this.impedances = model.joints.map((joint) => {
      if (joint.linear) {
        return staticResponse(model, joint, joint.elements, [0, 0], spin)
          .slice(STIFFNESS, DAMPING + 4);
      }
      const compliance = complianceOf(model, joint, frequency), impedance = new Float64Array(8);
      if (!(frequency > 0 && compliance > 0)) return impedance;
      impedance[0] = impedance[3] = 1 / compliance;
      impedance[4] = impedance[7] = 1 / compliance / frequency;
      return impedance;
    });
  }

  /** Every station coordinate's motion for a unit force at each of `coordinates`, then the load. */
  at(s: Exponent, load?: Complex): Complex[] {
    const free = receptance(this.#model, this.#spin, s, load), moving = this.#moving;
    const rows = free[0].re.length, size = moving.length;
    // Each column of receptance * impedance, for every station coordinate.
    const feedback = moving.map((column) => {
      const impedance = this.impedances[column >> 1], sum = complexZeros(rows);
      for (let axis = 0; axis < 2; axis++) {
        const at = 2 * axis + (column & 1), { re, im } = free[(column & ~1) + axis];
        addProduct(
          sum,
          { re, im },
          impedance[at] + s[0] * impedance[4 + at],
          s[1] * impedance[4 + at],
        );
      }
      return sum;
    });
    const closed = complexZeros(size * size);
    for (let i = 0, at = 0; i < size; i++) {
      for (let j = 0; j < size; j++, at++) {
        closed.re[at] = feedback[j].re[moving[i]] + (i === j ? 1 : 0);
        closed.im[at] = feedback[j].im[moving[i]];
      }
    }
    const solve = complexSolver(closed), atJoints = complexZeros(size);
    return [...this.coordinates, free.length - 1].map((column) => {
      const response = free[column];
      for (let i = 0; i < size; i++) {
        atJoints.re[i] = response.re[moving[i]];
        atJoints.im[i] = response.im[moving[i]];
      }
      solve(atJoints);
      for (let j = 0; j < size; j++) {
        addProduct(response, feedback[j], -atJoints.re[j], -atJoints.im[j]);
      }
      // A stiff joint's own motion would be lost in that subtraction.
      for (let i = 0; i < size; i++) {
        response.re[moving[i]] = atJoints.re[i];
        response.im[moving[i]] = atJoints.im[i];
      }
      return response;
    });
  }
}

/** sum += vector * (re + i im) */
export function addProduct(sum: Complex, vector: Complex, re: number, im: number): void {
  for (let i = 0; i < sum.re.length; i++) {
    sum.re[i] += vector.re[i] * re - vector.im[i] * im;
    sum.im[i] += vector.re[i] * im + vector.im[i] * re;
  }
}
