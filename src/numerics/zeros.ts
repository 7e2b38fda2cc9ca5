// Small vectors, cut from larger blocks. A buffer of its own costs a vector twenty times as much,
// which would be half the work of a harmonic balance.
const BLOCK = 8192, LONGEST_CUT = 512;

let block = new ArrayBuffer(8 * BLOCK), used = 0;

/** It shares its buffer with others, so it must not be posted to another thread. */
export function zeros(length: number): Float64Array {
  if (length > LONGEST_CUT) return new Float64Array(length);
  if (used + length > BLOCK) {
    block = new ArrayBuffer(8 * BLOCK);
    used = 0;
  }
  used += length;
  return new Float64Array(block, 8 * (used - length), length);
}
