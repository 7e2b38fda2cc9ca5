// Newton's method for one step, on the nonlinear joints' moves alone:
//
//   move = free + R f(position + move / 2, move / h)
//
// The force is held over the step at its value for the middle position and the mean velocity. Its
// work is then exactly f . move, so springs conserve energy and dampers lose it at any step.
import {
  ANCHOR,
  COMPLIANCE,
  CONTACT_CHANGE,
  CONTACT_STIFFNESS,
  DAMPING,
  FX,
  FY,
  LEAD,
  MEMORY,
  MOTION_SIZE,
  NEXT_MEMORY,
  RESPONSE_SIZE,
  STEP,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "../elements/force_law.ts";
import { limitMove } from "../elements/walls.ts";
import { LuInPlace } from "../numerics/lu_in_place.ts";
import {
  type ModalModel,
  nonlinearJointCount,
  setAngles,
  setSpins,
} from "../structure/modal_model.ts";
import type { Discrete } from "./discrete_model.ts";
import type { Memory } from "./modal_memory.ts";
import { addInertia } from "./momentum.ts";
import { NEWTON_SOLVES } from "./state.ts";
import type { StepReceptance } from "./step_receptance.ts";

/** Each solve or halving is followed by one evaluation of the laws. */
export const MOST_ITERATIONS = 40;
/** The first corrections may raise the residual, as they do on meeting a stiff contact. */
const BOLD_SOLVES = 4;
/** Unless its law says otherwise, a force is accepted when confirmed to this relative error. */
const FORCE_TOLERANCE = 1e-9;
/** A force that is a small difference of large terms is only known to this share of them. */
const ROUND_OFF = 1e-13;
/** The Jacobian's factors serve again if no tangent has changed by more than this share. */
const STEADY_TANGENT = 3e-3;
/** Added to R's diagonal, as a share of it, in case two joints cannot move independently. */
const SLACK = 1e-12;

export class JointSolver {
  /** Each nonlinear joint's x and y move over the step, m. */
  readonly move: Float64Array;
  /** Each element's x and y force over the step, N. Those at linear joints are left alone. */
  readonly elementForce: Float64Array;
  /** The CONTACT_STIFFNESS and CONTACT_CHANGE of each element, side by side. */
  readonly contacts: Float64Array;
  /** Each element's x and y memory at the end of the step, if any has hysteresis, N. */
  readonly nextMemory: Float64Array;
  /** What `state.momentum` becomes if the step is taken. */
  readonly nextMomentum: Float64Array;
  /** After a failed solve: the element last seen not to settle. */
  culprit = 0;

  readonly #model: ModalModel;
  readonly #memory: Memory;
  readonly #angles: Float64Array;
  readonly #scales: Float64Array;
  /** The elements at nonlinear joints. */
  readonly #elements: Int32Array;
  readonly #tolerances: Float64Array;
  /** -df/dmove of each element, as xx, xy, yx, yy, N/m: the latest, and that in the Jacobian. */
  readonly #tangent: Float64Array;
  readonly #factoredTangent: Float64Array;
  /** Each element's force as the Jacobian predicts it, and each joint's as the laws give it, N. */
  readonly #predicted: Float64Array;
  readonly #jointForce: Float64Array;
  readonly #jacobian: LuInPlace;
  /** What the equation is out by, and the last change of `move`, m. */
  readonly #residual: Float64Array;
  readonly #correction: Float64Array;
  /** The residual's squared length now, and before the last correction. */
  readonly #misfit = new Float64Array(2);
  #tangentsMoved = true;
  /** Whether any law has a memory or is rigid, and so needs more than its motion. */
  readonly #isDemanding: boolean;
  readonly #motion = new Float64Array(MOTION_SIZE);
  readonly #response = new Float64Array(RESPONSE_SIZE);
  readonly #limit = new Float64Array(5);

  /** @param angles Each drive's angle at the middle of the step, rad. */
  constructor(
    { model, numericalDamping }: Discrete,
    memory: Memory,
    angles: Float64Array,
    scales: Float64Array,
  ) {
    const count = nonlinearJointCount(model), size = 2 * count;
    this.move = new Float64Array(size);
    this.elementForce = new Float64Array(2 * model.elements.length);
    this.contacts = this.elementForce.slice();
    this.#isDemanding = model.elements.some(({ law }) => law.hysteresis || law.rigid);
    this.nextMemory = new Float64Array(this.#isDemanding ? this.elementForce.length : 0);
    this.nextMomentum = memory.state.momentum.slice();
    this.#model = model;
    this.#memory = memory;
    this.#angles = angles;
    this.#scales = scales;
    this.#elements = Int32Array.from(model.joints.slice(0, count).flatMap((j) => j.elements));
    this.#tolerances = Float64Array.from(model.elements, (e) => e.law.tolerance ?? FORCE_TOLERANCE);
    this.#tangent = new Float64Array(4 * model.elements.length);
    this.#factoredTangent = this.#tangent.slice();
    this.#predicted = this.elementForce.slice();
    this.#jointForce = new Float64Array(size);
    this.#jacobian = new LuInPlace(size);
    this.#residual = new Float64Array(size);
    this.#correction = new Float64Array(size);
    this.#motion[LEAD] = 0.5 + numericalDamping;
  }

  /** On success writes the nonlinear joints' forces at the start of the memory's `forces`. */
  solve(receptance: StepReceptance): boolean {
    if (this.move.length === 0) return true;
    const misfit = this.#misfit;
    this.#motion[STEP] = receptance.level.h;
    this.#guess();
    this.#evaluate(receptance);
    for (let iteration = 0, solves = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.#memory.state.counters[NEWTON_SOLVES]++;
      this.#findResidual(receptance);
      if (solves > BOLD_SOLVES && misfit[0] >= misfit[1]) {
        // Takes back half of the last correction. A method this seldom called would not be compiled.
        for (let i = 0; i < this.move.length; i++) this.move[i] -= this.#correction[i] /= 2;
        this.#evaluate(receptance);
        continue;
      }
      misfit[1] = misfit[0];
      if (solves !== 1 || this.#tangentsMoved) this.#factorise(receptance);
      solves++;
      for (let i = 0; i < this.move.length; i++) this.#correction[i] = this.#residual[i];
      this.#jacobian.solve(this.#correction);
      const whole = this.#correct();
      this.#predict();
      // After a whole correction the predicted forces satisfy the step's equation exactly.
      if (this.#evaluate(receptance) && whole) return this.#accept();
    }
    return false;
  }

  /**
   * After a failed solve, writes the forces that make the last trial move come true, since that is
   * inside every wall. Returns whether they are finite.
   */
  settleForLastMove(receptance: StepReceptance): boolean {
    const { forces } = this.#memory, { matrix } = this.#jacobian, extra = this.#residual;
    this.#findResidual(receptance);
    for (let i = 0; i < matrix.length; i++) matrix[i] = -receptance.matrix[i];
    // A point that moves along one axis only has no receptance along the other.
    for (let i = 0; i < matrix.length; i += extra.length + 1) {
      matrix[i] = matrix[i] * (1 + SLACK) || 1;
    }
    this.#jacobian.factorise();
    this.#jacobian.solve(extra);
    let total = 0;
    for (let i = 0; i < extra.length; i++) {
      total += forces[i] = this.#jointForce[i] + extra[i];
      const { elements } = this.#model.joints[i >> 1];
      const blamed = elements.includes(this.culprit) ? this.culprit : elements[0];
      this.elementForce[2 * blamed + (i & 1)] += extra[i];
    }
    return Number.isFinite(total);
  }

  /** Extrapolates the last three velocities. */
  #guess(): void {
    const { velocity } = this.#memory.state;
    for (let i = 0; i < this.move.length; i++) {
      this.move[i] = 0;
      this.#correction[i] = this.#motion[STEP] *
        (velocity[3 * i] + velocity[3 * i + 1] + velocity[3 * i + 2]);
    }
    this.#correct();
  }

  /** Calls the force laws at the present move, and says whether all give the predicted force. */
  #evaluate(receptance: StepReceptance): boolean {
    const { elements, joints } = this.#model, { position, spin, momentum } = this.#memory.state;
    const motion = this.#motion, response = this.#response, predicted = this.#predicted;
    const { move, elementForce: force } = this, jointForce = this.#jointForce;
    const tangent = this.#tangent, factored = this.#factoredTangent;
    const perStep = 1 / motion[STEP], lead = motion[LEAD];
    let agreed = true;
    this.#tangentsMoved = false;
    for (let j = 0; 2 * j < move.length; j++) {
      const joint = joints[j], dx = move[2 * j], dy = move[2 * j + 1];
      const x = motion[X] = position[2 * j] + lead * dx;
      const y = motion[Y] = position[2 * j + 1] + lead * dy;
      motion[VX] = dx * perStep;
      motion[VY] = dy * perStep;
      setSpins(motion, joint, spin);
      setAngles(motion, joint, this.#angles, this.#scales);
      jointForce[2 * j] = jointForce[2 * j + 1] = 0;
      for (let n = 0; n < joint.elements.length; n++) {
        const e = joint.elements[n];
        if (this.#isDemanding) this.#evaluateWithMemory(e, receptance);
        else elements[e].law.evaluate(motion, response);
        if (momentum.length > 0) {
          addInertia(elements[e].law, e, motion, momentum, this.nextMomentum, response);
        }
        let stiffness = 0, damping = 0, change = 0;
        for (let i = 0; i < 4; i++) {
          const k = response[STIFFNESS + i], c = response[DAMPING + i] * perStep;
          change += Math.abs((tangent[4 * e + i] = lead * k + c) - factored[4 * e + i]);
          stiffness += Math.abs(k);
          damping += Math.abs(c);
        }
        if (change > STEADY_TANGENT * (lead * stiffness + damping)) this.#tangentsMoved = true;
        const terms = stiffness * (Math.abs(x) + Math.abs(y)) +
          damping * (Math.abs(dx) + Math.abs(dy));
        const fx = response[FX], fy = response[FY];
        const error = Math.abs(fx - predicted[2 * e]) + Math.abs(fy - predicted[2 * e + 1]);
        const tolerance = this.#tolerances[e];
        if (!(error <= tolerance * (Math.abs(fx) + Math.abs(fy)) + ROUND_OFF * terms)) {
          // A force that is not finite spoils all the others, so it keeps the blame.
          if (Number.isFinite(dx + dy) && (agreed || Number.isFinite(force[2 * this.culprit]))) {
            this.culprit = e;
          }
          agreed = false;
        }
        jointForce[2 * j] += force[2 * e] = fx;
        jointForce[2 * j + 1] += force[2 * e + 1] = fy;
        this.contacts[2 * e] = response[CONTACT_STIFFNESS];
        this.contacts[2 * e + 1] = response[CONTACT_CHANGE];
      }
    }
    return agreed;
  }

  #evaluateWithMemory(element: number, { matrix }: StepReceptance): void {
    const { law, joint } = this.#model.elements[element], motion = this.#motion;
    const { position, memory } = this.#memory.state, diagonal = this.move.length + 1;
    motion[COMPLIANCE] = Math.max(matrix[2 * joint * diagonal], matrix[(2 * joint + 1) * diagonal]);
    for (let axis = 0; axis < 2; axis++) {
      motion[ANCHOR + axis] = position[2 * joint + axis];
      motion[MEMORY + axis] = memory[2 * element + axis];
    }
    law.evaluate(motion, this.#response);
    this.nextMemory[2 * element] = this.#response[NEXT_MEMORY];
    this.nextMemory[2 * element + 1] = this.#response[NEXT_MEMORY + 1];
  }

  #findResidual({ matrix }: StepReceptance): void {
    const { move } = this, free = this.#memory.moves, force = this.#jointForce;
    let misfit = 0;
    for (let i = 0, at = 0; i < move.length; i++) {
      let x = free[i], y = -move[i];
      for (let j = 0; j < move.length; j += 2, at += 2) {
        x += matrix[at] * force[j];
        y += matrix[at + 1] * force[j + 1];
      }
      this.#residual[i] = x + y;
      misfit += (x + y) * (x + y);
    }
    this.#misfit[0] = misfit;
  }

  /** The Jacobian is I + R * tangent. */
  #factorise({ matrix }: StepReceptance): void {
    const tangent = this.#tangent, factored = this.#factoredTangent;
    const jacobian = this.#jacobian.matrix, size = this.move.length;
    for (let j = 0; j < size; j += 2) {
      const { elements } = this.#model.joints[j >> 1];
      let xx = 0, xy = 0, yx = 0, yy = 0;
      for (let n = 0; n < elements.length; n++) {
        const at = 4 * elements[n];
        xx += factored[at] = tangent[at];
        xy += factored[at + 1] = tangent[at + 1];
        yx += factored[at + 2] = tangent[at + 2];
        yy += factored[at + 3] = tangent[at + 3];
      }
      for (let at = j; at < jacobian.length; at += size) {
        jacobian[at] = matrix[at] * xx + matrix[at + 1] * yx;
        jacobian[at + 1] = matrix[at] * xy + matrix[at + 1] * yy;
      }
    }
    for (let at = 0; at < jacobian.length; at += size + 1) jacobian[at] += 1;
    this.#jacobian.factorise();
  }

  /**
   * Applies as much of the correction as keeps the end of the step inside every wall. Returns
   * whether that was all of it.
   */
  #correct(): boolean {
    const { position } = this.#memory.state, { move } = this;
    const correction = this.#correction, limit = this.#limit;
    limit[4] = 1;
    for (let i = 0; i < move.length; i += 2) {
      const { walls } = this.#model.joints[i >> 1];
      limit[0] = position[i] + move[i];
      limit[1] = position[i + 1] + move[i + 1];
      limit[2] = correction[i];
      limit[3] = correction[i + 1];
      for (let w = 0; w < walls.length; w++) limitMove(limit, walls[w]);
    }
    const fraction = limit[4];
    for (let i = 0; i < move.length; i++) move[i] += correction[i] *= fraction;
    return fraction === 1;
  }

  #predict(): void {
    const tangent = this.#factoredTangent, force = this.elementForce;
    for (let n = 0; n < this.#elements.length; n++) {
      const e = this.#elements[n], at = 2 * this.#model.elements[e].joint;
      const dx = this.#correction[at], dy = this.#correction[at + 1];
      this.#predicted[2 * e] = force[2 * e] - tangent[4 * e] * dx - tangent[4 * e + 1] * dy;
      this.#predicted[2 * e + 1] = force[2 * e + 1] - tangent[4 * e + 2] * dx -
        tangent[4 * e + 3] * dy;
    }
  }

  #accept(): true {
    const { forces } = this.#memory, force = this.elementForce;
    for (let i = 0; i < this.move.length; i++) forces[i] = 0;
    for (let n = 0; n < this.#elements.length; n++) {
      const e = this.#elements[n], at = 2 * this.#model.elements[e].joint;
      forces[at] += force[2 * e] = this.#predicted[2 * e];
      forces[at + 1] += force[2 * e + 1] = this.#predicted[2 * e + 1];
    }
    return true;
  }
}
