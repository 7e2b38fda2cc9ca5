// Damped Newton iteration on the balance equations, keeping every journal inside its clearance.
import { gapTo, limitMove } from "../elements/walls.ts";
import { LuInPlace } from "../numerics/lu_in_place.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { synthesise } from "../signal/harmonics.ts";
import type { BalanceEquations, Trial } from "./balance_equations.ts";
import { sampleCountFor } from "./joint_forces.ts";

const MOST_ITERATIONS = 40;
const MOST_HALVINGS = 6;
/** On the last correction, relative to the motion. The error left is about its square. */
const TOLERANCE = 1e-8;

/**
 * The motion counts as at least this share of a film's clearance. An unloaded journal's pads push
 * against each other, and leave round-off that is small only beside that.
 */
const LEAST_MOTION = 1e-4;

export interface Balance {
  readonly converged: boolean;
  /** The solution, or else where the iteration gave up. */
  readonly trial: Trial;
}

function samplesOf(equations: BalanceEquations, unknowns: Float64Array, joint: number) {
  return equations.orbitOf(unknowns, joint).map((axis) => synthesise(axis, sampleCountFor(axis)));
}

/** A joint's least gap to any of its walls, over that wall's radius. */
export function leastGap(
  equations: BalanceEquations,
  unknowns: Float64Array,
  joint: number,
): number {
  const [x, y] = samplesOf(equations, unknowns, joint);
  return equations.model.joints[joint].walls.reduce(
    (least, wall) => Math.min(least, ...x.map((_, n) => gapTo(wall, x[n], y[n]) / wall.radius)),
    Infinity,
  );
}

/** The share of a correction that keeps every sample clear of every wall. */
function safeFraction(equations: BalanceEquations, from: Float64Array, by: Float64Array): number {
  const move = Float64Array.of(0, 0, 0, 0, 1);
  equations.model.joints.forEach((joint, j) => {
    if (joint.walls.length === 0) return;
    const parts = [...samplesOf(equations, from, j), ...samplesOf(equations, by, j)];
    for (let n = 0; n < parts[0].length; n++) {
      parts.forEach((samples, i) => move[i] = samples[n]);
      for (const wall of joint.walls) limitMove(move, wall);
    }
  });
  return move[4];
}

/** A seed cut to few harmonics can poke through a wall that the motion it came from did not. */
function pulledInside(equations: BalanceEquations, seed: Float64Array): Float64Array {
  const unknowns = seed.slice();
  equations.slots.forEach((slots, joint) => {
    while (leastGap(equations, unknowns, joint) <= 0) {
      slots.flat().forEach((slot) => unknowns[slot] *= 0.99);
    }
  });
  return unknowns;
}

export function solveBalance(
  equations: BalanceEquations,
  seed: Float64Array,
  mostIterations = MOST_ITERATIONS,
): Balance {
  const motionSlots = equations.slots.flat(2);
  const size = (vector: Float64Array): number => maxAbs(motionSlots.map((slot) => vector[slot]));
  let trial = equations.evaluate(pulledInside(equations, seed));
  // The first trial's scales stay in use, because a solution of zero has none of its own.
  const radii = equations.model.joints.flatMap(({ walls }) => walls.map(({ radius }) => radius));
  const least = radii.length > 0 ? LEAST_MOTION * Math.min(...radii) : 0;
  const firstSize = size(trial.unknowns) + least;
  const firstLoad = equations.imbalance(trial, least).gross;
  const jacobian = new LuInPlace(equations.size);
  const correctionFor = ({ residual }: Trial): Float64Array => {
    const correction = residual.map((value) => -value);
    jacobian.solve(correction);
    return correction;
  };

  for (let iteration = 0; iteration < mostIterations; iteration++) {
    if (maxAbs(trial.residual) === 0) return { converged: true, trial };
    equations.writeJacobian(trial, jacobian.matrix);
    jacobian.factorise();
    const correction = correctionFor(trial);
    if (!Number.isFinite(maxAbs(correction))) break;

    const from = trial.unknowns;
    const small = size(correction) <= TOLERANCE * (size(from) + firstSize);
    let fraction = safeFraction(equations, from, correction);
    const finished = small && fraction === 1;
    // Rows differ in unit, so progress is a next correction that is no larger, by the same
    // Jacobian. It stays the same while a body falls through a clearance.
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++, fraction /= 2) {
      trial = equations.evaluate(from.map((value, i) => value + fraction * correction[i]));
      if (small || size(correctionFor(trial)) <= size(correction)) break;
    }
    const { net, gross } = equations.imbalance(trial);
    if (finished && maxAbs(net) <= TOLERANCE * (gross + firstLoad)) {
      return { converged: true, trial };
    }
  }
  return { converged: false, trial };
}
