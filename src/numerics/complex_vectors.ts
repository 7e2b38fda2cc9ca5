// Complex numbers and vectors. No product here takes a conjugate.
import { type Complex, complexZeros } from "./complex_solver.ts";
import type { Eigenvalue as Scalar } from "./general_eigen.ts";
import { dot } from "./vectors.ts";

export type { Scalar };
export const ONE: Scalar = { re: 1, im: 0 };

export function sum(a: Scalar, b: Scalar): Scalar {
  return { re: a.re + b.re, im: a.im + b.im };
}

export function product(a: Scalar, b: Scalar): Scalar {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function inverse({ re, im }: Scalar, top = 1): Scalar {
  const size = Math.hypot(re, im);
  return { re: top * re / size / size, im: -top * im / size / size };
}

export function entryOf({ re, im }: Complex, index: number): Scalar {
  return { re: re[index], im: im[index] };
}

/** Adds factor * source to the target, and returns that. */
export function addTimes(target: Complex, factor: Scalar, { re, im }: Complex): Complex {
  for (let i = 0; i < re.length; i++) {
    target.re[i] += factor.re * re[i] - factor.im * im[i];
    target.im[i] += factor.re * im[i] + factor.im * re[i];
  }
  return target;
}

export function scaled(vector: Complex, factor: Scalar): Complex {
  return addTimes(complexZeros(vector.re.length), factor, vector);
}

export function conjugate({ re, im }: Complex): Complex {
  return { re, im: im.map((part) => -part) };
}

export function inner(a: Complex, b: Complex): Scalar {
  return { re: dot(a.re, b.re) - dot(a.im, b.im), im: dot(a.re, b.im) + dot(a.im, b.re) };
}

/** What a real pattern reads of a vector. */
export function reading(pattern: Float64Array, { re, im }: Complex): Scalar {
  return { re: dot(pattern, re), im: dot(pattern, im) };
}

export function lengthOf({ re, im }: Complex): number {
  return Math.sqrt(dot(re, re) + dot(im, im));
}
