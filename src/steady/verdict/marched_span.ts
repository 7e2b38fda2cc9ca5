// Splits a span of marched motion into harmonics of given frequencies and the rest, by least
// squares under a Hann window. The loops are plain ones because a number passed to a callback is
// put on the heap.
import { LuInPlace } from "../../numerics/lu_in_place.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import type { Lattice, Signals } from "../../signal/lattice.ts";
import type { Span } from "./history.ts";

/** Of two harmonics too close to tell apart, this penalty on the order keeps the lower. */
const PREFERENCE = 1e-8;

export interface Fit extends Signals, Span {
  /** What is left of each channel's samples, less any ringing at half the rate. */
  readonly remainders: readonly Float64Array[];
}

/** The window is cos^2 of this times the distance from the middle sample. */
function windowPitch(count: number): number {
  return Math.PI / (count - 1);
}

function windowOf(count: number): Float64Array {
  return new Float64Array(count).map((_, n) => Math.sin(n * windowPitch(count)) ** 2);
}

/** The sum over the samples of window * cos(turn * distance from the middle). */
function windowSum(count: number, turn: number): number {
  const plain = (angle: number): number => {
    const sine = Math.sin(angle / 2);
    return Math.abs(sine) < 1e-9
      ? count * Math.cos(count * angle / 2) / Math.cos(angle / 2)
      : Math.sin(count * angle / 2) / sine;
  };
  const shift = 2 * windowPitch(count);
  return plain(turn) / 2 + (plain(turn + shift) + plain(turn - shift)) / 4;
}

/** Calls `visit` with each harmonic's cosine and sine at every sample, given its phase in the middle. */
function eachWave(
  { samples: [{ length }], interval }: Span,
  frequencies: Float64Array,
  middle: number,
  visit: (harmonic: number, cosines: Float64Array, sines: Float64Array) => void,
): void {
  const cosines = new Float64Array(length), sines = new Float64Array(length);
  for (let h = 0; h < frequencies.length; h++) {
    const turn = frequencies[h] * interval, cos = Math.cos(turn), sin = Math.sin(turn);
    const first = frequencies[h] * middle - turn * (length - 1) / 2;
    for (let n = 0, c = Math.cos(first), s = Math.sin(first); n < length; n++) {
      cosines[n] = c;
      sines[n] = s;
      c = cosines[n] * cos - s * sin;
      s = s * cos + cosines[n] * sin;
    }
    visit(h, cosines, sines);
  }
}

/** Each channel's samples less its series, whose harmonics have these frequencies, rad/s. */
export function differences(
  span: Span,
  series: readonly Float64Array[],
  frequencies: Float64Array,
): Float64Array[] {
  const left = span.samples.map((values, i) => values.map((value) => value - series[i][0]));
  eachWave(span, frequencies, span.middle, (h, cosines, sines) => {
    for (let i = 0; i < left.length; i++) {
      const values = left[i], a = series[i][2 * h + 1], b = series[i][2 * h + 2];
      for (let n = 0; n < values.length; n++) values[n] -= a * cosines[n] + b * sines[n];
    }
  });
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

/** The largest of any channel's values over its scale. */
export function largestShare(channels: readonly Float64Array[], scales: readonly number[]): number {
  return maxAbs(channels.map((values, channel) => maxAbs(values) / scales[channel]));
}

export function windowedRms(channels: readonly Float64Array[]): number[] {
  const window = windowOf(channels[0].length), total = windowSum(window.length, 0);
  return channels.map((values) => {
    let sum = 0;
    for (let n = 0; n < values.length; n++) sum += window[n] * values[n] * values[n];
    return Math.sqrt(sum / total);
  });
}

/** About the middle the cosines and the sines are orthogonal, so each has its own equations. */
function normalEquations(span: Span, lattice: Lattice, frequencies: Float64Array): LuInPlace[] {
  const count = span.samples[0].length, turns = [0, ...frequencies.map((w) => w * span.interval)];
  const orders = [0, ...lattice.orders.map(([k1, k2]) => Math.abs(k1) + Math.abs(k2))];
  const [even, odd] = [new LuInPlace(turns.length), new LuInPlace(turns.length)];
  turns.forEach((a, i) =>
    turns.forEach((b, j) => {
      const apart = windowSum(count, a - b) / 2, together = windowSum(count, a + b) / 2;
      const penalty = i === j ? PREFERENCE * count * orders[i] ** 2 : 0;
      even.matrix[i * turns.length + j] = apart + together + penalty;
      odd.matrix[i * turns.length + j] = i + j === 0 ? 1 : apart - together + penalty;
    })
  );
  even.factorise();
  odd.factorise();
  return [even, odd];
}

/** @param fundamentals rad/s */
export function fitSpan(span: Span, lattice: Lattice, fundamentals: readonly number[]): Fit {
  const frequencies = lattice.frequencies(fundamentals), window = windowOf(span.samples[0].length);
  // Taking a sample off keeps a large mean's round-off out of the harmonics.
  const weighted = span.samples.map((values) => values.map((v, n) => (v - values[0]) * window[n]));
  const sums = weighted.map((values) => {
    const [cosines, sines] = [0, 1].map(() => new Float64Array(frequencies.length + 1));
    cosines[0] = values.reduce((a, b) => a + b);
    return [cosines, sines];
  });
  eachWave(span, frequencies, 0, (h, cosines, sines) => {
    for (let i = 0; i < weighted.length; i++) {
      const values = weighted[i];
      let a = 0, b = 0;
      for (let n = 0; n < values.length; n++) {
        a += values[n] * cosines[n];
        b += values[n] * sines[n];
      }
      sums[i][0][h + 1] = a;
      sums[i][1][h + 1] = b;
    }
  });
  const [even, odd] = normalEquations(span, lattice, frequencies);
  const series = sums.map(([a, b], i) => {
    even.solve(a);
    odd.solve(b);
    const waves = [...frequencies].flatMap((frequency, h) => {
      const cos = Math.cos(frequency * span.middle), sin = Math.sin(frequency * span.middle);
      return [a[h + 1] * cos - b[h + 1] * sin, a[h + 1] * sin + b[h + 1] * cos];
    });
    return Float64Array.from([a[0] + span.samples[i][0], ...waves]);
  });
  const remainders = differences(span, series, frequencies).map(withoutRinging);
  return { ...span, lattice, series, remainders };
}
