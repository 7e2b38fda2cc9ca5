// Damped Newton iteration. It knows nothing of mechanics.
import { LuInPlace } from "../../numerics/lu_in_place.ts";
import { maxAbs } from "../../numerics/vectors.ts";

const MOST_HALVINGS = 6;
/** Among kinks it has stalled if the misfit has not halved in this many iterations. */
const PATIENCE = 20;
/** A Jacobian this large serves again while each correction is under this share of the last. */
const COSTLY_SIZE = 150, QUICK_ENOUGH = 0.3;

export interface Evaluated {
  readonly unknowns: Float64Array;
  readonly residual: Float64Array;
}

export interface NewtonSystem<T extends Evaluated> {
  readonly size: number;
  evaluate(unknowns: Float64Array): T;
  /** Row by row, into a zeroed matrix. */
  writeJacobian(trial: T, matrix: Float64Array): void;
  /** The size of a correction, as a share of what is negligible at these unknowns. */
  measure(correction: Float64Array, at: Float64Array): number;
  /** The share of a correction that may be taken. */
  safeFraction(from: Float64Array, by: Float64Array): number;
  /** Any further test of a solution. */
  accepts(trial: T): boolean;
  /** For equations with so many kinks that a Jacobian holds only nearby: a norm of the residual. */
  readonly misfit?: (trial: T) => number;
}

export interface Solved<T> {
  readonly converged: boolean;
  /** The solution, or else where the iteration gave up. */
  readonly trial: T;
  readonly iterations: number;
  /** The factors of the last Jacobian, if one was needed. */
  readonly jacobian: LuInPlace;
}

export function solveNewton<T extends Evaluated>(
  system: NewtonSystem<T>,
  first: T,
  mostIterations: number,
): Solved<T> {
  const jacobian = new LuInPlace(system.size);
  const correctionFor = ({ residual }: T): Float64Array => {
    const correction = residual.map((value) => -value);
    jacobian.solve(correction);
    return correction;
  };
  let trial = first, iterations = 0, best = { misfit: Infinity, iterations };
  for (let stale = true; !stale || iterations < mostIterations;) {
    if (stale) {
      iterations++;
      system.writeJacobian(trial, jacobian.matrix.fill(0));
      jacobian.factorise();
    }
    if (maxAbs(trial.residual) === 0) return { converged: true, trial, iterations, jacobian };
    const from = trial.unknowns, correction = correctionFor(trial);
    const size = system.measure(correction, from);
    if (!Number.isFinite(maxAbs(correction))) break;

    let fraction = system.safeFraction(from, correction), next = 0;
    const finished = size <= 1 && fraction === 1;
    // Rows differ in unit, so progress is a next correction that is no larger, by the same
    // Jacobian. It stays the same while a body falls through a clearance.
    const { misfit } = system, before = misfit?.(trial) ?? 0;
    if (before < best.misfit / 2) best = { misfit: before, iterations };
    if (misfit && iterations > best.iterations + PATIENCE) break;
    for (let halvings = 0; halvings <= MOST_HALVINGS; halvings++, fraction /= 2) {
      trial = system.evaluate(from.map((value, i) => value + fraction * correction[i]));
      if (size <= 1) break;
      next = system.measure(correctionFor(trial), from);
      if (misfit ? misfit(trial) < before : next <= size) break;
    }
    if (finished && system.accepts(trial)) return { converged: true, trial, iterations, jacobian };
    stale = system.size < COSTLY_SIZE || !(size > 1 && next < QUICK_ENOUGH * size);
  }
  return { converged: false, trial, iterations, jacobian };
}
