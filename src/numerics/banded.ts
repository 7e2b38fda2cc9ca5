import { Matrix } from "../deps/matrix.ts";
import { Bordered } from "./bordered.ts";
import { dot } from "./vectors.ts";

/** A square matrix whose entries lie no further than `reach` from the diagonal. */
export class Banded {
  readonly size: number;
  readonly #reach: number;
  /** Entry (i, j) is at 2 reach i + reach + j. */
  readonly #entries: Float64Array;

  constructor(size: number, reach: number) {
    this.size = size;
    this.#reach = reach;
    this.#entries = new Float64Array(size * (2 * reach + 1));
  }

  get isZero(): boolean {
    return !this.#entries.some(Boolean);
  }

  /** Adds a square block, times a factor, from the diagonal entry `first` on. */
  add(first: number, block: readonly (readonly number[])[], factor = 1): void {
    const reach = this.#reach;
    block.forEach((row, i) =>
      row.forEach((entry, j) =>
        this.#entries[2 * reach * (first + i) + reach + first + j] += factor * entry
      )
    );
  }

  /** this + factor * other, which must have the same shape. */
  plus(factor: number, other: Banded): Banded {
    const sum = new Banded(this.size, this.#reach);
    sum.#entries.set(this.#entries.map((entry, at) => entry + factor * other.#entries[at]));
    return sum;
  }

  times(vector: Float64Array): Float64Array {
    const { size } = this, reach = this.#reach, product = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      const last = Math.min(size - 1, i + reach), row = 2 * reach * i + reach;
      for (let j = Math.max(0, i - reach); j <= last; j++) {
        product[i] += this.#entries[row + j] * vector[j];
      }
    }
    return product;
  }

  /** V' this V, for these columns of V. */
  project(columns: readonly Float64Array[]): Matrix {
    if (this.isZero) return new Matrix(columns.length, columns.length);
    const products = columns.map((column) => this.times(column));
    return new Matrix(columns.map((left) => products.map((right) => dot(left, right))));
  }

  /** The error that the rounding of the entries can be expected to leave in v' this v. */
  roundOff(vector: Float64Array): number {
    const reach = this.#reach;
    const squares = vector.map((v, i) => (v * v * this.#entries[(2 * reach + 1) * i + reach]) ** 2);
    return Number.EPSILON * Math.sqrt(squares.reduce((sum, square) => sum + square));
  }

  toMatrix(): Matrix {
    const { size } = this, reach = this.#reach, dense = new Matrix(size, size);
    for (let i = 0; i < size; i++) {
      for (let j = Math.max(0, i - reach); j <= Math.min(size - 1, i + reach); j++) {
        dense.set(i, j, this.#entries[2 * reach * i + reach + j]);
      }
    }
    return dense;
  }

  /**
   * Gaussian elimination without exchanges, which suits a symmetric matrix. That has as many
   * negative eigenvalues as negative pivots.
   */
  factorise(): { pivots: Float64Array; solve(load: Float64Array): Float64Array } {
    const factors = new Bordered(this.size, this.#reach, 0, 0), { band, stride, reach } = factors;
    band.set(this.#entries);
    factors.factorise();
    const pivots = new Float64Array(this.size).map((_, k) => 1 / band[stride * k + reach + k]);
    const solve = (load: Float64Array): Float64Array => {
      const x = load.slice();
      factors.solve(x);
      return x;
    };
    return { pivots, solve };
  }
}
