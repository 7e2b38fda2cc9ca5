// A short film on a plain bore with a supply pressure or partly sealed ends: the squeeze film of
// Hai and Bonello (2008). Its pressure is (1 - lambda) times the short film's plus lambda times
// the long film's, cut off at the cavitation pressure. Both are known in closed form:
//
//   short = (L / R)^2 / 8 (1 - zeta^2) (w . n) / H^3
//   long  = (m . n) (1 + H) / H^2 + 3 (e . w) / (4 + 6 e^2),   m = (w + e (e . w) / 2) / (2 + e^2)
//
// The long film's constant makes Int H^3 p dt vanish, so that no net oil passes the ends.
import { DAMPING, FX, FY, STIFFNESS } from "../force_law.ts";
import { ArcGrid } from "./arc_grid.ts";
import { EX, EY, type PadSpec, type SurfaceSolver, WX, WY } from "./pad.ts";
import { Rupture } from "./rupture.ts";

export class SealedFilm implements SurfaceSolver {
  readonly grid: ArcGrid;
  readonly pressure: Float64Array;
  readonly #spec: PadSpec;
  readonly rupture: Rupture;
  /** 1 / H */
  readonly #thinness: Float64Array;

  constructor(spec: PadSpec, cellCount: number) {
    this.grid = new ArcGrid("ring", cellCount);
    this.#spec = spec;
    this.rupture = new Rupture(spec, cellCount);
    this.pressure = this.rupture.pressure;
    this.#thinness = new Float64Array(cellCount);
  }

  peakPressure(): number {
    return this.rupture.peak();
  }

  pressureAt(cell: number, zeta: number): number {
    return this.rupture.pressureAt(cell, zeta);
  }

  wetShares(): Float64Array {
    return this.rupture.wetShares();
  }

  solve(state: Float64Array, response: Float64Array): void {
    const { endLeakageFactor: long, lengthOverRadius, level } = this.#spec;
    const short = (1 - long) * lengthOverRadius * lengthOverRadius / 8;
    const ex = state[EX], ey = state[EY], wx = state[WX], wy = state[WY];
    const e2 = ex * ex + ey * ey, ew = ex * wx + ey * wy;
    const mScale = long / (2 + e2), constantScale = 3 * long / (4 + 6 * e2);
    const mx = mScale * (wx + ex * ew / 2), my = mScale * (wy + ey * ew / 2);

    this.grid.placeCells(state);
    const { nx, ny, gap, width } = this.grid.cells, thinness = this.#thinness;
    const { flat, bulge, pressure, byFlat, byBulge } = this.rupture;
    for (let i = 0; i < nx.length; i++) {
      const t = thinness[i] = 1 / gap[i];
      flat[i] = (mx * nx[i] + my * ny[i]) * (t + t * t) + constantScale * ew;
      bulge[i] = short * (wx * nx[i] + wy * ny[i]) * t * t * t;
    }
    this.rupture.apply();

    // The force; then the integrals of n n' that the gap (k), the short film's w (c) and m (m)
    // act through, and that of n for the constant (o).
    let fx = 0, fy = 0, ox = 0, oy = 0, kxx = 0, kxy = 0, kyy = 0;
    let cxx = 0, cxy = 0, cyy = 0, mxx = 0, mxy = 0, myy = 0;
    for (let i = 0; i < nx.length; i++) {
      const x = nx[i], y = ny[i], t = thinness[i], t2 = t * t, xx = x * x, xy = x * y, yy = y * y;
      const load = (pressure[i] - level) * width[i];
      const onFlat = byFlat[i] * width[i], onBulge = byBulge[i] * width[i] * t;
      const k = onFlat * (mx * x + my * y) * t2 * (1 + 2 * t) + 3 * onBulge * bulge[i];
      const c = onBulge * t2, m = onFlat * (t + t2);
      fx -= load * x;
      fy -= load * y;
      ox += onFlat * x;
      oy += onFlat * y;
      kxx += k * xx;
      kxy += k * xy;
      kyy += k * yy;
      cxx += c * xx;
      cxy += c * xy;
      cyy += c * yy;
      mxx += m * xx;
      mxy += m * xy;
      myy += m * yy;
    }
    response[FX] = fx;
    response[FY] = fy;
    for (let row = 0; row < 2; row++) {
      const mRowX = row === 0 ? mxx : mxy, mRowY = row === 0 ? mxy : myy, o = row === 0 ? ox : oy;
      // What a change of e . w does, and what a change of e^2 does.
      const byEw = mScale * (mRowX * ex + mRowY * ey) / 2 + constantScale * o;
      const byE2 = -(mRowX * mx + mRowY * my) / (2 + e2) -
        6 * constantScale * ew * o / (4 + 6 * e2);
      const at = 2 * row, direct = mScale * ew / 2;
      response[STIFFNESS + at] = (row === 0 ? kxx : kxy) + direct * mRowX + byEw * wx +
        2 * byE2 * ex;
      response[STIFFNESS + at + 1] = (row === 0 ? kxy : kyy) + direct * mRowY + byEw * wy +
        2 * byE2 * ey;
      response[DAMPING + at] = short * (row === 0 ? cxx : cxy) + mScale * mRowX + byEw * ex;
      response[DAMPING + at + 1] = short * (row === 0 ? cxy : cyy) + mScale * mRowY + byEw * ey;
    }
  }
}
