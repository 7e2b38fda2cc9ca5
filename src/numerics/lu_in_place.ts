import { zeros } from "./zeros.ts";

const PANEL = 4, FEW_COLUMNS = 16;

/** Gaussian elimination with partial pivoting, for use inside a step: it allocates nothing. */
export class LuInPlace {
  /** Row by row. Fill it, then `factorise` replaces it by its factors. */
  readonly matrix: Float64Array;
  readonly #pivots: Int32Array;

  constructor(size: number) {
    this.matrix = zeros(size * size);
    this.#pivots = new Int32Array(size);
  }

  /** Columns go in panels, so that a large matrix is passed over once for several pivots. */
  factorise(): void {
    const n = this.#pivots.length;
    for (let first = 0; first < n;) {
      const end = n - first > FEW_COLUMNS ? first + PANEL : n;
      this.#eliminate(first, end);
      if (end < n) this.#update(first);
      first = end;
    }
  }

  /** Within the columns from `first` to before `end`; rows are swapped whole. */
  #eliminate(first: number, end: number): void {
    const { matrix } = this, pivots = this.#pivots, n = pivots.length;
    for (let k = first, top = first * n; k < end; k++, top += n) {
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
        for (let j = k + 1; j < end; j++) matrix[row + j] -= factor * matrix[top + j];
      }
    }
  }

  /** Applies a panel to the columns beyond it, two rows at a time. */
  #update(first: number): void {
    const { matrix } = this, n = this.#pivots.length, end = first + PANEL;
    const r0 = first * n, r1 = r0 + n, r2 = r1 + n, r3 = r2 + n;
    for (let row = r1, count = 1; count < PANEL; row += n, count++) {
      for (let k = 0; k < count; k++) {
        const factor = matrix[row + first + k];
        for (let j = end; j < n; j++) matrix[row + j] -= factor * matrix[r0 + k * n + j];
      }
    }
    for (let a = end * n; a < n * n; a += 2 * n) {
      const paired = a + n < n * n, b = paired ? a + n : a, weight = paired ? 1 : 0;
      const a0 = matrix[a + first], a1 = matrix[a + first + 1];
      const a2 = matrix[a + first + 2], a3 = matrix[a + first + 3];
      const b0 = weight * matrix[b + first], b1 = weight * matrix[b + first + 1];
      const b2 = weight * matrix[b + first + 2], b3 = weight * matrix[b + first + 3];
      for (let j = end; j < n; j++) {
        const u0 = matrix[r0 + j], u1 = matrix[r1 + j], u2 = matrix[r2 + j], u3 = matrix[r3 + j];
        matrix[a + j] -= a0 * u0 + a1 * u1 + a2 * u2 + a3 * u3;
        matrix[b + j] -= b0 * u0 + b1 * u1 + b2 * u2 + b3 * u3;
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
