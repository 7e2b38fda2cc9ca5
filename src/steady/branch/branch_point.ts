// What is reported of each point of a branch.
import { modulus } from "../../numerics/arnoldi.ts";
import { amplitudeOf } from "../../signal/lattice.ts";
import { fineLattice, type Orbit } from "../orbit.ts";
import { channelSampler } from "../orbit_channels.ts";
import { isUnstable, type Multiplier } from "../stability/floquet.ts";
import { store, type StoredOrbit } from "./stored_orbit.ts";

/** Enough to find a first harmonic's peak to 2e-5. */
const SAMPLES = 512;

export const MARKS = ["fold", "period-doubling", "torus", "hopf", "branch-point", "peak"] as const;
export type Mark = typeof MARKS[number];

/** In the channel's unit. */
export interface ChannelFigures {
  readonly peakToPeak: number;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** The peak amplitude at the drive's frequency, or at a self-excited orbit's own. */
  readonly firstHarmonic: number;
}

export interface BranchPoint {
  readonly value: number;
  readonly mark: Mark | null;
  /** Null where there are no multipliers. */
  readonly stable: boolean | null;
  readonly largestMultiplier: number | null;
  readonly harmonics: number;
  readonly channels: Readonly<Record<string, ChannelFigures>>;
  readonly orbit: StoredOrbit;
}

export function channelFigures(orbit: Orbit, periods: number, name: string): ChannelFigures {
  const lattice = fineLattice(orbit, SAMPLES), samples = channelSampler(orbit, lattice)(name);
  const turn = 2 * Math.PI * Math.max(1, periods) / samples.length, series = [0, 0, 0];
  let min = Infinity, max = -Infinity;
  for (let n = 0; n < samples.length; n++) {
    min = Math.min(min, samples[n]);
    max = Math.max(max, samples[n]);
    series[0] += samples[n] / samples.length;
    series[1] += (samples[n] - samples[0]) * Math.cos(n * turn) * 2 / samples.length;
    series[2] += (samples[n] - samples[0]) * Math.sin(n * turn) * 2 / samples.length;
  }
  return {
    peakToPeak: max - min,
    min,
    max,
    mean: series[0],
    firstHarmonic: amplitudeOf(series, 0),
  };
}

export function branchPoint(
  { orbit, value, mark, multipliers }: {
    orbit: Orbit;
    value: number;
    mark?: Mark;
    multipliers?: readonly Multiplier[];
  },
  periods: number,
  channels: readonly string[],
): BranchPoint {
  return {
    value,
    mark: mark ?? null,
    stable: multipliers ? !multipliers.some(isUnstable) : null,
    largestMultiplier: multipliers?.length ? modulus(multipliers[0]) : null,
    harmonics: orbit.lattice.orders.length,
    channels: Object.fromEntries(
      channels.map((name) => [name, channelFigures(orbit, periods, name)]),
    ),
    orbit: store(orbit, periods),
  };
}
