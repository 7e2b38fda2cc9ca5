// An output over one period of a motion in which each term is a single harmonic.
import type { Complex } from "../numerics/complex_solver.ts";
import type { Extremes } from "../numerics/extremes.ts";
import { zeros } from "../numerics/zeros.ts";
import type { Terms } from "./terms.ts";

/** With a parabola through the highest three, these find a fifth harmonic's peak to 1e-4. */
const SAMPLES = 128, LAST = SAMPLES - 1;
const COSINES = new Float64Array(SAMPLES).map((_, n) => Math.cos(2 * Math.PI * n / SAMPLES));

function summit(samples: Float64Array, sense: number): number {
  let at = 0;
  for (let n = 1; n < SAMPLES; n++) if (sense * (samples[n] - samples[at]) > 0) at = n;
  const here = samples[at], before = samples[at - 1 & LAST], after = samples[at + 1 & LAST];
  return here - ((after - before) ** 2 / (8 * (after + before - 2 * here)) || 0);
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
  const waves = zeros(SAMPLES + 2), samples = zeros(SAMPLES);
  for (let k = 0; k < harmonics.length; k++) {
    // The samples cannot tell a high harmonic from its alias.
    const h = (harmonics[k] + SAMPLES / 2 & LAST) - SAMPLES / 2, at = 2 * Math.abs(h);
    waves[at] += re[k] * terms.re[k] - im[k] * terms.im[k];
    waves[at + 1] -= Math.sign(h) * (re[k] * terms.im[k] + im[k] * terms.re[k]);
  }
  for (let h = 0; h <= SAMPLES / 2; h++) {
    const cos = waves[2 * h], sin = waves[2 * h + 1];
    for (let n = 0; (cos !== 0 || sin !== 0) && n < SAMPLES; n++) {
      samples[n] += cos * COSINES[h * n & LAST] + sin * COSINES[h * n - SAMPLES / 4 & LAST];
    }
  }
  return { min: summit(samples, -1), max: summit(samples, 1) };
}
