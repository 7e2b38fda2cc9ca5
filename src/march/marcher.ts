// The time step. It has no clock and does no I/O, allocates nothing, and its work is bounded.
import { THINNEST_FILM } from "../elements/clearance.ts";
import { RPM } from "../model/units.ts";
import { type DiscreteModel, SPLIT_PARTS } from "./discrete_model.ts";
import { type Failure, failureError, FARTHEST_PROBE } from "./failure.ts";
import { JointSolver } from "./joint_solver.ts";
import { ModalMemory } from "./modal_memory.ts";
import { SpinningReceptance } from "./spinning_receptance.ts";
import { type MarchState, SPLIT_STEPS, STEPS } from "./state.ts";
import { type Kernel, simdKernel } from "./sweep.ts";
import { modeSlots } from "./sweep_table.ts";

/**
 * A film's force goes as a high power of its gap. A step is split unless the gap at both its ends
 * is at least this share of the gap at its middle, where the force was taken.
 */
const STEADIEST_GAP = 0.8;

/** A machine at rest, deflected, at time 0. */
export interface Start {
  /** Each rotor's speed. */
  readonly rpm: readonly number[];
  /** Modal displacements. */
  readonly q: Float64Array;
  /** Each element's x and y force there, N. */
  readonly elementForce: Float64Array;
}

export class Marcher {
  readonly discrete: DiscreteModel;
  readonly state: MarchState;
  readonly #memory: ModalMemory;
  readonly #solver: JointSolver;
  /** One for each level of splitting. */
  readonly #receptances: readonly SpinningReceptance[];
  /** Each rotor's angular acceleration over this step, rad/s^2. */
  readonly #acceleration: Float64Array;
  /** Each element's x and y force, averaged over this step, N. */
  readonly #meanForce: Float64Array;
  /** How much of this step has been done, from 0 to 1. */
  readonly #progress = new Float64Array(1);
  #failure: Failure | undefined;

  constructor(discrete: DiscreteModel, start: Start, kernel: Kernel = simdKernel) {
    const { model, levels } = discrete;
    this.discrete = discrete;
    this.#memory = new ModalMemory(discrete, kernel);
    this.state = this.#memory.state;
    this.#solver = new JointSolver(model, this.state, discrete.numericalDamping);
    this.#receptances = levels.map((level) => new SpinningReceptance(discrete, level));
    this.#acceleration = new Float64Array(model.rotors.length);
    this.#meanForce = start.elementForce.slice();

    modeSlots(model).forEach((slot, mode) => this.state.modes[slot] = start.q[mode]);
    this.state.inputs.set(start.rpm);
    this.state.spin.set(start.rpm.map((rpm) => rpm * RPM));
    this.#memory.predict(0);
    this.#writeChannels();
  }

  /** @throws {SimulationError} now and on every later call. The channels keep the last good step. */
  step(): void {
    if (this.#failure === undefined) {
      this.#takeInputs();
      this.#advance(0);
    }
    if (this.#failure !== undefined) {
      const time = this.state.counters[STEPS] / this.discrete.rate;
      throw failureError(this.discrete.model, this.#failure, time);
    }
    this.state.counters[STEPS]++;
    this.#writeChannels();
  }

  /** Goes back to a copy of `state.all`, taken from any marcher of the same discrete model. */
  restore(saved: Float64Array): void {
    this.state.all.set(saved);
    this.#failure = undefined;
  }

  /** A new speed holds from the start of the step; the unbalance feels the change as one impulse. */
  #takeInputs(): void {
    const { inputs, spin, spinStep, spinAngle, counters } = this.state;
    const { rate, model } = this.discrete;
    for (let rotor = 0; rotor < spin.length; rotor++) {
      const wanted = inputs[rotor] * RPM;
      this.#acceleration[rotor] = (wanted - spin[rotor]) * rate;
      if (wanted === spin[rotor]) continue;
      spinAngle[rotor] += spin[rotor] * (counters[STEPS] - spinStep[rotor]) / rate;
      spinStep[rotor] = counters[STEPS];
      spin[rotor] = wanted;
    }
    const probePort = 2 * model.joints.length - spin.length;
    for (let i = spin.length; i < inputs.length; i++) {
      this.#memory.forces[probePort + i] = inputs[i];
    }
    for (let i = 0; i < this.#meanForce.length; i++) this.#meanForce[i] = 0;
    this.#progress[0] = 0;
  }

  /** Takes one step of this level, whole if it can and in parts if it must. */
  #advance(level: number): void {
    const receptance = this.#receptances[level];
    const { forces } = this.#memory;
    const canSplit = level + 1 < this.#receptances.length;
    this.#applyUnbalance(receptance);
    receptance.setSpin(this.state.spin);
    receptance.applyLoads(this.state.freeMove, forces);
    const solved = this.#solver.solve(receptance, forces);
    if (canSplit && !(solved && this.#gapsAreSteady())) return this.#split(level);
    if (!solved) {
      const { walled, culprit } = this.#solver;
      this.#failure = { cause: walled ? "collapsed" : "unconverged", index: culprit };
      return;
    }
    receptance.react(forces);
    this.#memory.advance(level);
    this.#record(receptance);
    this.#flagDivergence();
  }

  #split(level: number): void {
    if (level === 0) this.state.counters[SPLIT_STEPS]++;
    this.#memory.predict(level + 1);
    for (let part = 0; part < SPLIT_PARTS && this.#failure === undefined; part++) {
      this.#advance(level + 1);
    }
    this.#memory.predict(level);
  }

  /** In x + i y an unbalance pushes with (Omega^2 - i Omega') e^(i angle), taken at mid-step. */
  #applyUnbalance(receptance: SpinningReceptance): void {
    const { spin, spinStep, spinAngle, counters } = this.state;
    const { rate, moveCount } = this.discrete;
    for (let rotor = 0; rotor < spin.length; rotor++) {
      const steps = counters[STEPS] - spinStep[rotor] + this.#progress[0];
      const angle = spinAngle[rotor] + spin[rotor] * (steps / rate + receptance.level.h / 2);
      const cos = Math.cos(angle), sin = Math.sin(angle);
      const radial = spin[rotor] * spin[rotor], tangential = this.#acceleration[rotor];
      this.#memory.forces[moveCount + 2 * rotor] = radial * cos + tangential * sin;
      this.#memory.forces[moveCount + 2 * rotor + 1] = radial * sin - tangential * cos;
    }
  }

  #gapsAreSteady(): boolean {
    const { joints } = this.discrete.model;
    const { position } = this.state;
    const { move } = this.#solver;
    for (let j = 0; j < joints.length; j++) {
      const { clearance } = joints[j];
      if (clearance === Infinity) continue;
      const x0 = position[2 * j], y0 = position[2 * j + 1];
      const x1 = x0 + move[2 * j], y1 = y0 + move[2 * j + 1];
      const ends = Math.sqrt(Math.max(x0 * x0 + y0 * y0, x1 * x1 + y1 * y1));
      const middle = Math.sqrt((x0 + x1) * (x0 + x1) + (y0 + y1) * (y0 + y1)) / 2;
      if (clearance - ends < STEADIEST_GAP * (clearance - middle)) return false;
    }
    return true;
  }

  /** Keeps what the next guess and the force channels need from the step just taken. */
  #record(receptance: SpinningReceptance): void {
    const { velocity, earlierVelocity } = this.state;
    const { move, elementForce } = this.#solver;
    const { h } = receptance.level;
    const share = h / this.discrete.levels[0].h;
    for (let i = 0; i < move.length; i++) {
      earlierVelocity[i] = velocity[i];
      velocity[i] = move[i] / h;
    }
    for (let i = 0; i < elementForce.length; i++) this.#meanForce[i] += share * elementForce[i];
    this.#progress[0] += share;
  }

  /** Written so that NaN fails each test. */
  #flagDivergence(): void {
    const { joints } = this.discrete.model;
    const { position } = this.state;
    for (let j = 0; 2 * j < position.length; j++) {
      const x = position[2 * j], y = position[2 * j + 1];
      const offset = Math.sqrt(x * x + y * y);
      if (j >= joints.length) {
        if (offset <= FARTHEST_PROBE) continue;
        this.#failure = { cause: "probe", index: j - joints.length };
      } else if (offset > joints[j].clearance * (1 - THINNEST_FILM)) {
        this.#failure = { cause: "collapsed", index: joints[j].tightest };
      } else if (!(offset <= joints[j].farthest)) {
        this.#failure = { cause: "diverged", index: this.#strongestElement(j) };
      } else continue;
      return;
    }
  }

  #strongestElement(joint: number): number {
    const force = this.#solver.elementForce;
    const size = (e: number): number => Math.hypot(force[2 * e], force[2 * e + 1]);
    return this.discrete.model.joints[joint].elements.reduce((a, b) => size(b) > size(a) ? b : a);
  }

  #writeChannels(): void {
    const { channels, position, inputs, spin, spinStep, spinAngle, counters } = this.state;
    const { elements, joints } = this.discrete.model;
    let next = 0;
    for (let e = 0; e < elements.length; e++) {
      channels[next++] = position[2 * elements[e].joint];
      channels[next++] = position[2 * elements[e].joint + 1];
      channels[next++] = this.#meanForce[2 * e];
      channels[next++] = this.#meanForce[2 * e + 1];
    }
    for (let i = 2 * joints.length; i < position.length; i++) channels[next++] = position[i];
    for (let rotor = 0; rotor < spin.length; rotor++) {
      const steps = counters[STEPS] - spinStep[rotor];
      channels[next++] = inputs[rotor];
      channels[next++] = spinAngle[rotor] + spin[rotor] * steps / this.discrete.rate;
    }
  }
}
