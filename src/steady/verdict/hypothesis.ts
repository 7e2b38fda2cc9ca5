// A guess at the frequencies in a march, fitted to two spans of it, and the next guess to try.
import { maxAbs, peakToPeak } from "../../numerics/vectors.ts";
import { diamond, Lattice, multiples, type Order } from "../../signal/lattice.ts";
import { amplitudeSpectrum, strongestFrequency } from "../../signal/spectrum.ts";
import { loadedOrders, type Motion, overPeriods, withFreeFrequency } from "../balance/motion.ts";
import { channelScales } from "../orbit.ts";
import type { HistoryReader, Spans } from "./history.ts";
import { type Fit, fitSpan, largestShare, windowedRms } from "./marched_span.ts";

/** Harmonics fitted, and samples taken, for each cycle of the fastest drive or free frequency. */
const HARMONICS = 16, SHARP_HARMONICS = 60, SAMPLES = 128, SHARP_SAMPLES = 256, TORUS_SAMPLES = 48;
const MOST_FITTED = 128;
/** Two phases get all orders up to this, and along the second more, with their first sidebands. */
const TORUS_REACH = 6, SECOND_REACH = 14;
/** With a free frequency they reach this far, below this multiple of the fastest frequency. */
const COMB_REACH = 24, COMB_BAND = 1.7;
/** A subharmonic repeats within this many periods. */
const MOST_PERIODS = 12;
/** A frequency is locked to a fraction of another if it slips by fewer cycles in a span. */
const LOCKED = 0.01;

export interface Hypothesis {
  readonly motion: Motion;
  readonly earlier: Fit;
  readonly later: Fit;
  /** The length of each span, s. */
  readonly seconds: number;
  /** What differences in each channel are divided by, m. */
  readonly scales: readonly number[];
  /** The later span's largest remainder, over its channel's scale. */
  readonly remainder: number;
}

/** The frequency of the fastest drive or free frequency, rad/s. */
function fastestOf(motion: Motion): number {
  const driven = new Lattice(loadedOrders(motion)).frequencies(motion.fundamentals);
  return Math.max(0, ...motion.fundamentals, ...driven);
}

function ordersToFit(motion: Motion, interval: number, isSharp: boolean): Order[] {
  const [first, second] = motion.fundamentals;
  if (first === undefined) return [];
  const along = multiples(motion.freeCount > 0 ? SECOND_REACH : 0).map(([k]) => k)
    .flatMap((k2) => [-1, 0, 1].map((k1): Order => [k1, k2]))
    .filter(([k1, k2]) => Math.abs(k1) + k2 > TORUS_REACH);
  const count = Math.round(fastestOf(motion) / first) * (isSharp ? SHARP_HARMONICS : HARMONICS);
  // Near a simple ratio the motion beats slowly, and each line has a long comb of neighbours.
  const combs = diamond(motion.freeCount > 0 ? COMB_REACH : 0).filter(([k1, k2]) =>
    Math.abs(k1) + k2 > TORUS_REACH && Math.abs(k1) > 1 &&
    Math.abs(k1 * first + k2 * second) < COMB_BAND * fastestOf(motion)
  );
  const orders = second === undefined
    ? multiples(Math.min(MOST_FITTED, count))
    : [...diamond(TORUS_REACH), ...along, ...combs];
  return orders.filter(([k1, k2]) =>
    Math.abs(k1 * first + k2 * (second ?? 0)) * interval < 0.95 * Math.PI
  );
}

/** A free frequency is the one at which its harmonic has the same phase in both spans. */
function retuned(motion: Motion, spans: Spans, lattice: Lattice, channel: number): Motion {
  const fundamentals = [...motion.fundamentals], first = fundamentals.length - motion.freeCount;
  for (let pass = 0; pass < 2 && motion.freeCount > 0; pass++) {
    const [before, after] = spans.map((span) =>
      fitSpan({ ...span, samples: [span.samples[channel]] }, lattice, fundamentals).series[0]
    );
    for (let phase = first; phase < fundamentals.length; phase++) {
      const at = 2 * lattice.indexOf(phase === 0 ? [1, 0] : [0, 1]) + 1;
      if (at < 0) continue;
      const gained = Math.atan2(
        after[at] * before[at + 1] - after[at + 1] * before[at],
        after[at] * before[at] + after[at + 1] * before[at + 1],
      );
      fundamentals[phase] += gained / (spans[1].middle - spans[0].middle);
    }
  }
  return { ...motion, fundamentals };
}

export interface FitOptions {
  /** The length of each span, s. */
  readonly seconds: number;
  /** A frequency to sample well even if the motion lacks it, rad/s. */
  readonly clock: number;
  /** Whether to fit the many harmonics of a motion with corners. */
  readonly isSharp?: boolean;
  /** The channel in which a free frequency is best seen. */
  readonly channel?: number;
}

export function fitMotion(reader: HistoryReader, guessed: Motion, options: FitOptions): Hypothesis {
  const { seconds, clock, isSharp = false, channel = 0 } = options;
  const samples = guessed.fundamentals.length > 1
    ? TORUS_SAMPLES
    : isSharp
    ? SHARP_SAMPLES
    : SAMPLES;
  const spans = reader.spans(seconds, 2 * Math.PI / Math.max(clock, fastestOf(guessed)) / samples);
  const lattice = new Lattice(ordersToFit(guessed, spans[0].interval, isSharp));
  const motion = retuned(guessed, spans, lattice, channel);
  const [earlier, later] = spans.map((span) => fitSpan(span, lattice, motion.fundamentals));
  const scales = channelScales(later.samples.map(peakToPeak));
  const remainder = maxAbs(scales) > 0 ? largestShare(later.remainders, scales) : 0;
  return { motion, earlier, later, seconds, scales, remainder };
}

/** The frequency (rad/s) of the strongest line in what was left unfitted, and its channel. */
export function strongestRemainder({ later }: Hypothesis): { frequency: number; channel: number } {
  const sizes = windowedRms(later.remainders), channel = sizes.indexOf(maxAbs(sizes));
  const spectrum = amplitudeSpectrum(later.remainders[channel], 2 * Math.PI / later.interval);
  return { frequency: strongestFrequency(spectrum), channel };
}

/** The motion with one more frequency: as a subharmonic if it is locked to one, or else free. */
export function widened({ motion, seconds }: Hypothesis, frequency: number): Motion | undefined {
  const { fundamentals } = motion, cycles = frequency * seconds / (2 * Math.PI);
  if (fundamentals.length > 1 || cycles < 2) return;
  const ratio = frequency / fundamentals[0],
    before = Math.round(fastestOf(motion) / fundamentals[0]);
  for (let periods = 1; periods * before <= MOST_PERIODS || periods === 1; periods++) {
    if (!(Math.abs(1 - Math.round(periods * ratio) / (periods * ratio)) * cycles < LOCKED)) {
      continue;
    }
    return periods === 1 ? undefined : overPeriods(motion, periods);
  }
  return withFreeFrequency(motion, frequency);
}
