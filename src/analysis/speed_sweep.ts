// A machine's roots at any speed of a range, and the speeds at which it is unstable.
import { findEdge } from "../numerics/root.ts";
import { grows, type Mode, type Spectrum, vibrates } from "./linear/spectrum.ts";
import type { SpeedRange } from "./speed_range.ts";
import { likeness } from "./tracking.ts";

/** The edges of a range of speeds are found to this share of themselves. */
export const EDGE_TOLERANCE = 1e-5;

export interface Unstable {
  readonly from: number;
  readonly to: number;
  /** Of the mode that grows at `from`; 0 if it drifts away. */
  readonly hz: number;
}

/** The last speed, going from `inside` to `outside`, at which a test holds. */
export function edge(
  holds: (rpm: number) => boolean,
  inside: number,
  outside: number,
  tolerance = EDGE_TOLERANCE,
): number {
  return findEdge(
    holds,
    [inside, outside],
    (a, b) => Math.abs(b - a) > tolerance * Math.max(1, Math.abs(a)) ? (a + b) / 2 : undefined,
  );
}

/** Solves each speed once. */
export class SpeedSweep {
  readonly spectrum: Spectrum;
  readonly range: SpeedRange;
  readonly #solved = new Map<number, Mode[] | string>();

  constructor(spectrum: Spectrum, range: SpeedRange) {
    this.spectrum = spectrum;
    this.range = range;
  }

  /** Those solved so far, from the slowest. */
  get speeds(): number[] {
    return [...this.#solved.keys()].sort((a, b) => Math.abs(a) - Math.abs(b));
  }

  get failures(): string[] {
    return [...this.#solved.values()].filter((each) => typeof each === "string");
  }

  /** None where there is no equilibrium. */
  at(rpm: number): Mode[] {
    const found = this.#solve(rpm);
    return typeof found === "string" ? [] : found;
  }

  /** Why a speed has no roots, if it has none. */
  failureAt(rpm: number): string | undefined {
    const found = this.#solve(rpm);
    return typeof found === "string" ? found : undefined;
  }

  /** The root that grows fastest, if any does. */
  worstAt(rpm: number): Mode | undefined {
    return this.at(rpm).filter(grows).sort((a, b) => b.re - a.re)[0];
  }

  /** The mode at a speed between two others that is most like the modes `ends` there. */
  modeBetween(ends: readonly Mode[], speeds: readonly number[], rpm: number): Mode {
    const t = (rpm - speeds[0]) / (speeds[1] - speeds[0]), modes = this.at(rpm);
    const scores = modes.map((m) => (1 - t) * likeness(ends[0], m) + t * likeness(ends[1], m));
    return modes[scores.indexOf(Math.max(...scores))] ?? ends[0];
  }

  /** Among all the speeds solved so far. */
  unstable(): Unstable[] {
    const isUnstable = (rpm: number): boolean => this.at(rpm).some(grows);
    const { speeds } = this, ranges: Unstable[] = [];
    const end = (i: number, next: number): number =>
      next in speeds ? edge(isUnstable, speeds[i], speeds[next]) : speeds[i];
    for (let i = 0; i < speeds.length; i++) {
      if (!isUnstable(speeds[i])) continue;
      const from = end(i, i - 1), first = this.at(from).find(grows)!;
      while (i + 1 < speeds.length && isUnstable(speeds[i + 1])) i++;
      ranges.push({ from, to: end(i, i + 1), hz: vibrates(first) ? first.im / (2 * Math.PI) : 0 });
    }
    return ranges;
  }

  #solve(rpm: number): Mode[] | string {
    if (this.#solved.has(rpm)) return this.#solved.get(rpm)!;
    const found = this.spectrum.at(this.range.inputsAt(rpm));
    this.#solved.set(rpm, found);
    return found;
  }
}
