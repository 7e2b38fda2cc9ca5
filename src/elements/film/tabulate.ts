// Builds a film's table from a solver, and measures it against that solver.
import { DAMPING, FX, FY } from "../force_law.ts";
import { type FilmTable, MARGIN, TABLE_END, TableReader } from "./table.ts";

/** A table is refined until its error is below this, and is not used if that fails. */
export const TABLE_TOLERANCE = 2e-3;
/** An error in a smaller force than this share of the largest at its |W| is held against that. */
const SMALL_FORCE = 0.02;
const COARSEST = { columns: 96, pitch: 1 / 16 };

/** The force for a pad's state, with the eccentricity along x and of either sign. */
export type ForceSource = (state: Float64Array, response: Float64Array) => void;

/** The state with |W| = 1 at a place in the table, and its s. */
function stateAt(t: number, angle: number): [Float64Array, number] {
  const s = 1 / Math.cosh(t);
  return [Float64Array.of(Math.tanh(t), 0, Math.cos(angle), Math.sin(angle) / s), s];
}

/** Turns values into B-spline coefficients along one line of the table. Open ends stay as they are. */
function fitLine(values: Float64Array, at: readonly number[], closed: boolean): void {
  const wanted = at.map((index) => values[index]), count = at.length;
  // Each Gauss-Seidel sweep cuts the error to a third or less.
  for (let sweep = 0; sweep < 32; sweep++) {
    for (let i = closed ? 0 : 1; i < (closed ? count : count - 1); i++) {
      const neighbours = values[at[(i + 1) % count]] + values[at[(i + count - 1) % count]];
      values[at[i]] = (6 * wanted[i] - neighbours) / 4;
    }
  }
}

function fit(force: ForceSource, columns: number, pitch: number): Float64Array {
  const rows = Math.ceil(Math.atanh(TABLE_END) / pitch) + 2 * MARGIN + 1;
  const values = new Float64Array(2 * rows * columns), response = new Float64Array(DAMPING + 4);
  for (let column = 0; column <= columns / 2; column++) {
    for (let step = 0; step < rows; step++) {
      // Up and down in turn, so that each solve is next to the one before.
      const row = column % 2 === 0 ? step : rows - 1 - step;
      const [state, s] = stateAt((row - MARGIN) * pitch, 2 * Math.PI * column / columns);
      force(state, response);
      // The other half of the turn is the mirror image.
      const [a, b] = [response[FX] * s ** 4, response[FY] * s ** 3];
      values.set([a, -b], 2 * (row * columns + (columns - column) % columns));
      values.set([a, column % (columns / 2) === 0 ? 0 : b], 2 * (row * columns + column));
    }
  }
  const line = (first: number, length: number, stride: number): number[] =>
    Array.from({ length }, (_, i) => first + i * stride);
  for (let i = 0; i < 2 * columns; i++) fitLine(values, line(i, rows, 2 * columns), false);
  for (let i = 0; i < 2 * rows; i++) {
    fitLine(values, line((i >> 1) * 2 * columns + i % 2, columns, 2), true);
  }
  return values;
}

/** The largest error in the middle of any of the table's cells, where a spline's is greatest. */
function measure(force: ForceSource, table: FilmTable): number {
  const reader = new TableReader(table);
  const solved = new Float64Array(DAMPING + 4), read = solved.slice();
  let worst = 0;
  for (let t = table.pitch / 2; t < Math.atanh(TABLE_END); t += table.pitch) {
    const found = Array.from({ length: table.columns / 2 }, (_, column) => {
      const [state] = stateAt(t, 2 * Math.PI * (column + 0.5) / table.columns);
      force(state, solved);
      reader.solve(state, read);
      const error = Math.hypot(read[FX] - solved[FX], read[FY] - solved[FY]);
      return { error, size: Math.hypot(solved[FX], solved[FY]) };
    });
    const small = SMALL_FORCE * Math.max(...found.map(({ size }) => size));
    worst = Math.max(worst, ...found.map(({ error, size }) => error / Math.max(size, small)));
  }
  return worst;
}

/** The coarser of two tables that is within the tolerance, or else the finer. */
export function tabulate(force: ForceSource): FilmTable {
  const build = (fineness: number): FilmTable => {
    const columns = COARSEST.columns * fineness, pitch = COARSEST.pitch / fineness;
    const table = { columns, pitch, coefficients: fit(force, columns, pitch), error: 0 };
    return { ...table, error: measure(force, table) };
  };
  const coarse = build(1);
  return coarse.error <= TABLE_TOLERANCE ? coarse : build(2);
}
