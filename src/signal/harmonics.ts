// A periodic signal as a series [a0, a1, b1, a2, b2, ...], which stands for
// a0 + sum of a_k cos(k phase) + b_k sin(k phase).
import { maxAbs, powerOfTwoFrom } from "../numerics/vectors.ts";
import { fftOfSize, transform } from "./fft.ts";

/** The values at `count` equal steps of phase: a power of two, over twice the highest harmonic. */
export function synthesise(series: Float64Array, count: number): Float64Array {
  const spectrum = new Float64Array(2 * count);
  spectrum[0] = count * series[0];
  for (let k = 1; 2 * k < series.length; k++) {
    spectrum[2 * k] = count * series[2 * k - 1];
    spectrum[2 * k + 1] = -count * series[2 * k];
  }
  const complex = new Float64Array(2 * count);
  fftOfSize(count).inverseTransform(complex, spectrum);
  const samples = new Float64Array(count);
  for (let i = 0; i < count; i++) samples[i] = complex[2 * i];
  return samples;
}

/** The series of one period's samples: the inverse of `synthesise`. */
export function analyse(samples: Float64Array, harmonics: number): Float64Array {
  const count = samples.length;
  const sums = transform(samples, count);
  const series = new Float64Array(2 * harmonics + 1);
  series[0] = sums[0] / count;
  for (let k = 1; k <= harmonics; k++) {
    series[2 * k - 1] = 2 * sums[2 * k] / count;
    series[2 * k] = -2 * sums[2 * k + 1] / count;
  }
  return series;
}

/** The time derivative, when phase advances at `omega` rad/s. */
export function differentiate(series: Float64Array, omega: number): Float64Array {
  const slope = new Float64Array(series.length);
  for (let k = 1; 2 * k < series.length; k++) {
    slope[2 * k - 1] = k * omega * series[2 * k];
    slope[2 * k] = -k * omega * series[2 * k - 1];
  }
  return slope;
}

/** Writes 1, cos(phase), sin(phase), cos(2 phase), ...: a series dotted with that is its value. */
export function fillBasis(basis: Float64Array, phase: number): void {
  const cos = Math.cos(phase), sin = Math.sin(phase);
  basis[0] = 1;
  for (let k = 1, cosK = cos, sinK = sin; 2 * k < basis.length; k++) {
    basis[2 * k - 1] = cosK;
    basis[2 * k] = sinK;
    cosK = basis[2 * k - 1] * cos - basis[2 * k] * sin;
    sinK = basis[2 * k] * cos + basis[2 * k - 1] * sin;
  }
}

/** The largest difference between two series over a period. They may differ in length. */
export function largestDifference(a: Float64Array, b: Float64Array): number {
  const difference = new Float64Array(Math.max(a.length, b.length))
    .map((_, term) => (a[term] ?? 0) - (b[term] ?? 0));
  return maxAbs(synthesise(difference, powerOfTwoFrom(8 * difference.length)));
}
