// One harmonic of the whole machine, condensed to the nonlinear joints. The linear joints carry
// f = -(K + i w C) u, which is solved for and folded into the receptance.
import { Matrix, solve } from "ml-matrix";
import { DAMPING, STIFFNESS } from "../elements/force_law.ts";
import { type ModalModel, stationPatterns } from "../structure/modal_model.ts";
import { staticResponse } from "./joint_forces.ts";
import { realForm, receptance } from "./receptance.ts";

/** A modal load's cosine and sine parts. */
export type HarmonicLoad = readonly [Float64Array, Float64Array];

/** Where these joints' x and y lie in a vector that has `size` cosine parts and then the sines. */
export function slotsOf(joints: readonly number[], size: number): number[] {
  const cosines = joints.flatMap((joint) => [2 * joint, 2 * joint + 1]);
  return [...cosines, ...cosines.map((slot) => slot + size)];
}

export function jointsThatAre(model: ModalModel, kind: "linear" | "nonlinear"): number[] {
  return [...model.joints.keys()].filter((j) => model.joints[j].linear === (kind === "linear"));
}

function linearImpedance(model: ModalModel, spin: Float64Array, frequency: number): Matrix {
  const linear = jointsThatAre(model, "linear").map((j) => model.joints[j]);
  const stiffness = new Matrix(2 * linear.length, 2 * linear.length);
  const damping = stiffness.clone();
  linear.forEach((joint, i) => {
    const response = staticResponse(model, joint, joint.elements, [0, 0], spin);
    const block = (at: number): Matrix => Matrix.from1DArray(2, 2, response.subarray(at, at + 4));
    stiffness.setSubMatrix(block(STIFFNESS), 2 * i, 2 * i);
    damping.setSubMatrix(block(DAMPING), 2 * i, 2 * i);
  });
  return realForm([stiffness, damping.mul(frequency)]);
}

/**
 * A row for each station coordinate (cosines, then sines). The columns are the response to a unit
 * force at each nonlinear joint's coordinates (cosines, then sines) and, last, to `load`.
 */
export function condensedHarmonic(
  model: ModalModel,
  spin: Float64Array,
  frequency: number,
  load: HarmonicLoad,
): Matrix {
  const stations = stationPatterns(model);
  const loads = [...stations.slice(0, 2 * model.joints.length), ...load];
  const free = receptance(model, spin, frequency, stations, loads);
  const loadResponse = free.getColumnVector(loads.length - 2)
    .add(free.getColumnVector(2 * loads.length - 1));
  const response = new Matrix([
    ...slotsOf(jointsThatAre(model, "nonlinear"), loads.length).map((i) => free.getColumn(i)),
    loadResponse.to1DArray(),
  ]).transpose();

  const linear = jointsThatAre(model, "linear");
  if (linear.length === 0) return response;
  const rows = slotsOf(linear, stations.length);
  const feedback = free.subMatrixColumn(slotsOf(linear, loads.length))
    .mmul(linearImpedance(model, spin, frequency));
  const closed = Matrix.eye(rows.length).add(feedback.subMatrixRow(rows));
  const atLinear = solve(closed, response.subMatrixRow(rows));
  response.sub(feedback.mmul(atLinear));
  // A stiff joint's own motion would be lost in that subtraction.
  rows.forEach((row, i) => response.setRow(row, atLinear.getRow(i)));
  return response;
}
