// An orbit by harmonic balance, with harmonics added until it stops changing (Blahoš, 2022).
import { quote } from "../model/wording.ts";
import { maxAbs } from "../numerics/vectors.ts";
import {
  amplitudeOf,
  diamond,
  Lattice,
  multiples,
  type Order,
  orderKey,
  type Signals,
  upright,
} from "../signal/lattice.ts";
import { isKinked, type ModalModel } from "../structure/modal_model.ts";
import { BalanceEquations, type Guess } from "./balance/balance_equations.ts";
import { AT_REST } from "./balance/joint_forces.ts";
import { loadedOrders, type Motion } from "./balance/motion.ts";
import { solveBalance } from "./balance/solve_balance.ts";
import { movingCoordinates } from "./balance/transfer.ts";
import { contactOrbit, hasRigidWalls } from "./contact_orbit.ts";
import type { OperatingPoint } from "./operating_point.ts";
import { distance, forceDistance, type Orbit, orbitOf, scalesOf } from "./orbit.ts";

/** For each period of the highest drive, to begin with. */
export const FEWEST_HARMONICS = 4;
export const MOST_HARMONICS = 256;
const MOST_UNKNOWNS = 1600;
/** A balance that has failed is tried with more harmonics only up to this size. */
const MOST_HOPEFUL_UNKNOWNS = 700;
/** The orbit is final when more harmonics move it by less than this share of its peak-to-peak. */
export const HARMONIC_TOLERANCE = 1e-3;
/** The error of rigid friction only halves when the harmonics double. */
const RIGID_TOLERANCE = 3e-3;
/** Kinks converge slowly, so this much is allowed when no more harmonics can be afforded. */
export const LAST_RESORT_TOLERANCE = 1e-2;
/** A stiff element's force converges later than its motion. Its peak-to-peak is held to this. */
export const FORCE_TOLERANCE = 1e-2;
/** Of two phases' harmonics, those above this share get neighbours, and those below this go. */
const LIVELY = 1e-3, NEGLIGIBLE = 5e-5;
/** Too few new harmonics would change nothing, so both shares fall until there is this share more. */
const FEW_MORE = 0.25;
const LOWERINGS = [1, 1 / 3, 1 / 10, 1 / 30];
/** An orbit this far from the seed does not seed the next one: it may be another altogether. */
const ASTRAY = 0.005;
/** Samples in a period: films are smooth, contacts are brief, and states and memories are stepped through. */
const FILM_SAMPLES = 32, KINKED_SAMPLES = 128, PATH_SAMPLES = 512;

export interface Found {
  readonly orbit: Orbit;
  /** How far the last harmonics added moved it, over its peak-to-peak. */
  readonly change: number;
  /** The same for the peak-to-peak of an element's force, if that is known. */
  readonly forceChange?: number;
}

export function latticeFor(model: ModalModel, orders: readonly Order[]): Lattice {
  if (orders.length === 0) return AT_REST;
  const least = model.elements.map(({ law }) =>
    law.hysteresis ? PATH_SAMPLES : isKinked(law) || law.states ? KINKED_SAMPLES : FILM_SAMPLES
  );
  return new Lattice(orders, Math.max(FILM_SAMPLES, ...least));
}

export function hasRigidFriction({ elements }: ModalModel): boolean {
  return elements.some(({ law }) => law.rigid === "friction");
}

export function toleranceFor(model: ModalModel): number {
  return hasRigidFriction(model) ? RIGID_TOLERANCE : HARMONIC_TOLERANCE;
}

export function isLinear(model: ModalModel): boolean {
  return model.joints.every((joint) => joint.linear);
}

export function fewestHarmonics(model: ModalModel, motion: Motion): number {
  const highest = Math.max(1, ...loadedOrders(motion).map(([k]) => k));
  return isLinear(model) ? highest : Math.max(FEWEST_HARMONICS, 2 * highest);
}

/** Whether a balance of this many harmonics can be solved in seconds. */
export function isAffordable(model: ModalModel, harmonics: number, most = MOST_UNKNOWNS): boolean {
  return harmonics <= MOST_HARMONICS &&
    2 * harmonics * movingCoordinates(model, "nonlinear").length <= most;
}

function distinct(orders: readonly Order[]): Order[] {
  return [...new Map(orders.map((order) => [orderKey(order), order])).values()];
}

/** The orders that are above this share of the peak-to-peak in some signal. */
function ordersAbove(signals: Signals, share: number): Order[] {
  const scales = scalesOf(signals);
  return signals.lattice.orders.filter((_, h) =>
    signals.series.some((series, i) => amplitudeOf(series, h) > share * scales[i])
  );
}

/**
 * Undefined if no harmonic that matters has a new neighbour.
 *
 * @param tried The orders of two phases that have had their chance.
 */
function moreOrders(latest: Signals, motion: Motion, tried: Set<number>): Order[] | undefined {
  if (motion.fundamentals.length === 1) return multiples(2 * latest.lattice.orders.length);
  const steps = diamond(2).flatMap(([k1, k2]) => [[k1, k2], [-k1, -k2]]);
  for (const factor of LOWERINGS) {
    const near = distinct(
      ordersAbove(latest, factor * LIVELY)
        .flatMap(([k1, k2]) => steps.map(([d1, d2]) => upright([k1 + d1, k2 + d2])))
        .filter((order) => order.some(Boolean) && !tried.has(orderKey(order))),
    );
    if (near.length <= FEW_MORE * latest.lattice.orders.length && factor !== LOWERINGS.at(-1)) {
      continue;
    }
    if (near.length === 0) return;
    return distinct([
      ...loadedOrders(motion),
      ...ordersAbove(latest, factor * NEGLIGIBLE),
      ...near,
    ]);
  }
}

function firstOrders(model: ModalModel, motion: Motion, seed: Signals): Order[] {
  if (motion.fundamentals.length < 2) {
    let count = motion.fundamentals.length * fewestHarmonics(model, motion);
    // With too few, the balance may lack this orbit altogether and slip to another.
    const needed = Math.max(0, ...ordersAbove(seed, LIVELY / 2).map(([k]) => k));
    while (
      count < needed && !isLinear(model) && isAffordable(model, 4 * count, MOST_HOPEFUL_UNKNOWNS)
    ) count *= 2;
    return multiples(count);
  }
  const more = isLinear(model) ? [] : [...diamond(2), ...ordersAbove(seed, LIVELY / 4)];
  return distinct([...loadedOrders(motion), ...more]);
}

/**
 * A body that no spring holds, such as a ring on a damper, is in balance wherever the seed has it.
 * Any other body comes straight back from there.
 */
function solveNear(equations: BalanceEquations, guess: Guess, seed: Signals): Orbit | undefined {
  const { converged, trial } = solveBalance(equations, equations.pack(guess));
  if (!converged) return;
  const orbit = orbitOf(equations, trial), scale = maxAbs(scalesOf(orbit));
  const offsets = seed.series.map(([mean], i) => mean - orbit.series[i][0]);
  if (guess.rigid !== undefined || maxAbs(offsets) <= HARMONIC_TOLERANCE * scale / 100) {
    return orbit;
  }
  const moves = equations.means.rigidMoves(offsets);
  if (moves.length === 0) return orbit;
  const rigid = moves.map((move, r) => orbit.guess.rigid![r] + move);
  const moved = solveBalance(equations, equations.pack({ ...orbit.guess, rigid }));
  return moved.converged ? orbitOf(equations, moved.trial) : orbit;
}

/**
 * The orbit near a seed, or why none was found. With no fundamental it is an equilibrium.
 *
 * @param seed Every station coordinate.
 */
export function findOrbit(
  model: ModalModel,
  point: OperatingPoint,
  motion: Motion,
  seed: Signals,
): Found | string {
  if (motion.fundamentals.length > 0 && hasRigidWalls(model)) {
    return contactOrbit(model, point, motion, seed);
  }
  const remembering = model.elements.find(({ law }) => law.hysteresis ?? law.states);
  if (motion.fundamentals.length > 1 && remembering) {
    return `The memory of ${quote(remembering.name)} cannot be balanced on two frequencies.`;
  }
  const first: Guess = { ...seed, fundamentals: motion.fundamentals }, tried = new Set<number>();
  let equations: BalanceEquations | undefined, coarser: Orbit | undefined;
  let fallback: Found | undefined;
  for (let orders = firstOrders(model, motion, seed);;) {
    const lattice = latticeFor(model, orders);
    equations = new BalanceEquations(model, point, { motion, lattice, reference: seed }, equations);
    const isNear = coarser !== undefined && distance(coarser, seed) < ASTRAY;
    const orbit = solveNear(equations, isNear ? coarser!.guess : first, seed);
    if (isLinear(model) || orders.length === 0) {
      return orbit ? { orbit, change: 0 } : "Harmonic balance did not converge.";
    }
    const change = orbit && coarser ? distance(orbit, coarser) : Infinity;
    const isNearlyDone = change <= toleranceFor(model);
    if (change <= LAST_RESORT_TOLERANCE) {
      const forceChange = forceDistance(orbit!, coarser!);
      fallback = { orbit: orbit!, change, forceChange };
      if (isNearlyDone && forceChange <= FORCE_TOLERANCE) return fallback;
    } else if (orbit) fallback = undefined;
    if (!orbit && fallback) return fallback;

    for (const order of orders) tried.add(orderKey(order));
    const series = seed.series.map((each) => lattice.adopt(each, seed.lattice));
    const more = moreOrders(orbit ?? { lattice, series }, motion, tried);
    if (orbit && more === undefined) return { orbit, change: 0 };
    const most = orbit && !isNearlyDone ? undefined : MOST_HOPEFUL_UNKNOWNS;
    if (more === undefined || !isAffordable(model, more.length, most)) {
      if (fallback) return fallback;
      return orbit
        ? `The orbit was still changing at ${orders.length} harmonics.`
        : `Harmonic balance did not converge with ${orders.length} harmonics.`;
    }
    [orders, coarser] = [more, orbit];
  }
}
