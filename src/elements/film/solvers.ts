// Which solver a pad gets, and on how fine a grid.
import { RESPONSE_SIZE } from "../force_law.ts";
import { BandedSolver } from "./banded.ts";
import { FullFilm } from "./full.ts";
import { Mesh } from "./mesh.ts";
import { type FieldSolver, isAmbient, type PadSolver, type PadSpec } from "./pad.ts";
import { PgdSolver } from "./pgd.ts";
import { SealedFilm } from "./sealed.ts";
import { SeparatedFilm } from "./separated.ts";
import { isPlainShort, ShortFilm } from "./short.ts";
import { TabulatedFilm } from "./table.ts";
import { cachedTable } from "./table_cache.ts";
import { type ForceSource, TABLE_TOLERANCE, tabulate } from "./tabulate.ts";

export const METHODS = ["separated", "full", "pgd"] as const;
export type Method = typeof METHODS[number];

/** Cells in a whole turn, axial modes, and for the full film its cells and lines to mid-length. */
const GRIDS = {
  live: { cells: 64, sealedCells: 40, modes: 3, fullCells: 128, lines: 12 },
  shown: { cells: 120, sealedCells: 120, modes: 16, fullCells: 128, lines: 12 },
  table: { cells: 256, sealedCells: 256, modes: 6, fullCells: 128, lines: 12 },
  series: { cells: 480, sealedCells: 480, modes: 4, fullCells: 128, lines: 12 },
  fine: { cells: 1440, sealedCells: 1440, modes: 16, fullCells: 480, lines: 16 },
};
/** A pad has at least this share of a whole turn's cells. */
const FEWEST_CELLS = 0.3;

function cellsOn({ extent }: PadSpec, cellsInTurn: number): number {
  const share = typeof extent === "string" ? 1 : extent.span / (2 * Math.PI);
  return 2 * Math.ceil(cellsInTurn * Math.max(share, FEWEST_CELLS) / 2);
}

function isShortRing({ film, extent }: PadSpec): boolean {
  return film === "short" && extent === "ring";
}

export function surfaceSolver(
  spec: PadSpec,
  use: keyof typeof GRIDS = "shown",
): SealedFilm | SeparatedFilm {
  const { cells, sealedCells, modes } = GRIDS[use];
  if (isShortRing(spec)) return new SealedFilm(spec, sealedCells);
  // The pressure falls to the ends, or from a fed groove, in ever more of the higher modes.
  const more = Math.min(8, Math.floor(spec.lengthOverRadius / 2.5)) + Math.sign(spec.edgePressure);
  return new SeparatedFilm(spec, cellsOn(spec, cells), modes + more);
}

export function fieldSolver(spec: PadSpec, method: Method, use: keyof typeof GRIDS): FieldSolver {
  if (method === "separated" || isShortRing(spec)) return surfaceSolver(spec, use);
  const { fullCells, lines } = GRIDS[use];
  const mesh = new Mesh(spec, cellsOn(spec, fullCells), lines);
  return new FullFilm(spec, mesh, method === "pgd" ? new PgdSolver(mesh) : new BandedSolver(mesh));
}

/** The closed form where there is one, and otherwise a solver on a grid. */
export function directSolver(spec: PadSpec, method: Method, use: "live" | "fine"): PadSolver {
  return isPlainShort(spec) ? new ShortFilm(spec) : fieldSolver(spec, method, use);
}

function forceSource(spec: PadSpec, method: Method): ForceSource {
  // The table runs on through e = 0, where a feed that followed the journal would change sides.
  const extent = spec.extent === "ring" ? "ring" : { start: Math.PI, span: 2 * Math.PI };
  const solver = fieldSolver({ ...spec, extent }, method, "table");
  return (solver instanceof FullFilm ? solver.solveForce : solver.solve).bind(solver);
}

/** A finite film on a plain bore at ambient pressure can be read from a table. */
export function canTabulate(spec: PadSpec): boolean {
  return spec.film === "finite" && typeof spec.extent === "string" && isAmbient(spec);
}

/** The solver for marching, and its table's error if it has one. */
export function liveSolver(
  spec: PadSpec,
  method: Method,
  useTable: boolean,
): { solver: PadSolver; tableError?: number } {
  const solver = directSolver(spec, method, "live");
  if (!useTable || !canTabulate(spec)) return { solver };
  // One answer of the solver is in the key, so that no change to the solver finds an old table.
  const sample = new Float64Array(RESPONSE_SIZE);
  forceSource(spec, method)(Float64Array.of(0.6, 0, 0.3, 0.8), sample);
  const key = JSON.stringify({ spec, method, grid: GRIDS.table, sample });
  const table = cachedTable(key, () => tabulate(forceSource(spec, method)));
  if (!(table.error <= TABLE_TOLERANCE)) return { solver };
  return { solver: new TabulatedFilm(table, solver), tableError: table.error };
}
