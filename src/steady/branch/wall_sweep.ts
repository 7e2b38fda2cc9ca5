// Rigid walls have no Jacobian to follow. They are solved at even steps, each from the one before,
// so that the curve keeps to one orbit until that ends, as a slow sweep would.
import { brief } from "../../model/wording.ts";
import {
  contactOrbit,
  hasRigidWalls,
  sampledContactOrbit,
  type Sampling,
  SIZE_TOLERANCE,
} from "../contact_orbit.ts";
import type { Orbit } from "../orbit.ts";
import { type BranchPoint, branchPoint } from "./branch_point.ts";
import type { Family, Setting } from "./family.ts";
import type { Followed, FollowOptions, Progress } from "./follow.ts";

export function isAgainstWalls(family: Family): boolean {
  return family.isForced && hasRigidWalls(family.at(family.sweep.from).model);
}

/** The orbit, or why there is none. */
function solveAt(
  { model, point, forced }: Setting,
  sampling?: Sampling,
  seed?: Orbit,
): Orbit | string {
  if (sampling !== undefined) {
    return sampledContactOrbit(model, point, forced, sampling, seed) ??
      "The contact problem found no solution.";
  }
  const found = contactOrbit(model, point, forced, seed, SIZE_TOLERANCE);
  return typeof found === "string" ? found : found.orbit;
}

export function sweepWalls(
  family: Family,
  { points: steps, sampling, channels }: FollowOptions,
  progress?: Progress,
): Followed {
  const { from, to } = family.sweep, points: BranchPoint[] = [], problems: string[] = [];
  for (let step = 0, seed: Orbit | undefined; step <= steps; step++) {
    const value = (from * (steps - step) + to * step) / steps;
    progress?.("orbit", value);
    const orbit = solveAt(family.at(value), sampling, seed);
    if (typeof orbit === "string") {
      problems.push(`At ${brief(value, 6)}: ${orbit}`);
      continue;
    }
    points.push(branchPoint({ orbit, value }, 1, channels));
    seed = orbit;
  }
  const height = (i: number): number => points[i]?.channels[channels[0]].peakToPeak ?? Infinity;
  const marked = points.map((point, i): BranchPoint =>
    height(i) > Math.max(height(i - 1), height(i + 1)) ? { ...point, mark: "peak" } : point
  );
  return { points: marked, junctions: [], problems, warnings: [] };
}
