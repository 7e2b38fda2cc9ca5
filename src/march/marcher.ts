// The time step. It has no clock and does no I/O, allocates nothing, and its work is bounded.
import { gapTo } from "../elements/walls.ts";
import { dot } from "../numerics/vectors.ts";
import { type ModalModel, stationPatterns } from "../structure/modal_model.ts";
import { ComplexMemory, type ComplexModel, outputOf } from "./complex_memory.ts";
import { type DiscreteModel, SPLIT_PARTS } from "./discrete_model.ts";
import { JointSolver } from "./joint_solver.ts";
import { type Memory, ModalMemory } from "./modal_memory.ts";
import { SPLIT_STEPS } from "./state.ts";
import { StepReceptance } from "./step_receptance.ts";
import { type Start, Stepper } from "./stepper.ts";
import { type Kernel, simdKernel } from "./sweep.ts";
import { modeSlots } from "./sweep_table.ts";

/**
 * A film's force goes as a high power of its gap. A step is split unless the gap at both its ends
 * is at least this share of the gap at its middle, where the force was taken.
 */
const STEADIEST_GAP = 0.8;
/**
 * A contact is in an impact if its depth changes by more than this share in the step, or would at
 * the last step's rate: a whole bounce can end as deep as it began.
 */
const STEADIEST_DEPTH = 0.2;
/** That step is split if stiffness times receptance is above this: a bounce of under seven steps. */
const GENTLEST_IMPACT = 0.1;

export class Marcher extends Stepper {
  readonly discrete: DiscreteModel | ComplexModel;
  readonly #memory: Memory;
  readonly #startQ: Float64Array;
  readonly #solver: JointSolver;
  /** One for each level of splitting. */
  readonly #receptances: readonly StepReceptance[];

  constructor(discrete: DiscreteModel | ComplexModel, start: Start, kernel: Kernel = simdKernel) {
    const memory = "basis" in discrete
      ? new ComplexMemory(discrete, kernel)
      : new ModalMemory(discrete, kernel);
    super(discrete.model, discrete.rate, memory.state, start);
    this.discrete = discrete;
    this.#memory = memory;
    this.#startQ = start.q;
    this.#solver = new JointSolver(discrete, memory, this.angles, this.scales);
    this.#receptances = discrete.levels.map((level) => new StepReceptance(discrete, level, memory));
    if (memory instanceof ComplexMemory) memory.begin(start);
    memory.predict(0);
    this.writeChannels();
  }

  override get whole(): ModalModel {
    return "basis" in this.discrete ? this.discrete.basis.whole : this.model;
  }

  /** A pattern's displacement is the offset plus these weights on `state.modes`. */
  readerOf(pattern: Float64Array): { weights: Float64Array; offset: number } {
    const weights = new Float64Array(this.state.modes.length);
    if ("basis" in this.discrete) {
      weights.set(outputOf(this.discrete.basis, pattern));
      return { weights, offset: dot(pattern, this.#startQ) };
    }
    modeSlots(this.model).forEach((slot, mode) => weights[slot] = pattern[mode]);
    return { weights, offset: 0 };
  }

  /** After `state.modes` has been written: brings the rest of the state into line. */
  followModes(): void {
    const q = Float64Array.from(modeSlots(this.model), (slot) => this.state.modes[slot]);
    this.state.position.set(stationPatterns(this.model).map((pattern) => dot(pattern, q)));
    this.#memory.predict(0);
  }

  protected override march(): void {
    this.#advance(0);
    this.#memory.flush();
  }

  /** Takes one step of this level, whole if it can and in parts if it must. */
  #advance(level: number): void {
    const receptance = this.#receptances[level], solver = this.#solver;
    this.progress[1] = this.progress[0] + receptance.level.h * this.rate / 2;
    this.turnRotors(this.#memory.forces, 2 * this.model.joints.length, this.discrete.moveCount);
    receptance.prepare();
    this.elementStates.begin();
    const solved = solver.solve(receptance);
    if (level + 1 < this.#receptances.length && !(solved && this.#isResolved(receptance))) {
      return this.#split(level);
    }
    if (!solved) {
      this.unconverged = solver.culprit;
      this.failure = this.pullIn(solver.culprit);
      if (this.failure !== undefined) return;
      if (!solver.settleForLastMove(receptance)) {
        this.failure = { cause: "unconverged", index: solver.culprit };
        return;
      }
    }
    receptance.complete();
    this.#memory.advance(level);
    receptance.linearJoints.writeElementForces(solver.elementForce);
    this.#record(receptance);
    this.elementStates.keep();
    this.inspect(solver.elementForce);
  }

  #split(level: number): void {
    if (level === 0) this.state.counters[SPLIT_STEPS]++;
    this.#memory.predict(level + 1);
    for (let part = 0; part < SPLIT_PARTS && this.failure === undefined; part++) {
      this.#advance(level + 1);
    }
    this.#memory.predict(level);
  }

  /** Whether the solved step was short enough for its films and contacts. */
  #isResolved({ matrix, level }: StepReceptance): boolean {
    const { position, contactRate } = this.state, { move, contacts } = this.#solver;
    for (let i = 0; i < move.length; i += 2) {
      const { walls, elements } = this.model.joints[i >> 1], diagonal = move.length + 1;
      for (let n = 0; n < elements.length; n++) {
        const e = elements[n], stiffness = contacts[2 * e];
        if (stiffness === 0) continue;
        const receptance = Math.max(matrix[i * diagonal], matrix[(i + 1) * diagonal]);
        const change = Math.max(contacts[2 * e + 1], contactRate[e] * level.h);
        if (change > STEADIEST_DEPTH && stiffness * receptance > GENTLEST_IMPACT) return false;
      }
      const x = position[i], y = position[i + 1], dx = move[i], dy = move[i + 1];
      for (let w = 0; w < walls.length; w++) {
        const wall = walls[w], ends = Math.min(gapTo(wall, x, y), gapTo(wall, x + dx, y + dy));
        if (ends < STEADIEST_GAP * gapTo(wall, x + dx / 2, y + dy / 2)) return false;
      }
    }
    return true;
  }

  /** Moves the nonlinear joints, and keeps what the next guess and the force channels need. */
  #record(receptance: StepReceptance): void {
    const { position, velocity, contactRate, memory, momentum } = this.state;
    const { move, elementForce, contacts, nextMemory, nextMomentum } = this.#solver;
    const { h } = receptance.level, share = h / this.discrete.levels[0].h, perStep = 1 / h;
    for (let i = 0; i < move.length; i++) {
      position[i] += move[i];
      const rise = move[i] * perStep - velocity[3 * i];
      velocity[3 * i + 2] = rise - velocity[3 * i + 1];
      velocity[3 * i + 1] = rise;
      velocity[3 * i] += rise;
    }
    for (let i = 0; i < elementForce.length; i++) this.meanForce[i] += share * elementForce[i];
    for (let e = 0; e < contactRate.length; e++) contactRate[e] = contacts[2 * e + 1] * perStep;
    for (let i = 0; i < nextMemory.length; i++) memory[i] = nextMemory[i];
    for (let i = 0; i < nextMomentum.length; i++) momentum[i] = nextMomentum[i];
    this.progress[0] += share;
  }
}
