// The time step of a reduced model. Like the whole machine's it allocates nothing, and its work is
// bounded. c_body.ts has the same arithmetic in C.
import { InputError } from "../../errors.ts";
import { FARTHEST_PROBE } from "../../march/failure.ts";
import { stateSize, viewState } from "../../march/state.ts";
import { Stepper } from "../../march/stepper.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Reduced } from "../../model/reduced.ts";
import type { ModalModel } from "../../structure/modal_model.ts";
import { Basis, DRIVE, FORCES, INPUT, outputRows, rowIndices, Rows, TURNS } from "./rows.ts";
import {
  driveHz,
  FAINTEST_SQUARE,
  gearing,
  nudgeOf,
  PARTS_IN_A_CYCLE,
  STAGES,
  TAYLOR,
  WEIGHTS,
} from "./stepping.ts";
import { TrustMeter } from "./trust_meter.ts";

export class ReducedMarcher extends Stepper {
  readonly #whole: ModalModel;
  readonly #basis: Basis;
  readonly #rates: Rows;
  readonly #drifts: Rows;
  /** Each element's and probe's x and y; and each element's fx and fy. */
  readonly #positions: Rows;
  readonly #forces: Rows;
  /** How many numbers the z take, and how many parts a step. */
  readonly #size: number;
  readonly #parts: number;
  /** The drive whose speed is the input, and the input that is the drive's scale; or -1. */
  readonly #input: number;
  readonly #scale: number;
  readonly #driveHz: Float64Array;
  readonly #gearing: Float64Array;
  /** Its input if that never changes, and the amplitude that ends a run. */
  readonly #constants: Float64Array;
  readonly #trust: TrustMeter;
  /** The state at a stage; z' there, and its mean over the part; the basis's mean over the step. */
  readonly #stage: Float64Array;
  readonly #slope: Float64Array;
  readonly #meanSlope: Float64Array;
  readonly #meanBasis: Float64Array;
  readonly #places: Float64Array;

  /** @throws {InputError} if its motion at the start is impossible. */
  constructor(whole: ModalModel, rate: number, inputs: readonly number[], isNudged: boolean) {
    // No mode of the whole machine is marched.
    const { machine } = whole, reduced = machine.reduced as Reduced;
    const model = { ...whole, groups: [] }, q = new Float64Array(whole.modeCount);
    const state = viewState(model, 0, new Float64Array(stateSize(model, 0)));
    super(model, rate, state, {
      inputs,
      q,
      elementForce: new Float64Array(2 * whole.elements.length),
    });
    const { all, drives } = this.layout, places = [...machine.elements, ...machine.probes];
    const rowsOf = (owners: readonly { name: string }[], prefix: string): Rows =>
      outputRows(
        reduced,
        owners.flatMap(({ name }) => [`${name}.${prefix}x`, `${name}.${prefix}y`]),
      );
    this.#whole = whole;
    this.#basis = new Basis(reduced);
    [this.#rates, this.#drifts] = rowIndices(reduced).map((rows) => new Rows(reduced, rows));
    this.#positions = rowsOf(places, "");
    this.#forces = rowsOf(machine.elements, "f");
    this.#size = 2 * reduced.masters.length;
    this.#parts = Math.floor(PARTS_IN_A_CYCLE * reduced.fastestHz / rate) + 1;
    this.#input = drives.findIndex(({ speed }) => all[speed].name === reduced.input);
    this.#scale = drives.find(({ name }) => name === reduced.drive)?.scale ?? -1;
    this.#driveHz = Float64Array.from(driveHz(machine, reduced));
    this.#gearing = Float64Array.from(gearing(machine));
    this.#constants = Float64Array.of(reduced.values[0], reduced.farthest);
    this.#trust = new TrustMeter(machine, rate, this.#scale);
    this.#stage = state.reduced.slice();
    this.#slope = new Float64Array(this.#size);
    this.#meanSlope = new Float64Array(this.#size);
    this.#meanBasis = this.#basis.values.slice();
    this.#places = new Float64Array(2 * places.length);

    for (let i = 0; isNudged && i < this.#size; i += 2) state.reduced[i] = nudgeOf(reduced);
    this.#takeInputs();
    this.#turn(state.reduced);
    this.#meanBasis.set(this.#basis.evaluate(state.reduced));
    this.#finish();
    if (this.failure !== undefined) {
      throw new InputError(
        `${sourceOf(machine)}: the reduced model starts far beyond what it can be trusted for. ` +
          "Lower the drive's scale or the forces, or run the whole machine.",
      );
    }
    this.writeChannels();
  }

  override get whole(): ModalModel {
    return this.#whole;
  }

  /** The other rotors keep in proportion to the first. */
  override step(): void {
    const { inputs } = this.state, { marchOnly } = this.layout, ratios = this.#gearing;
    for (let r = 1; r < ratios.length; r++) {
      inputs[r] = ratios[r] * inputs[0] + 0;
      inputs[marchOnly + r] = Math.abs(ratios[r]) * inputs[marchOnly];
    }
    super.step();
  }

  protected override march(): void {
    const { reduced } = this.state, size = this.#size, before = reduced[size + INPUT];
    this.#takeInputs();
    if (reduced[size + INPUT] !== before) {
      const change = reduced[size + INPUT] - before, drifts = this.#slope;
      this.#drifts.follow(reduced, size + INPUT);
      this.#drifts.multiply(this.#basis.values, drifts);
      for (let i = 0; i < size; i++) reduced[i] += change * drifts[i];
    }
    for (let i = 0; i < size; i += 2) {
      if (reduced[i] * reduced[i] + reduced[i + 1] * reduced[i + 1] >= FAINTEST_SQUARE) continue;
      reduced[i] *= 2;
      reduced[i + 1] *= 2;
    }
    this.#meanBasis.fill(0);
    for (let part = 0; part < this.#parts; part++) this.#advance();
    this.#finish();
  }

  #takeInputs(): void {
    const { reduced, inputs, speed } = this.state,
      size = this.#size,
      { forces, unbalanceScales } = this.layout;
    reduced[size + INPUT] = this.#input < 0 ? this.#constants[0] : speed[this.#input];
    for (let i = 0; forces + i < unbalanceScales; i++) {
      this.#stage[size + FORCES + i] = reduced[size + FORCES + i] = inputs[forces + i];
    }
    this.#rates.follow(reduced, size + INPUT);
    this.#positions.follow(reduced, size + INPUT);
    this.#forces.follow(reduced, size + INPUT);
  }

  /**
   * Gives a state the f that goes with its angle, from the series at a quarter of that. Math.sin would
   * differ from the C in the last bit, and a limit cycle's phase keeps every such difference.
   */
  #turn(state: Float64Array): void {
    if (this.#scale < 0) return;
    const size = this.#size, x = Math.PI / 2 * state[size + TURNS];
    let cos = 1, sin = 1;
    for (let k = 0; k < TAYLOR.length; k += 2) {
      sin = 1 - x * x * TAYLOR[k] * sin;
      cos = 1 - x * x * TAYLOR[k + 1] * cos;
    }
    sin *= x;
    for (let k = 0; k < 2; k++) {
      const doubled = 2 * sin * cos;
      cos = 1 - 2 * sin * sin;
      sin = doubled;
    }
    state[size + DRIVE] = this.state.inputs[this.#scale] * cos;
    state[size + DRIVE + 1] = this.state.inputs[this.#scale] * sin;
  }

  /** Takes one part of the step. The same rule gives the mean of the basis, and so of the forces. */
  #advance(): void {
    const { reduced } = this.state, size = this.#size, h = 1 / (this.rate * this.#parts);
    const stage = this.#stage, slope = this.#slope, meanSlope = this.#meanSlope;
    const turns = (this.#driveHz[0] + this.#driveHz[1] * reduced[size + INPUT]) * h;
    const mean = this.#meanBasis;
    for (let i = 0; i < size; i++) slope[i] = meanSlope[i] = 0;
    for (let s = 0; s < STAGES.length; s++) {
      for (let i = 0; i < size; i++) stage[i] = reduced[i] + STAGES[s] * h * slope[i];
      stage[size + TURNS] = reduced[size + TURNS] + STAGES[s] * turns;
      this.#turn(stage);
      const basis = this.#basis.evaluate(stage), share = WEIGHTS[s] / this.#parts;
      this.#rates.multiply(basis, slope);
      for (let i = 0; i < size; i++) meanSlope[i] += WEIGHTS[s] * slope[i];
      for (let k = 0; k < mean.length; k++) mean[k] += share * basis[k];
    }
    for (let i = 0; i < size; i++) reduced[i] += h * meanSlope[i];
    for (let i = DRIVE; i <= TURNS; i++) reduced[size + i] = stage[size + i];
    if (Math.abs(reduced[size + TURNS]) > 0.5) reduced[size + TURNS] -= Math.sign(turns);
  }

  /** Finds the outputs, or that the state has run away. NaN fails each test. */
  #finish(): void {
    const { reduced, position } = this.state, { machine, elements, joints } = this.model;
    const places = this.#places, { meanForce } = this, own = 2 * machine.elements.length;
    this.#positions.multiply(this.#basis.evaluate(reduced), places);
    this.#forces.multiply(this.#meanBasis, meanForce);
    for (let i = 0; i < places.length; i++) {
      position[i < own ? 2 * elements[i >> 1].joint + (i & 1) : 2 * joints.length + i - own] =
        places[i];
    }
    this.inspect(meanForce);
    let square = 0, force = 0;
    for (let i = 0; i < this.#size; i++) square += reduced[i] * reduced[i];
    for (let i = 0; i < own; i++) force += Math.abs(meanForce[i]);
    if (this.failure || !(Math.sqrt(square) <= this.#constants[1] && force <= FARTHEST_PROBE)) {
      this.failure = { cause: "runaway", index: 0 };
    }
  }

  protected override writeChannels(): void {
    super.writeChannels();
    this.#trust.write(this.state);
  }
}
