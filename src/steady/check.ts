// The check: is the marched motion a steady state that harmonic balance also finds, and stable?
import { brief, percent } from "../model/wording.ts";
import { maxAbs, peakToPeak } from "../numerics/vectors.ts";
import { amplitudeOf, largestDifferences, type Signals } from "../signal/lattice.ts";
import { isProportional, type ModalModel, stationPatterns } from "../structure/modal_model.ts";
import { AT_REST } from "./balance/joint_forces.ts";
import { forcedMotion, type Motion } from "./balance/motion.ts";
import { findOrbit, type Found } from "./find_orbit.ts";
import { type OperatingPoint, operatingPoint, underInputs } from "./operating_point.ts";
import { type Orbit, scalesOf } from "./orbit.ts";
import { floquetMultipliers, hasMultipliers, isUnstable } from "./stability/floquet.ts";
import { type Clock, clockDrive, clockOf, nameFrequency } from "./verdict/clock.ts";
import { type History, HistoryReader, watchedCoordinates } from "./verdict/history.ts";
import type { Hypothesis } from "./verdict/hypothesis.ts";
import { differences, largestShare, withoutRinging } from "./verdict/marched_span.ts";
import { decayOf, figuresOf, judge } from "./verdict/report.ts";
import { unlessRunningAway, withLinearStability } from "./verdict/runaway.ts";
import {
  SETTLED_IF_STEADY,
  settledMotion,
  spanSeconds,
  unlessGrowing,
} from "./verdict/settling.ts";
import { type CheckResult, withoutOrbit } from "./verdict/verdict.ts";

/** The two motions agree up to this share of the peak-to-peak. */
const AGREEMENT = 0.02;
/** A disagreement that changes by more than this share of itself in a span is a slow transient. */
const CREEP = 1e-3;
/** Less motion than this is too little to compare, m. */
const STILL = 1e-9;
/** Stillness shows within this many cycles, before round-off can grow on an unstable equilibrium. */
export const STILL_CYCLES = 2;
/** A free frequency's harmonic has vanished if it is this share of the marched one. */
const VANISHED = 0.1;

/** One check of one history. */
class Inspection {
  readonly #model: ModalModel;
  readonly #point: OperatingPoint;
  readonly #reader: HistoryReader;
  readonly #clock: Clock;
  readonly #forced: Motion;
  readonly #watched: readonly number[];

  constructor(model: ModalModel, history: History) {
    const point = operatingPoint(model, history.inputs);
    this.#model = model;
    this.#reader = new HistoryReader(model, history, point.spin, clockDrive(model, point));
    this.#point = { ...point, anchors: this.#reader.anchors() };
    this.#clock = clockOf(model, point);
    this.#forced = { ...forcedMotion(model, point), angles: this.#reader.angles };
    this.#watched = watchedCoordinates(model).map(([coordinate]) => coordinate);
  }

  result(): CheckResult {
    const result = this.#ofMotion();
    if (result.largestMultiplier !== null || result.verdict === "unstable") return result;
    if (isProportional(this.#model)) {
      return withLinearStability(result, this.#model, this.#point, this.#clock, this.#reader.rate);
    }
    const [short] = spanSeconds(this.#clock, this.#forced);
    return unlessRunningAway(result, this.#model, this.#reader, short, this.#clock);
  }

  #ofMotion(): CheckResult {
    const reader = this.#reader, forced = this.#forced, cycle = 2 * Math.PI / this.#clock.frequency;
    const [short] = spanSeconds(this.#clock, forced), { length } = forced.fundamentals;
    if (length > 2) {
      const reason = `Rotors and loads drive the machine at ${length} frequencies, and no more ` +
        "than two can be confirmed. Check them two at a time, with the others' scales at 0.";
      return withoutOrbit("unresolved", reason);
    }
    if (reader.rate * 2 * Math.PI < 4 * Math.max(0, ...forced.fundamentals)) {
      return withoutOrbit("unresolved", "There are under four steps in a turn. Raise the rate.");
    }
    const quiet = Math.min(short, reader.available / 2);
    if (2 * quiet >= Math.min(STILL_CYCLES * cycle, reader.kept) && quiet * reader.rate >= 2) {
      const [earlier, later] = reader.spans(quiet, Math.min(cycle, quiet) / 16).map((span) =>
        span.samples
      );
      const moved = maxAbs(later.map((values, i) => peakToPeak([...earlier[i], ...values])));
      if (moved < STILL) return this.#atRest(later, moved);
    }
    if (2 * short > reader.kept) {
      const [needed, kept] = [2 * short, reader.kept].map((seconds) => brief(seconds, 2));
      const remedy = short > 0.5
        ? length > 1
          ? "The two speeds are too low, or too close together."
          : "The rotor turns too slowly."
        : "Lower the rate, or use fewer probes.";
      const reason =
        `The check needs ${needed} s of motion, and only ${kept} s are kept. ${remedy}`;
      return withoutOrbit("unresolved", reason);
    }
    if (2 * short > reader.available) {
      return withoutOrbit(
        "settling",
        `Waiting for ${brief(2 * short, 2)} s with no change of input.`,
      );
    }
    const settled = settledMotion(reader, forced, this.#clock);
    return "verdict" in settled ? settled : this.#confirm(settled);
  }

  /** The watched coordinates' signals among those of all stations. */
  #spread({ lattice, series }: Signals): Signals {
    const none = new Float64Array(lattice.terms);
    return {
      lattice,
      series: stationPatterns(this.#model).map((_, i) => series[this.#watched.indexOf(i)] ?? none),
    };
  }

  #watchedOf({ lattice, series, least }: Signals): Signals {
    return { lattice, series: this.#watched.map((i) => series[i]), least };
  }

  #agreed(found: Found, mismatch: number): CheckResult {
    const multipliers = floquetMultipliers(found.orbit, this.#reader.rate);
    const figures = figuresOf(found.orbit, this.#clock, multipliers);
    return {
      ...judge(found, this.#clock, mismatch, multipliers, this.#reader.rate),
      mismatch,
      ...figures,
    };
  }

  /** With no peak-to-peak, the mismatch is over the largest deflection. Forces may yet alternate. */
  #atRest(samples: readonly Float64Array[], moved: number): CheckResult {
    const marched = samples.map((values) => values.slice(-1));
    const seed = this.#spread({ lattice: AT_REST, series: marched });
    const found = findOrbit(this.#model, this.#point, this.#forced, seed);
    if (typeof found === "string") return withoutOrbit("unresolved", found);
    const gaps = this.#watchedOf(found.orbit).series.map((series, i) =>
      Math.abs(series[0] - marched[i][0]) + maxAbs(series.subarray(1))
    );
    const mismatch = maxAbs(gaps) / Math.max(maxAbs(marched.map(maxAbs)), 100 * STILL);
    if (mismatch <= AGREEMENT) return this.#agreed(found, mismatch);
    const where = `The machine is ${brief(maxAbs(gaps), 2)} m from its equilibrium`;
    if (moved > 1e-6 * STILL) return withoutOrbit("settling", `${where}, and creeping.`);
    const reason = `${where}, yet at rest. Do not rely on its position; heed any warning.`;
    return {
      verdict: "mismatch",
      reason,
      mismatch,
      ...figuresOf(found.orbit, this.#clock, undefined),
    };
  }

  #confirm(settled: Hypothesis): CheckResult {
    const { motion, earlier, later } = settled;
    const found = findOrbit(this.#model, this.#point, motion, this.#spread(later));
    if (
      typeof found === "string" ||
      hasVanished(later, this.#watchedOf(found.orbit), motion, this.#forced)
    ) {
      return this.#withoutBalance(settled, typeof found === "string" ? found : undefined);
    }
    const { orbit } = found, watched = this.#watchedOf(orbit), scales = scalesOf(watched);
    if (!(maxAbs(scales) > 0)) {
      return withoutOrbit(
        "unresolved",
        "The march vibrates each turn, but no unbalance drives it.",
      );
    }
    const mismatch = mismatchOf(settled, orbit, watched, scales);
    if (mismatch <= AGREEMENT) {
      const growing = hasMultipliers(orbit)
        ? undefined
        : unlessGrowing(this.#reader, settled, this.#clock);
      return growing ?? this.#agreed(found, mismatch);
    }

    const gap = `${percent(mismatch)} of the peak-to-peak`;
    const figures = { mismatch, ...figuresOf(orbit, this.#clock, undefined) };
    const [before, now] = [earlier, later].map((fit) =>
      maxAbs(largestDifferences(watched, fit).map((each, i) => each / scales[i]))
    );
    if (Math.abs(before - now) > CREEP * mismatch) {
      const reason = `The motion is ${gap} from the harmonic-balance orbit, and still creeping.`;
      return { verdict: "settling", reason, ...figures };
    }
    if (settled.remainder > SETTLED_IF_STEADY && now <= AGREEMENT) {
      const reason = `Harmonic balance matches the main frequencies, but ${gap} lies at others, ` +
        "such as a ball-pass frequency or a mode that nothing damps. Read those from a spectrum.";
      return { verdict: "unresolved", reason, ...figures };
    }
    const remedy = this.#model.machine.reduced
      ? "run the whole machine, or reduce it again at a higher order or with more modes"
      : "try a higher step rate";
    const reason = `The motion has settled, but harmonic balance differs from it by ${gap}. ` +
      `Do not rely on these amplitudes; heed any warning, and ${remedy}.`;
    return { verdict: "mismatch", reason, ...figures };
  }

  /** A frequency that cannot sustain itself may be a transient too slow to be seen dying. */
  #withoutBalance({ motion, later }: Hypothesis, why?: string): CheckResult {
    const forced = this.#forced, unsolved = why ?? "Harmonic balance finds no such orbit.";
    const line = motion.fundamentals.at(-1)!;
    if (line === forced.fundamentals.at(-1)) return withoutOrbit("unresolved", unsolved);
    const name = nameFrequency(line, this.#clock);
    const means = { lattice: AT_REST, series: later.series.map((series) => series.slice(0, 1)) };
    const base = findOrbit(this.#model, this.#point, forced, this.#spread(means));
    const largest = typeof base === "string"
      ? undefined
      : floquetMultipliers(base.orbit, this.#reader.rate)?.at(0);
    if (why === undefined && typeof base !== "string" && largest && !isUnstable(largest)) {
      const decay = decayOf(base.orbit, largest, this.#reader.rate);
      return withoutOrbit("settling", `There is free vibration at ${name}, which ${decay}.`);
    }
    return withoutOrbit("unresolved", `There is steady vibration at ${name}. ${unsolved}`);
  }
}

/** Whether the solver has dropped a frequency that the march has beside the forced ones. */
function hasVanished(marched: Signals, solved: Signals, motion: Motion, forced: Motion): boolean {
  const periods = Math.round(forced.fundamentals[0] / motion.fundamentals[0]);
  const isExtra = ([k1, k2]: readonly number[]): boolean =>
    motion.fundamentals.length > 1 && motion.freeCount > 0 ? k2 !== 0 : k1 % periods !== 0;
  const sizeOf = ({ lattice, series }: Signals): number =>
    maxAbs(
      lattice.orders.flatMap((order, h) =>
        isExtra(order) ? series.map((s) => amplitudeOf(s, h)) : []
      ),
    );
  return sizeOf(solved) < VANISHED * sizeOf(marched);
}

/** The orbit is played at the march's own free frequencies, and their error counts over a cycle. */
function mismatchOf(
  { motion, later }: Hypothesis,
  orbit: Orbit,
  { series, lattice }: Signals,
  scales: readonly number[],
): number {
  const errors = differences(later, series, lattice.frequencies(motion.fundamentals));
  return Math.max(
    largestShare(errors.map(withoutRinging), scales),
    // Ringing dwarfs a rigid bearing's own motion, so it is measured against the machine's largest.
    maxAbs(errors.map(maxAbs)) / maxAbs(scales),
    ...motion.fundamentals.map((w, i) => Math.PI * Math.abs(orbit.motion.fundamentals[i] / w - 1)),
  );
}

/** `model` is the one that harmonic balance solves; `history` comes from the march. */
export function checkSteadyState(model: ModalModel, history: History): CheckResult {
  if (watchedCoordinates(model).length === 0) {
    return withoutOrbit("unresolved", "The model has no element or probe to watch. Add a probe.");
  }
  if (history.lastStep <= history.firstStep) {
    return withoutOrbit("settling", "An input has just changed.");
  }
  const [acting, inputs] = underInputs(model, history.inputs);
  return new Inspection(acting, { ...history, inputs }).result();
}
