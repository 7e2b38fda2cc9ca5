// A forced reduced model, seen from frames that turn with its masters. With z = w e^(i ratio speed t)
// the terms that keep to the ratios stand still, and a periodic orbit is a root of
//
//   w' = R(w, f) - i ratio speed w.
//
// Other terms of R belong to other resonances. They are left out, and their effect is measured.
import { chebyshevWeights } from "../../numerics/chebyshev.ts";
import type { Complex } from "../../numerics/complex_solver.ts";
import { entryOf, product, type Scalar, sum } from "../../numerics/complex_vectors.ts";
import type { Extremes } from "../../numerics/extremes.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { extremesOver } from "../cycle.ts";
import { frequencyOf, resonanceAt, usualRatios } from "../manifold/orders.ts";
import { blended, type Coefficients, type ReducedModel, trustedAt } from "../reduced_model.ts";
import { Terms } from "../terms.ts";

export interface Drive {
  /** Its speed in rad/s at one unit of the model's input, and the factor on its forces. */
  readonly speed: number;
  readonly scale: number;
  readonly ratios?: readonly number[];
}

/** Some terms of one master's dynamics. */
interface Part {
  readonly terms: readonly number[];
  /** Each node's coefficients of them, as real and imaginary parts in turn. */
  readonly table: readonly Float64Array[];
  /** The same at the latest value. */
  readonly now: Float64Array;
}

/** A machine whose forces are all odd has no resonance at a ratio of 2 or 1/2, for example. */
function ratiosOf({ powers, nodes }: ReducedModel, speed: number): number[] {
  const forward = speed * nodes[0].value < 0 ? -1 : -2, [none] = powers;
  const cases = nodes.map((
    { value, dynamics },
  ) => [...dynamics.map(({ im }, k) => im[1 + 2 * k]), speed * value]);
  return usualRatios(cases, (k, ratio) => {
    // Another master may drive this one, at any ratio.
    if (cases[0].length > 2) return true;
    const own = ratio < 1
      ? none.with(forward, 1).with(1, 1 / ratio - 1)
      : none.with(forward, ratio);
    const term = powers.findIndex((each) => each.join() === own.join());
    return nodes.some(({ dynamics }) => dynamics[k].re[term] || dynamics[k].im[term]);
  });
}

export class RotatingFrame {
  readonly model: ReducedModel;
  /** Real and imaginary parts of each w. A point of a curve has these, and then the input. */
  readonly size: number;
  readonly ratios: readonly number[];
  /** How many cycles of the drive an orbit takes. */
  readonly periods: number;
  readonly #drive: Drive;
  readonly #values: Float64Array;
  readonly #weights: Float64Array;
  readonly #harmonics: readonly number[];
  readonly #steady: readonly Part[];
  readonly #passing: readonly Part[];
  /** All the terms, and only the factors of the steady ones. */
  readonly #all: Terms;
  readonly #few: Terms;
  readonly #fewPowers: readonly (readonly number[])[];
  readonly #state: Float64Array;
  #value = NaN;

  constructor(model: ReducedModel, drive: Drive) {
    const { powers, nodes, masters } = model, sense = Math.sign(drive.speed * nodes[0].value);
    const ratios = this.ratios = drive.ratios ?? ratiosOf(model, drive.speed);
    const isWhole = (times: number): boolean => Math.abs(times - Math.round(times)) < 1e-9;
    const periods = [1, 2, 3, 6].find((n) => ratios.every((ratio) => isWhole(n * ratio)))!;
    const isSteady = resonanceAt(ratios, sense);
    const [steady, passing] = [true, false].map((wanted) =>
      masters.map((_, k): Part => {
        const terms = [...powers.keys()].filter((t) =>
          isSteady(powers[t], k) === wanted &&
          nodes.some(({ dynamics }) => dynamics[k].re[t] || dynamics[k].im[t])
        );
        const table = nodes.map(({ dynamics }) =>
          Float64Array.from(terms.flatMap((t) => [dynamics[k].re[t], dynamics[k].im[t]]))
        );
        return { terms, table, now: new Float64Array(2 * terms.length) };
      })
    );
    const used = steady.flatMap(({ terms }) => terms.map((t) => powers[t]));
    const few = powers.filter((each) => used.some((top) => each.every((p, v) => p <= top[v])));
    const indices = new Map(few.map((each, t) => [each.join(), t]));
    this.model = model;
    this.size = 2 * masters.length;
    this.periods = periods;
    this.#drive = drive;
    this.#values = Float64Array.from(nodes, ({ value }) => value);
    this.#weights = new Float64Array(nodes.length);
    this.#harmonics = powers.map((each) =>
      Math.round(periods * frequencyOf(each, [...ratios, sense]))
    );
    this.#steady = steady.map((part) => (
      { ...part, terms: part.terms.map((t) => indices.get(powers[t].join())!) }
    ));
    this.#passing = passing;
    [this.#all, this.#few, this.#fewPowers] = [new Terms(powers), new Terms(few), few];
    this.#state = new Float64Array(this.size + 2).fill(drive.scale, this.size, this.size + 1);
  }

  /** Writes w', and if asked its slopes by w into rows that are `stride` apart. */
  rates(point: Float64Array, rates: Float64Array, slopes?: Float64Array, stride = this.size): void {
    const { size } = this, { re, im } = this.#termsAt(point, this.#few);
    this.#steady.forEach(({ terms, now }, k) => {
      const turning = this.ratios[k] * Math.abs(this.#drive.speed * point[size]),
        row = 2 * k * stride;
      rates[2 * k] = turning * point[2 * k + 1];
      rates[2 * k + 1] = -turning * point[2 * k];
      if (slopes) slopes[row + stride + 2 * k] = -(slopes[row + 2 * k + 1] = turning);
      for (let n = 0; n < terms.length; n++) {
        const t = terms[n], a = now[2 * n], b = now[2 * n + 1];
        rates[2 * k] += a * re[t] - b * im[t];
        rates[2 * k + 1] += a * im[t] + b * re[t];
        for (let v = 0; slopes && v < size; v++) {
          const power = this.#fewPowers[t][v], j = this.#few.lowered[t][v], sense = v & 1 ? -1 : 1;
          const x = power * (a * re[j] - b * im[j]), y = power * (a * im[j] + b * re[j]);
          slopes[row + (v & ~1)] += x;
          slopes[row + (v | 1)] -= sense * y;
          slopes[row + stride + (v & ~1)] += y;
          slopes[row + stride + (v | 1)] += sense * x;
        }
      }
    });
  }

  /** The root sum of squares of the |w|, m. */
  amplitudeOf(point: Float64Array): number {
    let square = 0;
    for (let i = 0; i < this.size; i++) square += point[i] * point[i];
    return Math.sqrt(square);
  }

  trustedAt(point: Float64Array): number {
    const values = this.#values;
    return trustedAt(
      this.model.nodes,
      Math.max(values[0], Math.min(values.at(-1)!, point[this.size])),
    );
  }

  /**
   * What the terms of other resonances would do, to first order: how far they would move the
   * masters (m), and how hard they pump a mode or a pair, as a share of what would make it grow.
   */
  neglected(point: Float64Array): { motion: number; pumping: number } {
    let motion = 0, pumping = 0;
    if (this.#passing.every(({ terms }) => terms.length === 0)) return { motion, pumping };
    const all = this.#termsAt(point, this.#all), { powers } = this.model;
    const base = Math.abs(this.#drive.speed * point[this.size]) / this.periods;
    const roots = this.#passing.map((_, k) =>
      entryOf(this.#mixed((node) => node.dynamics[k]), 1 + 2 * k)
    );
    this.#passing.forEach(({ terms, table, now }, k) => {
      this.#blend(table, now);
      /** The size of these terms at each of their frequencies, or of their slopes by a variable. */
      const spectrumOf = (variable?: number): number[][] => {
        const sums = new Map<number, Scalar>();
        terms.forEach((t, n) => {
          const times = variable === undefined ? 1 : powers[t][variable];
          const factor = variable === undefined ? t : all.lowered[t][variable];
          const part = product(
            { re: times * now[2 * n], im: times * now[2 * n + 1] },
            entryOf(all, factor),
          );
          const h = this.#harmonics[factor];
          sums.set(h, sum(sums.get(h) ?? { re: 0, im: 0 }, part));
        });
        return [...sums].map(([h, { re, im }]) => [h * base, Math.hypot(re, im)]);
      };
      for (const [frequency, size] of spectrumOf()) {
        motion += size / Math.hypot(roots[k].re, roots[k].im - frequency);
      }
      roots.map((root) => sum(root, roots[k])).forEach((pair, j) => {
        for (const [frequency, size] of spectrumOf(2 * j + 1)) {
          pumping = Math.max(pumping, 2 * size / Math.hypot(pair.re, pair.im - frequency));
        }
      });
    });
    return { motion, pumping };
  }

  extremesAt(point: Float64Array, outputs: readonly number[]): Extremes[] {
    const terms = this.#termsAt(point, this.#all);
    return outputs.map((c) =>
      extremesOver(terms, this.#mixed((node) => node.outputs[c]), this.#harmonics)
    );
  }

  #mixed(pick: (node: Coefficients) => Complex): Complex {
    return blended(this.#weights, this.model.nodes.map(pick));
  }

  #blend(table: readonly Float64Array[], total: Float64Array): void {
    total.fill(0);
    table.forEach((row, i) => addScaled(total, this.#weights[i], row));
  }

  #termsAt(point: Float64Array, terms: Terms): Terms {
    if (point[this.size] !== this.#value) {
      this.#value = point[this.size];
      chebyshevWeights(this.#values, [this.#value], this.#weights);
      for (const { table, now } of this.#steady) this.#blend(table, now);
    }
    for (let i = 0; i < this.size; i++) this.#state[i] = point[i];
    return terms.evaluate(this.#state);
  }
}
