// Newton's method for one step, on the joints' moves alone:
//
//   move = freeMove + R f(position + move / 2, move / h)
//
// The force is held over the step at its value for the middle position and the mean velocity. Its
// work is then exactly f . move, so springs conserve energy and dampers lose it at any step.
import { limitMove } from "../elements/clearance.ts";
import {
  DAMPING,
  FX,
  FY,
  MOTION_SIZE,
  RESPONSE_SIZE,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "../elements/force_law.ts";
import { solveInPlace } from "../numerics/solve_in_place.ts";
import { type ModalModel, setSpins } from "../structure/modal_model.ts";
import type { SpinningReceptance } from "./spinning_receptance.ts";
import { type MarchState, NEWTON_SOLVES } from "./state.ts";

const MOST_SOLVES = 24;
/** A force is accepted when the element's law confirms it to this relative error. */
const FORCE_TOLERANCE = 1e-6;
/** A force that is a small difference of large terms is only known to this share of them. */
const ROUND_OFF = 1e-13;
/**
 * The first solve loses as many digits as a linear element is stiffer than the step's receptance.
 * Past this ratio a second one wins them back, or round-off would build up in a rigid bearing.
 */
const NEARLY_RIGID = 1e3;

export class JointSolver {
  /** Each joint's x and y move over the step, m. */
  readonly move: Float64Array;
  /** Each element's x and y force over the step, N. */
  readonly elementForce: Float64Array;
  /** After a failed solve: the element last seen not to settle, and whether its wall was why. */
  culprit = 0;
  walled = false;

  readonly #model: ModalModel;
  readonly #state: MarchState;
  /** Where in the step the position is taken: 1/2, or a little later for numerical damping. */
  readonly #lead: number;
  /** -df/dmove of each element, as xx, xy, yx, yy, N/m. */
  readonly #elementTangent: Float64Array;
  readonly #jacobian: Float64Array;
  readonly #correction: Float64Array;
  readonly #motion = new Float64Array(MOTION_SIZE);
  readonly #response = new Float64Array(RESPONSE_SIZE);
  readonly #limit = new Float64Array(5);

  constructor(model: ModalModel, state: MarchState, numericalDamping: number) {
    const size = 2 * model.joints.length;
    this.move = new Float64Array(size);
    this.elementForce = new Float64Array(2 * model.elements.length);
    this.#model = model;
    this.#state = state;
    this.#lead = 0.5 + numericalDamping;
    this.#elementTangent = new Float64Array(4 * model.elements.length);
    this.#jacobian = new Float64Array(size * size);
    this.#correction = new Float64Array(size);
  }

  /** On success writes the joints' forces at the start of `forces`. */
  solve(receptance: SpinningReceptance, forces: Float64Array): boolean {
    this.#guess(receptance);
    this.#evaluate(receptance, false);
    for (let solves = 0; solves < MOST_SOLVES; solves++) {
      this.#state.counters[NEWTON_SOLVES]++;
      this.#assemble(receptance, forces);
      solveInPlace(this.#jacobian, this.#correction);
      this.walled = !this.#correct();
      const final = !this.walled && (solves > 0 || !this.#isNearlyRigid(receptance));
      // After a whole correction the linearised forces satisfy the step's equation exactly.
      this.#sumForces(forces);
      if (this.#evaluate(receptance, final)) return true;
    }
    return false;
  }

  #isNearlyRigid({ matrix }: SpinningReceptance): boolean {
    const { elements } = this.#model;
    const tangent = this.#elementTangent, diagonal = this.move.length + 1;
    for (let e = 0; e < elements.length; e++) {
      const { law, joint } = elements[e];
      const ratio = Math.abs(tangent[4 * e] * matrix[2 * joint * diagonal]) +
        Math.abs(tangent[4 * e + 3] * matrix[(2 * joint + 1) * diagonal]);
      if (law.linear && ratio > NEARLY_RIGID) return true;
    }
    return false;
  }

  /** Extrapolates the last two velocities. */
  #guess(receptance: SpinningReceptance): void {
    const { velocity, earlierVelocity } = this.#state;
    for (let i = 0; i < velocity.length; i++) {
      this.move[i] = 0;
      this.#correction[i] = receptance.level.h * (2 * velocity[i] - earlierVelocity[i]);
    }
    this.#correct();
  }

  /**
   * Calls the force laws at the present move. When `verifying`, linear laws need no second look,
   * and the result says whether all the others agree with the linearised forces.
   */
  #evaluate(receptance: SpinningReceptance, verifying: boolean): boolean {
    const { elements, joints } = this.#model;
    const { position, spin } = this.#state;
    const motion = this.#motion, response = this.#response, force = this.elementForce;
    const perStep = 1 / receptance.level.h;
    let agreed = verifying;
    for (let e = 0; e < elements.length; e++) {
      const { law, joint } = elements[e];
      if (verifying && law.linear) continue;
      const dx = this.move[2 * joint], dy = this.move[2 * joint + 1];
      motion[X] = position[2 * joint] + this.#lead * dx;
      motion[Y] = position[2 * joint + 1] + this.#lead * dy;
      motion[VX] = dx * perStep;
      motion[VY] = dy * perStep;
      setSpins(motion, joints[joint], spin);
      law.evaluate(motion, response);

      let stiffness = 0, damping = 0;
      for (let i = 0; i < 4; i++) {
        const k = response[STIFFNESS + i], c = response[DAMPING + i] * perStep;
        this.#elementTangent[4 * e + i] = this.#lead * k + c;
        stiffness += Math.abs(k);
        damping += Math.abs(c);
      }
      const terms = stiffness * (Math.abs(motion[X]) + Math.abs(motion[Y])) +
        damping * (Math.abs(dx) + Math.abs(dy));
      const fx = response[FX], fy = response[FY];
      const error = Math.abs(fx - force[2 * e]) + Math.abs(fy - force[2 * e + 1]);
      const allowed = FORCE_TOLERANCE * (Math.abs(fx) + Math.abs(fy)) + ROUND_OFF * terms;
      if (verifying && !(error <= allowed)) {
        agreed = false;
        this.culprit = e;
      }
      force[2 * e] = fx;
      force[2 * e + 1] = fy;
    }
    return agreed;
  }

  #sumForces(forces: Float64Array): void {
    const { elements } = this.#model;
    for (let i = 0; i < this.move.length; i++) forces[i] = 0;
    for (let e = 0; e < elements.length; e++) {
      forces[2 * elements[e].joint] += this.elementForce[2 * e];
      forces[2 * elements[e].joint + 1] += this.elementForce[2 * e + 1];
    }
  }

  /** The Jacobian I + R * tangent, and in `#correction` what the equation is out by. */
  #assemble(receptance: SpinningReceptance, forces: Float64Array): void {
    const { elements } = this.#model;
    const { matrix, freeMove } = receptance;
    const jacobian = this.#jacobian, tangent = this.#elementTangent, size = this.move.length;
    this.#sumForces(forces);
    for (let i = 0, row = 0; i < size; i++, row += size) {
      let sum = freeMove[i] - this.move[i];
      for (let j = 0; j < size; j++) {
        sum += matrix[row + j] * forces[j];
        jacobian[row + j] = 0;
      }
      this.#correction[i] = sum;
      jacobian[row + i] = 1;
      for (let e = 0; e < elements.length; e++) {
        const at = row + 2 * elements[e].joint;
        jacobian[at] += matrix[at] * tangent[4 * e] + matrix[at + 1] * tangent[4 * e + 2];
        jacobian[at + 1] += matrix[at] * tangent[4 * e + 1] + matrix[at + 1] * tangent[4 * e + 3];
      }
    }
  }

  /**
   * Applies as much of the correction as keeps the end of the step inside every clearance, to the
   * moves and, through the tangents, to the forces. Returns whether that was all of it.
   */
  #correct(): boolean {
    const { elements, joints } = this.#model;
    const { position } = this.#state;
    const correction = this.#correction, tangent = this.#elementTangent, limit = this.#limit;
    limit[4] = 1;
    for (let j = 0; j < joints.length; j++) {
      if (joints[j].clearance === Infinity) continue;
      const before = limit[4];
      limit[0] = position[2 * j] + this.move[2 * j];
      limit[1] = position[2 * j + 1] + this.move[2 * j + 1];
      limit[2] = correction[2 * j];
      limit[3] = correction[2 * j + 1];
      limitMove(limit, joints[j]);
      if (limit[4] < before) this.culprit = joints[j].tightest;
    }
    const fraction = limit[4];
    for (let i = 0; i < correction.length; i++) this.move[i] += correction[i] *= fraction;
    for (let e = 0; e < elements.length; e++) {
      const dx = correction[2 * elements[e].joint], dy = correction[2 * elements[e].joint + 1];
      this.elementForce[2 * e] -= tangent[4 * e] * dx + tangent[4 * e + 1] * dy;
      this.elementForce[2 * e + 1] -= tangent[4 * e + 2] * dx + tangent[4 * e + 3] * dy;
    }
    return fraction === 1;
  }
}
