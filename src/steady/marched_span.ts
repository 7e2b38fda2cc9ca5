// Splits a few whole turns of marched motion into the part that repeats each turn and the rest.
// The loops are plain ones because a number passed to a callback is put on the heap.
import { dot, maxAbs } from "../numerics/vectors.ts";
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
  for (let n = 0; n < phases.length; n++) {
    fillBasis(basis, phases[n]);
    for (let channel = 0; channel < series.length; channel++) {
      const terms = series[channel];
      let value = 0;
      for (let k = 0; k < basis.length; k++) value += terms[k] * basis[k];
      left[channel][n] -= value;
    }
  }
  return left;
}

/** What a step cannot resolve rings for ever at half the rate, and says nothing about settling. */
export function withoutRinging(values: Float64Array): Float64Array {
  const smooth = new Float64Array(values.length);
  for (let n = 1; n + 1 < values.length; n++) {
    smooth[n] = (values[n - 1] + 2 * values[n] + values[n + 1]) / 4;
  }
  return smooth;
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
  for (let n = 0; n < phases.length; n++) {
    fillBasis(basis, phases[n]);
    for (let channel = 0; channel < samples.length; channel++) {
      const terms = series[channel];
      const weight = 2 * window[n] / total * (samples[channel][n] - means[channel]);
      for (let k = 0; k < basis.length; k++) terms[k] += weight * basis[k];
    }
  }
  means.forEach((mean, channel) => series[channel][0] = mean);
  const remainders = differences({ phases, samples }, series).map(withoutRinging);
  const rms = (values: Float64Array): number => {
    let sum = 0;
    for (let n = 0; n < values.length; n++) sum += window[n] * values[n] * values[n];
    return Math.sqrt(sum / total);
  };
  const width = Math.ceil(phases.length / turns / 16);
  const slowRms = remainders.map((values) => rms(runningMean(runningMean(values, width), width)));
  return { phases, samples, series, remainders, remainderRms: remainders.map(rms), slowRms };
}
