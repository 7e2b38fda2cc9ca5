// The short (Ocvirk) film on a plain bore, in closed form with its exact tangents.
//
// Dropping circumferential pressure flow from Reynolds' equation leaves a pressure that is parabolic
// along the axis, with the mean (L / R)^2 / 12 (w . n) / H^3. Over the arc that carries load,
//
//   F = -C w,    C = (L / R)^2 / 12 Int n n' / H^3 dt,
//   -dF/de = (L / R)^2 / 4 Int n n' (w . n) / H^4 dt.
//
// A cavitating film carries load where w.n > 0. The pressure vanishes at the ends of that arc, so
// their movement adds nothing to the tangents.
//
// In axes along and across the eccentricity e, with s^2 = 1 - e^2, Sommerfeld's substitution
// cos t = (e + cos g) / (1 + e cos g) gives n / H = (e + cos g, s sin g) / s^2 and
// dt / H = dg / s, so every integrand is a polynomial in cos g and sin g. Measuring p = g - g0
// from the middle of the arc, (e + cos g, s sin g) = a + b cos p + d sin p, and terms odd in p drop.
import type { Series } from "../../numerics/series.ts";
import { DAMPING, FX, FY, STIFFNESS } from "../force_law.ts";
import { EX, EY, isAmbient, type PadSolver, type PadSpec, WX, WY } from "./pad.ts";

export function isPlainShort(spec: PadSpec): boolean {
  return spec.film === "short" && spec.extent === "ring" && spec.endLeakageFactor === 0 &&
    (isAmbient(spec) || spec.cavitation === "none");
}

/**
 * The same force as a series, in a form with no axes, which holds at the centre too. With a = w . e
 * and r = s |w|, the arc's half-angle is h = atan2(r, -a), or pi in a full film, where r drops out:
 *
 *   F = -(L / R)^2 / (12 s^5) [2 (r + a h) e + (h + a r / (r^2 + a^2)) (s^2 w + a e)].
 */
export function shortSeries(spec: PadSpec, [ex, ey, wx, wy]: readonly Series[]): Series[] {
  const s2 = ex.constant(1).add(ex.pow(2), -1).add(ey.pow(2), -1);
  const a = wx.times(ex).add(wy.times(ey));
  let first = a.times(2 * Math.PI), second = a.constant(Math.PI);
  if (spec.cavitation !== "none") {
    const r2 = s2.times(wx.pow(2).add(wy.pow(2))), r = r2.pow(0.5), half = r.atan2(a.times(-1));
    first = a.times(half).add(r).times(2);
    second = a.times(r).over(r2.plus(a.pow(2))).add(half);
  }
  const scale = s2.pow(-2.5).times(-(spec.lengthOverRadius ** 2) / 12);
  const byE = first.add(second.times(a)).times(scale), byW = second.times(s2).times(scale);
  return [byE.times(ex).add(byW.times(wx)), byE.times(ey).add(byW.times(wy))];
}

export class ShortFilm implements PadSolver {
  /** (L / R)^2 / 12 */
  readonly #dampingScale: number;
  readonly #cavitates: boolean;

  constructor(spec: PadSpec) {
    this.#dampingScale = spec.lengthOverRadius ** 2 / 12;
    this.#cavitates = spec.cavitation !== "none";
  }

  solve(state: Float64Array, response: Float64Array): void {
    const x = state[EX], y = state[EY], wx = state[WX], wy = state[WY];

    // (rx, ry) points along the eccentricity; any direction serves at the centre.
    const e = Math.sqrt(x * x + y * y);
    const rx = e > 0 ? x / e : 1;
    const ry = e > 0 ? y / e : 0;
    const s2 = (1 - e) * (1 + e);
    const s = Math.sqrt(s2);

    // w.n is proportional to `squeeze` (cos p - edge). At w = 0 the arc is that of steady whirl.
    const along = wx * rx + wy * ry;
    const across = (wy * rx - wx * ry) * s;
    const squeeze = Math.sqrt(along * along + across * across);
    const cos0 = squeeze > 0 ? along / squeeze : 0;
    const sin0 = squeeze > 0 ? across / squeeze : 1;
    const edge = -e * cos0;

    // Integrals over |p| < half: of cos^k p (cosK), and of sin^2 p cos^k p (sinK).
    const cosHalf = this.#cavitates ? edge : -1;
    const half = Math.acos(cosHalf);
    const sinHalf = Math.sqrt((1 - cosHalf) * (1 + cosHalf));
    const sinK0 = half - sinHalf * cosHalf;
    const sinK1 = 2 / 3 * sinHalf * sinHalf * sinHalf;
    const cosK0 = 2 * half;
    const cosK1 = 2 * sinHalf;
    const cosK2 = cosK0 - sinK0;
    const cosK3 = cosK1 - sinK1;

    // a, b and d in x and y, and the four symmetric tensors that they form.
    const ax = e * rx, ay = e * ry;
    const bx = cos0 * rx - s * sin0 * ry, by = cos0 * ry + s * sin0 * rx;
    const dx = -sin0 * rx - s * cos0 * ry, dy = -sin0 * ry + s * cos0 * rx;
    const aaXX = ax * ax, aaXY = ax * ay, aaYY = ay * ay;
    const abXX = 2 * ax * bx, abXY = ax * by + ay * bx, abYY = 2 * ay * by;
    const bbXX = bx * bx, bbXY = bx * by, bbYY = by * by;
    const ddXX = dx * dx, ddXY = dx * dy, ddYY = dy * dy;

    const damping = this.#dampingScale / (s2 * s2 * s);
    const cxx = damping * (aaXX * cosK0 + abXX * cosK1 + bbXX * cosK2 + ddXX * sinK0);
    const cxy = damping * (aaXY * cosK0 + abXY * cosK1 + bbXY * cosK2 + ddXY * sinK0);
    const cyy = damping * (aaYY * cosK0 + abYY * cosK1 + bbYY * cosK2 + ddYY * sinK0);

    const stiffness = 3 * damping * squeeze / s2;
    const aa = stiffness * (cosK1 - edge * cosK0);
    const ab = stiffness * (cosK2 - edge * cosK1);
    const bb = stiffness * (cosK3 - edge * cosK2);
    const dd = stiffness * (sinK1 - edge * sinK0);
    const kxy = aaXY * aa + abXY * ab + bbXY * bb + ddXY * dd;

    response[FX] = 0 - cxx * wx - cxy * wy;
    response[FY] = 0 - cxy * wx - cyy * wy;
    response[STIFFNESS] = aaXX * aa + abXX * ab + bbXX * bb + ddXX * dd;
    response[STIFFNESS + 1] = kxy;
    response[STIFFNESS + 2] = kxy;
    response[STIFFNESS + 3] = aaYY * aa + abYY * ab + bbYY * bb + ddYY * dd;
    response[DAMPING] = cxx;
    response[DAMPING + 1] = cxy;
    response[DAMPING + 2] = cxy;
    response[DAMPING + 3] = cyy;
  }
}
