// Pushes at rigid walls from a guess at when they act. Where several orbits coexist this finds the
// near one, which Lemke's method may not; but it can go round in circles.
import { LuInPlace } from "../numerics/lu_in_place.ts";
import { maxAbs } from "../numerics/vectors.ts";

const MOST_PASSES = 200, ROUND_OFF = 1e-10;
/** Instants within a period over this belong to one impact. */
const NEAR_SHARE = 32;

/**
 * Solves gaps = rows * pushes + free, with neither below 0 and never both above.
 *
 * @param samples The gaps are this many instants round a period, for one wall after another.
 */
export function pushesNear(
  rows: readonly Float64Array[],
  free: Float64Array,
  guess: readonly number[],
  samples: number,
): Float64Array | undefined {
  const slack = ROUND_OFF * maxAbs(free);
  const beside = (i: number, by: number): number => i - i % samples + (i + by + samples) % samples;
  for (let pass = 0, active = guess; pass < MOST_PASSES; pass++) {
    const lu = new LuInPlace(active.length), solved = Float64Array.from(active, (i) => -free[i]);
    lu.matrix.set(active.flatMap((i) => active.map((j) => rows[i][j])));
    lu.factorise();
    lu.solve(solved);
    if (!solved.every(Number.isFinite)) return;
    const pushes = new Float64Array(free.length);
    active.forEach((i, n) => pushes[i] = solved[n]);
    const gaps = free.map((gap, i) => active.reduce((sum, j) => sum + rows[i][j] * pushes[j], gap));
    if (gaps.every((gap, i) => gap >= -slack && pushes[i] >= 0)) return pushes;

    // One push may lift a whole run of gaps, so only the deepest of each run gets one.
    const isDeepest = (i: number): boolean =>
      gaps[i] < -slack && [-1, 1].every((by) => gaps[i] <= gaps[beside(i, by)]);
    // An impact is shared by two instants. If one of them pulls, it lies beyond the other.
    const isBeyond = (i: number): boolean =>
      [-1, 1].some((by) => {
        if (!(pushes[beside(i, by)] > 0)) return false;
        let far = 2;
        while (far < samples / NEAR_SHARE && pushes[beside(i, far * by)] === 0) far++;
        return pushes[beside(i, far * by)] < 0 && pushes[beside(i, (far + 1) * by)] === 0;
      });
    active = [...free.keys()].filter((i) =>
      pushes[i] > 0 || (pushes[i] === 0 && (isDeepest(i) || isBeyond(i)))
    );
  }
}
