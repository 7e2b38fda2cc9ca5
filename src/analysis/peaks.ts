// The peaks of a response curve, and their amplification factors by the half-power method.
import { findPeak, findRoot } from "../numerics/root.ts";

/** A peak's speed is found to this share of itself, and one narrower than this has no damping. */
const TOLERANCE = 1e-7, UNDAMPED = 1e-5;
/** A rise of under this share above both neighbours is round-off. */
const LEVEL = 1e-9;
/** A peak is drawn through this many speeds on each side, an eighth of its width apart at first. */
const FLANK = [1, 2, 3, 4, 6, 8, 12, 20, 40];

export interface Peak {
  readonly rpm: number;
  /** m; null if nothing damps it. */
  readonly amplitude: number | null;
  /**
   * The speed over the width between the points at 0.707 of the peak. Null if the curve does not
   * fall that far on both sides before it rises again or ends, or if nothing damps it.
   */
  readonly amplificationFactor: number | null;
}

function summit(f: (x: number) => number, [before, at, after]: readonly number[]): number {
  // A broad peak is flat to round-off long before its speed is that well known.
  return findPeak(
    f,
    [before, at, after],
    f(at),
    ([low, best, high]) =>
      !(Math.abs(high - low) > TOLERANCE * Math.abs(best)) ||
      Math.min(f(low), f(high)) > (1 - TOLERANCE) * f(best),
  );
}

/** `searched` are the speeds that show a peak which is too narrow for the given ones. */
export function peaksOf(
  f: (rpm: number) => number,
  given: readonly number[],
): { peak: Peak; searched: number[] }[] {
  // At rest nothing moves, though a free rotor's response does not tend to that.
  const speeds = given.with(0, given[0] || given[1] / 100);
  const values = speeds.map(f), spacing = Math.abs(given[1] - given[0]);
  return values.flatMap((value, i) => {
    if (!(value > (1 + LEVEL) * values[i - 1] && value >= (1 + LEVEL) * values[i + 1])) return [];
    const rpm = summit(f, speeds.slice(i - 1, i + 2)), half = f(rpm) * Math.SQRT1_2;
    const [before, after] = [-1, 1].map((side) => {
      let j = side * (Math.abs(speeds[i]) - Math.abs(rpm)) > 0 ? i : i + side;
      while (values[j] > half && values[j + side] < values[j]) j += side;
      if (values[j] > half) return NaN;
      // The inverse of a resonance is nearly straight on each side, however sharp it is.
      const excess = (speed: number): number => half / f(speed) - 1;
      const within = TOLERANCE * Math.abs(rpm);
      return findRoot(excess, [rpm, speeds[j]], [excess(rpm), excess(speeds[j])], within);
    });
    const width = Math.abs(after - before), isUndamped = width < UNDAMPED * Math.abs(rpm);
    const flanks = FLANK.flatMap((n) => [-n, n]).map((n) => rpm + n * width / 8)
      .filter((speed) => (speed - speeds[0]) * (speed - speeds.at(-1)!) < 0);
    return {
      peak: {
        rpm,
        amplitude: isUndamped ? null : f(rpm),
        amplificationFactor: isUndamped || Number.isNaN(width) ? null : Math.abs(rpm) / width,
      },
      searched: isUndamped ? [] : width < 8 * spacing ? [rpm, ...flanks] : [rpm],
    };
  });
}
