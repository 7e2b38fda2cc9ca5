// The power series of a cubic function of series, from calls with real vectors alone, after Li,
// Thurnher, Xu and Jain. A term of the result is a sum, over each way to split it into two or three
// factors, of a mixed product of those factors' coefficients; and sums and differences of the
// arguments of F2 or F3 give such products.
import type { Series } from "../../numerics/series.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { type BlackBox, type Form, partOfDegree } from "./parts.ts";

/** A complex vector: its real parts, and then its imaginary parts. */
type Packed = readonly number[];
type ComplexForm = (v: Packed) => Packed;

function combine(weights: readonly number[], vectors: readonly Packed[]): number[] {
  const sum = vectors[0].map((each) => weights[0] * each);
  for (let n = 1; n < weights.length; n++) {
    for (let i = 0; i < sum.length; i++) sum[i] += weights[n] * vectors[n][i];
  }
  return sum;
}

/** A real form's value at a + i b, from those at a, b, a + b and a - b. */
function complexForm(degree: 1 | 2 | 3, form: Form): ComplexForm {
  return (v) => {
    const a = v.slice(0, v.length / 2), b = v.slice(v.length / 2), values = [form(a), form(b)];
    if (degree === 1) return values.flat();
    values.push(form(combine([1, 1], [a, b])));
    if (degree === 2) return combine([1, -1], values).concat(combine([-1, -1, 1], values));
    values.push(form(combine([1, -1], [a, b])));
    return combine([2, 0, -0.5, -0.5], values).concat(combine([0, -2, 0.5, -0.5], values));
  };
}

/**
 * For factors chosen from `vectors` by their indices, in rising order: the sum of the form's tensor
 * on them, over their distinct orderings. There are as many indices as the form's degree.
 */
function mixedProducts(
  form: ComplexForm,
  vectors: readonly Packed[],
): (indices: readonly number[]) => Packed {
  const known = new Map<number, Packed>();
  const of = (weights: number[], ...indices: number[]) =>
    form(combine(weights, indices.map((i) => vectors[i])));
  /** The form at one vector or at the sum of two, which many products share. */
  const shared = (i: number, j = i) => {
    const key = Math.min(i, j) * vectors.length + Math.max(i, j);
    if (!known.has(key)) known.set(key, i === j ? form(vectors[i]) : of([1, 1], i, j));
    return known.get(key)!;
  };
  return (indices) => {
    const [i, j, k] = indices;
    if (i === indices.at(-1)) return shared(i);
    if (indices.length === 2) return combine([0.5, -0.5], [shared(i, j), of([1, -1], i, j)]);
    if (i === j || j === k) {
      const once = i === j ? k : i;
      return combine([0.5, -0.5, -1], [shared(j, once), of([1, -1], j, once), shared(once)]);
    }
    const pairs = [shared(i, j), shared(i, k), shared(j, k)];
    const singles = indices.map((each) => shared(each));
    return combine([1, -1, -1, -1, 1, 1, 1], [of([1, 1, 1], i, j, k), ...pairs, ...singles]);
  };
}

/**
 * The function's series, which is right only if it is cubic. The arguments' constants are ignored.
 *
 * @param scales The size of each argument in a typical motion, up to a common factor.
 */
export function composeCubic(
  box: BlackBox,
  args: readonly Series[],
  scales: readonly number[] = args.map(() => 1),
): Series[] {
  const { starts, left, right } = args[0].monomials;
  const results = box.at(args.map(() => 0)).map((value) => args[0].constant(value));
  const coefficients = Array.from(
    args[0].re,
    (_, k) => [...args.map(({ re }) => re[k]), ...args.map(({ im }) => im[k])],
  );
  // Coefficients differ by many powers of ten, and a small one would be lost in a sum with a large.
  const norms = coefficients.map((v, k) =>
    k === 0 ? 0 : maxAbs(v.map((each, i) => each / scales[i % args.length]))
  );
  const units = coefficients.map((v, k) => v.map((each) => each / norms[k]));
  const products = ([1, 2, 3] as const).map((degree) =>
    mixedProducts(complexForm(degree, partOfDegree(degree, box, args.length)), units)
  );
  const add = (k: number, ...factors: number[]) => {
    const scale = factors.reduce((product, i) => product * norms[i], 1);
    if (scale === 0) return;
    const product = products[factors.length - 1](factors);
    results.forEach(({ re, im }, i) => {
      re[k] += scale * product[i];
      im[k] += scale * product[results.length + i];
    });
  };
  for (let k = 1; k < coefficients.length; k++) {
    add(k, k);
    for (let n = starts[k] + 1; n < starts[k + 1]; n++) {
      const first = left[n], others = right[n];
      if (first > others) continue;
      add(k, first, others);
      for (let m = starts[others]; m < starts[others + 1]; m++) {
        if (first <= left[m] && left[m] <= right[m]) add(k, first, left[m], right[m]);
      }
    }
  }
  return results;
}
