// Whether a function that can only be called is cubic. If it is, then along any line its even part
// E and its odd part O obey
//
//   E(2 r) = 4 E(r),   O(3 r) = 4 O(2 r) - 5 O(r).
//
// No one amplitude can tell: a gap shows only once it closes, and a weak fifth power only far out.
// So the test runs outwards through every amplitude at which the function may be called.
import { maxAbs } from "../../numerics/vectors.ts";
import { type BlackBox, FARTHEST, NEAREST } from "./parts.ts";

/** Round-off leaves about 1e-15. */
const MOST_MISFIT = 1e-11;
/** A misfit that needs no greater one to make the point. */
const PLAIN_MISFIT = 0.01;
/** Each test spans r to 3 r, so neighbours overlap. */
const STRIDE = 2;

export interface Misfit {
  /** What no cubic can account for, as a share of the function's largest value on that line. */
  readonly share: number;
  /** The end of the line. */
  readonly offset: readonly number[];
}

/**
 * Nothing if the function is cubic along all these directions from rest.
 *
 * @param allows Whether it may be called at an offset. Those offsets must form a convex set.
 */
export function cubicMisfit(
  { at, floor }: BlackBox,
  directions: readonly (readonly number[])[],
  allows: (offset: readonly number[]) => boolean = () => true,
): Misfit | undefined {
  const atRest = at(directions[0].map(() => 0));
  let worst: Misfit | undefined;
  for (const direction of directions) {
    for (let r = NEAREST; r <= FARTHEST; r *= STRIDE) {
      const offsets = [1, -1, 2, -2, 3, -3].map((t) => direction.map((each) => t * r * each));
      if (!allows(offsets[4]) || !allows(offsets[5])) break;
      const values = offsets.map(at), [a, b, c, d, e, f] = values;
      const misses = atRest.flatMap((rest, i) => [
        (c[i] + d[i]) / 2 - rest - 4 * ((a[i] + b[i]) / 2 - rest),
        (e[i] - f[i] - 4 * (c[i] - d[i]) + 5 * (a[i] - b[i])) / 2,
      ]);
      const miss = maxAbs(misses), size = floor + maxAbs(values.map(maxAbs));
      // A value that is not finite is wholly unlike a cubic's.
      const share = miss === 0 ? 0 : Number.isFinite(miss) ? miss / size : 1;
      if (share > (worst?.share ?? MOST_MISFIT)) worst = { share, offset: offsets[4] };
      if (share >= PLAIN_MISFIT) return worst;
    }
  }
  return worst;
}
