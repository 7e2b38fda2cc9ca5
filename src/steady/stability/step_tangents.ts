// The force laws linearised about each step of a periodic orbit.
import {
  ANGLE_AT,
  COMPLIANCE,
  DAMPING,
  DRIVE_SCALE,
  FX,
  LEAD,
  MOTION_SIZE,
  PHASED,
  RESPONSE_SIZE,
  STEP,
  STIFFNESS,
  VX,
  X,
} from "../../elements/force_law.ts";
import { BY_END, BY_START, BY_Z, MOVE_SIZE } from "../../elements/hysteresis/move.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import { fillBasis } from "../../signal/lattice.ts";
import { complianceOf, setSpins } from "../../structure/modal_model.ts";
import { followPath } from "../balance/path_forces.ts";
import type { Orbit } from "../orbit.ts";
import { StateDisturbance } from "./state_disturbance.ts";

/** A secant force's slope by the start of a step is a difference over this share of the motion. */
const SHIFT = 1e-7;

/** Over step n, the force changes by -(byPosition du + byMove dmove + the mean change of memory). */
export interface JointTangents {
  /** For each step: xx, xy, yx, yy, N/m. */
  readonly byPosition: Float64Array;
  readonly byMove: Float64Array;
  /** The moves of each element with hysteresis, as `followPath` gives them. */
  readonly paths: readonly Float64Array[];
  /** If it has inertia: its mass at each step, as xx, xy, yx, yy, over the step squared, N/m. */
  readonly masses?: Float64Array;
  /** One for each element with states. */
  readonly disturbed: readonly StateDisturbance[];
}

/** Each nonlinear joint's x and y at the start of every step. */
export function stepPositions(
  { series, lattice, jointForces }: Orbit,
  steps: number,
): Float64Array[] {
  const positions = jointForces.map(() => new Float64Array(steps));
  const basis = new Float64Array(lattice.terms);
  for (let n = 0; n < steps; n++) {
    fillBasis(basis, 2 * Math.PI * n / steps);
    positions.forEach((samples, i) => samples[n] = dot(basis, series[i]));
  }
  return positions;
}

/** @param h The length of a step, s. */
export function jointTangents(
  { model, point, motion: { angles } }: Orbit,
  joint: number,
  positions: readonly Float64Array[],
  h: number,
): JointTangents {
  const steps = positions[0].length, paths: Float64Array[] = [], disturbed: StateDisturbance[] = [];
  const byPosition = new Float64Array(4 * steps), byMove = new Float64Array(4 * steps);
  const motion = new Float64Array(MOTION_SIZE), response = new Float64Array(RESPONSE_SIZE);
  const shift = SHIFT * maxAbs(positions.map(maxAbs));
  const mass = new Float64Array(4), { drive } = model.joints[joint];
  let masses: Float64Array | undefined;
  setSpins(motion, model.joints[joint], point.spin);
  motion[STEP] = h;
  motion[LEAD] = 0.5;
  motion[DRIVE_SCALE] = point.scale[drive] ?? 0;
  // A rigid contact at rest is about as stiff as the march makes it.
  motion[COMPLIANCE] = complianceOf(model, model.joints[joint], 2 / h);
  for (const element of model.joints[joint].elements) {
    const { law } = model.elements[element];
    if (law.hysteresis !== undefined) {
      const { moves } = followPath(
        law.hysteresis,
        positions,
        point.anchors?.[element],
        1 / motion[COMPLIANCE],
      );
      for (let at = 0; at < 4 * steps; at++) {
        const entry = (at >> 2) * MOVE_SIZE + (at & 3);
        byPosition[at] += (moves[entry + BY_START] + moves[entry + BY_END]) / 2;
        byMove[at] += moves[entry + BY_END] / 2;
      }
      paths.push(moves);
      continue;
    }
    if (law.states) {
      disturbed.push(new StateDisturbance(model, element, point.spin, positions, h));
      disturbed.at(-1)!.addTangents(byPosition, byMove);
    }
    // A law that stores energy gives its tangents for a fixed start only.
    const isSecant = law.tolerance === undefined && !law.linear && shift > 0;
    motion[PHASED] = law.turns ? 1 : 0;
    for (let n = 0; n < steps; n++) {
      if (law.turns) motion[ANGLE_AT] = angles[drive] + point.spin[drive] * (n + 0.5) * h;
      for (let axis = 0; axis < 2; axis++) {
        const from = positions[axis][n], to = positions[axis][(n + 1) % steps];
        motion[X + axis] = (from + to) / 2;
        motion[VX + axis] = (to - from) / h;
      }
      if (law.states) law.states.touch(motion, response);
      else law.evaluate(motion, response);
      for (let i = 0; i < 4; i++) {
        byMove[4 * n + i] += response[STIFFNESS + i] / 2 + response[DAMPING + i] / h;
        if (!isSecant) byPosition[4 * n + i] += response[STIFFNESS + i];
      }
      law.inertia?.(motion, mass);
      for (let i = 0; law.inertia && i < 4; i++) {
        (masses ??= new Float64Array(4 * steps))[4 * n + i] += mass[i] / (h * h);
        byMove[4 * n + i] += 1.5 * mass[i] / (h * h);
      }
      for (let trial = 0; isSecant && trial < 4; trial++) {
        const axis = trial >> 1, by = trial & 1 ? -shift : shift, middle = motion[X + axis];
        motion[X + axis] += by;
        law.evaluate(motion, response);
        motion[X + axis] = middle;
        byPosition[4 * n + axis] -= response[FX] / (2 * by);
        byPosition[4 * n + 2 + axis] -= response[FX + 1] / (2 * by);
      }
    }
  }
  return { byPosition, byMove, paths, masses, disturbed };
}

/** Adds the part of a step's force that the memory at its start causes. */
export function addRemembered(
  moves: Float64Array,
  step: number,
  memory: Float64Array,
  pull: Float64Array,
): void {
  for (let axis = 0, at = step * MOVE_SIZE + BY_Z; axis < 2; axis++, at += 2) {
    pull[axis] += (memory[axis] + moves[at] * memory[0] + moves[at + 1] * memory[1]) / 2;
  }
}

/** Takes a change of memory through a step, given the changes of position at its two ends. */
export function advanceMemory(
  moves: Float64Array,
  step: number,
  memory: Float64Array,
  start: Float64Array,
  end: Float64Array,
): void {
  const x = memory[0], y = memory[1];
  for (let axis = 0, at = step * MOVE_SIZE; axis < 2; axis++, at += 2) {
    memory[axis] = moves[at + BY_Z] * x + moves[at + BY_Z + 1] * y +
      moves[at + BY_START] * start[0] + moves[at + BY_START + 1] * start[1] +
      moves[at + BY_END] * end[0] + moves[at + BY_END + 1] * end[1];
  }
}
