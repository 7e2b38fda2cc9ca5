// Rigid walls have no Jacobian to follow. They are solved at even steps, each from the one before,
// so that the curve keeps to one orbit until that ends, as a slow sweep would.
import { brief } from "../../model/wording.ts";
import {
  contactOrbit,
  hasRigidWalls,
  sampledContactOrbit,
  SIZE_TOLERANCE,
} from "../contact_orbit.ts";
import type { Orbit } from "../orbit.ts";
import { type BranchPoint, branchPoint } from "./branch_point.ts";
import type { Family } from "./family.ts";
import type { Followed, FollowOptions, Progress } from "./follow.ts";

export function isAgainstWalls(family: Family): boolean {
  return family.isForced && hasRigidWalls(family.at(family.sweep.from).model);
}

export function sweepWalls(
  family: Family,
  { points: steps, sampling, channels }: FollowOptions,
  progress?: Progress,
): Followed {
  const { from, to } = family.sweep, points: BranchPoint[] = [], problems: string[] = [];
  for (let step = 0, seed: Orbit | undefined; step <= steps; step++) {
    const value = (from * (steps - step) + to * step) / steps,
      { model, point, forced } = family.at(value);
    progress?.("orbit", value);
    const found = sampling
      ? sampledContactOrbit(model, point, forced, sampling, seed) ??
        "The contact problem found no solution."
      : contactOrbit(model, point, forced, seed, SIZE_TOLERANCE);
    if (typeof found === "string") problems.push(`At ${brief(value, 6)}: ${found}`);
    else {points.push(
        branchPoint({ orbit: seed = "orbit" in found ? found.orbit : found, value }, 1, channels),
      );}
  }
  const height = (i: number): number => points[i]?.channels[channels[0]].peakToPeak ?? Infinity;
  const marked = points.map((point, i): BranchPoint =>
    height(i) > Math.max(height(i - 1), height(i + 1)) ? { ...point, mark: "peak" } : point
  );
  return { points: marked, junctions: [], problems, warnings: [] };
}
