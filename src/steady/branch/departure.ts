// Where a branch begins: at an end of the range, or where it leaves another branch.
import { LuInPlace } from "../../numerics/lu_in_place.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { Lattice, multiples, type Order } from "../../signal/lattice.ts";
import { BalanceEquations, type Guess } from "../balance/balance_equations.ts";
import { solveBalance } from "../balance/solve_balance.ts";
import { fewestHarmonics, latticeFor } from "../find_orbit.ts";
import { orbitOf } from "../orbit.ts";
import type { Multiplier } from "../stability/floquet.ts";
import type { Mark } from "./branch_point.ts";
import type { Vector } from "./corrector.ts";
import type { Family, Shape } from "./family.ts";
import { guessOf, motionOf, type StoredOrbit } from "./stored_orbit.ts";

/** If the whole load is too much at once, it is raised to that in this many even steps. */
const LOAD_STEPS = 24;
const STATIC_ITERATIONS = 150, INVERSE_ITERATIONS = 4;
/** A multiplier gives a frequency only to within whole turns in its period: up to this many. */
const HIGHEST_WHIRL = 150;
/** Oil whirl begins at about this share of a clearance. */
const WHIRL_SIZE = 0.5;
/** It starts at about 2 % of the clearance. A smaller whirl sees only the cells of a film. */
const FIRST_WHIRL_STEP = 16;

/** A marked point from which another branch leaves. */
export interface Junction {
  readonly value: number;
  readonly mark: Mark;
  readonly orbit: StoredOrbit;
  readonly critical: Multiplier;
  /** The time over which that multiplier was taken, s. */
  readonly period: number;
}

export interface Departure extends Vector {
  readonly shape: Shape;
  readonly tangent: Vector;
  /** A guess at the size of the waves to come, m. */
  readonly size: number;
  /** In whole steps, if not the usual. */
  readonly firstStep?: number;
}

/** The forced orbit or the equilibrium at the start of the range, if one can be found from rest. */
export function firstGuess(family: Family, harmonics?: number): Guess | undefined {
  const { model, point, forced: motion } = family.at(family.sweep.from);
  const still = new BalanceEquations(model, point);
  const rest = solveBalance(still, new Float64Array(still.size), STATIC_ITERATIONS);
  const centred = still.unpack(rest.converged ? rest.trial.unknowns : new Float64Array(still.size));
  if (!family.isForced) return rest.converged ? centred : undefined;
  const fewest = Math.min(harmonics ?? Infinity, fewestHarmonics(model, motion));
  const solve = (from: Guess | undefined, count: number, share = 1): Guess | undefined => {
    if (from === undefined) return;
    const scale = point.scale.map((each) => each * share),
      lattice = latticeFor(model, multiples(count));
    const equations = new BalanceEquations(model, { ...point, scale }, { motion, lattice });
    const { converged, trial } = solveBalance(equations, equations.pack(from));
    if (!converged) return;
    return share < 1 ? equations.unpack(trial.unknowns) : orbitOf(equations, trial).guess;
  };
  const loaded = (count: number): Guess | undefined =>
    solve(centred, count) ??
      multiples(LOAD_STEPS).reduce<Guess | undefined>(
        (from, [step]) => solve(from, count, step / LOAD_STEPS),
        centred,
      );
  let guess = loaded(fewest);
  for (let count = fewest; count < (harmonics ?? 0);) {
    count = Math.min(2 * count, harmonics!);
    guess = solve(guess, count) ?? loaded(count);
  }
  return guess;
}

/** The direction in which the Jacobian is nearest to singular, and how much its inverse grows it. */
function nullDirection(
  equations: BalanceEquations,
  guess: Guess,
  isNew: (harmonic: number) => boolean,
): { guess: Guess; growth: number } {
  const jacobian = new LuInPlace(equations.size);
  equations.writeJacobian(equations.evaluate(equations.pack(guess)), jacobian.matrix);
  jacobian.factorise();
  const { lattice } = equations, kept = (term: number): boolean => isNew((term + 1) >> 1);
  let series = guess.series.map((_, i) =>
    new Float64Array(lattice.terms).map((_, term) =>
      kept(term) ? Math.sin(1 + 7 * i + term * term) : 0
    )
  );
  let growth = 0;
  for (let pass = 0; pass < INVERSE_ITERATIONS; pass++) {
    const vector = equations.pack({ lattice, series, fundamentals: [0] });
    jacobian.solve(vector);
    const found = equations.unpack(vector).series.map((each) =>
      each.map((v, t) => kept(t) ? v : 0)
    );
    growth = maxAbs(found.map(maxAbs));
    series = found.map((each) => each.map((value) => value / growth));
  }
  return { guess: { lattice, series, fundamentals: [0] }, growth };
}

/** The whirl that sets in where an equilibrium goes unstable. */
function whirlFrom(family: Family, { value, orbit, critical, period }: Junction): Departure {
  const { model, point, forced } = family.at(value), still = guessOf(orbit);
  const angle = Math.abs(Math.atan2(critical.im, critical.re)),
    lattice = latticeFor(model, multiples(1));
  const [best] = multiples(HIGHEST_WHIRL)
    .flatMap(([turns]) => [2 * Math.PI * (turns - 1) + angle, 2 * Math.PI * turns - angle])
    .map((turned) => {
      const fundamentals = [turned / period], motion = { ...forced, fundamentals };
      const equations = new BalanceEquations(model, point, { motion, lattice });
      return {
        fundamentals,
        ...nullDirection(equations, { ...still, fundamentals }, (k) => k > 0),
      };
    }).sort((a, b) => b.growth - a.growth);
  const radii = model.joints.flatMap(({ walls }) => walls.map(({ radius }) => WHIRL_SIZE * radius));
  return {
    value,
    guess: { ...still, fundamentals: best.fundamentals },
    shape: { periods: 0, hz: best.fundamentals[0] / (2 * Math.PI) },
    tangent: { guess: best.guess, value: 0 },
    size: radii.length > 0 ? Math.min(...radii) : maxAbs(still.series.map(maxAbs)) || 1,
    firstStep: radii.length > 0 ? FIRST_WHIRL_STEP : undefined,
  };
}

/** The junction's own orbit as the branch that leaves it sees it: perhaps over two periods. */
export function seenFromBranch({ orbit, mark }: Junction): Guess {
  const guess = guessOf(orbit);
  if (mark !== "period-doubling") return guess;
  const lattice = new Lattice(guess.lattice.orders.map(([k]): Order => [2 * k, 0]));
  return { ...guess, lattice, fundamentals: [guess.fundamentals[0] / 2] };
}

export function departure(family: Family, junction: Junction): Departure {
  if (junction.mark === "hopf") return whirlFrom(family, junction);
  const { value, orbit: { periods, hz }, mark } = junction,
    factor = mark === "period-doubling" ? 2 : 1;
  const shape = { periods: factor * periods, hz: hz / factor }, guess = seenFromBranch(junction);
  const { model, point, forced } = family.at(value), motion = motionOf(forced, shape);
  const lattice = latticeFor(model, multiples(factor * guess.lattice.orders.length));
  const equations = new BalanceEquations(model, point, { motion, lattice, reference: guess });
  const direction = nullDirection(equations, guess, (k) => factor === 1 || k % 2 === 1);
  return { value, guess, shape, tangent: { guess: direction.guess, value: 0 }, size: 0 };
}
