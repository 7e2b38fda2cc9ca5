// A response curve, and the branches that leave it.
import { InputError } from "../../errors.ts";
import { type Signal, signalFinder } from "../../model/channels.ts";
import { steadyInputsOf } from "../../model/inputs.ts";
import { sourceOf } from "../../model/machine.ts";
import { modelWarnings, onceEach, tableWarnings } from "../../model/warnings.ts";
import { spanOf } from "../../model/wording.ts";
import { isAgainstWalls } from "../../steady/branch/wall_sweep.ts";
import type { BranchPoint, Mark } from "../../steady/branch/branch_point.ts";
import { Family, type Sweep } from "../../steady/branch/family.ts";
import {
  follow,
  type Followed,
  type FollowOptions,
  type Job,
  type Progress,
} from "../../steady/branch/follow.ts";
import { contactObstacle, MOST_GAPS, rigidWalls } from "../../steady/contact_orbit.ts";
import { isAffordable } from "../../steady/find_orbit.ts";
import { movingChannels, orbitChannels } from "../../steady/orbit_channels.ts";
import { hasKinks, type ModalModel } from "../../structure/modal_model.ts";
import { steadyRate } from "../steady_rate.ts";
import { BRANCH_FORMAT } from "./branch_file.ts";
import { followAll } from "./pool.ts";

/** Two orbits against rigid walls are one if their sizes are within this share. */
const SAME_SIZE = 0.03;

export interface ContinuationOptions
  extends Omit<FollowOptions, "channels" | "stabilityRate" | "hasForces"> {
  readonly stability: boolean;
  /** By default every displacement that can move, the probes' first. */
  readonly channels?: readonly string[];
  /** How many times a branch may leave a branch. */
  readonly depth: number;
  readonly workers: number;
}

export interface Branch {
  readonly kind: "stationary" | "synchronous" | "subharmonic" | "self-excited";
  /** The branch that it leaves, and how. */
  readonly parent: { readonly branch: number; readonly mark: Mark; readonly value: number } | null;
  /** The point of that branch at which it ends, if it comes back. */
  readonly rejoins: { readonly mark: Mark; readonly value: number } | null;
  /** Each point's `index` counts through all the branches. */
  readonly points: readonly (BranchPoint & { readonly index: number })[];
}

/** The result, which is also the file that a march can start from. */
export interface Branches {
  readonly format: typeof BRANCH_FORMAT;
  readonly version: 1;
  readonly name: string;
  readonly parameter: string;
  readonly unit: string;
  readonly from: number;
  readonly to: number;
  /** Every input, before the parameter is applied. */
  readonly inputs: Readonly<Record<string, number>>;
  /** The first is the one whose peaks are marked. */
  readonly channels: readonly Signal[];
  readonly branches: readonly Branch[];
  /** Why a branch stops short, or a value has no point. */
  readonly problems: readonly string[];
  /** Whether the branches that start at an end of the range are free of those. */
  readonly complete: boolean;
  readonly warnings: readonly string[];
}

type Grown = Followed & Pick<Branch, "parent"> & Partial<Pick<Branch, "rejoins">>;

function kindOf({ orbit: { periods, hz } }: BranchPoint): Branch["kind"] {
  if (periods > 0) return periods > 1 ? "subharmonic" : "synchronous";
  return hz > 0 ? "self-excited" : "stationary";
}

/** A sweep each way, or only the first if the second adds nothing. */
async function againstWalls(root: Job, workers: number, progress?: Progress): Promise<Grown[]> {
  const [up, down] = await followAll([root, reversed(root)], workers, progress);
  const sizeOf = ({ channels }: BranchPoint): number =>
    channels[root.options.channels[0]].peakToPeak;
  const sizes = new Map(up.points.map((point) => [point.value, sizeOf(point)]));
  const isRepeat = down.points.every((point) =>
    Math.abs(sizeOf(point) - sizes.get(point.value)!) <= SAME_SIZE * sizeOf(point)
  );
  return (isRepeat ? [up] : [up, down]).map((each) => ({ ...each, parent: null }));
}

function reversed(job: Job): Job {
  return { ...job, sweep: { ...job.sweep, from: job.sweep.to, to: job.sweep.from } };
}

/** Says so if the curve has no stable state over some part of the range. */
function* stabilityWarnings(grown: readonly Grown[]): Generator<string> {
  const stretches = grown.flatMap(({ points }) =>
    points.slice(1).flatMap((b, i) =>
      b.stable && points[i].stable ? [[points[i].value, b.value]] : []
    )
  );
  const bare = grown.flatMap(({ points }) => points).filter(({ stable, mark, value }) =>
    stable === false && !mark && stretches.every(([a, b]) => (value - a) * (value - b) > 0)
  ).map(({ value }) => value);
  if (bare.length === 0) return;
  yield `No stable state was found at ${
    spanOf(bare)
  }. Run check there to see what the machine does.`;
}

/** A branch from the start of the range, and one from its end unless that is the same. */
function growRoots(root: Job, progress?: Progress): Grown[] {
  const { to } = root.sweep, first = follow(root, progress), last = first.points.at(-1);
  const reached = last?.value === to ? last.orbit : undefined;
  const second = follow(
    { ...reversed(root), reached },
    progress,
  );
  // An end that the first branch has reached needs no orbit of its own.
  const roots = reached && second.points.length === 0 ? [first] : [first, second];
  return roots.map((each) => ({ ...each, parent: null }));
}

/** The roots, and then each generation of the branches that leave the one before. */
async function growTree(
  root: Job,
  { depth, workers }: ContinuationOptions,
  progress?: Progress,
): Promise<Grown[]> {
  const grown = growRoots(root, progress);
  for (let generation = 0, first = 0; generation < depth; generation++) {
    const jobs = grown.flatMap(({ junctions }, branch) =>
      branch < first ? [] : junctions.map((_, leaving) => ({ ...root, junctions, leaving, branch }))
    );
    first = grown.length;
    const results = await followAll(jobs, workers, progress);
    jobs.forEach(({ junctions, leaving, branch }, i) => {
      // A branch that joins two junctions has been followed from both.
      const isRepeat = results.slice(0, i).some((other, j) =>
        jobs[j].branch === branch && other.rejoined === leaving
      );
      const { mark, value } = junctions[leaving], back = junctions[results[i].rejoined ?? -1];
      const rejoins = back && { mark, value: back.value };
      if (!isRepeat) grown.push({ ...results[i], parent: { branch, mark, value }, rejoins });
    });
  }
  return grown;
}

function requireFitting(family: Family, { sampling, harmonics }: ContinuationOptions): boolean {
  const { model, forced } = family.at(family.sweep.from),
    walled = isAgainstWalls(family);
  const refusal = (why: string): InputError => new InputError(`${sourceOf(model.machine)}: ${why}`);
  const obstacle = walled && contactObstacle(model, forced);
  if (obstacle) throw refusal(obstacle);
  if (walled ? harmonics : sampling) {
    throw refusal(
      walled
        ? "rigid walls are solved at instants. Give --samples in place of --harmonics."
        : '--samples and --scheme are for a driven model with a "rigidStop". Leave them out.',
    );
  }
  if (sampling && sampling.samples * rigidWalls(model).length > MOST_GAPS) {
    throw refusal(
      `--samples is ${sampling.samples}: times the rigid walls, it may be ${MOST_GAPS} at most.`,
    );
  }
  if (harmonics && !isAffordable(model, harmonics, Infinity)) {
    throw refusal(`--harmonics is ${harmonics}, which is more than can be solved for. Give fewer.`);
  }
  return walled;
}

function channelsFor(model: ModalModel, names: readonly string[] | undefined): Signal[] {
  const known = orbitChannels(model.machine), find = signalFinder(known, "channel");
  const chosen = [...new Set(names ?? movingChannels(model))].map((name) => known[find(name)]);
  if (chosen.length > 0) return chosen;
  throw new InputError(`${sourceOf(model.machine)}: the model has no channels. Add a probe.`);
}

/**
 * Checks the input, and returns the work.
 *
 * @throws {InputError} if the parameter, its range or the options do not suit the machine.
 */
export function planContinuation(
  sweep: Sweep,
  options: ContinuationOptions,
): (progress?: Progress) => Promise<Branches> {
  const family = new Family(sweep),
    walled = requireFitting(family, options),
    { machine, from, to } = sweep;
  const channels = channelsFor(family.at(from).model, options.channels);
  return async (progress) => {
    const ends = [from, to].map((value) => family.parameter.at(value)),
      names = channels.map(({ name }) => name);
    const stabilityRate = options.stability ? Math.max(...ends.map(steadyRate)) : undefined;
    // The multipliers of a contact are no better than its force.
    const hasForces = channels.some(({ unit }) => unit === "N") ||
      (options.stability && hasKinks(family.at(from).model));
    const root = { sweep, options: { ...options, channels: names, stabilityRate, hasForces } };
    const warnings: string[] = [];
    const grown = walled
      ? await againstWalls(root, options.workers, progress)
      : await growTree(root, options, progress);
    onceEach((warning) => warnings.push(warning))([
      ...ends.flatMap((
        end,
      ) => [...modelWarnings(end.machine), ...tableWarnings(end.machine, end.inputs)]),
      ...grown.flatMap((each) => each.warnings),
      ...stabilityWarnings(grown),
    ]);
    const kept = grown.filter(({ points }) => points.length > 0);
    const problems = [...new Set(grown.flatMap((each) => each.problems))];
    if (kept.length + problems.length === 0) {
      problems.push("Neither end has an orbit of small motion.");
    }
    let index = 0;
    return {
      format: BRANCH_FORMAT,
      version: 1,
      name: machine.name,
      parameter: sweep.parameter,
      unit: family.parameter.unit,
      from,
      to,
      inputs: Object.fromEntries(
        steadyInputsOf(machine).map(({ name }, i) => [name, sweep.inputs[i]]),
      ),
      channels,
      branches: kept.map(({ points, parent, rejoins = null }) => ({
        kind: kindOf(points[0]),
        parent: parent && { ...parent, branch: kept.indexOf(grown[parent.branch]) },
        rejoins,
        points: points.map((point) => ({ index: index++, ...point })),
      })),
      problems,
      complete: kept.length > 0 &&
        grown.every(({ parent, problems }) => parent !== null || problems.length === 0),
      warnings,
    };
  };
}
