// Splits a few whole turns of marched motion into the part that repeats each turn and the rest.
import { addScaled, dot, maxAbs } from "../numerics/vectors.ts";
import { fillBasis } from "../signal/harmonics.ts";
import { hann } from "../signal/spectrum.ts";

export interface MarchedSpan {
  /** The rotor's angle at each sample, counted in its own sense of rotation, rad. */
  readonly phases: Float64Array;
  /** The samples of each displacement channel, m. */
  readonly samples: readonly Float64Array[];
  /** The part of each channel that repeats every turn. */
  readonly series: readonly Float64Array[];
  /** What is left of each channel's samples, less any ringing at half the rate. */
  readonly remainders: readonly Float64Array[];
  /** The windowed RMS of each remainder, m. */
  readonly remainderRms: readonly number[];
  /** The same for the part of it below about 8X, where rotors go unstable. */
  readonly slowRms: readonly number[];
}

/**
 * A channel that moves less than this share of the liveliest one is measured against that share
 * instead of its own motion. Otherwise round-off at a rigid bearing would decide the verdict.
 */
const QUIET_CHANNEL = 0.01;

/** What differences in each channel are divided by, given each one's peak-to-peak. */
export function channelScales(peakToPeaks: readonly number[]): number[] {
  const floor = QUIET_CHANNEL * maxAbs(peakToPeaks);
  return peakToPeaks.map((size) => Math.max(size, floor));
}

/** The largest of any channel's values over its scale. */
export function largestShare(channels: readonly Float64Array[], scales: readonly number[]): number {
  return maxAbs(channels.map((values, channel) => maxAbs(values) / scales[channel]));
}

/** Each channel's samples less its series. */
export function differences(
  { phases, samples }: Pick<MarchedSpan, "phases" | "samples">,
  series: readonly Float64Array[],
): Float64Array[] {
  const left = samples.map((values) => values.slice());
  const basis = new Float64Array(series[0].length);
  phases.forEach((phase, n) => {
    fillBasis(basis, phase);
    series.forEach((terms, channel) => left[channel][n] -= dot(terms, basis));
  });
  return left;
}

/** What a step cannot resolve rings for ever at half the rate, and says nothing about settling. */
export function withoutRinging(values: Float64Array): Float64Array {
  const last = values.length - 1;
  return values.map((value, n) =>
    n % last === 0 ? 0 : (values[n - 1] + 2 * value + values[n + 1]) / 4
  );
}

function runningMean(values: Float64Array, width: number): Float64Array {
  let sum = 0;
  return values.map((value, n) => (sum += value - (n < width ? 0 : values[n - width])) / width);
}

/**
 * The samples cover `turns` whole turns that end at the last phase. A Hann window over whole turns
 * keeps the harmonics from leaking into each other, whatever the number of samples in a turn.
 */
export function splitSpan(
  phases: Float64Array,
  samples: readonly Float64Array[],
  turns: number,
  harmonics: number,
): MarchedSpan {
  const end = phases[phases.length - 1];
  const window = phases.map((phase) => hann((end - phase) / (2 * Math.PI * turns)));
  const total = window.reduce((sum, weight) => sum + weight);
  const means = samples.map((values) => dot(values, window) / total);
  const series = samples.map(() => new Float64Array(2 * harmonics + 1));
  const basis = new Float64Array(2 * harmonics + 1);
  phases.forEach((phase, n) => {
    fillBasis(basis, phase);
    samples.forEach((values, channel) =>
      addScaled(series[channel], 2 * window[n] / total * (values[n] - means[channel]), basis)
    );
  });
  means.forEach((mean, channel) => series[channel][0] = mean);
  const remainders = differences({ phases, samples }, series).map(withoutRinging);
  const rms = (values: Float64Array): number =>
    Math.sqrt(dot(values.map((v) => v * v), window) / total);
  const width = Math.ceil(phases.length / turns / 16);
  const slowRms = remainders.map((values) => rms(runningMean(runningMean(values, width), width)));
  return { phases, samples, series, remainders, remainderRms: remainders.map(rms), slowRms };
}
