// Finds the folds, the peaks and the changes of stability between the points of a branch.
import { modulus } from "../../numerics/arnoldi.ts";
import { findPeak } from "../../numerics/root.ts";
import { isUnstable, type Multiplier } from "../stability/floquet.ts";
import type { Mark } from "./branch_point.ts";
import type { Traced } from "./refine.ts";
import type { Tracer } from "./tracer.ts";

/** Each shrinks the bracket of an extreme by 0.62, or that of a change of stability by 0.5. */
const GOLDEN_STEPS = 12, BISECTIONS = 10;
/** A peak stands this share above its neighbours. Less may be a change in the harmonics. */
const PROMINENCE = 1e-5;

/** Beside a multiplier above the first, the rest are lost. One above the second has not just crossed. */
const WILD = 1e3, CROSSING = 1.05;

export interface Marked extends Traced {
  readonly multipliers?: readonly Multiplier[];
  readonly mark?: Mark;
  /** The multiplier that crosses the unit circle there. */
  readonly critical?: Multiplier;
  /** Where it lies along the branch, in points from the first. */
  readonly place: number;
}

export interface Survey {
  readonly tracer: Tracer;
  readonly points: readonly Marked[];
  multipliersOf(point: Traced): Multiplier[] | undefined;
}

function pointAt({ tracer, points }: Survey, place: number): Marked | undefined {
  const i = Math.floor(place), found = tracer.between(points[i], points[i + 1], place - i);
  return found && { ...found, place };
}

/** Each point at which `height` is above both its neighbours, moved to the very top. */
function* summits(
  survey: Survey,
  height: (point: Traced) => number,
  margin: number,
): Generator<Marked> {
  const { points } = survey, heights = points.map(height);
  for (let i = 1; i + 1 < points.length; i++) {
    const above = [heights[i] - heights[i - 1], heights[i] - heights[i + 1]];
    if (above[0] <= 0 || above[1] < 0 || Math.max(...above) <= margin * Math.abs(heights[i])) {
      continue;
    }
    const tried = new Map<number, Marked | undefined>([[i, points[i]]]);
    const heightAt = (place: number): number => {
      const trial = tried.set(place, pointAt(survey, place)).get(place);
      return trial ? height(trial) : -Infinity;
    };
    const top = findPeak(heightAt, [i - 1, i, i + 1], heights[i], (_, n) => n === GOLDEN_STEPS);
    const best = tried.get(top)!;
    yield { ...best, multipliers: survey.multipliersOf(best) };
  }
}

function unstableCount({ multipliers }: Marked): number | undefined {
  return multipliers?.filter(isUnstable).length;
}

function markOf({ orbit }: Marked, { re, im }: Multiplier): Mark {
  if (im === 0 && re > 0) return "branch-point";
  if (orbit.motion.fundamentals.length === 0) return "hopf";
  return im === 0 ? "period-doubling" : "torus";
}

/** The first change in the number of unstable multipliers after `a`, and then any more before `b`. */
function* crossings(survey: Survey, a: Marked, b: Marked): Generator<Marked> {
  if (a.multipliers === undefined || b.multipliers === undefined) return;
  if (unstableCount(a) === unstableCount(b)) return;
  const isWild = [a, b].some(({ multipliers }) =>
    multipliers!.some((each) => modulus(each) > WILD)
  );
  if (isWild && unstableCount(a)! * unstableCount(b)! > 0) return;
  let before = a, after = b;
  for (let step = 0; step < BISECTIONS; step++) {
    // The very middle may be the singular point itself.
    const point = pointAt(survey, (before.place + after.place) / 2) ??
      pointAt(survey, 0.6 * before.place + 0.4 * after.place);
    const middle = point && { ...point, multipliers: survey.multipliersOf(point) };
    if (middle?.multipliers === undefined) break;
    if (unstableCount(middle) === unstableCount(a)) before = middle;
    else after = middle;
  }
  const [calm, worse] = [before, after].sort((p, q) => unstableCount(p)! - unstableCount(q)!);
  const critical = worse.multipliers!.filter(isUnstable).reduce((p, q) =>
    modulus(q) < modulus(p) ? q : p
  );
  if (unstableCount(calm) === 0 || modulus(critical) < CROSSING) {
    // A small fold can hide between two points, but the branch lies beyond them both there.
    const mark = markOf(calm, critical);
    const isTurn = (calm.value - a.value) * (calm.value - b.value) > 0 ||
      a.tangent.value * b.tangent.value < 0;
    yield { ...calm, critical, mark: mark === "branch-point" && isTurn ? "fold" : mark };
  }
  if (after !== b) yield* crossings(survey, after, b);
}

/** The points with the marked ones among them. `amplitude` is what peaks. */
export function withMarks(survey: Survey, amplitude: (point: Traced) => number): Marked[] {
  const { points } = survey, as = (mark: Mark) => (point: Marked): Marked => ({ ...point, mark });
  const folds = [1, -1].flatMap((sense) => [...summits(survey, ({ value }) => sense * value, 0)]);
  // At a fold, too, a multiplier passes 1.
  const changes = points.slice(1).flatMap((point, i) => [...crossings(survey, points[i], point)])
    .filter(({ mark, place }) =>
      (mark !== "branch-point" && mark !== "fold") ||
      folds.every((f) => Math.abs(f.place - place) > 1)
    );
  const marked = [
    ...folds.map(as("fold")),
    ...changes,
    ...summits(survey, amplitude, PROMINENCE).map(as("peak")),
  ];
  const plain = points.filter(({ place }) => marked.every((each) => each.place !== place));
  return [...plain, ...marked].sort((a, b) => a.place - b.place);
}
