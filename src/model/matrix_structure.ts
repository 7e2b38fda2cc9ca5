// The keys of a structure that is given by its matrices, and the checks on their shapes.
import { z } from "zod";
import { list, named, pureNumber, table, wholeNumber } from "./fields.ts";
import type { Problem } from "./problems.ts";
import type { StructureDef } from "./schema.ts";

/** Set-up solves a dense eigenproblem of this size. */
const MOST_COORDINATES = 800;
/** Entries across the diagonal may differ by this share of the diagonal's. */
const SYMMETRY = 1e-6;
const MATRICES = ["mass", "stiffness", "damping"] as const;

const matrix = list(list(pureNumber())).optional();
const reading = z.union([wholeNumber(0), list(pureNumber())], {
  error: "give a coordinate's number, from 0, or a list with a weight for every coordinate.",
}).optional();

export const matrixKeys = {
  mass: matrix,
  stiffness: matrix,
  damping: matrix,
  dampingRatio: pureNumber("nonNegative").optional(),
  points: named(table({ x: reading, y: reading })).optional(),
};

function* squareProblems(rows: number[][], size: number): Generator<Problem> {
  if (rows.length !== size) {
    yield { path: [], state: `${rows.length} rows`, message: `give ${size}, as mass has.` };
  }
  const ragged = rows.findIndex((row) => row.length !== size);
  if (ragged >= 0) {
    const state = `${rows[ragged].length} long`;
    yield { path: [ragged], state, message: `give ${size} numbers, one for each row of mass.` };
  }
  if (rows.length !== size || ragged >= 0) return;
  for (const [i, row] of rows.entries()) {
    const j = row.findIndex((entry, j) =>
      Math.abs(entry - rows[j][i]) > SYMMETRY * Math.sqrt(Math.abs(row[i] * rows[j][j]))
    );
    if (j < 0) continue;
    const message = `the entry across the diagonal is ${rows[j][i]}. Make the matrix symmetric, ` +
      'and put any cross-coupling in a "linear" element.';
    return yield { path: [i, j], message };
  }
}

/** Paths start at the structure. */
export function* structureProblems(def: StructureDef): Generator<Problem> {
  const given = (Object.keys(matrixKeys) as (keyof typeof matrixKeys)[])
    .filter((key) => def[key] !== undefined);
  if (def.modes.length > 0) {
    const message = "that is for a structure given by matrices. Leave out either it or modes.";
    return yield* given.map((key) => ({ path: [key], message }));
  }
  if (given.length === 0) {
    return yield { path: ["modes"], message: "give at least one mode, or mass and stiffness." };
  }
  const missing = (["mass", "stiffness", "points"] as const).filter((key) => !given.includes(key));
  yield* missing.map((key) => ({
    path: [key],
    message: "add it, as this structure has no modes.",
  }));
  if (missing.length > 0) return;
  const size = def.mass!.length;
  if (size < 1 || size > MOST_COORDINATES) {
    const message = `give from 1 to ${MOST_COORDINATES}, or give the structure by its modes.`;
    return yield { path: ["mass"], state: `${size} rows`, message };
  }
  for (const key of MATRICES) {
    for (const problem of def[key] ? squareProblems(def[key], size) : []) {
      yield { ...problem, path: [key, ...problem.path] };
    }
  }
  for (const [name, point] of Object.entries(def.points!)) {
    if (point.x === undefined && point.y === undefined) {
      yield { path: ["points", name], message: "give it x, y or both." };
    }
    for (const [axis, read] of Object.entries(point)) {
      const path = ["points", name, axis];
      if (typeof read === "number" && read >= size) {
        yield { path, message: `the coordinates are 0 to ${size - 1}.` };
      } else if (Array.isArray(read) && read.length !== size) {
        yield { path, message: `give ${size} weights, one for each coordinate.` };
      }
    }
  }
}
