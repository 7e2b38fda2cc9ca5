// An output over one period of a motion in which each term is a single harmonic.
import type { Complex } from "../numerics/complex_solver.ts";
import type { Terms } from "./terms.ts";

/** With a parabola through the highest three, these find a fifth harmonic's peak to 1e-4. */
const SAMPLES = 128;
const COSINES = new Float64Array(SAMPLES).map((_, n) => Math.cos(2 * Math.PI * n / SAMPLES));

export interface Extremes {
  readonly min: number;
  readonly max: number;
}

/**
 * @param terms At time 0.
 * @param harmonics By term: how many times it turns in the period, either way.
 */
export function extremesOver(
  terms: Terms,
  { re, im }: Complex,
  harmonics: readonly number[],
): Extremes {
  const top = Math.max(...harmonics), waves = new Float64Array(2 * top + 2);
  harmonics.forEach((h, k) => {
    waves[2 * Math.abs(h)] += re[k] * terms.re[k] - im[k] * terms.im[k];
    waves[2 * Math.abs(h) + 1] -= Math.sign(h) * (re[k] * terms.im[k] + im[k] * terms.re[k]);
  });
  const samples = new Float64Array(SAMPLES);
  for (let h = 0; h <= top; h++) {
    for (let n = 0; n < SAMPLES; n++) {
      samples[n] += waves[2 * h] * COSINES[h * n % SAMPLES] +
        waves[2 * h + 1] * COSINES[(h * n + 3 * SAMPLES / 4) % SAMPLES];
    }
  }
  const [min, max] = [-1, 1].map((sense) => {
    const at = samples.reduce((best, each, n) => sense * (each - samples[best]) > 0 ? n : best, 0);
    const here = samples[at], before = samples.at(at - 1)!, after = samples[(at + 1) % SAMPLES];
    return here - ((after - before) ** 2 / (8 * (after + before - 2 * here)) || 0);
  });
  return { min, max };
}
