// P(s) = s^2 M + s C + K, and its solution beside some of its own roots:
//
//   P(s) w + sum over k of ((s + root_k) M + C) right_k r_k = load,
//   left_j . ((s + root_j) M + C) w + sum over k of left_j . M right_k r_k = share_j.
//
// The second line says that w has no part in mode j, so the system is regular even at s = root_j.
import type { Root } from "../../analysis/linear/roots.ts";
import { type LinearSystem, scaledRows } from "../../analysis/linear/system.ts";
import type { Matrix } from "../../deps/matrix.ts";
import { type Complex, complexSolver, complexZeros } from "../../numerics/complex_solver.ts";
import {
  addTimes,
  conjugate,
  entryOf,
  inner,
  inverse,
  lengthOf,
  ONE,
  product,
  type Scalar,
  scaled,
  sum,
} from "../../numerics/complex_vectors.ts";
import { dot } from "../../numerics/vectors.ts";

/** Inverse iteration works this share of a root away from it. */
const BESIDE = 1e-9, ITERATIONS = 3;

/** `shape` is its right vector. A load moves its coordinate at the rate left . load. */
export interface Eigenmode extends Root {
  readonly left: Complex;
}

/** A real matrix, as its product with a complex vector. */
type Operator = (vector: Complex) => Complex;

function operatorOf(matrix: Matrix): Operator {
  const rows = matrix.to2DArray().map((row) => Float64Array.from(row));
  const apply = (part: Float64Array) => part.map((_, i) => dot(rows[i], part));
  return ({ re, im }) => ({ re: apply(re), im: apply(im) });
}

export class Pencil {
  readonly size: number;
  readonly mass: Operator;
  readonly damping: Operator;
  readonly #transposed: readonly Operator[];
  readonly #scale: readonly number[];
  /** M, C and K as `scaledRows` has them. Only K is bordered, to `#width`. */
  readonly #rows: readonly Float64Array[];
  readonly #width: number;

  constructor(system: LinearSystem) {
    const { mass, damping, stiffness, scale, stiff } = system;
    this.size = scale.length;
    [this.mass, this.damping] = [mass, damping].map(operatorOf);
    this.#transposed = [mass, damping].map((matrix) => operatorOf(matrix.transpose()));
    this.#scale = scale;
    this.#rows = [
      ...[mass, damping].map((matrix) => scaledRows({ ...system, stiff: [] }, matrix)),
      scaledRows(system, stiffness),
    ];
    this.#width = scale.length + 2 * stiff.length;
  }

  /** (s M + C) vector */
  drag(s: Scalar, vector: Complex): Complex {
    return addTimes(this.damping(vector), s, this.mass(vector));
  }

  /** A root with its left vector, by inverse iteration. Equal roots get independent ones. */
  withLeft(root: Root): Eigenmode {
    const { re, im, shape } = root, twice = sum(root, root);
    const matrix = this.#matrix({ re: re + BESIDE * Math.hypot(re, im), im }, 0, true);
    const solve = complexSolver(matrix);
    let left = conjugate(shape);
    for (let i = 0; i < ITERATIONS; i++) {
      const vector = this.#over(this.#leftDrag(twice, left), this.#width);
      solve(vector);
      left = this.#over(vector, this.size);
      left = scaled(left, { re: 1 / lengthOf(left), im: 0 });
    }
    return { re, im, shape, left: scaled(left, inverse(inner(left, this.drag(twice, shape)))) };
  }

  /** Returns a function that gives w, and an r for each of `modes`. */
  solver(
    s: Scalar,
    modes: readonly Eigenmode[],
  ): (load: Complex, shares?: readonly Scalar[]) => { w: Complex; rates: Scalar[] } {
    const n = this.size, first = this.#width, width = first + modes.length;
    const matrix = this.#matrix(s, modes.length, false);
    const set = (row: number, column: number, value: Scalar, factor: number): void => {
      matrix.re[row * width + column] = factor * value.re;
      matrix.im[row * width + column] = factor * value.im;
    };
    const columns = modes.map((mode) => this.#over(this.drag(sum(s, mode), mode.shape), n));
    const rows = modes.map((mode) => this.#over(this.#leftDrag(sum(s, mode), mode.left), n));
    const [across, down] = [columns, rows].map((all) => all.map((each) => 1 / lengthOf(each)));
    modes.forEach(({ left }, j) => {
      for (let i = 0; i < n; i++) {
        set(i, first + j, entryOf(columns[j], i), across[j]);
        set(first + j, i, entryOf(rows[j], i), down[j]);
      }
      modes.forEach(({ shape }, k) =>
        set(first + j, first + k, inner(left, this.mass(shape)), down[j] * across[k])
      );
    });
    const solve = complexSolver(matrix);
    return (load, shares = []) => {
      const vector = this.#over(load, width);
      shares.forEach(({ re, im }, j) => {
        [vector.re[first + j], vector.im[first + j]] = [down[j] * re, down[j] * im];
      });
      solve(vector);
      const rates = across.map((re, k) => product(entryOf(vector, first + k), { ...ONE, re }));
      return { w: this.#over(vector, n), rates };
    };
  }

  #leftDrag(s: Scalar, vector: Complex): Complex {
    const [mass, damping] = this.#transposed;
    return addTimes(damping(vector), s, mass(vector));
  }

  /** Each coordinate over its scale, in a vector of this length. */
  #over({ re, im }: Complex, length: number): Complex {
    const result = complexZeros(length);
    this.#scale.forEach((size, i) => [result.re[i], result.im[i]] = [re[i] / size, im[i] / size]);
    return result;
  }

  #matrix(s: Scalar, border: number, isTransposed: boolean): Complex {
    const [mass, damping, stiffness] = this.#rows, n = this.size, own = this.#width;
    const width = own + border, matrix = complexZeros(width * width), square = product(s, s);
    for (let i = 0; i < own; i++) {
      for (let j = 0; j < own; j++) {
        const at = isTransposed ? j * width + i : i * width + j;
        matrix.re[at] = stiffness[i * own + j];
        if (i >= n || j >= n) continue;
        matrix.re[at] += square.re * mass[i * n + j] + s.re * damping[i * n + j];
        matrix.im[at] = square.im * mass[i * n + j] + s.im * damping[i * n + j];
      }
    }
    return matrix;
  }
}
