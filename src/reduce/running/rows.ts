// A reduced model in real numbers: its rates and outputs are rows of a matrix, times a basis.
//
// The rows are the real and imaginary part of each z'; those of the change in each z for one unit
// more of the input; and the outputs. The basis has an entry for each term: its real part, or its
// imaginary part if its conjugate comes before it. The probes' forces follow.
// Only the constructors allocate.
import { Buffer } from "node:buffer";
import type { Reduced } from "../../model/reduced.ts";
import { chebyshevWeights } from "../../numerics/chebyshev.ts";
import type { Complex } from "../../numerics/complex_solver.ts";
import type { Scalar } from "../../numerics/complex_vectors.ts";
import type { Coefficients } from "../reduced_model.ts";
import { Terms } from "../terms.ts";

/**
 * Slots of a state, after the parts of each z: those of f, the drive's angle in turns, the input,
 * and the forces, which their running means follow.
 */
export const DRIVE = 0, TURNS = 2, INPUT = 3, FORCES = 4;

function conjugatesOf(powers: Reduced["powers"]): Int32Array {
  const indices = new Map(powers.map((each, k) => [each.join(), k]));
  return Int32Array.from(powers, (each) => indices.get(each.map((_, v) => each[v ^ 1]).join())!);
}

/** One node's matrix, as `Reduced` keeps it. */
export function encodedRows(
  powers: Reduced["powers"],
  node: Coefficients,
  drifts: readonly Scalar[],
): string {
  const conjugates = conjugatesOf(powers), { dynamics, outputs, pushes } = node;
  const realPart = ({ re, im }: Complex): number[] =>
    Array.from(conjugates, (c, k) => k === c ? re[k] : k < c ? re[k] + re[c] : im[c] - im[k]);
  const zeros = Array<number>(powers.length + pushes.length).fill(0);
  const rows = [
    ...dynamics.flatMap(({ re, im }, m) => [
      [...realPart({ re, im }), ...pushes.map(({ rates }) => rates.re[m])],
      [...realPart({ re: im, im: re.map((v) => -v) }), ...pushes.map(({ rates }) => rates.im[m])],
    ]),
    ...drifts.flatMap(({ re, im }) => [re, im]).map((constant) => zeros.with(0, constant)),
    ...outputs.map((each, o) => [...realPart(each), ...pushes.map((push) => push.outputs[o])]),
  ];
  return Buffer.from(Float64Array.from(rows.flat()).buffer).toString("base64");
}

export class Basis {
  readonly values: Float64Array;
  readonly terms: Terms;
  /** By term, 1 if its entry is its imaginary part. */
  readonly isImaginary: Int32Array;
  readonly #forces: number;

  constructor({ powers, masters, trustedForces }: Reduced) {
    this.values = new Float64Array(powers.length + trustedForces.length);
    this.terms = new Terms(powers);
    this.isImaginary = conjugatesOf(powers).map((conjugate, k) => Number(conjugate < k));
    this.#forces = 2 * masters.length + FORCES;
  }

  evaluate(state: Float64Array): Float64Array {
    const { values, isImaginary } = this, { re, im } = this.terms.evaluate(state);
    for (let k = 0; k < re.length; k++) values[k] = isImaginary[k] ? im[k] : re[k];
    for (let k = re.length, at = this.#forces; k < values.length; k++) values[k] = state[at++];
    return values;
  }
}

/** Some of the rows, without the entries that are 0 at every node. */
export class Rows {
  /** Row r has the entries from starts[r] to before starts[r + 1]. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly nodes: readonly Float64Array[];
  /** The input that `#entries` are for. */
  readonly #at = Float64Array.of(NaN);
  readonly #entries: Float64Array;
  readonly #points: Float64Array;
  readonly #weights: Float64Array;

  constructor({ coefficients, powers, trustedForces, values }: Reduced, rows: readonly number[]) {
    const width = powers.length + trustedForces.length, kept: number[] = [], starts = [0];
    const matrices = coefficients.map((text) =>
      new Float64Array(new Uint8Array(Buffer.from(text, "base64")).buffer)
    );
    for (const row of rows) {
      for (let at = row * width; at < (row + 1) * width; at++) {
        if (matrices.some((matrix) => matrix[at] !== 0)) kept.push(at);
      }
      starts.push(kept.length);
    }
    this.starts = Int32Array.from(starts);
    this.columns = Int32Array.from(kept, (at) => at % width);
    this.nodes = matrices.map((matrix) => Float64Array.from(kept, (at) => matrix[at]));
    this.#entries = new Float64Array(kept.length);
    this.#points = Float64Array.from(values);
    this.#weights = new Float64Array(values.length);
  }

  /** Interpolates the rows to the input that `state[slot]` holds. */
  follow(state: Float64Array, slot: number): void {
    if (this.#at[0] === state[slot]) return;
    const entries = this.#entries, weights = this.#weights;
    this.#at[0] = state[slot];
    chebyshevWeights(this.#points, this.#at, weights);
    entries.fill(0);
    for (let i = 0; i < weights.length; i++) {
      const node = this.nodes[i], weight = weights[i];
      for (let n = 0; n < entries.length; n++) entries[n] += weight * node[n];
    }
  }

  multiply(basis: Float64Array, product: Float64Array): void {
    const { starts, columns } = this, entries = this.#entries;
    for (let row = 0; row + 1 < starts.length; row++) {
      let sum = 0;
      for (let n = starts[row]; n < starts[row + 1]; n++) sum += entries[n] * basis[columns[n]];
      product[row] = sum;
    }
  }
}

/** The indices of the rows of z', of the drifts, and of some outputs. */
export function rowIndices(
  { masters, outputs }: Reduced,
  names: readonly string[] = [],
): number[][] {
  const size = 2 * masters.length, rates = [...Array(size).keys()];
  return [
    rates,
    rates.map((row) => size + row),
    names.map((name) => 2 * size + outputs.indexOf(name)),
  ];
}

export function outputRows(reduced: Reduced, names: readonly string[]): Rows {
  return new Rows(reduced, rowIndices(reduced, names)[2]);
}
