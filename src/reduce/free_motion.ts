// The motion of one master of a reduced model by itself: with z = amplitude e^(i phase), the terms
// z^(n + 1) z*^n give the rate of growth and the frequency as polynomials in the amplitude.
import type { Complex } from "../numerics/complex_solver.ts";
import type { Extremes } from "../numerics/extremes.ts";
import { findRoot } from "../numerics/root.ts";
import { extremesOver } from "./cycle.ts";
import type { Coefficients, ReducedModel } from "./reduced_model.ts";
import { Terms } from "./terms.ts";

const SCAN = 400;

export class FreeMotion {
  /** The coefficients of amplitude^(2 n) in the rate of growth (1/s) and the frequency (rad/s). */
  readonly growthTerms: readonly number[];
  readonly frequencyTerms: readonly number[];
  /** Whether the other masters stay still, as they do unless this one drives them at resonance. */
  readonly isAlone: boolean;
  /** m */
  readonly trusted: number;
  readonly #outputs: readonly Complex[];
  readonly #terms: Terms;
  readonly #state: Float64Array;
  readonly #master: number;
  readonly #harmonics: readonly number[];

  constructor({ powers, nodes }: ReducedModel, master = 0, at: Coefficients = nodes[0]) {
    const own = [...powers.keys()].filter((k) =>
      powers[k].every((p, v) => !p || v >> 1 === master)
    );
    const turning = own.filter((k) => powers[k][2 * master] === powers[k][2 * master + 1] + 1);
    this.growthTerms = turning.map((k) => at.dynamics[master].re[k]);
    this.frequencyTerms = turning.map((k) => at.dynamics[master].im[k]);
    const sizeOf = ({ re, im }: Complex): number =>
      Math.max(
        ...own.map((k) =>
          Math.hypot(re[k], im[k]) * at.trusted ** powers[k].reduce((a, b) => a + b)
        ),
      );
    this.isAlone = at.dynamics.every((each, k) =>
      k === master || sizeOf(each) <= 1e-8 * sizeOf(at.dynamics[master])
    );
    this.trusted = at.trusted;
    this.#outputs = at.outputs;
    this.#terms = new Terms(powers);
    this.#state = new Float64Array(powers[0].length);
    this.#master = master;
    this.#harmonics = powers.map((each) => each[2 * master] - each[2 * master + 1]);
  }

  /** amplitude' / amplitude, 1/s. */
  growthAt(amplitude: number): number {
    return this.growthTerms.reduceRight((sum, each) => sum * amplitude ** 2 + each);
  }

  /** rad/s */
  frequencyAt(amplitude: number): number {
    return this.frequencyTerms.reduceRight((sum, each) => sum * amplitude ** 2 + each);
  }

  /** Of each of these outputs, over a cycle. */
  extremesAt(amplitude: number, outputs: readonly number[]): Extremes[] {
    this.#state[2 * this.#master] = amplitude;
    this.#terms.evaluate(this.#state);
    return outputs.map((c) => extremesOver(this.#terms, this.#outputs[c], this.#harmonics));
  }

  /** The amplitudes, rising, at which it neither grows nor decays. */
  limitCycles(largest = this.trusted): { amplitude: number; stable: boolean }[] {
    const growth = (amplitude: number): number => this.growthAt(amplitude);
    return Array.from({ length: SCAN }, (_, i) => [i, i + 1].map((n) => largest * n / SCAN))
      .flatMap(([low, high]) => {
        const [before, after] = [low, high].map(growth);
        if (before === 0 || before * after > 0) return [];
        const amplitude = findRoot(growth, [low, high], [before, after], 1e-13 * high);
        return { amplitude, stable: before > 0 };
      });
  }
}
