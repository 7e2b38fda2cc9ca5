import { EigenvalueDecomposition, Matrix } from "ml-matrix";

export function symmetricPart(matrix: Matrix): Matrix {
  return Matrix.add(matrix, matrix.transpose()).mul(0.5);
}

/** Eigenvalues in rising order and orthonormal eigenvectors (columns), symmetric to round-off. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const solved = new EigenvalueDecomposition(symmetricPart(matrix), { assumeSymmetric: true });
  return { values: solved.realEigenvalues, vectors: solved.eigenvectorMatrix };
}
