// The limit cycles that are born at a threshold, followed in speed for as long as they can be trusted.
import { findEdge, findRoot } from "../../numerics/root.ts";
import {
  type Cycle,
  cycleOf,
  isSettled,
  type Reduced,
  slopeAt,
  type WhirlingMode,
} from "./whirling_mode.ts";

/** About this many even steps of amplitude reach the trusted one; and there are at most so many. */
const STEPS = 8, MOST_STEPS = 24;
/** The last step is halved this often. */
const HALVINGS = 5;
/** A fold is given if the last two orders change its distance from the threshold by under this share. */
const FOLD_CHANGE = 0.05;

const BEYOND_SERIES = "the series no longer converges well enough.";

export interface Curve {
  /** From the threshold outwards, and back from any fold. */
  readonly cycles: readonly Cycle[];
  readonly fold?: Cycle;
  /** Why it ends, as a sentence without its capital. */
  readonly end: string;
  /** The reductions that it was read from. */
  readonly reduced: readonly Reduced[];
}

/** The amplitudes of a speed's cycles of one stability, within the trusted amplitude. */
function amplitudesOf({ motion }: Reduced, stable: boolean): number[] {
  return motion.limitCycles().filter((each) => each.stable === stable).map((each) =>
    each.amplitude
  );
}

/** Goes through the speeds for as long as `whyNot` finds nothing, and closes in on where it does. */
function walk(
  mode: WhirlingMode,
  start: Reduced,
  speeds: readonly number[],
  whyNot: (reduced: Reduced) => string | undefined,
): { passed: Reduced[]; beyond?: Reduced; end: string } {
  const passed: Reduced[] = [];
  let failed: { rpm: number; beyond?: Reduced; end: string } | undefined;
  const passes = (rpm: number): boolean => {
    const found = mode.at(rpm), end = typeof found === "string" ? found : whyNot(found);
    if (end === undefined) passed.push(found as Reduced);
    else failed = { rpm, end, beyond: typeof found === "string" ? undefined : found };
    return end === undefined;
  };
  speeds.every(passes);
  const stepped = passed.length;
  if (failed) {
    const ends = [(passed.at(-1) ?? start).rpm, failed.rpm] as const;
    findEdge(passes, ends, (a, b, tests) => tests < HALVINGS ? (a + b) / 2 : undefined);
  }
  // Of the speeds that crowd at the end, only the last is worth showing.
  passed.splice(stepped, Math.max(0, passed.length - stepped - 1));
  return { passed, end: "the range of speeds ends.", ...failed };
}

/** Speeds whose distance from the threshold goes as a square, as the amplitude then goes evenly. */
function speedsTowards(onsetRpm: number, limit: number, reach: number): number[] {
  const room = limit - onsetRpm, first = Math.min(1, reach / Math.abs(room)) / STEPS ** 2;
  const shares = Array.from(
    { length: MOST_STEPS },
    (_, i) => first * (i + 1) ** 2 * 1.5 ** Math.max(0, i - 1.5 * STEPS),
  );
  const within = shares.filter((share) => share < 1 - 1e-9).map((share) => onsetRpm + share * room);
  return room === 0 ? [] : [...within, limit];
}

/** Where two cycles at one speed have met before the next, which has none. */
function foldBetween(last: Reduced, beyond: Reduced): Cycle | undefined {
  const [inner, outer] = last.motion.limitCycles().map(({ amplitude }) => amplitude);
  if (outer === undefined) return;
  const slope = (amplitude: number): number => slopeAt(last.motion, amplitude);
  const amplitude = findRoot(slope, [inner, outer], [slope(inner), slope(outer)], 1e-9 * outer);
  const [here, there] = [last, beyond].map(({ motion }) => motion.growthAt(amplitude));
  const change = Math.abs(last.rougher.growthAt(amplitude) - here);
  if (!(here * there < 0 && change < FOLD_CHANGE * Math.abs(last.root.re))) return;
  const rpm = last.rpm + (beyond.rpm - last.rpm) * here / (here - there);
  return { ...cycleOf({ ...last, rpm }, amplitude), stable: false, trusted: false };
}

/**
 * @param onset The reduction at the threshold.
 * @param rise How fast the root's real part rises with the speed there, 1/s per rpm.
 * @param limits The slowest and the fastest speed to go to.
 */
export function cycleCurve(
  mode: WhirlingMode,
  onset: Reduced,
  { isSupercritical, rise, limits }: {
    isSupercritical: boolean;
    rise: number;
    limits: readonly number[];
  },
): Curve {
  const { motion } = onset, [behind, ahead] = isSupercritical ? limits : limits.toReversed();
  const growths = Array.from(
    { length: STEPS },
    (_, i) => motion.growthAt(motion.trusted * (i + 1) / STEPS),
  );
  const reach = Math.max(...growths.map((each) => isSupercritical ? -each : each)) / Math.abs(rise);
  // Towards a fold the amplitude is rough, but a second cycle shows that the series reaches it.
  const goesOn = (at: Reduced): boolean => {
    const [own] = amplitudesOf(at, isSupercritical);
    return own !== undefined && (isSettled(at, own) || at.motion.limitCycles().length > 1);
  };
  const out = walk(
    mode,
    onset,
    speedsTowards(onset.rpm, ahead, reach > 0 ? reach : Infinity),
    (at) =>
      at.root.re > 0 !== isSupercritical
        ? `the equilibrium is ${isSupercritical ? "stable" : "unstable"} again.`
        : goesOn(at)
        ? undefined
        : BEYOND_SERIES,
  );
  const cyclesOf = (all: readonly Reduced[], stable: boolean): Cycle[] =>
    all.map((at) => cycleOf(at, amplitudesOf(at, stable)[0]));
  const cycles = cyclesOf(out.passed, isSupercritical), last = out.passed.at(-1);
  const fold = last && out.beyond && foldBetween(last, out.beyond);
  if (fold === undefined) return { cycles, end: out.end, reduced: out.passed };

  const further = speedsTowards(onset.rpm, behind, Math.abs(fold.rpm - onset.rpm));
  const speeds = [...out.passed.map(({ rpm }) => rpm).toReversed(), onset.rpm, ...further];
  const back = walk(
    mode,
    last!,
    speeds,
    (at) => amplitudesOf(at, !isSupercritical).length > 0 ? undefined : BEYOND_SERIES,
  );
  return {
    cycles: [...cycles, ...cyclesOf(back.passed, !isSupercritical)],
    fold,
    end: back.end,
    reduced: [...out.passed, ...back.passed],
  };
}
