// The impulsive receptance method as Hai and Bonello (2008) give it: forces ramp across a step, and
// the step's length is picked from a table. A ramp is only conditionally stable, so the work for a
// simulated second has no bound, and this is for offline runs.
//
// Each step of the output is covered by steps of 1 / 2^k of it. A step is accepted when the motion
// of every element and probe is within the tolerance of what it would be if the forces had kept
// the slope of the step before.
import { InputError } from "../errors.ts";
import { quote } from "../model/wording.ts";
import { addScaled, dot } from "../numerics/vectors.ts";
import { loadPatterns, type ModalModel, stationPatterns } from "../structure/modal_model.ts";
import { gyroPatterns, polarFactor } from "./discrete_model.ts";
import { type RampLevel, rampLevel, type RampPorts } from "./ramp_level.ts";
import { type JointMotion, RampSolver } from "./ramp_solver.ts";
import { SPLIT_STEPS, stateSize, viewState } from "./state.ts";
import { type Start, Stepper } from "./stepper.ts";

const DEEPEST_LEVEL = 20;
/** The error goes as up to the fourth power of the step, so below this share it can double. */
const ROOM_TO_GROW = 1 / 24;
/** Round-off in a position, as a share of it, is always tolerated. */
const ROUND_OFF = 1e-12;

/** A step's end: modal displacements, velocities and loads, and the joints' forces. */
interface End {
  readonly q: Float64Array;
  readonly v: Float64Array;
  readonly load: Float64Array;
  readonly force: Float64Array;
}

export class RampMarcher extends Stepper {
  readonly #tolerance: number;
  readonly #ports: RampPorts;
  readonly #stations: readonly Float64Array[];
  /** The patterns of probes and of the other loads, and scratch for their forces. */
  readonly #loadPatterns: readonly Float64Array[];
  readonly #loadForces: Float64Array;
  readonly #solver: RampSolver;
  /** The table of steps, filled as it is needed, and the inputs for which it and `#now` hold. */
  #levels: RampLevel[] = [];
  #inputs: readonly number[] = [];
  #spin: readonly number[] = [];
  #level = 0;
  #now: End;
  #elementForce: Float64Array;
  /** The rate of change of the modal loads over the last step. */
  #slope: Float64Array;

  /** @param tolerance m */
  constructor(model: ModalModel, rate: number, start: Start, tolerance: number) {
    super(model, rate, viewState(model, 0, new Float64Array(stateSize(model, 0))), start);
    const rigid = model.elements.find(({ law }) => law.rigid);
    if (rigid !== undefined) {
      throw new InputError(
        `method is "ramp", which cannot march the rigid contact ${quote(rigid.name)}. Use "held".`,
      );
    }
    const massive = model.elements.find(({ law }) => law.inertia);
    if (massive !== undefined) {
      throw new InputError(
        `method is "ramp", which cannot march the inertia of ${quote(massive.name)}. Use "held".`,
      );
    }
    const filled = model.elements.find(({ law }) => law.states);
    if (filled !== undefined) {
      throw new InputError(
        `method is "ramp", which cannot march the states of ${quote(filled.name)}. Use "held".`,
      );
    }
    const factors = model.rotors.map(polarFactor), none = new Float64Array(model.modeCount);
    this.#tolerance = tolerance;
    this.#stations = stationPatterns(model);
    this.#ports = {
      joints: this.#stations.slice(0, 2 * model.joints.length),
      gyro: model.rotors.flatMap((rotor, i) => gyroPatterns(model, rotor, factors[i])),
      gyroRotor: factors.flatMap(({ columns }, rotor) => Array(columns).fill(rotor)),
    };
    this.#loadPatterns = [...model.probes.flat(), ...loadPatterns(model)];
    this.#loadForces = new Float64Array(this.#loadPatterns.length);
    this.#solver = new RampSolver(model, this.state, this.angles, this.scales);
    this.#now = { q: start.q, v: start.v ?? none, load: none, force: this.#solver.jointForce };
    this.#elementForce = start.elementForce;
    this.#slope = none;
    this.writeChannels();
  }

  protected override march(): void {
    this.#followInputs();
    let split = false;
    while (this.progress[0] < 1 && this.failure === undefined) {
      const share = 2 ** -this.#level;
      const level = this.#levels[this.#level] ??= rampLevel(
        this.model,
        this.#ports,
        this.state.spin,
        share / this.rate,
      );
      this.progress[1] = this.progress[0] + share;
      const end = this.#attempt(level), error = end ? this.#errorOf(end, level) : Infinity;
      split ||= this.#level > 0;
      if (end !== undefined && error <= 1) {
        this.#accept(end, level);
        if (error < ROOM_TO_GROW && this.progress[0] % (2 * share) === 0) this.#level--;
        this.#level = Math.max(0, this.#level);
      } else if (this.#level < DEEPEST_LEVEL) this.#level++;
      else if (end === undefined) {
        const index = this.#solver.culprit;
        this.failure = this.pullIn(index) ?? { cause: "unconverged", index };
      } else this.failure = this.pullIn(-1) ?? { cause: "tolerance", index: this.#solver.culprit };
    }
    if (split) this.state.counters[SPLIT_STEPS]++;
  }

  /** A change of input makes the loads jump. So does the end of a change of speed, one step on. */
  #followInputs(): void {
    const { inputs, spin } = this.state, { q, v } = this.#now, { gyro, gyroRotor } = this.#ports;
    const newSpin = spin.some((value, i) => value !== this.#spin[i]);
    if (!newSpin && inputs.every((value, i) => value === this.#inputs[i])) return;
    if (newSpin) this.#levels = [];
    this.#spin = [...spin];
    this.#inputs = newSpin ? [] : [...inputs];

    this.progress[1] = 0;
    const load = this.#knownLoad();
    this.#solver.evaluate(this.#jointMotion(q, v));
    const force = this.#solver.jointForce.slice();
    this.#ports.joints.forEach((pattern, i) => addScaled(load, force[i], pattern));
    gyroRotor.forEach((rotor, pair) => {
      const x = gyro[2 * pair], y = gyro[2 * pair + 1];
      addScaled(load, -spin[rotor] * dot(y, v), x);
      addScaled(load, spin[rotor] * dot(x, v), y);
    });
    this.#now = { q, v, load, force };
    this.#elementForce = this.#solver.elementForce.slice();
  }

  /** Weight, unbalance, the base and probes' forces, at the moment in `progress`. */
  #knownLoad(): Float64Array {
    const load = new Float64Array(this.model.modeCount);
    this.turnRotors(this.#loadForces, 0, 2 * this.model.probes.length);
    this.#loadPatterns.forEach((pattern, i) => addScaled(load, this.#loadForces[i], pattern));
    return load;
  }

  #jointMotion(q: Float64Array, v: Float64Array): JointMotion {
    const position = new Float64Array(this.#ports.joints.length), velocity = position.slice();
    this.#ports.joints.forEach((pattern, i) => {
      position[i] = dot(pattern, q);
      velocity[i] = dot(pattern, v);
    });
    return { position, velocity };
  }

  /** The modes after a step in which their loads ramp to `load`. */
  #modesUnder(load: Float64Array, { steps, h }: RampLevel): [q: Float64Array, v: Float64Array] {
    const now = this.#now, q = now.q.slice(), v = now.v.slice();
    for (let mode = 0; mode < q.length; mode++) {
      const { impulse, held, decay, ramp } = steps[mode], rise = load[mode] - now.load[mode];
      const net = now.load[mode] - this.model.omega[mode] ** 2 * q[mode];
      q[mode] += impulse * v[mode] + held * net + ramp * rise;
      v[mode] = decay * v[mode] + impulse * net + held / h * rise;
    }
    return [q, v];
  }

  #attempt(level: RampLevel): End | undefined {
    const { joints, gyro } = this.#ports, load = this.#knownLoad();
    const [, freeVelocity] = this.#modesUnder(load, level);
    const swing = gyro.map((pattern) => dot(pattern, freeVelocity));
    gyro.forEach((pattern, i) => addScaled(load, dot(level.gyroByVelocity[i], swing), pattern));

    const force = this.#now.force.slice();
    const free = this.#jointMotion(...this.#modesUnder(load, level));
    if (!this.#solver.solve(level, free, force)) return;
    joints.forEach((pattern, i) => addScaled(load, force[i], pattern));
    gyro.forEach((pattern, i) => addScaled(load, dot(level.gyroByForce[i], force), pattern));
    const [q, v] = this.#modesUnder(load, level);
    return { q, v, load, force };
  }

  /** As a share of the tolerance. */
  #errorOf({ load }: End, { steps, h }: RampLevel): number {
    const surprise = load.map((value, mode) =>
      steps[mode].ramp * (value - this.#now.load[mode] - h * this.#slope[mode])
    );
    return this.#stations.reduce((worst, pattern, i) => {
      const allowed = this.#tolerance + ROUND_OFF * Math.abs(this.state.position[i]);
      return Math.max(worst, Math.abs(dot(pattern, surprise)) / allowed);
    }, 0);
  }

  #accept(end: End, { h }: RampLevel): void {
    const { elementForce } = this.#solver, share = this.progress[1] - this.progress[0];
    addScaled(this.meanForce, share / 2, this.#elementForce);
    addScaled(this.meanForce, share / 2, elementForce);
    this.#slope = end.load.map((value, mode) => (value - this.#now.load[mode]) / h);
    this.#now = end;
    this.#elementForce = elementForce.slice();
    this.state.memory.set(elementForce.map((force) => 0 - force));
    this.progress[0] = this.progress[1];
    this.#stations.forEach((pattern, i) => this.state.position[i] = dot(pattern, end.q));
    this.inspect(elementForce);
  }
}
