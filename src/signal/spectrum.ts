// Amplitude spectra with a Hann window.
import { dot, powerOfTwoFrom } from "../numerics/vectors.ts";
import { transform } from "./fft.ts";

/** Padding to four times the length cuts the dip between two lines from 15 % to 1 %. */
const PADDING = 4;

export interface Spectrum {
  /** The frequency of line i is i times this, in the unit of the rate. */
  readonly spacing: number;
  /** One cycle in the whole record. Peaks closer than twice this run together. */
  readonly resolution: number;
  /** Peak (not peak-to-peak) amplitudes. The mean is left out. */
  readonly amplitudes: Float64Array;
}

/** The Hann window at a fraction of the way through it. */
export function hann(fraction: number): number {
  return Math.sin(Math.PI * fraction) ** 2;
}

export function amplitudeSpectrum(samples: Float64Array, rate: number): Spectrum {
  const window = samples.map((_, i) => hann((i + 0.5) / samples.length));
  const total = window.reduce((sum, weight) => sum + weight);
  const mean = dot(samples, window) / total;
  const size = PADDING * powerOfTwoFrom(samples.length);
  const sums = transform(samples.map((value, i) => (value - mean) * window[i]), size);
  const amplitudes = new Float64Array(size / 2)
    .map((_, line) => 2 * Math.hypot(sums[2 * line], sums[2 * line + 1]) / total);
  return { spacing: rate / size, resolution: rate / samples.length, amplitudes };
}

/** The frequency of the highest peak, from a parabola through its three top lines. */
export function strongestFrequency({ spacing, amplitudes }: Spectrum): number {
  const top = amplitudes.reduce((best, value, i) => value > amplitudes[best] ? i : best, 0);
  const below = amplitudes[top - 1], above = amplitudes[top + 1];
  const shift = (above - below) / (2 * (2 * amplitudes[top] - above - below));
  return spacing * (top + (Number.isFinite(shift) ? shift : 0));
}
