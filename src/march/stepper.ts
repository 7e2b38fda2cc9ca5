// What the ways of marching have in common: inputs in, channels out, and the end of a run.
import { gapTo, THINNEST_GAP } from "../elements/walls.ts";
import { initialInputs, type InputLayout, inputLayout } from "../model/inputs.ts";
import { dot } from "../numerics/vectors.ts";
import { type ModalModel, stationPatterns, tuneLaws } from "../structure/modal_model.ts";
import { DriveTrain } from "./drive_train.ts";
import { ElementChannels } from "./element_channels.ts";
import { ElementStates } from "./element_states.ts";
import { type Failure, failureError, FARTHEST_PROBE } from "./failure.ts";
import { startMomenta } from "./momentum.ts";
import { sensorsOf } from "./sensors.ts";
import {
  LAST_ELEMENT,
  LAST_STEP,
  type MarchState,
  STEPS,
  UNCONVERGED_STEPS,
  WALL_STEPS,
} from "./state.ts";
import { CHUNK, modeSlots } from "./sweep_table.ts";

/** No steady voltage holds a plate that has crossed this share of its gap. */
const FALLEN = 0.5;

/** A machine at time 0. */
export interface Start {
  /** As `initialInputs` takes them. */
  readonly inputs: readonly number[];
  /** Modal displacements, and velocities if it is moving. */
  readonly q: Float64Array;
  readonly v?: Float64Array;
  /** Each element's x and y force there, N. It is also what one with hysteresis remembers. */
  readonly elementForce: Float64Array;
  /** By element. One that has states and none here starts in its steady state. */
  readonly states?: readonly (Float64Array | undefined)[];
}

export abstract class Stepper {
  readonly model: ModalModel;
  /** Steps a second. */
  readonly rate: number;
  readonly state: MarchState;
  /** Each element's x and y force, averaged over this step, N. */
  protected readonly meanForce: Float64Array;
  /** How much of this step has been done; then the moment that `turnRotors` is for. From 0 to 1. */
  protected readonly progress: Float64Array = new Float64Array(2);
  /** Each drive's angle at that moment, rad, and its scale. */
  protected readonly angles: Float64Array;
  protected readonly scales: Float64Array;
  protected readonly layout: InputLayout;
  protected readonly elementStates: ElementStates;
  protected failure: Failure | undefined = undefined;
  /** An element that did not converge in some part of this step, or -1. */
  protected unconverged = -1;
  /** An element that touched its wall in this step, or -1. */
  #touched = -1;
  /** Each drive's angular acceleration over this step, rad/s^2. */
  readonly #acceleration: Float64Array;
  readonly #driveTrain: DriveTrain;
  readonly #elementChannels: ElementChannels;
  readonly #sensors: ReturnType<typeof sensorsOf>;
  /** The inputs as the laws last had them. */
  readonly #tuned: Float64Array;

  constructor(model: ModalModel, rate: number, state: MarchState, start: Start) {
    this.model = model;
    this.rate = rate;
    this.state = state;
    this.meanForce = start.elementForce.slice();
    this.angles = new Float64Array(state.spin.length);
    this.scales = this.angles.slice();
    this.layout = inputLayout(model.machine);
    this.#acceleration = new Float64Array(state.spin.length);
    this.#driveTrain = new DriveTrain(model, rate);
    this.#elementChannels = new ElementChannels(model);
    this.#sensors = sensorsOf(model.machine, rate);
    this.#tuned = state.inputs.map(() => NaN);
    modeSlots(model).forEach((slot, mode) => {
      state.modes[slot] = start.q[mode];
      state.modes[slot + CHUNK] = start.v?.[mode] ?? 0;
    });
    state.memory.set(start.elementForce.map((force) => 0 - force));
    state.position.set(stationPatterns(model).map((pattern) => dot(pattern, start.q)));
    state.inputs.set(initialInputs(model.machine, start.inputs));
    state.speed.set(this.layout.drives.map(({ speed }) => state.inputs[speed]));
    state.spin.set(this.layout.drives.map(({ speed, unit }) => state.inputs[speed] * unit));
    this.elementStates = new ElementStates(model, state, start.states);
    if (start.v !== undefined) startMomenta(model, state, start.v);
  }

  /** The machine that is marched, before any reduction. */
  get whole(): ModalModel {
    return this.model;
  }

  /** Goes back to a copy of `state.all`, taken from any stepper of the same model and settings. */
  restore(saved: Float64Array): void {
    this.state.all.set(saved);
    this.failure = undefined;
  }

  /** Takes the modes, `position` and `meanForce` through one whole step, or sets `failure`. */
  protected abstract march(): void;

  /** @throws {SimulationError} now and on every later call. The channels keep the last good step. */
  step(): void {
    const { counters } = this.state;
    if (this.failure === undefined) this.#begin();
    if (this.failure === undefined) this.march();
    if (this.failure !== undefined) {
      throw failureError(this.model, this.failure, counters[STEPS] / this.rate);
    }
    counters[STEPS]++;
    if (this.unconverged >= 0) this.#tally(UNCONVERGED_STEPS, this.unconverged);
    if (this.#touched >= 0) this.#tally(WALL_STEPS, this.#touched);
    this.writeChannels();
  }

  #tally(slot: number, element: number): void {
    const { counters } = this.state;
    counters[slot]++;
    counters[slot + LAST_STEP] = counters[STEPS];
    counters[slot + LAST_ELEMENT] = element;
  }

  /** A new speed holds from the start of the step; the unbalance feels the change as one impulse. */
  #begin(): void {
    const { inputs, speed, spin, spinStep, spinAngle, counters } = this.state;
    const { drives, tunings } = this.layout, runaway = this.#driveTrain.advance(this.state);
    if (runaway >= 0) this.failure = { cause: "overspeed", index: runaway };
    let isChanged = false;
    for (let i = tunings[0]; i < tunings[tunings.length - 1]; i++) {
      if (this.#tuned[i] !== inputs[i]) isChanged = true;
      this.#tuned[i] = inputs[i];
    }
    if (isChanged) tuneLaws(this.model, tunings, inputs);
    for (let d = 0; d < spin.length; d++) {
      const wanted = speed[d] * drives[d].unit;
      this.#acceleration[d] = (wanted - spin[d]) * this.rate;
      if (wanted === spin[d]) continue;
      spinAngle[d] += spin[d] * (counters[STEPS] - spinStep[d]) / this.rate;
      spinStep[d] = counters[STEPS];
      spin[d] = wanted;
    }
    for (let i = 0; i < this.meanForce.length; i++) this.meanForce[i] = 0;
    this.progress[0] = 0;
    this.unconverged = this.#touched = -1;
  }

  /**
   * Finds `angles`, and writes the loads for that moment: the probes' from `probesAt`, and those
   * of `loadPatterns` from `loadsAt`. In x + i y an unbalance pushes with
   * (Omega^2 - i Omega') e^(i angle).
   */
  protected turnRotors(forces: Float64Array, probesAt: number, loadsAt: number): void {
    const { inputs, spin, spinStep, spinAngle, counters } = this.state;
    const { forces: first, unbalanceScales, base, drives } = this.layout;
    for (let i = first; i < unbalanceScales; i++) forces[probesAt + i - first] = inputs[i];
    for (let d = 0; d < spin.length; d++) {
      const steps = counters[STEPS] - spinStep[d] + this.progress[1];
      const angle = this.angles[d] = spinAngle[d] + spin[d] * steps / this.rate;
      const scale = this.scales[d] = inputs[drives[d].scale],
        isRotor = d < this.model.rotors.length;
      const cos = scale * Math.cos(angle), sin = scale * Math.sin(angle);
      const radial = isRotor ? spin[d] * spin[d] : 1;
      const tangential = isRotor ? this.#acceleration[d] : 0;
      forces[loadsAt++] = radial * cos + tangential * sin;
      forces[loadsAt++] = radial * sin - tangential * cos;
    }
    this.#addWeights(forces, probesAt);
    forces[loadsAt] = inputs[base];
    forces[loadsAt + 1] = inputs[base + 1];
    forces[loadsAt + 2] = 1;
    for (let r = 0, at = loadsAt + 3; r < this.model.rotors.length; r++) {
      if (this.model.rotors[r].bow === undefined) continue;
      forces[at++] = Math.cos(this.angles[r]);
      forces[at++] = Math.sin(this.angles[r]);
    }
  }

  /** The unbalances that inputs have added at probes. */
  #addWeights(forces: Float64Array, probesAt: number): void {
    const { inputs, spin } = this.state, { weights } = this.layout;
    for (let w = 0; w < weights.length; w++) {
      const { probe, rotor, at } = weights[w];
      if (inputs[at] === 0) continue;
      const angle = this.angles[rotor] + inputs[at + 1] * Math.PI / 180;
      const cos = inputs[at] * Math.cos(angle), sin = inputs[at] * Math.sin(angle);
      const radial = spin[rotor] * spin[rotor], tangential = this.#acceleration[rotor];
      forces[probesAt + 2 * probe] += radial * cos + tangential * sin;
      forces[probesAt + 2 * probe + 1] += radial * sin - tangential * cos;
    }
  }

  /** Looks at `position` after a part of a step. It is written so that NaN fails each test. */
  protected inspect(elementForce: Float64Array): void {
    const { joints } = this.model, { position } = this.state;
    if (this.elementStates.touching >= 0) this.#touched = this.elementStates.touching;
    for (let j = 0; 2 * j < position.length && this.failure === undefined; j++) {
      const x = position[2 * j], y = position[2 * j + 1], square = x * x + y * y;
      if (j >= joints.length) {
        if (square <= FARTHEST_PROBE * FARTHEST_PROBE) continue;
        this.failure = { cause: "probe", index: j - joints.length };
        return;
      }
      const { walls, farthest } = joints[j];
      if (!(square <= farthest * farthest)) {
        this.failure = { cause: "diverged", index: this.#strongestElement(j, elementForce) };
      }
      for (let w = 0; w < walls.length; w++) {
        const wall = walls[w], gap = gapTo(wall, x, y);
        if (gap < wall.roughness) this.#touched = wall.element;
        if (gap < THINNEST_GAP * wall.radius) {
          this.failure = { cause: "collapsed", index: wall.element };
        }
      }
    }
  }

  /**
   * A plate that pulls in gains speed without bound, so its last step has no solution. When even the
   * shortest step fails, this blames a plate that has fallen far, or whose force did not settle.
   */
  protected pullIn(unsettled: number): Failure | undefined {
    const { joints } = this.model, { position } = this.state;
    let index = -1, least = Infinity;
    for (let j = 0; j < joints.length; j++) {
      for (let w = 0; w < joints[j].walls.length; w++) {
        const wall = joints[j].walls[w];
        const left = gapTo(wall, position[2 * j], position[2 * j + 1]) / wall.radius;
        if (!wall.electrode || left >= least) continue;
        if (left > 1 - FALLEN && wall.element !== unsettled) continue;
        index = wall.element;
        least = left;
      }
    }
    return index < 0 ? undefined : { cause: "collapsed", index };
  }

  #strongestElement(joint: number, force: Float64Array): number {
    const size = (e: number): number => Math.hypot(force[2 * e], force[2 * e + 1]);
    return this.model.joints[joint].elements.reduce((a, b) => size(b) > size(a) ? b : a);
  }

  protected writeChannels(): void {
    const { channels, position, speed, spin, spinStep, spinAngle, counters } = this.state;
    const { elements, joints } = this.model;
    let next = 0;
    for (let e = 0; e < this.model.machine.elements.length; e++) {
      channels[next++] = position[2 * elements[e].joint];
      channels[next++] = position[2 * elements[e].joint + 1];
      channels[next++] = this.meanForce[2 * e];
      channels[next++] = this.meanForce[2 * e + 1];
    }
    for (let i = 2 * joints.length; i < position.length; i++) channels[next++] = position[i];
    for (let d = 0; d < spin.length; d++) {
      channels[next++] = speed[d];
      channels[next++] = spinAngle[d] + spin[d] * (counters[STEPS] - spinStep[d]) / this.rate;
    }
    this.#elementChannels.write(this.state);
    this.#driveTrain.writeChannels(this.state);
    for (let s = 0; s < this.#sensors.length; s++) this.#sensors[s].write(this.state);
  }
}
