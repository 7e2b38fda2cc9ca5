// An orbit as plain data, from which it can be found again: in another thread, or from a file.
import { maxAbs } from "../../numerics/vectors.ts";
import { largestDifferences, Lattice, multiples } from "../../signal/lattice.ts";
import type { ModalModel } from "../../structure/modal_model.ts";
import { BalanceEquations, type Guess } from "../balance/balance_equations.ts";
import { forcedMotion, type Motion, overPeriods, withFreeFrequency } from "../balance/motion.ts";
import { solveBalance } from "../balance/solve_balance.ts";
import { contactOrbit, hasRigidWalls } from "../contact_orbit.ts";
import { hasRigidFriction, latticeFor, MOST_HARMONICS } from "../find_orbit.ts";
import type { OperatingPoint } from "../operating_point.ts";
import { distance, type Orbit, orbitOf } from "../orbit.ts";

/** An orbit that is found again may differ by this share, as with another cutoff. */
const SAME = 0.02;
/** Against rigid walls its phase also moves with the instants. */
const SAME_AT_WALLS = 0.1;

export interface StoredOrbit {
  /** How many cycles of the drive it takes; 0 for an equilibrium or a self-excited orbit. */
  readonly periods: number;
  /** Its fundamental frequency; 0 for an equilibrium. */
  readonly hz: number;
  /** The series of each joint's x and y, m; and of the nonlinear joints' forces, N. */
  readonly motion: readonly (readonly number[])[];
  readonly forces: readonly (readonly number[])[];
}

export function store(orbit: Orbit, periods: number): StoredOrbit {
  const { model, motion: { fundamentals }, guess: { series, forces = [] } } = orbit;
  const plain = (list: readonly Float64Array[]): number[][] =>
    list.slice(0, 2 * model.joints.length).map((
      each,
    ) => [...each.subarray(0, 2 * MOST_HARMONICS + 1)]);
  const hz = (fundamentals[0] ?? 0) / (2 * Math.PI);
  return {
    periods,
    hz,
    motion: plain(series),
    forces: hasRigidFriction(model) ? plain(forces) : [],
  };
}

export function guessOf({ hz, motion, forces }: StoredOrbit): Guess {
  return {
    lattice: new Lattice(multiples((motion[0]?.length ?? 1) >> 1)),
    series: motion.map((each) => Float64Array.from(each)),
    forces: forces.map((each) => Float64Array.from(each)),
    fundamentals: hz > 0 ? [2 * Math.PI * hz] : [],
  };
}

/** @param forced The motion that the drives cause, with one fundamental at most. */
export function motionOf(
  forced: Motion,
  { periods, hz }: Pick<StoredOrbit, "periods" | "hz">,
): Motion {
  if (forced.fundamentals.length > 0) return overPeriods(forced, periods);
  return hz > 0 ? withFreeFrequency(forced, 2 * Math.PI * hz) : forced;
}

/** Undefined if the model has no such orbit. */
export function restore(
  model: ModalModel,
  point: OperatingPoint,
  stored: StoredOrbit,
): Orbit | undefined {
  const forced = forcedMotion(model, point), guess = guessOf(stored);
  if (forced.fundamentals.length !== Math.sign(stored.periods)) return;
  const motion = motionOf(forced, stored);
  if (guess.series.length !== 2 * model.joints.length) return;
  if (hasRigidWalls(model) && stored.periods > 0) {
    const found = contactOrbit(model, point, motion, guess);
    return typeof found !== "string" && distance(guess, found.orbit) <= SAME_AT_WALLS
      ? found.orbit
      : undefined;
  }
  const lattice = latticeFor(model, guess.lattice.orders);
  const equations = new BalanceEquations(model, point, { motion, lattice, reference: guess });
  const { converged, trial } = solveBalance(equations, equations.pack(guess));
  if (!converged) return;
  const orbit = orbitOf(equations, trial), size = maxAbs(guess.series.map(maxAbs));
  return maxAbs(largestDifferences(orbit.guess, guess)) <= SAME * size ? orbit : undefined;
}
