// A matrix packed for the kernel. Rows go in chunks of eight, padded with zeros, and a chunk lists
// only the columns that are not all zero in it.
//
//   plan     chunks; then for each chunk: how many columns it has, and their indices
//   numbers  for each chunk, eight rows for each of its columns
import type { KernelMemory } from "./kernel_memory.ts";
import type { Accumulate } from "./sweep.ts";
import { CHUNK } from "./sweep_table.ts";

export class KernelMatrix {
  readonly #accumulate: Accumulate;
  readonly #columns: number;
  readonly #planAt: number;
  readonly #numbersAt: number;
  readonly #numbers: Float64Array;

  /** @param entry Leave it out for a matrix that keeps every column, to be filled by `setColumn`. */
  constructor(
    memory: KernelMemory,
    rows: number,
    columns: number,
    entry?: (row: number, column: number) => number,
  ) {
    const plan = [Math.ceil(rows / CHUNK)], numbers: number[] = [];
    for (let first = 0; first < rows; first += CHUNK) {
      const countAt = plan.push(0) - 1;
      for (let column = 0; column < columns; column++) {
        const start = numbers.length;
        for (let row = first; row < first + CHUNK; row++) {
          numbers.push(row < rows && entry ? entry(row, column) : 0);
        }
        if (entry && !numbers.slice(start).some(Boolean)) numbers.length = start;
        else plan[countAt] = plan.push(column) - countAt - 1;
      }
    }
    this.#accumulate = memory.accumulate;
    this.#columns = columns;
    this.#planAt = memory.copy(Uint32Array.from(plan));
    this.#numbers = memory.reals(numbers.length);
    this.#numbers.set(numbers);
    this.#numbersAt = this.#numbers.byteOffset;
  }

  setColumn(column: number, values: Float64Array): void {
    for (let row = 0; row < values.length; row++) {
      const lane = row % CHUNK;
      this.#numbers[(row - lane) * this.#columns + column * CHUNK + lane] = values[row];
    }
  }

  /** y += this x, for vectors at these byte offsets of the kernel's memory. */
  addProduct(xAt: number, yAt: number): void {
    const accumulate = this.#accumulate;
    accumulate(this.#planAt, this.#numbersAt, xAt, yAt);
  }
}
