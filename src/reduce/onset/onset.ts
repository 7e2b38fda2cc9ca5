// What happens at the threshold of instability: whether the whirl grows gently or jumps, and how
// large it is. The sign of the first nonlinear term in the crossing mode's growth decides.
import type { SpeedRange } from "../../analysis/speed_range.ts";
import { findThreshold, type FoundThreshold, type Threshold } from "../../analysis/threshold.ts";
import { InputError } from "../../errors.ts";
import type { Machine } from "../../model/schema.ts";
import { isProportional } from "../../structure/modal_model.ts";
import { HIGHEST_ORDER } from "../build.ts";
import type { FreeMotion } from "../free_motion.ts";
import { cycleCurve } from "./cycle_curve.ts";
import { type Cycle, type Reduced, WhirlingMode } from "./whirling_mode.ts";

export const USUAL_ORDER = 9;
/** Two modes that cross within this share of the speed, or whose roots are this close, act together. */
const TOGETHER = 1e-3, ONE_ROOT = 1e-4;
/** Two undamped modes that flutter are within this share of each other just beyond the threshold. */
const FLUTTER = 0.02;
/** A root that grows at this share of its frequency, so near the threshold, did not pass through 0. */
const JUMP = 2e-3;
/** Growth of under this share of the frequency, at the trusted amplitude, is round-off. */
const NO_GROWTH = 1e-8;

interface Whirling {
  /** Supercritical: a stable cycle grows from nothing above the threshold. Subcritical: it jumps. */
  readonly criticality: "supercritical" | "subcritical" | null;
  /** Why that is null, if it is. */
  readonly reason: string | null;
  readonly seriesOrder: number;
  /** c in z' = s z + c z |z|^2, 1/(s m^2), where z is the complex peak amplitude at the place. */
  readonly cubic: { re: number; im: number; place: string } | null;
  /** The displacement channel that moves most. */
  readonly channel: string | null;
  readonly cycles: readonly Cycle[];
  /** Where the curve of cycles turns back in speed. */
  readonly fold: Cycle | null;
  /** The trusted cycles' speeds, their largest peak-to-peak of `channel` (m), and what ends them. */
  readonly trusted: { from: number; to: number; peakToPeak: number; limit: string } | null;
  readonly warnings: readonly string[];
}

export type Onset = Threshold & Whirling;

export interface OnsetOptions {
  /** Of the manifold's series. */
  readonly order?: number;
  readonly cutoffHz?: number;
}

function sentence(clause: string): string {
  return clause[0].toUpperCase() + clause.slice(1);
}

/** The first term of the growth that depends on amplitude and is more than round-off. */
function leadingTerm({ growthTerms, frequencyTerms, trusted }: FreeMotion): number | undefined {
  return growthTerms.find((each, n) =>
    n > 0 && Math.abs(each) * trusted ** (2 * n) > NO_GROWTH * frequencyTerms[0]
  );
}

function liveliestChannel({ model, motion }: Reduced): string | null {
  const lengths = [...model.outputs.keys()].filter((i) => model.outputs[i].unit === "m");
  const sizes = motion.extremesAt(motion.trusted / 100, lengths).map(({ min, max }) => max - min);
  const largest = Math.max(...sizes);
  return model.outputs[lengths[sizes.findIndex((size) => size >= 0.999 * largest)]]?.name ?? null;
}

/** Or why nothing can be said, as a sentence without its capital. */
function whirlingOf(
  { threshold, sweep, crossing }: FoundThreshold,
  order: number,
): Omit<Whirling, "reason" | "seriesOrder"> | string {
  const { onsetRpm, instability, unstable: [band] } = threshold, { speeds } = sweep.range;
  if (onsetRpm === null || crossing === undefined) return "no onset lies in the range.";
  if (instability === "divergence") return "the root that crosses is real, so no cycle is born.";
  if (isProportional(sweep.spectrum.coordinates.model)) {
    return "every element is linear, so nothing in the model limits the growth.";
  }
  const isTwin = ({ re, im }: typeof crossing): boolean =>
    Math.hypot(re - crossing.re, im - crossing.im) <
      crossing.im * (Math.abs(re) < 2 * crossing.re ? FLUTTER : ONE_ROOT);
  if (sweep.at(onsetRpm).filter((root) => root.kind === "lateral" && isTwin(root)).length > 1) {
    return "two modes share the root that crosses, and neither whirls alone. Use continue or run.";
  }
  if (crossing.re > JUMP * crossing.im) {
    return "the root jumps across, as it does when a contact closes or the equilibrium moves at once.";
  }
  const mode = new WhirlingMode(sweep, onsetRpm, crossing, order), onset = mode.at(onsetRpm);
  if (typeof onset === "string") return onset;
  const step = Math.sign(onsetRpm) * TOGETHER * Math.abs(onsetRpm);
  const ahead = Math.abs(onsetRpm + step) < Math.abs(band.to) || band.to === speeds.at(-1)
    ? step
    : (band.to - onsetRpm) / 2;
  const next = mode.rootAt(onsetRpm + ahead), leading = leadingTerm(onset.motion);
  if (typeof next === "string") return `just above the threshold ${next} Use continue or run.`;
  if (leading === undefined) {
    return `up to order ${order}, the rate of growth does not depend on the amplitude.`;
  }
  const { cycles, fold = null, end, reduced } = cycleCurve(mode, onset, {
    isSupercritical: leading < 0,
    rise: (next.re - crossing.re) / ahead,
    limits: [speeds[0], speeds.at(-1)!],
  });
  const channel = liveliestChannel(onset), sure = cycles.filter(({ trusted }) => trusted);
  const isRoughAtFirst = sure.length > 0 && !cycles[0].trusted;
  const covered = [...isRoughAtFirst ? [] : [onsetRpm], ...sure.map(({ rpm }) => rpm)].sort((
    a,
    b,
  ) => Math.abs(a) - Math.abs(b));
  const { growthTerms, frequencyTerms } = onset.motion;
  return {
    criticality: leading < 0 ? "supercritical" : "subcritical",
    cubic: { re: growthTerms[1], im: frequencyTerms[1], place: onset.model.masters[0].place },
    channel,
    cycles,
    fold,
    trusted: {
      from: covered[0],
      to: covered.at(-1)!,
      peakToPeak: Math.max(0, ...sure.map(({ channels }) => channels[channel!].peakToPeak)),
      limit: sentence(end),
    },
    warnings: [onset, ...reduced].find(({ model }) => model.warnings.length > 0)?.model.warnings ??
      [],
  };
}

export function analyseOnset(
  machine: Machine,
  range: SpeedRange,
  options: OnsetOptions = {},
): Onset {
  const { order = USUAL_ORDER, cutoffHz } = options;
  if (!(order % 2 === 1 && order >= 5 && order <= HIGHEST_ORDER)) {
    throw new InputError(`--order is ${order}: give an odd number from 5 to ${HIGHEST_ORDER}.`);
  }
  const found = findThreshold(machine, range, { cutoffHz }), whirling = whirlingOf(found, order);
  const { warnings, ...threshold } = found.threshold;
  const none = {
    criticality: null,
    cubic: null,
    channel: null,
    cycles: [],
    fold: null,
    trusted: null,
  };
  return typeof whirling === "string"
    ? { ...threshold, ...none, reason: sentence(whirling), seriesOrder: order, warnings }
    : {
      ...threshold,
      ...whirling,
      reason: null,
      seriesOrder: order,
      warnings: [...warnings, ...whirling.warnings],
    };
}
