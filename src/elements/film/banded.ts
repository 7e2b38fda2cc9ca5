// The mesh's equations solved directly, by a banded Cholesky factorisation. A ring's cells are
// taken alternately from its two ends, which only doubles the band.
import type { Conductance, Mesh, MeshSolver } from "./mesh.ts";

export class BandedSolver implements MeshSolver {
  readonly #mesh: Mesh;
  readonly #band: number;
  /** The row of each volume. */
  readonly #rowOf: Int32Array;
  /** Entry (row, column) lies at row * band + band + column. The diagonal is kept inverted. */
  readonly #factor: Float64Array;
  #wet: Uint8Array = new Uint8Array();

  constructor(mesh: Mesh) {
    const { lineCount, size, grid: { count, closed } } = mesh;
    this.#mesh = mesh;
    this.#band = closed ? 2 * lineCount : lineCount;
    this.#rowOf = new Int32Array(size).map((_, at) => {
      const i = Math.floor(at / lineCount);
      const place = !closed ? i : 2 * i < count ? 2 * i : 2 * (count - i) - 1;
      return place * lineCount + at % lineCount;
    });
    this.#factor = new Float64Array(size * (this.#band + 1));
  }

  prepare(conductance: Conductance, wet: Uint8Array): void {
    this.#wet = wet;
    this.#assemble(conductance);
    const band = this.#band, factor = this.#factor;
    for (let row = 0; row < this.#mesh.size; row++) {
      const own = (row + 1) * band;
      let first = Math.max(0, row - band);
      while (factor[own + first] === 0) first++;
      for (let column = first; column <= row; column++) {
        const other = (column + 1) * band;
        let sum = factor[own + column];
        for (let k = first; k < column; k++) sum -= factor[own + k] * factor[other + k];
        factor[own + column] = column < row ? sum * factor[other + column] : 1 / Math.sqrt(sum);
      }
    }
  }

  solve(source: Float64Array): Float64Array {
    const band = this.#band, factor = this.#factor, rowOf = this.#rowOf, size = source.length;
    const x = new Float64Array(size);
    for (let at = 0; at < size; at++) x[rowOf[at]] = this.#wet[at] * source[at];
    for (let row = 0; row < size; row++) {
      const own = (row + 1) * band;
      let sum = x[row];
      for (let k = Math.max(0, row - band); k < row; k++) sum -= factor[own + k] * x[k];
      x[row] = sum * factor[own + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      const own = (row + 1) * band, value = x[row] *= factor[own + row];
      for (let k = Math.max(0, row - band); k < row; k++) x[k] -= factor[own + k] * value;
    }
    const pressure = new Float64Array(size);
    for (let at = 0; at < size; at++) pressure[at] = x[rowOf[at]];
    return pressure;
  }

  #assemble({ link, outlet }: Conductance): void {
    const { lineCount, size, length, axialLink, grid: { count, closed } } = this.#mesh;
    const band = this.#band, factor = this.#factor.fill(0), rowOf = this.#rowOf, wet = this.#wet;
    const set = (a: number, b: number, value: number): void => {
      const row = Math.max(rowOf[a], rowOf[b]), column = Math.min(rowOf[a], rowOf[b]);
      if (a === b || wet[a] * wet[b] === 1) factor[(row + 1) * band + column] = value;
    };
    for (let i = 0, at = 0; i < count; i++) {
      for (let j = 0; j < lineCount; j++, at++) {
        const axial = outlet[i] * (axialLink[j] + axialLink[j + 1]);
        set(at, at, length[j] * (link[i] + link[i + 1]) + axial);
        if (j > 0) set(at, at - 1, -outlet[i] * axialLink[j]);
        if (i > 0 || closed) set(at, (at - lineCount + size) % size, -length[j] * link[i]);
      }
    }
  }
}
