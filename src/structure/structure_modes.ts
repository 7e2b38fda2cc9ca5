// The modes of a structure, as given or from its matrices.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { sourceOf } from "../model/machine.ts";
import { pointsOf } from "../model/places.ts";
import { modelError } from "../model/problems.ts";
import type { Machine, StructureDef } from "../model/schema.ts";
import { symmetricEigen, symmetricPart } from "../numerics/symmetric_eigen.ts";
import { maxAbs } from "../numerics/vectors.ts";

/** An eigenvalue under this share of the largest is round-off. */
const NEGLIGIBLE = 1e-13;
/** Damping is modal if its coupling of two modes is under this share of their own. */
const UNCOUPLED = 1e-7;

export interface StructureModes {
  /** rad/s */
  readonly omega: readonly number[];
  readonly dampingRatio: readonly number[];
  /** For x and for y, each mode's participation. */
  readonly participation: readonly (readonly number[])[];
  /** For each of `pointsOf`, for x and for y, each mode's shape. */
  readonly shapes: readonly (readonly (readonly number[])[])[];
  /** Damping that couples the modes, as dashpots (N s/m) on combinations of them. */
  readonly dashpots: readonly { readonly damping: number; readonly shape: readonly number[] }[];
}

function givenModes(def: StructureDef): StructureModes {
  const { modes } = def;
  return {
    omega: modes.map(({ hz }) => 2 * Math.PI * hz),
    dampingRatio: modes.map((mode) => mode.dampingRatio),
    participation: [0, 1].map((axis) => modes.map((mode) => mode.participation?.[axis] ?? 0)),
    // A mode that does not name a point does not move it.
    shapes: pointsOf(def).map((point) =>
      [0, 1].map((axis) =>
        modes.map(({ shape }) => Object.hasOwn(shape, point) ? shape[point][axis] : 0)
      )
    ),
    dashpots: [],
  };
}

function dampingOf(
  modal: Matrix,
  omega: readonly number[],
  uniform: number,
): Pick<StructureModes, "dampingRatio" | "dashpots"> {
  const own = modal.diag(), least = NEGLIGIBLE * maxAbs(own);
  const isModal = modal.to2DArray().every((row, i) =>
    row.every((entry, j) =>
      Math.abs(entry) <= least ||
      (i === j ? omega[i] > 0 && entry > 0 : entry ** 2 <= UNCOUPLED ** 2 * own[i] * own[j])
    )
  );
  if (isModal) {
    const ratio = (w: number, i: number): number => w > 0 ? Math.max(0, own[i]) / (2 * w) : 0;
    return { dampingRatio: omega.map((w, i) => uniform + ratio(w, i)), dashpots: [] };
  }
  const { values, vectors } = symmetricEigen(modal);
  return {
    dampingRatio: omega.map(() => uniform),
    dashpots: values.map((damping, i) => ({ damping, shape: vectors.getColumn(i) }))
      .filter(({ damping }) => Math.abs(damping) > least),
  };
}

export function structureModes(machine: Machine, index: number): StructureModes {
  const def = machine.structures[index];
  if (def.mass === undefined) return givenModes(def);
  const refusal = (key: string, state: string, message: string): Error =>
    modelError(sourceOf(machine), machine, [{ path: ["structures", index, key], state, message }]);
  const cholesky = new CholeskyDecomposition(symmetricPart(new Matrix(def.mass)));
  if (!cholesky.isPositiveDefinite()) {
    throw refusal("mass", "not positive definite", "give every coordinate some mass.");
  }
  // With M = L L', the vectors L' phi solve an ordinary symmetric problem.
  const toShape = cholesky.solve(cholesky.lowerTriangularMatrix);
  const project = (matrix: number[][], on: Matrix): Matrix =>
    on.transpose().mmul(new Matrix(matrix)).mmul(on);
  const { values, vectors } = symmetricEigen(project(def.stiffness!, toShape));
  const least = NEGLIGIBLE * maxAbs(values);
  if (values[0] < -1e4 * least) {
    const message = "some motion meets a negative stiffness. Check its signs, and put a spring " +
      'that is meant to be negative in a "linear" element.';
    throw refusal("stiffness", "not positive semi-definite", message);
  }
  const shapes = toShape.mmul(vectors), omega = values.map((v) => v > least ? Math.sqrt(v) : 0);
  const none = omega.map(() => 0);
  const read = (reading: number | number[] | undefined): number[] => {
    if (reading === undefined) return none;
    return typeof reading === "number"
      ? shapes.getRow(reading)
      : Matrix.rowVector(reading).mmul(shapes).to1DArray();
  };
  const damping = def.damping ? project(def.damping, shapes) : Matrix.diag(none);
  return {
    omega,
    participation: [none, none],
    shapes: Object.values(def.points!).map(({ x, y }) => [read(x), read(y)]),
    ...dampingOf(damping, omega, def.dampingRatio ?? 0),
  };
}
