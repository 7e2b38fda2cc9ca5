// What is reported of each point of a branch.
import { modulus } from "../../numerics/arnoldi.ts";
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

export function samplerOf(orbit: Orbit): (channel: string) => Float64Array {
  return channelSampler(orbit, fineLattice(orbit, SAMPLES));
}

function channelFigures(samples: Float64Array, periods: number): ChannelFigures {
  let min = Infinity, max = -Infinity, sum = 0, cosine = 0, sine = 0;
  const turn = 2 * Math.PI * Math.max(1, periods) / samples.length;
  const cosTurn = Math.cos(turn), sinTurn = Math.sin(turn);
  for (let n = 0, c = 1, s = 0; n < samples.length; n++) {
    min = Math.min(min, samples[n]);
    max = Math.max(max, samples[n]);
    sum += samples[n];
    cosine += (samples[n] - samples[0]) * c;
    sine += (samples[n] - samples[0]) * s;
    const before = c;
    c = c * cosTurn - s * sinTurn;
    s = s * cosTurn + before * sinTurn;
  }
  return {
    peakToPeak: max - min,
    min,
    max,
    mean: sum / samples.length,
    firstHarmonic: 2 * Math.hypot(cosine, sine) / samples.length,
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
  const samplesOf = samplerOf(orbit);
  return {
    value,
    mark: mark ?? null,
    stable: multipliers ? !multipliers.some(isUnstable) : null,
    largestMultiplier: multipliers?.length ? modulus(multipliers[0]) : null,
    harmonics: orbit.lattice.orders.length,
    channels: Object.fromEntries(
      channels.map((name) => [name, channelFigures(samplesOf(name), periods)]),
    ),
    orbit: store(orbit, periods),
  };
}
