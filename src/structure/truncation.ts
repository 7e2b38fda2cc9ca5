// Replaces a rotor's modes above a cutoff by residual vectors.
//
// Free-free modes alone are too stiff where forces act. A residual vector is the static deflection
// that the dropped modes have under a unit force at one node. With one for each loaded node, statics
// stay exact there and the error at a frequency w is of the order of (w / cutoff)^2 of that part.
// Rayleigh and Ritz's method turns them into ordinary modes. Weight and base acceleration need
// none, as they load only the mode of translation.
import { Matrix } from "ml-matrix";
import { symmetricEigen } from "../numerics/symmetric_eigen.ts";
import { addScaled, dot } from "../numerics/vectors.ts";
import type { RotorModes } from "./rotor_modes.ts";

/** A plane with no more modes than this costs too little to be worth cutting. */
const FEW_MODES = 16;
/** Two rigid-body modes and two of bending stay, whatever the cutoff. */
const FEWEST_KEPT = 4;
/** A deflection is dropped when the earlier ones span all but this share of it. */
const DEPENDENT = 1e-9;

export interface TruncatedModes extends RotorModes {
  /** How many of the modes, the last ones, are residual vectors. */
  readonly residualCount: number;
}

function orthonormal(vectors: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const before = Math.sqrt(dot(vector, vector));
    // The second pass removes what round-off left of the first.
    for (const earlier of [...basis, ...basis]) addScaled(vector, -dot(vector, earlier), earlier);
    const left = Math.sqrt(dot(vector, vector));
    if (left > DEPENDENT * before) basis.push(vector.map((entry) => entry / left));
  }
  return basis;
}

/** @param cutoff rad/s */
export function truncate(
  modes: RotorModes,
  cutoff: number,
  loadedNodes: ReadonlySet<number>,
): TruncatedModes {
  const { omega, shapes } = modes;
  const kept = Math.max(FEWEST_KEPT, omega.filter((each) => each <= cutoff).length);
  if (omega.length <= Math.max(FEW_MODES, kept + loadedNodes.size)) {
    return { ...modes, residualCount: 0 };
  }

  // All this is in the coordinates of the dropped modes, where mass is I and stiffness diagonal.
  const stiffness = omega.slice(kept).map((each) => each * each);
  const basis = orthonormal(
    [...loadedNodes].sort((a, b) => a - b).map((node) =>
      Float64Array.from(stiffness, (k, mode) => shapes.get(2 * node, kept + mode) / k)
    ),
  );
  const low = shapes.subMatrix(0, shapes.rows - 1, 0, kept - 1);
  if (basis.length === 0) return { omega: omega.slice(0, kept), shapes: low, residualCount: 0 };
  const span = new Matrix(basis).transpose();
  const { values, vectors } = symmetricEigen(span.transpose().mulRowVector(stiffness).mmul(span));
  const residual = shapes.subMatrix(0, shapes.rows - 1, kept, omega.length - 1)
    .mmul(span.mmul(vectors));
  return {
    omega: [...omega.slice(0, kept), ...values.map(Math.sqrt)],
    shapes: new Matrix(shapes.rows, kept + basis.length)
      .setSubMatrix(low, 0, 0).setSubMatrix(residual, 0, kept),
    residualCount: basis.length,
  };
}
