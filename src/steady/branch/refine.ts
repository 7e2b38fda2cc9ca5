// A point of a branch, with harmonics added until it stops changing.
import { percent } from "../../model/wording.ts";
import { Lattice, multiples } from "../../signal/lattice.ts";
import { hasKinks } from "../../structure/modal_model.ts";
import {
  fewestHarmonics,
  FORCE_TOLERANCE,
  HARMONIC_TOLERANCE,
  hasRigidFriction,
  isAffordable,
  isLinear,
  LAST_RESORT_TOLERANCE,
  toleranceFor,
} from "../find_orbit.ts";
import { distance, forceDistance } from "../orbit.ts";
import { type Aim, correct, type Metric, type Solution } from "./corrector.ts";
import type { Parametrised } from "./family.ts";

/** From here on a solution is slow. Rigid friction gets no more than twice as many. */
const MANY_HARMONICS = 64;
/** Rigid friction that sticks for part of a cycle converges so slowly that this is only warned of. */
const ROUGHEST_RIGID = 0.1;

export interface Accuracy {
  /** For each cycle of the drive. By default they are added until the orbit stops changing. */
  readonly harmonics?: number;
  /** Whether the forces must stop changing too. */
  readonly hasForces?: boolean;
}

export interface Traced extends Solution {
  /** What was in force when it was found. Unless they are fixed, it has twice these harmonics. */
  readonly harmonics: number;
  readonly metric: Metric;
  /** How far the last harmonics moved it, over its peak-to-peak; and whether they then ran out. */
  readonly change: number;
  readonly isRough?: boolean;
}

export interface Failure {
  readonly why: string;
  /** Where that is a sentence about the parameter: its cause alone, as a clause. */
  readonly cause?: string;
  /** Whether many harmonics were not enough. */
  readonly isExhausted?: boolean;
}

export function refine(family: Parametrised, aim: Aim, accuracy: Accuracy): Traced | Failure {
  const { metric } = aim;
  let { harmonics } = aim, coarse = correct(family, aim);
  if (coarse === undefined) return { why: "Newton's method did not converge" };
  const { iterations, alignment, orbit: { model, motion } } = coarse;
  if (accuracy.harmonics || isLinear(model) || motion.fundamentals.length === 0) {
    return { ...coarse, harmonics, metric, change: 0 };
  }
  const isRigid = hasRigidFriction(model), kept = { iterations, alignment, metric };
  for (let change = Infinity;; harmonics *= 2) {
    const solve = (count: number): Solution | undefined =>
      correct(family, { ...aim, harmonics: count, from: coarse!, ahead: 0 });
    // Newton's method can stall on a kink that a slightly different balance does not have.
    const fine = isAffordable(model, 2 * harmonics) && !(isRigid && harmonics > MANY_HARMONICS)
      ? solve(2 * harmonics) ?? (hasKinks(model) ? solve(2 * harmonics - 1) : undefined)
      : undefined;
    if (fine === undefined) {
      const fewer = change === Infinity && harmonics >= MANY_HARMONICS / 2 && solve(harmonics >> 1);
      if (fewer) change = distance(coarse.orbit, fewer.orbit);
      if (change <= (isRigid ? ROUGHEST_RIGID : LAST_RESORT_TOLERANCE)) {
        return { ...coarse, ...kept, harmonics: harmonics >> 1, change, isRough: true };
      }
      const last = change < Infinity ? `, having moved by ${percent(change)}` : "";
      const why = `the orbit could not be refined beyond ${harmonics} harmonics${last}`;
      return { why, isExhausted: harmonics >= MANY_HARMONICS };
    }
    change = distance(fine.orbit, coarse.orbit);
    if (
      change <= toleranceFor(model) &&
      !(accuracy.hasForces && forceDistance(fine.orbit, coarse.orbit) > FORCE_TOLERANCE)
    ) return { ...fine, ...kept, harmonics, change };
    coarse = fine;
  }
}

/** Half as many will do for the next point if this one has next to nothing above them. */
export function harmonicsAfter({ orbit, harmonics, change }: Traced): number {
  const fewer = Math.floor(harmonics / 2), little = HARMONIC_TOLERANCE / 4;
  if (change > little || fewer < fewestHarmonics(orbit.model, orbit.motion)) return harmonics;
  const lattice = new Lattice(multiples(fewer));
  const series = orbit.series.map((each) => lattice.adopt(each, orbit.lattice));
  return distance(orbit, { lattice, series }) < little ? fewer : harmonics;
}
