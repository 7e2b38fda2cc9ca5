// The linear complementarity problem w = A z + q, w >= 0, z >= 0, w . z = 0, by Lemke's method.
import { dot, maxAbs } from "./vectors.ts";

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
