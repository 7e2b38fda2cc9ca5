// The force of a plain, unpressurised film as a table.
//
// Such a film has no direction of its own and its force is proportional to w, so two numbers fix
// it: t = artanh(e), and the direction a of W = (w_r, s w_t), where r and t are along and across
// the eccentricity and s^2 = 1 - e^2. The table holds A and B in
//
//   F_r = |W| A(t, a) / s^4,    F_t = |W| B(t, a) / s^3,
//
// which vary gently, as cubic B-splines. Force and tangents are then smooth, and agree exactly.
import { DAMPING, FX, FY, STIFFNESS } from "../force_law.ts";
import { EX, EY, type PadSolver, WX, WY } from "./pad.ts";
import { turnWithJournal } from "./turning.ts";

/** The table serves alone up to the first eccentricity, and hands over by the second. */
export const TABLE_ALONE = 0.95, TABLE_END = 0.965;
/** Rows beyond each end of the range, in which the error of the spline's ends dies away. */
export const MARGIN = 5;

export interface FilmTable {
  /** Directions in a whole turn; and the step in t between rows, of which the first is -MARGIN. */
  readonly columns: number;
  readonly pitch: number;
  /** The B-spline coefficients of A and B side by side, row by row. */
  readonly coefficients: Float64Array;
  /** The largest error found midway between entries, as a share of the force. */
  readonly error: number;
}

/** Given a fraction in `basis[0]`, writes the four cubic B-splines there, and then their slopes. */
function splineBasis(basis: Float64Array): void {
  const f = basis[0], g = 1 - f;
  basis[0] = g * g * g / 6;
  basis[1] = 2 / 3 - f * f * (1 - f / 2);
  basis[2] = 2 / 3 - g * g * (1 - g / 2);
  basis[3] = f * f * f / 6;
  basis[4] = -g * g / 2;
  basis[5] = f * (1.5 * f - 2);
  basis[6] = g * (2 - 1.5 * g);
  basis[7] = f * f / 2;
}

/** Reads a table, up to TABLE_END. */
export class TableReader implements PadSolver {
  readonly #table: FilmTable;
  readonly #byRow = new Float64Array(8);
  readonly #byColumn = new Float64Array(8);

  constructor(table: FilmTable) {
    this.#table = table;
  }

  solve(state: Float64Array, response: Float64Array): void {
    const { columns, pitch, coefficients } = this.#table, u = this.#byRow, v = this.#byColumn;
    const e = Math.sqrt(state[EX] * state[EX] + state[EY] * state[EY]);
    const rx = e > 0 ? state[EX] / e : 1, ry = e > 0 ? state[EY] / e : 0;
    const s2 = (1 - e) * (1 + e), s = Math.sqrt(s2);
    const along = state[WX] * rx + state[WY] * ry, across = (state[WY] * rx - state[WX] * ry) * s;
    const size = Math.sqrt(along * along + across * across);
    // At w = 0 the tangents are those of steady whirl.
    const cos = size > 0 ? along / size : 0, sin = size > 0 ? across / size : 1;

    const perRadian = columns / (2 * Math.PI);
    const row = Math.log((1 + e) / (1 - e)) / (2 * pitch) + MARGIN;
    const column = Math.atan2(sin, cos) * perRadian + columns;
    const firstRow = (row | 0) - 1, firstColumn = (column | 0) - 1;
    u[0] = row - firstRow - 1;
    v[0] = column - firstColumn - 1;
    splineBasis(u);
    splineBasis(v);

    for (let slot = FX; slot < DAMPING + 4; slot++) response[slot] = 0;
    for (let part = 0; part < 2; part++) {
      let value = 0, byT = 0, byA = 0;
      for (let j = 0; j < 4; j++) {
        const wrapped = firstColumn + j - (firstColumn + j < columns ? 0 : columns);
        let at = 2 * (firstRow * columns + wrapped) + part, sum = 0, slope = 0;
        for (let i = 0; i < 4; i++, at += 2 * columns) {
          sum += u[i] * coefficients[at];
          slope += u[4 + i] * coefficients[at];
        }
        value += v[j] * sum;
        byT += v[j] * slope;
        byA += v[4 + j] * sum;
      }
      const scale = 1 / (s2 * (part === 0 ? s2 : s)), force = scale * size * value;
      const byAlong = scale * (cos * value - sin * byA * perRadian);
      const byAcross = scale * (sin * value + cos * byA * perRadian);
      const byE = (scale * size * byT / pitch + e * ((4 - part) * force - across * byAcross)) / s2;
      const byWx = byAlong * rx - s * byAcross * ry, byWy = byAlong * ry + s * byAcross * rx;
      const x = part === 0 ? rx : -ry, y = part === 0 ? ry : rx;
      response[FX] += force * x;
      response[FY] += force * y;
      response[STIFFNESS] -= byE * x * rx;
      response[STIFFNESS + 1] -= byE * x * ry;
      response[STIFFNESS + 2] -= byE * y * rx;
      response[STIFFNESS + 3] -= byE * y * ry;
      response[DAMPING] -= byWx * x;
      response[DAMPING + 1] -= byWy * x;
      response[DAMPING + 2] -= byWx * y;
      response[DAMPING + 3] -= byWy * y;
    }
    turnWithJournal(state, response);
  }
}

/** The table where it reaches, and a solver nearer the wall, with no jump between them. */
export class TabulatedFilm implements PadSolver {
  readonly #reader: TableReader;
  readonly #solver: PadSolver;
  readonly #solved = new Float64Array(DAMPING + 4);

  constructor(table: FilmTable, solver: PadSolver) {
    this.#reader = new TableReader(table);
    this.#solver = solver;
  }

  solve(state: Float64Array, response: Float64Array): void {
    const e = Math.sqrt(state[EX] * state[EX] + state[EY] * state[EY]);
    if (e >= TABLE_END) return this.#solver.solve(state, response);
    this.#reader.solve(state, response);
    if (e <= TABLE_ALONE) return;
    const way = (e - TABLE_ALONE) / (TABLE_END - TABLE_ALONE), share = way * way * (3 - 2 * way);
    const solved = this.#solved;
    this.#solver.solve(state, solved);
    for (let i = 0; i < solved.length; i++) response[i] += share * (solved[i] - response[i]);
  }
}
