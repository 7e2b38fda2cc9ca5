// One simulation's kernel, and the memory that it shares out at set-up.
import type { Accumulate, Kernel, Sweep } from "./sweep.ts";
import { CHUNK } from "./sweep_table.ts";

const CACHE_LINE_BYTES = 64;

export class KernelMemory {
  readonly sweep: Sweep;
  readonly accumulate: Accumulate;
  readonly #buffer: ArrayBuffer;
  #used = 0;

  /** @param bytes An upper bound will do, as pages that are never touched cost nothing. */
  constructor(kernel: Kernel, bytes: number) {
    const { memory, sweep, accumulate } = kernel(bytes);
    this.sweep = sweep;
    this.accumulate = accumulate;
    this.#buffer = memory;
  }

  /** Zeros, with room after them for the kernel to finish a chunk that begins anywhere in them. */
  reals(length: number): Float64Array {
    return new Float64Array(this.#buffer, this.#reserve(8 * (length + CHUNK)), length);
  }

  /** The byte offset of a copy. */
  copy(array: Float64Array | Uint32Array): number {
    const at = this.#reserve(array.byteLength);
    new Uint8Array(this.#buffer).set(
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
      at,
    );
    return at;
  }

  #reserve(bytes: number): number {
    const start = this.#used;
    this.#used += Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    return start;
  }
}
