// Decides from the march alone whether its motion has settled, and to which frequencies.
import { brief, percent } from "../../model/wording.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import { largestDifferences } from "../../signal/lattice.ts";
import { amplitudeSpectrum } from "../../signal/spectrum.ts";
import type { Motion } from "../balance/motion.ts";
import { type Clock, nameFrequency } from "./clock.ts";
import type { HistoryReader } from "./history.ts";
import { fitMotion, type Hypothesis, strongestRemainder, widened } from "./hypothesis.ts";
import { type Fit, windowedRms } from "./marched_span.ts";
import { type CheckResult, withoutOrbit } from "./verdict.ts";

/** Motion has settled when all but this share of its peak-to-peak is fitted. */
const SETTLED = 0.002;
/** A remainder that is not changing, such as an undamped mode's ringing, may be this large. */
export const SETTLED_IF_STEADY = 0.01;
/** Where harmonics beyond those fitted are the likely cause, harmonic balance may try this large. */
const WORTH_SOLVING = 0.05;
/** A remainder is steady while its RMS changes by less than this share from span to span. */
const STEADY = 0.02;
/** Over short spans a beat can pass for growth, unless the RMS rises by more than this share. */
const FAST_GROWTH = 0.1;
/** A slow beat, or chaos, can change it by this factor without going anywhere. */
const WANDERING = 1.3;
/** Growth is ignored in a remainder below this share of the peak-to-peak. */
const ROUND_OFF = 1e-5;
/** Lines keep their spectrum from span to span. Chaos changes it by about 0.2 in this measure. */
const UNREPEATED = 0.06;
/** One channel alone is watched down to this share, for two rates of growth within this of each other. */
const NOISE = 1e-8, LIKE_RATES = 0.2;
const MOST_WIDENINGS = 3;

/** The seconds and the cycles that a span must have, and those that a long one would like. */
const SHORT = [0.5, 4], LONG = [2, 16], LONGEST_CYCLES = 64;
/** Two drives need more cycles to tell their harmonics apart, and a whole beat. */
const TORUS_CYCLES = 24;

/** The length of each of two short spans, of two long ones, and the most that is of use, s. */
export function spanSeconds({ frequency }: Clock, { fundamentals }: Motion): number[] {
  const cycle = 2 * Math.PI / Math.min(frequency, ...fundamentals);
  const least = fundamentals.length > 1 ? TORUS_CYCLES : 0;
  const beat = 2 * Math.PI / Math.abs(fundamentals[0] - fundamentals[1]) || 0;
  return [SHORT, LONG, [LONG[0], LONGEST_CYCLES]]
    .map(([seconds, cycles]) => Math.max(seconds, beat, Math.max(least, cycles) * cycle));
}

function runningMean(values: Float64Array, width: number): Float64Array {
  const means = new Float64Array(values.length);
  for (let n = 0, sum = 0; n < values.length; n++) {
    sum += values[n] - (n < width ? 0 : values[n - width]);
    means[n] = sum / width;
  }
  return means;
}

/**
 * The remainder's RMS over all channels as a share of the peak-to-peak, in each span.
 *
 * @param below Counts only motion slower than this, rad/s.
 */
function sizesOf({ earlier, later, scales }: Hypothesis, below = Infinity): number[] {
  const width = Math.ceil(Math.PI / below / later.interval);
  const slow = (values: Float64Array): Float64Array =>
    width > 1 ? runningMean(runningMean(values, width), width) : values;
  return [earlier, later].map(({ remainders }) =>
    Math.hypot(...windowedRms(remainders.map(slow)).map((rms, i) => rms / scales[i]))
  );
}

function growthOf([before, now]: readonly number[]): number {
  return now === before ? 0 : now / before - 1;
}

function isWandering(growth: number): boolean {
  return Math.abs(Math.log1p(growth)) <= Math.log(WANDERING);
}

/** How far the fitted motion moved from one span to the next, over the peak-to-peak. */
function driftOf({ earlier, later, scales }: Hypothesis): number {
  return maxAbs(largestDifferences(later, earlier).map((gap, i) => gap / scales[i]));
}

/** 1 less the cosine of the angle between the amplitude spectra of the two spans' remainders. */
function spectralChange(hypothesis: Hypothesis): number {
  const { channel } = strongestRemainder(hypothesis);
  const [a, b] = [hypothesis.earlier, hypothesis.later]
    .map(({ remainders }: Fit) => amplitudeSpectrum(remainders[channel], 1).amplitudes);
  return 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

function describe(hypothesis: Hypothesis, clock: Clock): string {
  const { frequency } = strongestRemainder(hypothesis);
  const what = frequency * hypothesis.seconds < 4 * Math.PI
    ? "a slow drift"
    : `vibration at ${nameFrequency(frequency, clock)}`;
  const forced = hypothesis.motion.fundamentals.length > 0;
  return forced
    ? `${percent(hypothesis.remainder)} of the peak-to-peak does not repeat: ${what}`
    : `Nothing drives the machine, yet there is ${what}`;
}

function unlessDrifting(hypothesis: Hypothesis): Hypothesis | CheckResult {
  const drift = driftOf(hypothesis);
  if (drift <= SETTLED) return hypothesis;
  const seconds = brief(hypothesis.seconds, 2);
  return withoutOrbit(
    "settling",
    `The orbit moved by ${percent(drift)} of its size in ${seconds} s.`,
  );
}

/** Adds the frequencies of a motion that persists beside the forced one. */
function widen(reader: HistoryReader, forced: Hypothesis, clock: Clock): Hypothesis | CheckResult {
  const tried = [forced];
  for (let last = forced; last.remainder > SETTLED && tried.length <= MOST_WIDENINGS;) {
    const { frequency, channel } = strongestRemainder(last), motion = widened(last, frequency);
    if (motion === undefined) break;
    const options = { seconds: forced.seconds, clock: clock.frequency, channel };
    last = fitMotion(reader, motion, { ...options, isSharp: true });
    // A frequency that explains little is no frequency of the motion.
    if (last.remainder < tried.at(-1)!.remainder / 2) tried.push(last);
    else break;
    if (last.remainder <= SETTLED_IF_STEADY && driftOf(last) > SETTLED) break;
  }
  const best = tried.at(-1)!, growth = growthOf(sizesOf(best));
  const isRepeated = spectralChange(best) < UNREPEATED, isSteady = Math.abs(growth) <= STEADY;
  if (best.remainder <= SETTLED_IF_STEADY && growth <= FAST_GROWTH) return unlessDrifting(best);
  if (best.remainder <= WORTH_SOLVING && isRepeated && isSteady) return unlessDrifting(best);
  const found = describe(best, clock);
  if (!isRepeated && best.remainder > WORTH_SOLVING && isWandering(growth)) {
    const reason = `${found}, in a spectrum that keeps changing. The motion is chaotic, as a rub ` +
      "or a loose part makes it: judge it by long records, as no one orbit stands for it.";
    return withoutOrbit("irregular", reason);
  }
  if (!(isRepeated && isSteady)) {
    return withoutOrbit("settling", `${found}, which is still changing.`);
  }
  const reason = `${found}, which persists. No more than two frequencies can be confirmed; if ` +
    "this is free vibration, give the model some damping.";
  return withoutOrbit("unresolved", reason);
}

/**
 * Where there are no multipliers, the march must show that nothing grows, however small. A beat can
 * rise from one span to the next too, but not at one rate over short spans and long ones.
 */
export function unlessGrowing(
  reader: HistoryReader,
  { motion }: Hypothesis,
  clock: Clock,
): CheckResult | undefined {
  const long = Math.min(spanSeconds(clock, motion)[1], reader.kept / 2);
  if (reader.available < 2 * long) {
    return withoutOrbit("settling", `Watching for ${brief(2 * long, 2)} s that nothing grows.`);
  }
  const fits = [long / 2, long].map((seconds) =>
    fitMotion(reader, { ...motion, freeCount: 0 }, { seconds, clock: clock.frequency })
  );
  const [recent, overall] = fits.map(({ earlier, later, seconds, scales }) => {
    const [before, now] = [earlier, later].map(({ remainders }) => windowedRms(remainders));
    return now.map((rms, i) => rms > NOISE * scales[i] ? Math.log(rms / before[i]) / seconds : 0);
  });
  const rate = overall.find((each, i) =>
    each * long > STEADY && Math.abs(recent[i] / each - 1) < LIKE_RATES
  );
  if (rate === undefined) return;
  return withoutOrbit(
    "settling",
    `A small vibration grows by a factor of e in ${brief(1 / rate, 2)} s.`,
  );
}

/** The motion to which the march has settled, or else the verdict. There must be two short spans. */
export function settledMotion(
  reader: HistoryReader,
  motion: Motion,
  clock: Clock,
): Hypothesis | CheckResult {
  const [short, long, longest] = spanSeconds(clock, motion);
  const fit = (seconds: number, isSharp: boolean): Hypothesis =>
    fitMotion(reader, motion, { seconds, clock: clock.frequency, isSharp });
  const smooth = fit(short, false), steady = Math.abs(growthOf(sizesOf(smooth))) <= FAST_GROWTH;
  const isSharp = smooth.remainder > SETTLED && steady && motion.fundamentals.length === 1;
  const recent = isSharp ? fit(short, true) : smooth, { remainder } = recent;

  // A shaft's high modes ring and beat for minutes. While that is slight, only slow motion counts.
  const slight = remainder <= SETTLED, below = slight ? 8 * clock.frequency : Infinity;
  const sizes = sizesOf(recent, below), growth = growthOf(sizes);
  if (slight && (growth <= 0 || sizes[1] <= ROUND_OFF)) return unlessDrifting(recent);
  const hasLong = reader.available >= 2 * Math.min(long, reader.kept / 2);
  const overall = hasLong ? fit(Math.min(longest, reader.available / 2), isSharp) : recent;
  const trend = growthOf(sizesOf(overall, below)), isSteady = Math.abs(trend) <= STEADY;
  // The long spans may still hold an old transient, so they cannot overrule fast recent growth.
  const growing = trend > STEADY ||
    (growth > FAST_GROWTH && !(isSteady && remainder > SETTLED_IF_STEADY));
  if (!growing && remainder <= (isSteady ? SETTLED_IF_STEADY : SETTLED)) {
    return unlessDrifting(recent);
  }

  if (hasLong && remainder > SETTLED_IF_STEADY && isWandering(trend)) {
    const wider = widen(reader, overall, clock);
    if (!("verdict" in wider) || wider.verdict !== "settling" || isSteady) return wider;
  }
  const course = growing
    ? "is growing"
    : isSteady
    ? "persists, and is being timed"
    : "is dying away";
  return withoutOrbit("settling", `${describe(recent, clock)}, which ${course}.`);
}
