// Solves a sweep wherever that is needed to tell its stable speeds from the others.
import { findRoot } from "../numerics/root.ts";
import { grows, type Mode, vibrates } from "./linear/spectrum.ts";
import {
  type Track,
  tryDips,
  tryMeetings,
  trySumResonances,
  tryTableSpeeds,
} from "./narrow_bands.ts";
import { edge, EDGE_TOLERANCE, type SpeedSweep, type Unstable } from "./speed_sweep.ts";
import { likeness, track, withoutTwins } from "./tracking.ts";

/** Where the equilibrium ends is found to this share of the speed. */
const ROUGHLY = 0.01;

/** Speeds with no equilibrium, between the nearest that have one. */
export interface Unsolved {
  readonly from: number;
  readonly to: number;
  readonly reason: string;
}

export function lateralTracks(sweep: SpeedSweep, speeds: readonly number[]): Track[] {
  const rowAt = (rpm: number): Mode[] =>
    withoutTwins(sweep.at(rpm).filter((mode) => mode.kind === "lateral" && vibrates(mode)));
  return track(speeds.map(rowAt));
}

/** Closes in on a change of stability between two speeds, faster than by halving if it can. */
export function closeIn(sweep: SpeedSweep, stable: number, unstable: number): void {
  let worst = sweep.worstAt(unstable)!;
  const growth = (rpm: number): number => {
    const scores = sweep.at(rpm).map((mode) => likeness(worst, mode));
    const own = sweep.worstAt(rpm) ?? sweep.at(rpm)[scores.indexOf(Math.max(...scores))];
    if (own && grows(own)) worst = own;
    return own?.re ?? 0;
  };
  const ends = [growth(stable), worst.re] as const, within = EDGE_TOLERANCE * Math.abs(unstable);
  // With no damping, there is no slope to follow. A rotor that is not round has a corner instead.
  if (!(ends[0] < -1e-6 * ends[1]) || worst.spill !== undefined) return;
  const isNear = (rpm: number): boolean =>
    Math.abs(growth(rpm) * (unstable - stable) / (ends[1] - ends[0])) < within / 20;
  const gap = (rpm: number): number => isNear(rpm) ? 0 : growth(rpm);
  const root = findRoot(gap, [stable, unstable], ends, within);
  const beyond = root + Math.sign(unstable - stable) * (sweep.worstAt(root) ? -1 : 1) * within / 5;
  if ((beyond - stable) * (unstable - beyond) > 0) sweep.at(beyond);
}

/** The unstable ranges, with a search for any that are narrow. */
export function scan(sweep: SpeedSweep): Unstable[] {
  const tracks = lateralTracks(sweep, sweep.range.speeds);
  tryTableSpeeds(sweep);
  tryDips(sweep, tracks);
  tryMeetings(sweep, tracks);
  trySumResonances(sweep, tracks);
  const isSolved = (rpm: number): boolean => sweep.failureAt(rpm) === undefined;
  const eachChange = (holds: (rpm: number) => boolean, visit: (a: number, b: number) => void) =>
    sweep.speeds.forEach((rpm, i, all) => {
      if (i === 0 || holds(rpm) === holds(all[i - 1])) return;
      if (holds(rpm)) visit(rpm, all[i - 1]);
      else visit(all[i - 1], rpm);
    });
  const isStable = (rpm: number): boolean => isSolved(rpm) && !sweep.worstAt(rpm);
  eachChange(isStable, (stable, other) => isSolved(other) && closeIn(sweep, stable, other));
  // Closing in can come upon speeds with no equilibrium, so their edges come last.
  eachChange(isSolved, (solved, failed) => edge(isSolved, solved, failed, ROUGHLY));
  return sweep.unstable();
}

export function unsolvedOf(sweep: SpeedSweep): Unsolved[] {
  const { speeds } = sweep, found = [];
  for (let i = 0; i < speeds.length; i++) {
    const reason = sweep.failureAt(speeds[i]), from = speeds[i - 1] ?? speeds[i];
    if (reason === undefined) continue;
    while (i + 1 < speeds.length && sweep.failureAt(speeds[i + 1])) i++;
    found.push({ from, to: speeds[i + 1] ?? speeds[i], reason });
  }
  return found;
}
