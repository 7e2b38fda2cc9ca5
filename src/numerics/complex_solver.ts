import { LuInPlace } from "./lu_in_place.ts";
import { zeros } from "./zeros.ts";

/** A complex vector, or a matrix row by row. */
export interface Complex {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexZeros(length: number): Complex {
  return { re: zeros(length), im: zeros(length) };
}

/** Factorises a square matrix, and returns a function that replaces b by the x of A x = b. */
export function complexSolver({ re, im }: Complex): (vector: Complex) => void {
  const n = Math.round(Math.sqrt(re.length));
  if (im.every((entry) => entry === 0)) {
    const lu = new LuInPlace(n);
    lu.matrix.set(re);
    lu.factorise();
    return (vector) => {
      if (vector.re.some(Boolean)) lu.solve(vector.re);
      if (vector.im.some(Boolean)) lu.solve(vector.im);
    };
  }
  const lu = new LuInPlace(2 * n), both = zeros(2 * n), { matrix } = lu;
  for (let i = 0, at = 0; i < n; i++) {
    for (let j = 0, top = 2 * n * i, bottom = 2 * n * (n + i); j < n; j++, at++) {
      matrix[top + j] = matrix[bottom + n + j] = re[at];
      matrix[top + n + j] = -(matrix[bottom + j] = im[at]);
    }
  }
  lu.factorise();
  return (vector) => {
    both.set(vector.re);
    both.set(vector.im, n);
    lu.solve(both);
    for (let i = 0; i < n; i++) {
      vector.re[i] = both[i];
      vector.im[i] = both[n + i];
    }
  };
}
