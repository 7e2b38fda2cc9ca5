// Where a machine may be unstable over a range too narrow for the speeds that were tried. Each
// search only solves more speeds of a sweep, which then finds any that grow among them.
import { tableSpeed } from "../model/places.ts";
import { RPM } from "../model/units.ts";
import { findRoot } from "../numerics/root.ts";
import { grows, logDecrement, type Mode } from "./linear/spectrum.ts";
import type { SpeedSweep } from "./speed_sweep.ts";

/** A mode at each speed of the sweep's range, where it has one. */
export type Track = readonly (Mode | undefined)[];

/** Between two speeds, damping is taken to change at most this many times as fast as near them. */
const STEEPER = 2;
/** A step is halved at most this often. */
const HALVINGS = 7;
/** A change of log decrement under this is not worth following. */
const FLAT = 1e-5;
/** Two modes that meet can trade enough damping to matter only if one's log decrement is under this. */
const LIGHT = 0.05;
/** A meeting is found to this share of its speed, and a table is tried at no more than this many. */
const MEETING_TOLERANCE = 1e-4, MOST_KNOTS = 200;

/** Calls `visit` for each step of the range that all these tracks span. */
function eachStep(
  { range: { speeds } }: SpeedSweep,
  tracks: readonly Track[],
  visit: (ends: Mode[][], between: [number, number], step: number) => void,
): void {
  for (let i = 0; i + 1 < speeds.length; i++) {
    if (!tracks.every((modes) => modes[i] && modes[i + 1])) continue;
    visit(tracks.map((modes) => [modes[i]!, modes[i + 1]!]), [speeds[i], speeds[i + 1]], i);
  }
}

/** A table may have a spike at any of its own speeds. */
export function tryTableSpeeds(sweep: SpeedSweep): void {
  const { range } = sweep, { machine } = sweep.spectrum.coordinates.model;
  const [first, last] = [range.speeds[0], range.speeds.at(-1)!];
  const knots = new Set(machine.elements.flatMap((def) => {
    const ratio = tableSpeed(machine, def, range.rotors.map((rotor) => rotor.ratio));
    if (def.type !== "linear" || def.rpm === undefined || ratio === 0) return [];
    return def.rpm.map((rpm) => Math.sign(last) * Math.abs(rpm / ratio))
      .filter((rpm) => (rpm - first) * (last - rpm) > 0);
  }));
  const stride = Math.ceil(knots.size / MOST_KNOTS);
  [...knots].forEach((rpm, i) => i % stride === 0 && sweep.at(rpm));
}

/** Halves each step within which a mode's damping, going by its slope nearby, could reach 0. */
export function tryDips(sweep: SpeedSweep, tracks: readonly Track[]): void {
  const change = (a?: Mode, b?: Mode): number =>
    a && b && a.im > 0 && b.im > 0 ? Math.abs(logDecrement(a) - logDecrement(b)) : 0;
  const halve = (ends: Mode[], speeds: number[], reach: number, left: number): void => {
    const [a, b] = ends.map(logDecrement);
    if (left === 0 || reach < FLAT || grows(ends[0]) !== grows(ends[1])) return;
    if (!(Math.abs(a + b) < reach)) return;
    const rpm = (speeds[0] + speeds[1]) / 2, middle = sweep.modeBetween(ends, speeds, rpm);
    const next = Math.max(reach / 4, ...ends.map((end) => STEEPER * change(end, middle)));
    halve([ends[0], middle], [speeds[0], rpm], next, left - 1);
    halve([middle, ends[1]], [rpm, speeds[1]], next, left - 1);
  };
  for (const modes of tracks) {
    eachStep(sweep, [modes], ([ends], speeds, i) => {
      // Where another mode grows throughout, this one cannot change the verdict.
      if (!ends.some(grows) && speeds.every((rpm) => sweep.worstAt(rpm))) return;
      const near = [i - 1, i, i + 1].map((j) => change(modes[j], modes[j + 1]));
      halve(ends, speeds, STEEPER * Math.max(...near), HALVINGS);
    });
  }
}

/** Solves where `gap`, of two modes' frequencies and the speed, passes through 0. */
function tryZeros(
  sweep: SpeedSweep,
  pair: readonly Track[],
  gap: (a: Mode, b: Mode, rpm: number) => number,
  matters: (ends: Mode[]) => boolean = () => true,
): void {
  eachStep(sweep, pair, ([a, b], speeds) => {
    const [first, last] = speeds.map((rpm, i) => gap(a[i], b[i], rpm));
    if (!(first * last < 0) || !matters([...a, ...b])) return;
    if (speeds.every((rpm) => sweep.worstAt(rpm))) return;
    const gapAt = (rpm: number): number =>
      sweep.worstAt(rpm)
        ? 0
        : gap(sweep.modeBetween(a, speeds, rpm), sweep.modeBetween(b, speeds, rpm), rpm);
    findRoot(gapAt, speeds, [first, last], MEETING_TOLERANCE * Math.abs(speeds[1]));
  });
}

/** Where two lightly damped modes have one frequency, they may flutter. */
export function tryMeetings(sweep: SpeedSweep, tracks: readonly Track[]): void {
  const matters = (ends: Mode[]): boolean =>
    ends.every((mode) => logDecrement(mode) < 10 * LIGHT) &&
    ends.some((mode) => logDecrement(mode) < LIGHT);
  // A pair that is equal but for round-off does not meet.
  const gap = (a: Mode, b: Mode): number => Math.abs(a.im / b.im - 1) < 1e-7 ? 0 : a.im - b.im;
  tracks.forEach((a, i) =>
    tracks.slice(i + 1).forEach((b) => tryZeros(sweep, [a, b], gap, matters))
  );
}

/** Where two modes' frequencies add up to twice the speed of a rotor that is not round. */
export function trySumResonances(sweep: SpeedSweep, tracks: readonly Track[]): void {
  const turning = tracks.filter((modes) => modes.some((mode) => mode?.spill !== undefined));
  for (const ratio of new Set(sweep.range.rotors.map((rotor) => Math.abs(rotor.ratio)))) {
    const gap = (a: Mode, b: Mode, rpm: number): number =>
      a.im + b.im - 2 * Math.abs(ratio * rpm * RPM);
    turning.forEach((a, i) => turning.slice(i).forEach((b) => tryZeros(sweep, [a, b], gap)));
  }
}
