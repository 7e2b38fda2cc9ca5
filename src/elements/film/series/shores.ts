// The places at which a film's pressure changes its form, as power series.
//
// The force is stationary in each of them, as nothing jumps there. So places that are right to
// degree m give a force that is right to degree 2 m + 1, and each of Newton's steps does as much
// for the places. Only the last pass needs the whole series.
import { Series } from "../../../numerics/series.ts";
import type { ArcGrid } from "../arc_grid.ts";
import { EX, type Extent, EY } from "../pad.ts";
import { elementShares, type Feature, MovingGrid } from "./moving_grid.ts";

export const TURN = 2 * Math.PI;
/** The step that is taken as Newton's last at rest, rad. */
const SETTLED = 1e-5;
const MOST_STEPS = 20;

export const UNSETTLED = "a cavity in its film is just forming, or just reaching the edge of a " +
  "pad; change the speed a little";

/** A pad's two ends, rad. A ring's are anywhere. */
export function endsOf(extent: Extent, state: readonly Series[]): [Series, Series] {
  const ex = state[EX], isArc = typeof extent === "object";
  const start = extent === "fromThickest"
    ? state[EY].atan2(ex).plus(Math.PI)
    : ex.constant(isArc ? extent.start : 0);
  return [start, start.plus(isArc ? extent.span : TURN)];
}

/** The angles of a grid's cells, rising from the first that lies past `start`. */
export function cellAngles({ cells: { nx, ny } }: ArcGrid, start: number): number[] {
  let last = start;
  return Array.from(nx, (x, i) => last += ((Math.atan2(ny[i], x) - last) % TURN + TURN) % TURN);
}

/** A run of stretches, which is a whole pad or one wet part of it. */
export interface Run {
  /** Their ends, rad. Those that are to be found are numbers: first guesses. */
  readonly ends: readonly (Series | number)[];
  /** If so, the last end follows the first. */
  readonly closed: boolean;
  /** Other than the thinnest film. */
  readonly features: readonly Feature[];
  /** Set if the nodes may not resolve the pressure at an end. They must then follow it in every term. */
  readonly isSharp?: boolean;
}

export interface Solution {
  /** Newton's step for an end that is to be found, rad. */
  step(end: number): Series;
  /** The mean pressure at a node over the cavitation pressure, if any. @param isEnd Whether it is such an end. */
  excess(index: number, stretch: number, isEnd: boolean): Series | undefined;
}

function resized(series: Series, length: number): Series {
  const result = new Series(series.monomials, length);
  result.re.set(series.re.subarray(0, length));
  result.im.set(series.im.subarray(0, length));
  return result;
}

/** The force of a run whose ends have been found, or undefined if they cannot be. */
export function settledForce(
  state: readonly Series[],
  run: Run,
  solve: (grid: MovingGrid) => Solution,
): Series[] | undefined {
  const { monomials, re: { length: terms } } = state[EX], x = state[EX].value, y = state[EY].value;
  const ends = run.ends.map((end) => typeof end === "number" ? state[EX].constant(end) : end);
  const last = ends.length - 1;
  const free = [...ends.keys()].filter((i) => typeof run.ends[i] === "number");
  // H vanishes this far off the real axis.
  const pole: Feature = [Math.atan2(y, x), Math.acosh(1 / Math.hypot(x, y))];
  const shares = ends.slice(1).map((end, i) =>
    elementShares(ends[i].value, end.value, [pole, ...run.features])
  );
  const gridOf = (length: number): MovingGrid => {
    const cut = (all: readonly Series[]): Series[] => all.map((each) => resized(each, length));
    return new MovingGrid(cut(state), cut(ends), shares, run.closed);
  };
  /** Gives the largest step at rest. No end goes more than a third of the way to the next. */
  const improve = (degree: number): number => {
    const solution = solve(gridOf(monomials.countUpTo(degree)));
    const rooms = ends.slice(1).map((end, i) => (end.value - ends[i].value) / 3);
    return Math.max(...free.map((i) => {
      const step = resized(solution.step(run.closed ? i % last : i), terms), size = step.value;
      const room = size > 0 ? rooms[i] ?? rooms[0] : rooms.at(i - 1)!;
      ends[i].add(step, Math.min(1, room / Math.abs(size)));
      return Math.abs(size);
    }));
  };
  if (free.length > 0) {
    for (let steps = 0; !(improve(0) < SETTLED); steps++) if (steps === MOST_STEPS) return;
    const needed = monomials.degrees[terms - 1] >> (run.isSharp ? 0 : 1);
    for (let degree = 0; degree < needed;) improve(degree = Math.min(needed, 2 * degree + 1));
  }
  const grid = gridOf(terms), solution = solve(grid);
  return grid.integrals(({ index, nx, ny }, stretch, end) => {
    const excess = solution.excess(index, stretch, free.includes(end));
    return excess && [excess.times(nx), excess.times(ny)];
  }).map((push) => push.times(-1));
}
