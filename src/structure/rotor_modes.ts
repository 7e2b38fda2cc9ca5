// The modes of one plane of a rotor that is free in space and not spinning: K phi = omega^2 M phi.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { symmetricEigen, symmetricPart } from "../numerics/symmetric_eigen.ts";
import { addScaled, dot } from "../numerics/vectors.ts";
import type { RotorMatrices } from "./rotor_matrices.ts";

export interface RotorModes {
  /** rad/s, rising. The first two, translation and tilt, are exactly 0. */
  readonly omega: readonly number[];
  /** Mass-normalised: a row for each coordinate of the plane, a column for each mode. */
  readonly shapes: Matrix;
}

/** Round-off in the eigenvalues may be at most this share of the lowest flexible one. */
const RESOLUTION = 1e-4;

/** Undefined when the rotor's frequencies span more than double precision can resolve. */
export function rotorModes(matrices: RotorMatrices): RotorModes | undefined {
  const { mass, stiffness, nodeZ } = matrices;
  // With M = L L', the vectors L' phi solve an ordinary symmetric problem.
  const cholesky = new CholeskyDecomposition(symmetricPart(mass));
  if (!cholesky.isPositiveDefinite()) return;
  const upper = cholesky.lowerTriangularMatrix.transpose();
  const toShape = cholesky.solve(cholesky.lowerTriangularMatrix);
  const { values, vectors } = symmetricEigen(toShape.transpose().mmul(stiffness).mmul(toShape));
  if (!(values[2] * RESOLUTION > Number.EPSILON * values[values.length - 1])) return;

  // The solver returns the rigid-body modes mixed and blurred. Exact ones take their place, so
  // that weight and momentum balance exactly, and the rest are made orthogonal to them.
  const rigid = [nodeZ.flatMap(() => [1, 0]), nodeZ.flatMap((z) => [z, 1])]
    .map((shape) => upper.mmul(Matrix.columnVector(shape)).to1DArray());
  const basis: Float64Array[] = [];
  for (let mode = 0; mode < values.length; mode++) {
    const vector = Float64Array.from(rigid[mode] ?? vectors.getColumn(mode));
    for (const earlier of basis.slice(0, 2)) addScaled(vector, -dot(vector, earlier), earlier);
    const norm = Math.sqrt(dot(vector, vector));
    basis.push(vector.map((entry) => entry / norm));
  }

  return {
    omega: values.map((value, mode) => mode < 2 ? 0 : Math.sqrt(value)),
    shapes: toShape.mmul(new Matrix(basis).transpose()),
  };
}
