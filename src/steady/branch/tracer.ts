// Pseudo-arclength continuation: a step along the branch, then back to it across that step.
import { brief } from "../../model/wording.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import {
  amplitudeOf,
  largestDifferences,
  largestWave,
  type Signals,
} from "../../signal/lattice.ts";
import { hasKinks } from "../../structure/modal_model.ts";
import { fewestHarmonics, hasRigidFriction, isAffordable } from "../find_orbit.ts";
import { type Orbit, scalesOf } from "../orbit.ts";
import {
  type Aim,
  alongParameter,
  flatten,
  lengthOf,
  type Metric,
  unflatten,
  type Vector,
  weightsOf,
} from "./corrector.ts";
import type { Parametrised, Shape } from "./family.ts";
import { type Accuracy, type Failure, harmonicsAfter, refine, type Traced } from "./refine.ts";

/** A whole step changes the motion by this share of its size, and a free frequency by this. */
const MOTION_STEP = 0.1, FREQUENCY_STEP = 0.02;
/** The motion counts as at least this share of the largest on the branch so far. */
const LEAST_SIZE = 0.02;
/** A step is halved if it turns further than this cosine, or a channel jumps by this share. */
const STRAIGHT = 0.95, JUMP = 0.2;
/** The same cosine between two chords, and one so low that the step has gone back on its tracks. */
const FAIRLY_STRAIGHT = 0.8, BACKWARDS = -0.99;
/** A kink in a force law makes a corner in the branch, which a step this short may turn. */
const CORNER_STEP = 2 ** -6, SHORTEST_STEP = 2 ** -14;
/** Where rigid friction begins to stick the motion falls steeply, and a step this short may jump. */
const STICKING_STEP = 2 ** -3;
/** A corner is rounded by changing the size of the motion by this many steps. */
const ROUND_CORNER = 0.1;
/** A second try has at least this many harmonics, as too few may have a fold of their own nearby. */
const CAREFUL_HARMONICS = 32;
/** The step doubles after a point of no more iterations than this, or after this many good steps. */
const EASY = 4;
/** A shorter step seldom helps an orbit that many harmonics cannot resolve, and each try is slow. */
const MOST_EXHAUSTED = 4;

/** Waves under this share of a step are round-off. */
const VANISHED = 1e-4;

export interface TraceOptions extends Accuracy {
  /** A step changes the parameter by at most its range over this. */
  readonly points: number;
}

/** A point of a branch, or where one is to begin. */
export type Foothold = Vector & { readonly tangent: Vector; readonly orbit?: Orbit };

/** A step, and any further test of its having kept to the branch. */
type Try = [Traced | Failure, ((found: Traced) => boolean)?];

function waves({ lattice, series }: Signals): Signals {
  return { lattice, series: series.map((each) => each.with(0, 0)) };
}

/** The `size` for which a whole step changes a small motion by this much, m. */
export function sizeForStep(step: number): number {
  return step / (MOTION_STEP * LEAST_SIZE);
}

export class Tracer {
  readonly family: Parametrised;
  readonly shape: Shape;
  readonly #options: TraceOptions;
  /** Those of the equations that are stepped. */
  #harmonics: number;
  /** The largest wave on the branch so far, or a guess at its size, m. */
  #size: number;
  #step = 0.25;
  /** The point before the last. */
  #before: Foothold | undefined;
  #exhausted = 0;
  /** How many steps in a row were not halved. */
  #alike = 0;

  constructor(
    family: Parametrised,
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
    const { from, to } = this.family.sweep, wave = largestWave({ series });
    this.#size = Math.max(this.#size, wave);
    const size = Math.max(wave, LEAST_SIZE * this.#size);
    const mean = maxAbs(series.map(([each]) => each));
    return {
      waves: MOTION_STEP * size || Infinity,
      means: MOTION_STEP * Math.max(size, mean) || Infinity,
      frequency: FREQUENCY_STEP * (fundamentals[0] ?? 1),
      value: Math.abs(to - from) / this.#options.points,
    };
  }

  #solve(aim: Omit<Aim, "harmonics" | "shape">, harmonics = this.#harmonics): Traced | Failure {
    return refine(this.family, { ...aim, shape: this.shape, harmonics }, this.#options);
  }

  /** At a value of the parameter, from a guess that is near. */
  fixed(from: Vector, value: number, sense: number): Traced | Failure {
    const metric = this.#metricAt(from), normal = alongParameter(from.guess, sense * metric.value);
    const found = this.#solve({ metric, from: { guess: from.guess, value }, normal, ahead: 0 });
    if ("why" in found) return found;
    this.#size = Math.max(this.#size, found.orbit.least ?? 0);
    // A motion that grows from nothing has no size of its own yet.
    const slope = maxAbs(found.tangent.guess.series.map(maxAbs)) / Math.abs(found.tangent.value);
    if (this.#size === 0) this.#size = slope * metric.value * this.#options.points;
    return { ...found, value };
  }

  #chord(a: Vector, b: Vector, harmonics: number): Vector {
    const equations = this.family.equations(a.value, this.shape, 2 * harmonics, a.guess);
    const start = flatten(equations, a);
    return unflatten(equations, flatten(equations, b).map((end, i) => end - start[i]));
  }

  /** The point of the branch at a share of the way between two near ones. */
  between(a: Traced, b: Traced, share: number): Traced | undefined {
    const harmonics = Math.max(a.harmonics, b.harmonics), normal = this.#chord(a, b, harmonics);
    const found = this.#solve({ metric: b.metric, from: a, normal, ahead: share }, harmonics);
    return "why" in found ? undefined : found;
  }

  /** A step of some length from the last point, which stops exactly on an end of the range. */
  #stepAlong(last: Foothold, normal: Vector, length: number, harmonics?: number): Traced | Failure {
    const { from, to } = this.family.sweep, [low, high] = [Math.min(from, to), Math.max(from, to)];
    const metric = this.#metricAt(last);
    const equations = this.family.equations(last.value, this.shape, this.#harmonics, last.guess);
    const ahead = length / lengthOf(flatten(equations, normal), weightsOf(equations, metric));
    let value = last.value + ahead * normal.value;
    if (!Number.isFinite(value)) return { why: "it has no direction there" };
    if ((value > low && value < high) || normal.value === 0) {
      const found = this.#solve({ metric, from: last, normal, ahead }, harmonics);
      if ("why" in found || (found.value > low && found.value < high)) return found;
      value = found.value;
    }
    const end = value <= low ? this.fixed(last, low, -1) : this.fixed(last, high, 1);
    return "why" in end ? end : { ...end, alignment: 1 };
  }

  /** The cosine of the angle between the last step and one from `last` to `next`. */
  #turn(last: Foothold, next: Traced): number {
    if (this.#before?.orbit === undefined) return 1;
    const equations = this.family.equations(last.value, this.shape, this.#harmonics, last.guess);
    const weights = weightsOf(equations, next.metric);
    const [a, b, c] = [this.#before, last, next].map((point) => flatten(equations, point));
    const [first, second] = [b.map((v, i) => v - a[i]), c.map((v, i) => v - b[i])];
    return dot(first.map((v, i) => v * weights[i]), second) /
      (lengthOf(first, weights) * lengthOf(second, weights));
  }

  /** The ways to take a step of the present length. */
  *#tries(last: Foothold): Generator<Try> {
    const step = this.#step, isShort = step <= CORNER_STEP, { orbit } = last;
    if (orbit !== undefined && hasRigidFriction(orbit.model)) {
      if (!isShort) return yield* this.#straightOn(last, orbit);
      if (orbit.model.elements.every(({ law }) => law.linear || law.rigid)) return;
    }
    yield [
      this.#stepAlong(last, last.tangent, step),
      (found) => (isShort || found.alignment >= STRAIGHT) && this.#turn(last, found) > BACKWARDS,
    ];
    if (orbit && this.#before?.orbit && (isShort || hasKinks(orbit.model))) {
      yield* this.#pastKinks(this.#before, last, orbit);
    }
  }

  /** Rigid friction's branch is so jagged that a tangent may point back, and alone it has no fold. */
  *#straightOn(last: Foothold, { model, motion }: Orbit): Generator<Try> {
    const sense = Math.sign(this.#before ? last.value - this.#before.value : last.tangent.value);
    const onward = alongParameter(last.guess, sense);
    yield [this.#stepAlong(last, onward, this.#step)];
    if (this.#step > STICKING_STEP) return;
    // Newton's method stalls at odd values, which a longer step from few harmonics passes.
    const harmonics = this.#options.harmonics ? undefined : fewestHarmonics(model, motion);
    yield [this.#stepAlong(last, onward, this.#step / STICKING_STEP, harmonics)];
  }

  /** Sampled kinks make a jagged branch, whose tangent is a worse guide than the way it has come. */
  *#pastKinks(before: Foothold, last: Foothold, { model }: Orbit): Generator<Try> {
    const step = this.#step, isShort = step <= CORNER_STEP;
    const isCareful = !this.#options.harmonics && !hasRigidFriction(model) &&
      isAffordable(model, 4 * CAREFUL_HARMONICS);
    const harmonics = Math.max(this.#harmonics, isCareful ? CAREFUL_HARMONICS : 0);
    yield [
      this.#stepAlong(last, this.#chord(before, last, harmonics), step, harmonics),
      (found) => this.#turn(last, found) >= (isShort ? 0 : FAIRLY_STRAIGHT),
    ];
    if (!isShort || last.guess.lattice.terms === 1) return;

    // Where a contact begins, the branch may turn right round, but the motion goes on growing.
    const [was, is] = [before, last].map(({ guess }) =>
      Math.hypot(...waves(guess).series.flatMap((s) => [...s]))
    );
    const { guess } = alongParameter(last.guess, 0);
    const series = waves(last.guess).series.map((each) => each.map((v) => is > was ? v : -v));
    const length = ROUND_CORNER * Math.sqrt(step / CORNER_STEP);
    yield [
      this.#stepAlong(last, { guess: { ...guess, series }, value: 0 }, length, harmonics),
    ];
  }

  /** The next point, or why the branch ends here. */
  next(last: Foothold, firstStep = this.#step): Traced | Failure {
    let why = "";
    for (this.#step = firstStep; this.#step >= SHORTEST_STEP; this.#step /= 2) {
      for (const [found, isOnCourse = () => true] of this.#tries(last)) {
        if ("why" in found) {
          why = found.why;
          if (found.isExhausted && ++this.#exhausted >= MOST_EXHAUSTED) {
            return this.#lost(last, why, " Give --harmonics for a rougher curve.");
          }
        } else if (isOnCourse(found) && !this.#jumps(last, found) && !this.#isOnParent(found)) {
          this.#alike = this.#step === firstStep ? this.#alike + 1 : 0;
          const isEasy = found.iterations <= EASY || hasKinks(found.orbit.model) ||
            this.#alike >= EASY;
          this.#step = Math.min(1, isEasy ? 2 * this.#step : this.#step);
          if (!this.#options.harmonics) this.#harmonics = harmonicsAfter(found);
          this.#before = last;
          return found;
        } else why = "it jumps";
      }
    }
    return this.#lost(last, why);
  }

  /** Whether a subharmonic or a self-excited orbit has lost all that set it apart. */
  #isOnParent({ guess: { series, lattice }, metric }: Traced): boolean {
    const { periods, hz } = this.shape;
    if (periods === 1 || hz === 0) return false;
    const own = lattice.orders.flatMap(([k], h) =>
      periods > 0 && k % 2 === 0 ? [] : series.map((each) => amplitudeOf(each, h))
    );
    return maxAbs(own) < VANISHED * metric.waves;
  }

  #lost({ value }: Vector, cause: string, remedy = ""): Failure {
    return { why: `The branch was lost at ${brief(value, 6)}: ${cause}.${remedy}`, cause };
  }

  #jumps({ orbit: before }: Foothold, { orbit }: Traced): boolean {
    if (before === undefined) return false;
    if (this.#step <= (hasRigidFriction(orbit.model) ? STICKING_STEP : SHORTEST_STEP)) return false;
    const size = Math.max(maxAbs(scalesOf(orbit)) / 2, LEAST_SIZE * this.#size, orbit.least ?? 0);
    return maxAbs(largestDifferences(waves(orbit), waves(before))) > JUMP * size;
  }
}
