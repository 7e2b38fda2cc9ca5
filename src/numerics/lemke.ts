// The linear complementarity problem w = A z + q, w >= 0, z >= 0, w . z = 0, by Lemke's method.
import { LuInPlace } from "./lu_in_place.ts";
import { dot, maxAbs } from "./vectors.ts";

const MOST_EXCHANGES = 100, NEAR_ROUND_OFF = 1e-10;

/** An entry this much smaller than its column's largest is no pivot. */
const LEAST_PIVOT = 1e-11;
/** A solution may break its conditions by this share of the largest q. */
const TOLERANCE = 1e-7;

/** Exchanges a row's variable with a column's, in basic = tableau * [nonbasic, 1]. */
function pivot(tableau: readonly Float64Array[], row: number, column: number): void {
  const chosen = tableau[row], inverse = 1 / chosen[column];
  chosen[column] = -1;
  for (let j = 0; j < chosen.length; j++) chosen[j] *= -inverse;
  for (const other of tableau) {
    const factor = other[column];
    if (other === chosen || factor === 0) continue;
    other[column] = 0;
    for (let j = 0; j < chosen.length; j++) other[j] += factor * chosen[j];
  }
}

/** The row whose variable first falls to 0 as the column's rises, or -1. */
function blockingRow(tableau: readonly Float64Array[], column: number): number {
  const least = LEAST_PIVOT * maxAbs(tableau.map((row) => row[column]));
  let blocking = -1, shortest = Infinity;
  tableau.forEach((row, i) => {
    const ratio = row[row.length - 1] / -row[column];
    if (row[column] < -least && ratio < shortest) [blocking, shortest] = [i, ratio];
  });
  return blocking;
}

/** z, or undefined if the method ends on a ray, runs out of pivots or loses its accuracy. */
export function solveComplementarity(
  rows: readonly Float64Array[],
  q: Float64Array,
  mostPivots: number,
): Float64Array | undefined {
  const n = q.length, z = new Float64Array(n), artificial = 2 * n;
  if (q.every((gap) => gap >= 0)) return z;
  const tableau = rows.map((row, i) => Float64Array.from([...row, 1, q[i]]));
  // w is numbered from 0 and z from n.
  const basic = [...q.keys()], nonbasic = [...basic.map((i) => n + i), artificial];
  let row = q.indexOf(Math.min(...q)), column = n;
  for (let pivots = 0; row >= 0 && pivots < mostPivots; pivots++) {
    const leaving = basic[row];
    pivot(tableau, row, column);
    [basic[row], nonbasic[column]] = [nonbasic[column], leaving];
    if (leaving === artificial) {
      basic.forEach((variable, i) =>
        variable >= n && (z[variable - n] = Math.max(0, tableau[i][n + 1]))
      );
      const slack = TOLERANCE * maxAbs(q), gaps = q.map((gap, i) => gap + dot(rows[i], z));
      return gaps.every((gap, i) => gap >= -slack && (z[i] === 0 || gap <= slack)) ? z : undefined;
    }
    column = nonbasic.indexOf((leaving + n) % (2 * n));
    row = blockingRow(tableau, column);
  }
}

/**
 * The solution near a guess at which z are above 0, by exchanging all that are wrong at once. It
 * may cycle, and is undefined then; but of several solutions it finds the near one.
 */
export function solveComplementarityNear(
  rows: readonly Float64Array[],
  q: Float64Array,
  guess: readonly number[],
): Float64Array | undefined {
  const slack = NEAR_ROUND_OFF * maxAbs(q);
  for (let pass = 0, active = guess; pass < MOST_EXCHANGES; pass++) {
    const lu = new LuInPlace(active.length), pushes = Float64Array.from(active, (i) => -q[i]);
    active.forEach((i, row) =>
      active.forEach((j, column) => lu.matrix[row * active.length + column] = rows[i][j])
    );
    lu.factorise();
    lu.solve(pushes);
    if (!pushes.every(Number.isFinite)) return;
    const z = new Float64Array(q.length);
    active.forEach((i, n) => z[i] = pushes[n]);
    const w = q.map((value, i) => active.reduce((sum, j) => sum + rows[i][j] * z[j], value));
    if (w.every((gap, i) => gap >= -slack && z[i] >= 0)) return z;
    // One push may lift a whole run of gaps, so only the deepest of each run gets one.
    const isDeepest = (i: number): boolean =>
      w[i] < -slack && w[i] <= (w[i - 1] ?? 0) && w[i] <= (w[i + 1] ?? 0);
    active = [...q.keys()].filter((i) => z[i] > 0 || (z[i] === 0 && isDeepest(i)));
  }
}
