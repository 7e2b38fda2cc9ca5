// A reduced model's backbone and forced response, as one channel shows them.
import { chebyshevPoints } from "../../numerics/chebyshev.ts";
import { type Extremes, halfSpan } from "../../numerics/extremes.ts";
import { findRoot } from "../../numerics/root.ts";
import { FreeMotion } from "../free_motion.ts";
import { coefficientsAt, type ReducedModel } from "../reduced_model.ts";
import { LARGEST_AMPLITUDE } from "../trust/amplitude.ts";

/** A backbone is shown to the first multiple of its trusted amplitude, and on request to the second. */
const SHOWN = 1.2, FARTHEST = 2;
/** How far a linear machine's is shown, m. */
const LINEAR_AMPLITUDE = 1e-3;
const SCAN = 64, LOCUS_POINTS = 40;

export interface BackbonePoint extends Extremes {
  /** Half the peak-to-peak, m. */
  readonly amplitude: number;
  readonly hz: number;
  readonly logDecrement?: number;
  readonly trusted: boolean;
}

export interface Backbone {
  /** Half the channel's peak-to-peak, m. */
  readonly trustedAmplitude: number;
  readonly points: readonly BackbonePoint[];
}

/** @param wanted The greatest half peak-to-peak, m. The curve may end short of it. */
export function backboneOf(
  motion: FreeMotion,
  output: number,
  { points, wanted }: { points: number; wanted?: number },
): Backbone {
  const { trusted } = motion, sizeAt = (z: number) => halfSpan(motion.extremesAt(z, [output])[0]);
  const goal = wanted ?? (trusted < LARGEST_AMPLITUDE ? undefined : LINEAR_AMPLITUDE);
  let top = SHOWN * trusted;
  for (let n = 1; goal !== undefined && n <= SCAN; n++) {
    const [low, high] = [n - 1, n].map((i) => FARTHEST * trusted * i / SCAN);
    const gap = (z: number): number => sizeAt(z) / goal - 1;
    top = gap(high) < 0 ? high : findRoot(gap, [low, high], [gap(low), gap(high)], 1e-15 * high);
    if (gap(high) >= 0) break;
  }
  const all = Array.from({ length: points }, (_, n): BackbonePoint => {
    const z = top * n / (points - 1), [extremes] = motion.extremesAt(z, [output]);
    const frequency = motion.frequencyAt(z);
    return {
      amplitude: halfSpan(extremes),
      hz: frequency / (2 * Math.PI),
      logDecrement: Number((-2 * Math.PI * motion.growthAt(z) / frequency).toFixed(12)) + 0,
      ...extremes,
      trusted: z <= trusted,
    };
  });
  return { trustedAmplitude: sizeAt(trusted), points: all.filter(({ hz }) => hz > 0) };
}

/**
 * Where in the range a master's free frequency is `ratio` times the drive's, at each trusted
 * amplitude: the line along which the peaks of forced responses lie.
 *
 * @param speed The drive's, in rad/s at one unit of the input.
 */
export function resonanceLocus(
  model: ReducedModel,
  { master, output, speed, ratio }: Record<"master" | "output" | "speed" | "ratio", number>,
): { value: number; amplitude: number }[] {
  const { nodes } = model, values = chebyshevPoints(nodes[0].value, nodes.at(-1)!.value, 9);
  const motionAt = (value: number) => new FreeMotion(model, master, coefficientsAt(nodes, value));
  const motions = values.map(motionAt), top = Math.max(...motions.map(({ trusted }) => trusted));
  return Array.from({ length: LOCUS_POINTS + 1 }, (_, n) => top * n / LOCUS_POINTS).flatMap((z) => {
    const gapOf = (motion: FreeMotion, value: number): number =>
      motion.frequencyAt(z) - ratio * Math.abs(speed * value);
    const gaps = motions.map((motion, i) => gapOf(motion, values[i]));
    const i = gaps.findIndex((gap, j) => gap * gaps[j + 1] <= 0);
    if (i < 0) return [];
    const value = findRoot(
      (each) => gapOf(motionAt(each), each),
      [values[i], values[i + 1]],
      [gaps[i], gaps[i + 1]],
      1e-4 * (values[i + 1] - values[i]),
    );
    const motion = motionAt(value);
    if (z > motion.trusted) return [];
    return { value, amplitude: halfSpan(motion.extremesAt(z, [output])[0]) };
  });
}
