// One branch from end to end. What goes in and what comes out is plain data, so any thread can do it.
import { shaftLength, SMALL_MOTION } from "../../model/places.ts";
import { brief, percent, spanOf } from "../../model/wording.ts";
import { maxAbs, peakToPeak } from "../../numerics/vectors.ts";
import { amplitudeOf, largestWave, type Signals } from "../../signal/lattice.ts";
import type { Sampling } from "../contact_orbit.ts";
import { fewestHarmonics, isLinear } from "../find_orbit.ts";
import { rangeWarnings } from "../orbit_channels.ts";
import {
  leadingMultipliers,
  type Multiplier,
  periodOf,
  withoutNeutral,
} from "../stability/floquet.ts";
import { type BranchPoint, branchPoint, samplerOf } from "./branch_point.ts";
import { departure, firstGuess, type Junction, seenFromBranch } from "./departure.ts";
import { Family, type Sweep } from "./family.ts";
import { type Marked, withMarks } from "./marks.ts";
import { guessOf, motionOf, store, type StoredOrbit } from "./stored_orbit.ts";
import type { Failure, Traced } from "./refine.ts";
import { type TraceOptions, Tracer } from "./tracer.ts";
import { isAgainstWalls, sweepWalls } from "./wall_sweep.ts";

/** A branch may have this many times the points asked for, or this many if that is more. */
const MOST_POINTS_FACTOR = 10, MOST_POINTS = 2000;
/** A branch has come back to a junction when it is this near it, in its motion and the range. */
const REJOINED = 0.05;
/** Two solutions for one equilibrium differ by less than this share. */
const SAME_MEAN = 1e-5;
/** Motion under this share of the least that counts has no peaks. */
const STILL = 1e-3;
/** A multiplier this near 1 is undecided, within this share of the range from a junction. */
const UNDECIDED = 3e-3, BESIDE = 0.01;

export interface FollowOptions extends TraceOptions {
  /** The first is the one whose peaks are marked. */
  readonly channels: readonly string[];
  /** Multipliers see the motion that a march at this rate would, Hz. Without it there are none. */
  readonly stabilityRate?: number;
  /** For rigid walls. By default instants are added until the orbit stops changing. */
  readonly sampling?: Sampling;
}

export interface Job {
  readonly sweep: Sweep;
  readonly options: FollowOptions;
  /** The junctions of one branch, and the one to leave from. Without them it is the first branch. */
  readonly junctions?: readonly Junction[];
  readonly leaving?: number;
  /** Where another branch has ended on this one's start. If that is the same orbit, nothing is done. */
  readonly reached?: StoredOrbit;
}

/** Told of each orbit that is found, and of each whose multipliers are. */
export type Progress = (stage: "orbit" | "stability", value: number) => void;

export interface Followed {
  readonly points: readonly BranchPoint[];
  readonly junctions: readonly Junction[];
  /** The job's junction at which it ended, if it did. */
  readonly rejoined?: number;
  /** Why it is not whole, if it is not. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
}

/** How far apart two motions are if phases do not count, m. */
function unlikeness(a: Signals, b: Signals): number {
  return maxAbs(b.series.map((series, i) => {
    const other = a.lattice.adopt(series, b.lattice), own = a.series[i];
    const gaps = a.lattice.orders.map((_, h) => amplitudeOf(own, h) - amplitudeOf(other, h));
    return Math.hypot(own[0] - other[0], ...gaps);
  }));
}

function isAlike(a: Signals, b: Signals): boolean {
  return unlikeness(a, b) <= REJOINED * largestWave(a) + SAME_MEAN * maxAbs(a.series.map(maxAbs));
}

/** The junction of the branch's own kind that the point is at, or -1. */
function junctionAt(
  { sweep, junctions = [], leaving = 0 }: Job,
  point: Traced,
  points: readonly Traced[],
): number {
  const size = maxAbs(points.map(({ metric }) => 10 * metric.waves));
  const gaps = junctions.map((junction) =>
    junction.mark === junctions[leaving].mark &&
      unlikeness(point.guess, seenFromBranch(junction)) < 2 * REJOINED * size
      ? Math.abs(junction.value - point.value) / Math.abs(sweep.to - sweep.from)
      : Infinity
  );
  return Math.min(...gaps) < REJOINED ? gaps.indexOf(Math.min(...gaps)) : -1;
}

/** A branch that meets another turns back there, as it would at a fold. */
function rejoinedAt(job: Job, points: readonly Traced[]): number {
  const [a, b, c] = points.slice(-3);
  return points.length < 5 || (b.value - a.value) * (c.value - b.value) > 0
    ? -1
    : junctionAt(job, b, points);
}

/** Beside a junction a multiplier is too near 1 to say on which side, so those points are left out. */
function clearOfJunctions(
  { sweep, junctions, leaving }: Job,
  rejoined: number,
  points: Marked[],
): Marked[] {
  const isClearOf = (junction?: Junction) => ({ value, multipliers = [] }: Marked): boolean =>
    junction === undefined ||
    Math.abs(value - junction.value) > BESIDE * Math.abs(sweep.to - sweep.from) ||
    multipliers.every(({ re, im }) => Math.hypot(re - 1, im) > UNDECIDED);
  const first = points.findIndex(isClearOf(junctions?.[leaving!]));
  const last = points.findLastIndex(isClearOf(junctions?.[rejoined]));
  return first < 0
    ? points
    : points.slice(first, last + 1).map((point, place) => ({ ...point, place }));
}

/** Why the theory no longer holds, if it does not. */
function largeMotion({ value, orbit }: Traced): string | undefined {
  const length = maxAbs(orbit.model.machine.rotors.map(shaftLength));

  if (!(length > 0 && largestWave(orbit) > SMALL_MOTION * length)) return;
  return `A branch ends at ${brief(value, 6)}, where the vibration passes ${
    percent(SMALL_MOTION)
  } of ` +
    "the rotor's length and the theory of small motion fails. Add damping, or lower the unbalance.";
}

function* roughness(traced: readonly Traced[]): Generator<string> {
  const rough = traced.filter(({ isRough }) => isRough);
  const values = rough.map(({ value }) => value);
  if (values.length === 0) return;
  const change = percent(maxAbs(rough.map(({ change }) => change)));
  yield `The harmonics ran out at ${
    spanOf(values)
  }, and the last of them moved the orbit by up to ` +
    `${change}. Confirm forces, stability and marks there by a march.`;
}

function start(family: Family, { options, junctions, leaving }: Job): [Tracer, Traced | Failure] {
  const { from, to } = family.sweep, { model, forced } = family.at(from);
  if (junctions !== undefined) {
    const { shape, size, firstStep, ...leaves } = departure(family, junctions[leaving!]);
    const harmonics = fewestHarmonics(model, motionOf(forced, shape));
    const tracer = new Tracer(
      family,
      shape,
      options,
      Math.max(harmonics, leaves.guess.lattice.orders.length),
      size,
    );
    return [tracer, tracer.next(leaves, firstStep)];
  }
  const shape = { periods: family.isForced ? 1 : 0, hz: 0 },
    guess = firstGuess(family, options.harmonics);
  const tracer = new Tracer(family, shape, options, fewestHarmonics(model, forced), 0);
  const first = guess
    ? tracer.fixed({ guess, value: from }, from, Math.sign(to - from))
    : { why: "Newton's method did not converge" };
  const remedy = "Start where the motion is smaller, or from the other end.";
  return [
    tracer,
    "why" in first
      ? { why: `There is no orbit to start from at ${from}: ${first.why}. ${remedy}` }
      : first,
  ];
}

function trace(family: Family, job: Job, progress?: Progress): Followed {
  const { options, sweep: { from, to } } = job, traced: Traced[] = [], problems: string[] = [];
  const most = Math.max(MOST_POINTS, MOST_POINTS_FACTOR * options.points);
  let [tracer, next] = start(family, job), rejoined = -1, limit: string | undefined;
  if (job.reached && !("why" in next) && isAlike(next.guess, guessOf(job.reached))) {
    return { points: [], junctions: [], problems, warnings: [] };
  }
  for (; !("why" in next); next = tracer.next(next)) {
    if ((limit = largeMotion(next)) !== undefined) break;
    traced.push(next);
    progress?.("orbit", next.value);
    rejoined = rejoinedAt(job, traced);
    if (rejoined >= 0) traced.pop();
    if (rejoined >= 0 || (traced.length > 1 && (next.value === from || next.value === to))) break;
    if (traced.length < most) continue;
    problems.push(`The branch was cut off at ${brief(next.value, 6)}, after ${most} points.`);
    break;
  }
  if ("why" in next) {
    if (traced.length >= 5) rejoined = junctionAt(job, traced.at(-1)!, traced);
    if (rejoined < 0) problems.push(next.why);
  }

  const { periods } = tracer.shape;
  const leadingOf = ({ orbit, value }: Traced): Multiplier[] | undefined => {
    if (options.stabilityRate === undefined) return;
    progress?.("stability", value);
    return leadingMultipliers(orbit, options.stabilityRate);
  };
  const multipliersOf = (point: Traced) => withoutNeutral(leadingOf(point));
  const points = clearOfJunctions(
    job,
    rejoined,
    traced.map((point, place) => ({ ...point, place, multipliers: leadingOf(point) })),
  ).map((point) => ({ ...point, multipliers: withoutNeutral(point.multipliers) }));
  const marked = withMarks(
    { tracer, points, multipliersOf },
    ({ orbit }) => {
      const isStuck = largestWave(orbit) < STILL * (orbit.least ?? 0);
      return isStuck ? 0 : peakToPeak(samplerOf(orbit)(options.channels[0]));
    },
  );
  const junctions = marked.flatMap(({ value, mark, critical, orbit }): Junction[] =>
    critical && !isLinear(orbit.model) && mark !== "torus" && mark !== "fold" &&
      (mark !== "branch-point" || orbit.lattice.terms > 1)
      ? [{
        value,
        mark: mark!,
        critical,
        orbit: store(orbit, periods),
        period: periodOf(orbit, options.stabilityRate!),
      }]
      : []
  );
  return {
    points: marked.map((point) => branchPoint(point, periods, options.channels)),
    junctions,
    rejoined: rejoined < 0 ? undefined : rejoined,
    problems,
    warnings: [
      ...limit ? [limit] : [],
      ...roughness(traced),
      ...traced.flatMap(({ orbit }) => rangeWarnings(orbit)),
    ],
  };
}

export function follow(job: Job, progress?: Progress): Followed {
  const family = new Family(job.sweep);
  return isAgainstWalls(family)
    ? sweepWalls(family, job.options, progress)
    : trace(family, job, progress);
}
