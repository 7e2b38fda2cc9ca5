// Marches until the check gives a verdict that more marching would not change.
import { STEPS } from "../march/state.ts";
import type { Stepper } from "../march/stepper.ts";
import { STEADY_SPEED } from "../signal/steady_speed.ts";
import { forcedMotion } from "../steady/balance/motion.ts";
import { checkSteadyState, STILL_CYCLES } from "../steady/check.ts";
import { operatingPoint, underInputs } from "../steady/operating_point.ts";
import { clockOf } from "../steady/verdict/clock.ts";
import { spanSeconds } from "../steady/verdict/settling.ts";
import { AGREEMENTS, type CheckResult, withoutOrbit } from "../steady/verdict/verdict.ts";

const MOST_BYTES = 256 * 2 ** 20;
/** Unless told otherwise, the march gives up after this many seconds, or cycles if that is longer. */
const USUAL_SECONDS = 60, USUAL_CYCLES = 2000;
/** Each check comes at least this factor later than the one before. */
const PATIENCE = 1.2;
/** A transient can look like any verdict but agreement, so that must come this often in a row. */
const CONFIRMATIONS = 3;

export type Sighting = CheckResult & { readonly step: number };

/** Keeps a march's last steps, and checks them ever less often, but surely at its last step. */
export class Lookout {
  /** The period of the motion's clock, s. */
  readonly cycle: number;
  readonly #marcher: Stepper;
  readonly #firstStep: number;
  readonly #lastStep: number;
  readonly #data: Float64Array;
  readonly #rows: number;
  /** The least time between checks, and that of the next from the first step, s. */
  readonly #wait: number;
  #time: number;
  /** The speeds, and the step since which they have held. */
  readonly #speeds: Float64Array;
  #heldSince: number;

  /** @param lastStep Default: after the usual time. */
  constructor(marcher: Stepper, lastStep?: number) {
    const { whole, rate, state: { channels, counters, speed } } = marcher;
    const [model, inputs] = underInputs(whole, [...marcher.state.inputs]);
    const point = operatingPoint(model, inputs), clock = clockOf(model, point);
    const [short, , longest] = spanSeconds(clock, forcedMotion(model, point));
    this.cycle = 2 * Math.PI / clock.frequency;
    this.#marcher = marcher;
    this.#firstStep = this.#heldSince = counters[STEPS];
    this.#lastStep = lastStep ??
      this.#firstStep + Math.floor(Math.max(USUAL_SECONDS, USUAL_CYCLES * this.cycle) * rate);
    this.#rows = Math.ceil(
      Math.min(2 * longest * rate + 2, MOST_BYTES / 8 / Math.max(1, channels.length)),
    );
    this.#data = new Float64Array(this.#rows * channels.length);
    this.#wait = 2 * short > this.#rows / rate ? 0 : short;
    this.#time = Math.min(STILL_CYCLES * this.cycle, this.#rows / rate);
    this.#speeds = speed.slice();
  }

  get isOver(): boolean {
    return this.#marcher.state.counters[STEPS] >= this.#lastStep;
  }

  /** Takes the present step into the history. */
  keep(): void {
    const { channels, counters, speed } = this.#marcher.state;
    const step = counters[STEPS], data = this.#data, rows = this.#rows, held = this.#speeds;
    data.set(channels, step % rows * channels.length);
    for (let d = 0; d < held.length; d++) {
      if (Math.abs(speed[d] - held[d]) <= STEADY_SPEED * Math.abs(held[d])) continue;
      held[d] = speed[d];
      this.#heldSince = step;
    }
  }

  /** To be called at the first step and after every other. Gives a verdict if one is due. */
  look(): Sighting | undefined {
    const { rate, whole, state: { channels, counters, inputs } } = this.#marcher;
    const step = counters[STEPS], data = this.#data, rows = this.#rows;
    this.keep();
    if (step < Math.min(this.#lastStep, this.#firstStep + Math.ceil(this.#time * rate) + 4)) return;
    this.#time = Math.max(PATIENCE * this.#time, this.#time + this.#wait, 2 * this.#wait);
    if (this.#heldSince > this.#firstStep + 1 && step - this.#heldSince < rate / 10) {
      return { ...withoutOrbit("settling", "The speed is changing."), step };
    }
    const read = (channel: number, steps: Float64Array): Float64Array =>
      steps.map((each) => data[each % rows * channels.length + channel]);
    return {
      ...checkSteadyState(whole, {
        rate,
        inputs: [...inputs],
        firstStep: this.#heldSince,
        lastStep: step,
        depth: rows - 1,
        read,
      }),
      step,
    };
  }
}

/**
 * Returns a function that hears each verdict in turn, and says whether more marching would not change it.
 *
 * @param isDisturbed Whether a march on an unstable state has been disturbed, and so will leave it.
 */
export function finality(isDisturbed: boolean): (result: CheckResult) => boolean {
  let repeats = 0, before: CheckResult["verdict"] | undefined;
  return ({ verdict, mismatch }) => {
    repeats = verdict === before ? repeats + 1 : 1;
    before = verdict;
    // A disturbed march leaves an unstable orbit that it is on. One that is on none is running away.
    if (verdict === "unstable") return !isDisturbed || mismatch === null;
    return AGREEMENTS.some((each) => each === verdict) ||
      (verdict !== "settling" && repeats >= CONFIRMATIONS);
  };
}

export interface SettleOptions {
  /** The longest march, s. */
  readonly duration?: number;
  /** Whether a march on an unstable state has been disturbed, and so will leave it. */
  readonly isDisturbed: boolean;
  /** Told of each verdict on the way, and its time, s. */
  readonly progress?: (result: CheckResult, time: number) => void;
}

/** @throws {SimulationError} if the march fails. */
export function settle(
  marcher: Stepper,
  { duration, isDisturbed, progress }: SettleOptions,
): Sighting {
  const lookout = new Lookout(
    marcher,
    duration === undefined ? undefined : Math.floor(duration * marcher.rate),
  );
  for (const isFinal = finality(isDisturbed);; marcher.step()) {
    const sighting = lookout.look();
    if (sighting === undefined) continue;
    progress?.(sighting, sighting.step / marcher.rate);
    if (isFinal(sighting) || lookout.isOver) return sighting;
  }
}
