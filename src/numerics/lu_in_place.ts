/** Gaussian elimination with partial pivoting, for use inside a step: it allocates nothing. */
export class LuInPlace {
  /** Row by row. Fill it, then `factorise` replaces it by its factors. */
  readonly matrix: Float64Array;
  readonly #pivots: Int32Array;

  constructor(size: number) {
    this.matrix = new Float64Array(size * size);
    this.#pivots = new Int32Array(size);
  }

  factorise(): void {
    const { matrix } = this, pivots = this.#pivots, n = pivots.length;
    for (let k = 0, top = 0; k < n; k++, top += n) {
      let pivot = k, largest = Math.abs(matrix[top + k]);
      for (let i = k + 1; i < n; i++) {
        const size = Math.abs(matrix[i * n + k]);
        if (size <= largest) continue;
        pivot = i;
        largest = size;
      }
      pivots[k] = pivot;
      for (let j = 0; pivot !== k && j < n; j++) {
        const entry = matrix[top + j];
        matrix[top + j] = matrix[pivot * n + j];
        matrix[pivot * n + j] = entry;
      }
      const inverse = matrix[top + k] = 1 / matrix[top + k];
      for (let row = top + n; row < n * n; row += n) {
        const factor = matrix[row + k] *= inverse;
        if (factor === 0) continue;
        for (let j = k + 1; j < n; j++) matrix[row + j] -= factor * matrix[top + j];
      }
    }
  }

  /** Replaces b by the x of A x = b. A singular A gives values that are not finite. */
  solve(vector: Float64Array): void {
    const { matrix } = this, pivots = this.#pivots, n = pivots.length;
    for (let i = 0, row = 0; i < n; i++, row += n) {
      let sum = vector[pivots[i]];
      vector[pivots[i]] = vector[i];
      for (let j = 0; j < i; j++) sum -= matrix[row + j] * vector[j];
      vector[i] = sum;
    }
    for (let i = n - 1, row = i * n; i >= 0; i--, row -= n) {
      let sum = vector[i];
      for (let j = n - 1; j > i; j--) sum -= matrix[row + j] * vector[j];
      vector[i] = sum * matrix[row + i];
    }
  }
}
