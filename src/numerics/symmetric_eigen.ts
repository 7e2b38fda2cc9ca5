import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** Eigenvalues in rising order and orthonormal eigenvectors (columns), symmetric to round-off. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const symmetric = Matrix.add(matrix, matrix.transpose()).mul(0.5);
  const solved = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  return { values: solved.realEigenvalues, vectors: solved.eigenvectorMatrix };
}
