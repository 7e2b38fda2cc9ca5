// The same curves from the whole machine, by harmonic balance, and how far they are from the reduced ones.
import { logDecrement } from "../../analysis/linear/spectrum.ts";
import { InputError } from "../../errors.ts";
import { DEFAULT_RATE } from "../../march/rates.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Machine } from "../../model/schema.ts";
import { brief, percent, spanOf } from "../../model/wording.ts";
import { halfSpan } from "../../numerics/extremes.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import type { Backbone } from "../../reduce/backbone/curves.ts";
import { modeOf } from "../../reduce/course.ts";
import type { Progress } from "../../steady/branch/follow.ts";
import { freeOrbits } from "../../steady/branch/free_orbits.ts";
import { operatingPoint } from "../../steady/operating_point.ts";
import { joinedPoints } from "../branches/branch_plot.ts";
import { planContinuation } from "../branches/continuation.ts";
import type { BalancePoint, ForcedResponse, FreeResponse } from "./result.ts";

/** A log decrement under this is no damping. */
export const UNDAMPED = 1e-5;
const FREE_POINTS = 30;
/** Curves that are closer than this are one curve. */
const AGREEMENT = 0.02;
/** A response under this share of the largest is measured against that share: the chords cut its notches. */
const FAINT = 0.05;

type Point = readonly [across: number, amplitude: number];

export interface Whole {
  readonly machine: Machine;
  readonly inputs: readonly number[];
  readonly channel: string;
  readonly cutoffHz?: number;
  readonly warn: (warning: string) => void;
}

/**
 * How far each point is from the nearest of the lines, in units of `across` and of its own amplitude,
 * or of `least` if that is more.
 */
function gapsOf(
  points: readonly Point[],
  lines: readonly Point[][],
  across: number,
  least = 0,
): number[] {
  return points.map(([x, y]) =>
    y === 0 ? 0 : Math.min(...lines.flatMap((line) => {
      const seen = line.map(([u, v]) => [(u - x) / across, (v - y) / Math.max(y, least)]);
      return seen.slice(1).map(([u, v], i) => {
        const [du, dv] = [seen[i][0] - u, seen[i][1] - v];
        const share = Math.max(0, Math.min(1, -(u * du + v * dv) / (du * du + dv * dv) || 0));
        return Math.hypot(u + share * du, v + share * dv);
      });
    }))
  );
}

function largestOf(gaps: readonly number[]): number | null {
  return gaps.length > 0 && maxAbs(gaps) < Infinity ? maxAbs(gaps) : null;
}

function attempt<T>({ machine, warn }: Whole, error: unknown, instead: T): T {
  if (!(error instanceof InputError)) throw error;
  const why = error.message.replace(`${sourceOf(machine)}: `, "");
  warn(`Harmonic balance gives no curve to compare with: ${why}`);
  return instead;
}

/** @param isStraight Whether a round machine is to swing in one plane, and not whirl. */
export function freeBalance(
  whole: Whole,
  mode: number,
  { points }: Backbone,
  isStraight: boolean,
): Pick<FreeResponse, "balance" | "mismatch"> & Partial<Backbone> {
  const { machine, inputs, channel, cutoffHz } = whole, none = { balance: null, mismatch: null };
  const { coordinates, root } = modeOf(machine, inputs, mode, cutoffHz);
  const amplitude = maxAbs(points.map((point) => point.amplitude));
  if (Math.abs(logDecrement(root)) > UNDAMPED || amplitude === 0) return none;
  try {
    const [re, im] = [root.shape.re, root.shape.im].map((part) => coordinates.expand(part));
    const { orbits, stopped } = freeOrbits(
      coordinates.model,
      operatingPoint(coordinates.model, inputs),
      { ...root, shape: { re, im } },
      { channel, amplitude, points: FREE_POINTS, isStraight },
    );
    if (stopped) whole.warn(stopped);
    const balance = [
      { hz: root.im / (2 * Math.PI), amplitude: 0 },
      ...orbits.map((orbit) => ({ hz: orbit.hz, amplitude: halfSpan(orbit) })),
    ];
    const [own, theirs] = [points.filter(({ trusted }) => trusted), balance]
      .map((curve) => curve.map(({ hz, amplitude }): Point => [hz, amplitude]));
    const gaps = gapsOf(own, [theirs], balance[0].hz);
    const parting = orbits.length > 0 ? gaps.findIndex((gap) => gap > AGREEMENT) : -1;
    if (parting < 1) return { balance, mismatch: largestOf(gaps) };
    const trustedAmplitude = own[parting - 1][1];
    whole.warn(
      `Beyond ${
        brief(trustedAmplitude, 3)
      } m the backbone leaves the free orbits that harmonic balance found, so the trust ends there.`,
    );
    return {
      balance,
      mismatch: largestOf(gaps.slice(0, parting)),
      trustedAmplitude,
      points: points.map((point, i) => ({ ...point, trusted: i < parting })),
    };
  } catch (error) {
    return attempt(whole, error, none);
  }
}

/** Where harmonic balance is unstable on a stretch that the reduced model trusts to be stable. */
function missedInstability(
  curves: ForcedResponse["curves"],
  balance: readonly BalancePoint[],
  across: number,
): number[] {
  const [calm, other] = [true, false].map((wanted) =>
    curves.flatMap((curve) =>
      curve.slice(1).map((point, i) => [curve[i], point])
        .filter((ends) => ends.every(({ stable, trusted }) => stable && trusted) === wanted)
        .map((ends) => ends.map(({ value, amplitude }): Point => [value, amplitude]))
    )
  );
  return balance.filter(({ value, amplitude, stable }) => {
    const isOn = (lines: Point[][]): boolean =>
      gapsOf([[value, amplitude]], lines, across)[0] < AGREEMENT;
    return stable === false && isOn(calm) && !isOn(other);
  }).map(({ value }) => value);
}

export async function forcedBalance(
  whole: Whole,
  { input, unit, from, to, curves }: Omit<ForcedResponse, "balance" | "mismatch">,
  { points, hasSubharmonics }: { points: number; hasSubharmonics: boolean },
  progress?: Progress,
): Promise<Pick<ForcedResponse, "balance" | "mismatch">> {
  const { machine, inputs, channel, cutoffHz = DEFAULT_RATE / 2 } = whole;
  const hasBranches = hasSubharmonics || curves.flat().some(({ mark }) => mark === "branch-point");
  try {
    const { branches, problems } = await planContinuation(
      { machine, inputs, parameter: unit === "rpm" ? "rpm" : input, from, to, cutoffHz },
      {
        channels: [channel],
        points,
        stability: true,
        depth: Number(hasBranches),
        workers: 1,
      },
    )(progress);
    for (const problem of problems) whole.warn(`Harmonic balance: ${problem}`);
    const balance = branches.map((branch) =>
      joinedPoints(branch, branches)
        .map(({ value, channels, stable }) => ({
          value,
          amplitude: halfSpan(channels[channel]),
          stable,
        }))
    );
    const [own, ...theirs] = [curves.flat().filter(({ trusted }) => trusted), ...balance]
      .map((curve) => curve.map(({ value, amplitude }): Point => [value, amplitude]));
    const missed = missedInstability(curves, balance.flat(), to - from);
    if (missed.length > 0) {
      whole.warn(
        `The whole machine is unstable at ${spanOf(missed)} ${unit}, where the reduced model is ` +
          "stable. A mode that is left out grows there: run continue.",
      );
    }
    const gaps = gapsOf(own, theirs, to - from, FAINT * maxAbs(own.map(([, size]) => size)));
    const mismatch = largestOf(gaps), apart = own.filter((_, i) => gaps[i] > AGREEMENT);
    if (mismatch !== null && apart.length > 0) {
      whole.warn(
        `At ${spanOf(apart.map(([value]) => value))} ${unit} the response is up to ${
          percent(mismatch)
        } from any curve that harmonic balance found. Unless that part is a curve apart from the rest, do not rely on it.`,
      );
    }
    return { balance, mismatch };
  } catch (error) {
    return attempt(whole, error, { balance: null, mismatch: null });
  }
}
