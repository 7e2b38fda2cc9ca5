// Pseudo-arclength continuation: a step along the tangent, then back to the branch across it.
import { brief, percent } from "../../model/wording.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { largestDifferences, Lattice, multiples } from "../../signal/lattice.ts";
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
import { distance, forceDistance, type Orbit, scalesOf } from "../orbit.ts";
import {
  type Aim,
  alongParameter,
  correct,
  flatten,
  lengthOf,
  type Metric,
  type Solution,
  unflatten,
  type Vector,
  weightsOf,
} from "./corrector.ts";
import type { Family, Shape } from "./family.ts";

/** A whole step changes the motion by this share of its size, and a free frequency by this. */
const MOTION_STEP = 0.1, FREQUENCY_STEP = 0.02;
/** The motion counts as at least this share of the largest on the branch so far. */
const LEAST_SIZE = 0.02;
/** A step is halved if it turns further than this cosine, or a channel jumps by this share. */
const STRAIGHT = 0.95, JUMP = 0.2;
/** A kink in a force law makes a corner in the branch, which a step this short may turn. */
const CORNER_STEP = 2 ** -6, SHORTEST_STEP = 2 ** -16;
/** A whole step is tried again after a point that took no more iterations than this. */
const EASY = 4;

/** A shorter step seldom helps an orbit that so many harmonics cannot resolve, and each try is slow. */
const MANY_HARMONICS = 64, MOST_EXHAUSTED = 4;

/** Rigid friction that sticks for part of a cycle converges so slowly that this is only warned of. */
const ROUGHEST_RIGID = 0.1;

export interface TraceOptions {
  /** A step changes the parameter by at most its range over this. */
  readonly points: number;
  /** For each cycle of the drive. By default they are added until the orbit stops changing. */
  readonly harmonics?: number;
  /** Whether the forces must stop changing too. */
  readonly hasForces?: boolean;
}

export interface Traced extends Solution {
  /** What was in force when it was found. */
  readonly harmonics: number;
  readonly metric: Metric;
  /** If the harmonics ran out: how far the last of them moved it, over its peak-to-peak. */
  readonly roughness?: number;
}

export class Tracer {
  readonly family: Family;
  readonly shape: Shape;
  readonly #options: TraceOptions;
  /** Those of the equations that are stepped. Twice as many give the answer. */
  #harmonics: number;
  /** The largest wave on the branch so far, or a guess at its size, m. */
  #size: number;
  #step = 0.25;
  /** Why each try that had too many harmonics to go on failed. */
  readonly #exhausted: string[] = [];

  constructor(
    family: Family,
    shape: Shape,
    options: TraceOptions,
    harmonics: number,
    size: number,
  ) {
    this.family = family;
    this.shape = shape;
    this.#options = options;
    this.#harmonics = options.harmonics
      ? options.harmonics * Math.max(1, shape.periods)
      : harmonics;
    this.#size = size;
  }

  #metricAt({ guess: { series, fundamentals } }: Vector): Metric {
    const { from, to } = this.family.sweep, wave = maxAbs(series.map((s) => maxAbs(s.subarray(1))));
    this.#size = Math.max(this.#size, wave);
    const size = Math.max(wave, LEAST_SIZE * this.#size),
      mean = maxAbs(series.map(([each]) => each));
    return {
      waves: MOTION_STEP * size || Infinity,
      means: MOTION_STEP * Math.max(size, mean) || Infinity,
      frequency: FREQUENCY_STEP * (fundamentals[0] ?? 1),
      value: Math.abs(to - from) / this.#options.points,
    };
  }

  /** The solution on a plane, with harmonics added until it stops changing; or why there is none. */
  #solve(aim: Omit<Aim, "harmonics" | "shape">, least = this.#harmonics): Traced | string {
    const { family, shape } = this, { metric } = aim;
    let harmonics = least, coarse = correct(family, { ...aim, shape, harmonics });
    if (coarse === undefined) return "Newton's method did not converge";
    const { model, motion } = coarse.orbit;
    if (this.#options.harmonics || isLinear(model) || motion.fundamentals.length === 0) {
      return { ...coarse, harmonics, metric };
    }
    const { iterations, alignment } = coarse, isRigid = hasRigidFriction(model);
    for (let change = Infinity;; harmonics *= 2) {
      const refined = (count: number): Solution | undefined =>
        correct(family, { ...aim, shape, harmonics: count, from: coarse!, ahead: 0 });
      // Newton's method can stall on a kink that a slightly different balance does not have.
      const fine = isAffordable(model, 2 * harmonics) && !(isRigid && harmonics > MANY_HARMONICS)
        ? refined(2 * harmonics) ?? (hasKinks(model) ? refined(2 * harmonics - 2) : undefined)
        : undefined;
      if (fine === undefined) {
        if (change <= (isRigid ? ROUGHEST_RIGID : LAST_RESORT_TOLERANCE)) {
          return {
            ...coarse,
            iterations,
            alignment,
            harmonics: harmonics / 2,
            metric,
            roughness: change,
          };
        }
        const last = change < Infinity ? `, having moved by ${percent(change)}` : "";
        const why = `the orbit could not be refined beyond ${harmonics} harmonics${last}`;
        if (harmonics >= MANY_HARMONICS) this.#exhausted.push(why);
        return why;
      }
      change = distance(fine.orbit, coarse.orbit);
      const forceChange = this.#options.hasForces ? forceDistance(fine.orbit, coarse.orbit) : 0;
      if (change <= toleranceFor(model) && forceChange <= FORCE_TOLERANCE) {
        return { ...fine, iterations, alignment, harmonics, metric };
      }
      coarse = fine;
    }
  }

  /** At a value of the parameter, from a guess that is near. */
  fixed(from: Vector, value: number, sense: number): Traced | string {
    const metric = this.#metricAt(from), normal = alongParameter(from.guess, sense * metric.value);
    const found = this.#solve({ metric, from: { guess: from.guess, value }, normal, ahead: 0 });
    if (typeof found === "string") return found;
    this.#size = Math.max(this.#size, found.orbit.least ?? 0);
    // A motion that grows from nothing has no size of its own yet.
    const slope = maxAbs(found.tangent.guess.series.map(maxAbs)) / Math.abs(found.tangent.value);
    if (this.#size === 0) this.#size = slope * metric.value * this.#options.points;
    return { ...found, value };
  }

  /** The point of the branch at a share of the way between two near ones. */
  between(a: Traced, b: Traced, share: number): Traced | undefined {
    const harmonics = Math.max(a.harmonics, b.harmonics);
    const equations = this.family.equations(a.value, this.shape, 2 * harmonics, a.guess);
    const start = flatten(equations, a),
      chord = flatten(equations, b).map((end, i) => end - start[i]);
    const aim = { metric: b.metric, from: a, normal: unflatten(equations, chord), ahead: share };
    const found = this.#solve(aim, harmonics);
    return typeof found === "string" ? undefined : found;
  }

  /** Sampled rigid friction makes a jagged branch, whose tangent is no guide while it goes one way. */
  #straightOn(
    last: Vector & { tangent: Vector; orbit?: Orbit },
    low: number,
    high: number,
  ): Traced | undefined {
    if (!last.orbit || !hasRigidFriction(last.orbit.model)) return;
    const sense = Math.sign(last.tangent.value), whole = this.#metricAt(last).value;
    for (
      let step = this.#step;
      step >= CORNER_STEP && this.#exhausted.length < MOST_EXHAUSTED;
      step /= 2
    ) {
      const found = this.fixed(
        last,
        Math.max(low, Math.min(high, last.value + sense * step * whole)),
        sense,
      );
      if (typeof found === "string" || !this.#isSmooth(last.orbit, found, false)) continue;
      this.#step = Math.min(1, 2 * step);
      this.#harmonics = this.#harmonicsAfter(found);
      return found;
    }
  }

  /** The next point, or why the branch ends here. It stops exactly on an end of the range. */
  next(last: Vector & { tangent: Vector; orbit?: Orbit }): Traced | string {
    const { from, to } = this.family.sweep, [low, high] = [Math.min(from, to), Math.max(from, to)];
    const straight = this.#straightOn(last, low, high), metric = this.#metricAt(last);
    if (straight !== undefined) return straight;
    const equations = this.family.equations(last.value, this.shape, this.#harmonics, last.guess);
    const length = lengthOf(flatten(equations, last.tangent), weightsOf(equations, metric));
    let why = this.#exhausted.at(-1);
    for (
      ;
      this.#step >= SHORTEST_STEP && this.#exhausted.length < MOST_EXHAUSTED;
      this.#step /= 2
    ) {
      const ahead = this.#step / length, reached = last.value + ahead * last.tangent.value;
      let found = reached > low && reached < high
        ? this.#solve({ metric, from: last, normal: last.tangent, ahead })
        : undefined;
      const beyond = typeof found === "object" ? found.value : reached;
      if (beyond <= low || beyond >= high) {
        found = this.fixed(last, beyond <= low ? low : high, beyond <= low ? -1 : 1);
      }
      if (typeof found !== "object") why = found ?? "it has no direction there";
      else if (this.#isSmooth(last.orbit, found, reached > low && reached < high)) {
        if (found.iterations <= EASY) this.#step = Math.min(1, 2 * this.#step);
        this.#harmonics = this.#harmonicsAfter(found);
        return found;
      } else why = "it jumps";
    }
    return `The branch was lost at ${brief(last.value, 6)}: ${why}.${
      this.#exhausted.length > 0 ? " Give --harmonics for a rougher curve." : ""
    }`;
  }

  #isSmooth(before: Orbit | undefined, { orbit, alignment }: Traced, onPlane: boolean): boolean {
    if (before === undefined) return true;
    const jump = maxAbs(largestDifferences(waves(orbit), waves(before)));
    const size = Math.max(maxAbs(scalesOf(orbit)) / 2, LEAST_SIZE * this.#size);
    const isStraight = !onPlane || alignment >= STRAIGHT || this.#step <= CORNER_STEP;
    return isStraight && (jump <= JUMP * size || this.#step <= SHORTEST_STEP);
  }

  /** Half as many will do again if the orbit has next to nothing above them. */
  #harmonicsAfter({ orbit, harmonics }: Traced): number {
    const fewer = harmonics / 2;
    if (this.#options.harmonics || fewer < fewestHarmonics(orbit.model, orbit.motion)) {
      return harmonics;
    }
    const lattice = new Lattice(multiples(fewer));
    const series = orbit.series.map((each) => lattice.adopt(each, orbit.lattice));
    return distance(orbit, { lattice, series }) < HARMONIC_TOLERANCE / 4
      ? Math.floor(fewer)
      : harmonics;
  }
}

function waves({ lattice, series }: Orbit) {
  return { lattice, series: series.map((each) => each.with(0, 0)) };
}
