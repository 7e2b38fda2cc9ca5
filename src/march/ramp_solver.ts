// Newton's method for the forces at the end of a ramped step: f = law(position(f), velocity(f)).
import {
  ANCHOR,
  DAMPING,
  FX,
  MEMORY,
  MOTION_SIZE,
  RESPONSE_SIZE,
  STIFFNESS,
  VX,
  X,
} from "../elements/force_law.ts";
import { gapTo } from "../elements/walls.ts";
import { LuInPlace } from "../numerics/lu_in_place.ts";
import { addScaled, dot, maxAbs } from "../numerics/vectors.ts";
import { type ModalModel, setAngles, setSpins } from "../structure/modal_model.ts";
import type { RampLevel } from "./ramp_level.ts";
import type { MarchState } from "./state.ts";

const MOST_SOLVES = 12;
/** On the last correction, relative to the largest force; and a floor for it, N. */
const TOLERANCE = 1e-7, NO_FORCE = 1e-12;

/** Each joint's x and y: m and m/s. */
export interface JointMotion {
  readonly position: Float64Array;
  readonly velocity: Float64Array;
}

export class RampSolver {
  /** From the last evaluation: each element's and each joint's x and y force, N. */
  readonly elementForce: Float64Array;
  readonly jointForce: Float64Array;
  /** After a failed solve, the element to blame. */
  culprit = 0;
  readonly #model: ModalModel;
  readonly #state: MarchState;
  readonly #angles: Float64Array;
  readonly #scales: Float64Array;
  /** The summed response at each joint. */
  readonly #responses: readonly Float64Array[];
  readonly #jacobian: LuInPlace;
  readonly #motion = new Float64Array(MOTION_SIZE);
  readonly #response = new Float64Array(RESPONSE_SIZE);

  /** The state and each drive's angle (rad) and scale are read at every evaluation. */
  constructor(model: ModalModel, state: MarchState, angles: Float64Array, scales: Float64Array) {
    this.elementForce = new Float64Array(2 * model.elements.length);
    this.jointForce = new Float64Array(2 * model.joints.length);
    this.#model = model;
    this.#state = state;
    this.#angles = angles;
    this.#scales = scales;
    this.#responses = model.joints.map(() => new Float64Array(RESPONSE_SIZE));
    this.#jacobian = new LuInPlace(this.jointForce.length);
  }

  /** Calls every law, unless the motion is beyond a wall: then it returns false. */
  evaluate({ position, velocity }: JointMotion): boolean {
    const motion = this.#motion, response = this.#response;
    return this.#model.joints.every((joint, j) => {
      const passed = joint.walls.find((w) => !(gapTo(w, position[2 * j], position[2 * j + 1]) > 0));
      if (passed !== undefined) {
        this.culprit = passed.element;
        return false;
      }
      for (let axis = 0; axis < 2; axis++) {
        motion[X + axis] = position[2 * j + axis];
        motion[VX + axis] = velocity[2 * j + axis];
        motion[ANCHOR + axis] = this.#state.position[2 * j + axis];
      }
      setSpins(motion, joint, this.#state.spin);
      setAngles(motion, joint, this.#angles, this.#scales);
      const sum = this.#responses[j].fill(0);
      for (const e of joint.elements) {
        motion[MEMORY] = this.#state.memory[2 * e];
        motion[MEMORY + 1] = this.#state.memory[2 * e + 1];
        this.#model.elements[e].law.evaluate(motion, response);
        addScaled(sum, 1, response);
        for (let axis = 0; axis < 2; axis++) {
          this.elementForce[2 * e + axis] = response[FX + axis];
          this.jointForce[2 * j + axis] = sum[FX + axis];
        }
      }
      return true;
    });
  }

  /** Improves `force` in place, and says whether it converged. */
  solve({ receptance, mobility }: RampLevel, free: JointMotion, force: Float64Array): boolean {
    const { matrix } = this.#jacobian, size = force.length;
    for (let solves = 0, converged = size === 0;; solves++) {
      const inside = this.evaluate({
        position: free.position.map((value, i) => value + dot(receptance[i], force)),
        velocity: free.velocity.map((value, i) => value + dot(mobility[i], force)),
      });
      if (!inside || converged || solves === MOST_SOLVES) return inside && converged;
      for (let i = 0; i < size; i++) {
        const response = this.#responses[i >> 1], x = i & ~1, at = 2 * (i & 1);
        for (let j = 0; j < size; j++) {
          let entry = i === j ? 1 : 0;
          for (let axis = 0; axis < 2; axis++) {
            entry += response[STIFFNESS + at + axis] * receptance[x + axis][j] +
              response[DAMPING + at + axis] * mobility[x + axis][j];
          }
          matrix[i * size + j] = entry;
        }
      }
      const correction = this.jointForce.map((value, i) => value - force[i]);
      this.#jacobian.factorise();
      this.#jacobian.solve(correction);
      addScaled(force, 1, correction);
      const largest = maxAbs(correction);
      converged = largest <= TOLERANCE * maxAbs(force) + NO_FORCE;
      const worst = correction.findIndex((value) => !(Math.abs(value) < largest));
      this.culprit = this.#model.joints[worst >> 1].elements[0];
    }
  }
}
