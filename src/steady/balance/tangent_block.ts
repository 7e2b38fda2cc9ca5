// The Jacobian of a force's series from the spectra of its tangents, after Cardona et al. (1998).
//
// A change of motion Re(U e^(i l phase)) at the frequency w changes harmonic m of the resisting
// force by P U + Q U*, with P = K(m - l) + i w C(m - l) and Q = K(m + l) - i w C(m + l).
import type { Lattice } from "../../signal/lattice.ts";

/** A joint's force as a series for x and one for y. */
export interface JointForce {
  readonly series: readonly Float64Array[];
  /** Adds -dF/du to four square blocks, xx, xy, yx and yy, each row by row. Some may be left out. */
  addTangents(blocks: readonly (Float64Array | undefined)[]): void;
}

/** `k` and `c` are as `Lattice.spectrum` gives them, and `frequencies` are the harmonics'. */
export function addTangentBlock(
  block: Float64Array,
  { bins, count, terms }: Lattice,
  frequencies: Float64Array,
  k: Float64Array,
  c: Float64Array,
): void {
  for (let m = -1; m < bins.length; m++) {
    const own = m < 0 ? 0 : bins[m], row = m < 0 ? 0 : (2 * m + 1) * terms;
    const weight = m < 0 ? 0.5 : 1, at = 2 * (own & (count - 1));
    block[row] += 2 * weight * k[at];
    if (m >= 0) block[row + terms] -= 2 * k[at + 1];
    for (let l = 0, column = row + 1; l < bins.length; l++, column += 2) {
      const p = 2 * ((own - bins[l]) & (count - 1)), q = 2 * ((own + bins[l]) & (count - 1));
      const w = frequencies[l];
      const pRe = k[p] - w * c[p + 1], pIm = k[p + 1] + w * c[p];
      const qRe = k[q] + w * c[q + 1], qIm = k[q + 1] - w * c[q];
      block[column] += weight * (pRe + qRe);
      block[column + 1] += weight * (pIm - qIm);
      if (m < 0) continue;
      block[column + terms] -= pIm + qIm;
      block[column + terms + 1] += pRe - qRe;
    }
  }
}
