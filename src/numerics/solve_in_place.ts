/**
 * Solves A x = b by Gaussian elimination with partial pivoting, allocating nothing. `matrix` holds
 * A row by row and is destroyed; `vector` holds b and receives x. A singular A gives values that
 * are not finite.
 */
export function solveInPlace(matrix: Float64Array, vector: Float64Array): void {
  const n = vector.length;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) {
      if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[pivot * n + k])) pivot = i;
    }
    if (pivot !== k) {
      for (let j = k; j < n; j++) {
        const entry = matrix[k * n + j];
        matrix[k * n + j] = matrix[pivot * n + j];
        matrix[pivot * n + j] = entry;
      }
      const entry = vector[k];
      vector[k] = vector[pivot];
      vector[pivot] = entry;
    }
    const inverse = 1 / matrix[k * n + k];
    matrix[k * n + k] = inverse;
    for (let i = k + 1; i < n; i++) {
      const factor = matrix[i * n + k] * inverse;
      if (factor === 0) continue;
      for (let j = k + 1; j < n; j++) matrix[i * n + j] -= factor * matrix[k * n + j];
      vector[i] -= factor * vector[k];
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = vector[i];
    for (let j = i + 1; j < n; j++) sum -= matrix[i * n + j] * vector[j];
    vector[i] = sum * matrix[i * n + i];
  }
}
