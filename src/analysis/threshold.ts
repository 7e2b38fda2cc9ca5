// The threshold of instability: the lowest speed at which a root of the balanced machine, linearised
// about its running equilibrium, passes into the right half-plane.
//
// The range is scanned in few coordinates. What that finds is then confirmed, and the threshold
// placed, in as many as `modes` takes.
import { InputError } from "../errors.ts";
import { isHydrodynamic } from "../model/films.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { BEYOND_CUTOFF, linearWarnings } from "./linear/doubts.ts";
import { type Whirl, whirlOf } from "./linear/mode_shapes.ts";
import {
  affordableCutoff,
  grows,
  logDecrement,
  type Mode,
  spectrumFor,
  TRUSTED,
} from "./linear/spectrum.ts";
import { CHEAP as CONFIRMED, USUAL_MODES } from "./modes.ts";
import type { SpeedRange } from "./speed_range.ts";
import { SpeedSweep, type Unstable } from "./speed_sweep.ts";
import { closeIn, lateralTracks, scan, type Unsolved, unsolvedOf } from "./stability_scan.ts";
import { withoutTwins } from "./tracking.ts";

/** The scan's coordinates, and how many of the lowest modes it reports. */
const SCANNED = 60, REPORTED = 6;
/** The two sets of coordinates agree if their thresholds are within this share of each other. */
const AGREED = 5e-3;
/** A second mode that grows within this share of the threshold is worth a warning. */
const CLOSE = 0.02;
/** A threshold under this share of the range's top means that any speed is unstable. */
const AT_ONCE = 1e-4;
/** On films, a range from rest begins at this share of its top. */
const LIFTED = 0.02;
/** A mode above both this frequency and this many times the speed is reported only if it grows. */
const HIGHEST_HZ = 1e4, HIGHEST_ORDER = 10;

export interface Threshold {
  readonly name: string;
  /**
   * "onset": stable up to `onsetRpm`. "stable": at every speed. "unstable": already where it is first
   * solved. "unresolved": some speeds have no equilibrium, and no mode grows below them.
   */
  readonly outcome: "onset" | "stable" | "unstable" | "unresolved";
  /** Of the first rotor. These five are null unless the outcome is "onset". */
  readonly onsetRpm: number | null;
  readonly hz: number | null;
  /** The frequency over the first rotor's speed. */
  readonly order: number | null;
  readonly instability: "oscillation" | "divergence" | null;
  readonly whirl: Whirl | null;
  readonly unstable: readonly Unstable[];
  readonly unsolved: readonly Unsolved[];
  /** Of `modes`, over the range. */
  readonly leastDamped: { rpm: number; hz: number; logDecrement: number } | null;
  readonly rpm: readonly number[];
  /** The lowest lateral modes, those below a rotor's speed and any that grow, at each of `rpm`. */
  readonly modes: readonly { hz: (number | null)[]; logDecrement: (number | null)[] }[];
  readonly rotors: SpeedRange["rotors"];
  readonly cutoffHz: number | null;
  /** Set if the cutoff is so low that modes from here up to a rotor's speed were not searched. */
  readonly belowHz: number | null;
  readonly warnings: readonly string[];
}

/** With what it was found in, and the root that crosses, just beyond the threshold. */
export interface FoundThreshold {
  readonly threshold: Threshold;
  readonly sweep: SpeedSweep;
  readonly crossing?: Mode;
}

/** Whether the machine was solved, and stable, just below an unstable speed. */
function isOnset(sweep: SpeedSweep, rpm: number): boolean {
  const { speeds } = sweep, below = speeds[speeds.indexOf(rpm) - 1];
  return below !== undefined && sweep.failureAt(below) === undefined &&
    (speeds[0] !== 0 || Math.abs(rpm) > AT_ONCE * Math.abs(speeds.at(-1)!));
}

/** The scan's ranges with the threshold placed in finer coordinates; or none if those disagree. */
function confirmed(
  fine: SpeedSweep,
  coarse: SpeedSweep,
  ranges: Unstable[],
): Unstable[] | undefined {
  const solved = coarse.speeds.filter((rpm) => coarse.failureAt(rpm) === undefined),
    [first] = ranges;
  const agrees = (rpm: number): boolean => !fine.worstAt(rpm) === !coarse.worstAt(rpm);
  if (!agrees(solved[0])) return;
  if (first === undefined) return agrees(solved.at(-1)!) ? ranges : undefined;
  if (!isOnset(coarse, first.from)) return ranges;
  const reach = Math.sign(first.from) *
    Math.min(AGREED * Math.abs(first.from), Math.abs(first.to - first.from) / 2);
  const [below, above] = fine.worstAt(first.from)
    ? [first.from - reach, first.from]
    : [first.from, first.from + reach];
  if (Math.abs(below) < Math.abs(solved[0]) || fine.worstAt(below) || !fine.worstAt(above)) return;
  closeIn(fine, below, above);
  const [{ from, hz }] = fine.unstable();
  return ranges.with(0, { from, to: first.to, hz });
}

function reported(
  sweep: SpeedSweep,
  leastHz: number,
): Pick<Threshold, "rpm" | "modes" | "leastDamped"> {
  const rpm = sweep.speeds, all = lateralTracks(sweep, rpm);
  const highest = 2 * Math.PI * Math.max(HIGHEST_HZ, HIGHEST_ORDER * leastHz);
  const tops = rpm.map((_, i) => {
    const rising = all.flatMap((modes) => modes[i]?.im ?? []).sort((a, b) => a - b);
    const last = Math.min(highest, (1 + 1e-7) * (rising[REPORTED - 1] ?? Infinity));
    return Math.max(2 * Math.PI * leastHz, last);
  });
  const modes = all.filter((each) => each.some((m, i) => m && (m.im <= tops[i] || grows(m))))
    .map((each) => ({
      hz: each.map((mode) => mode ? mode.im / (2 * Math.PI) : null),
      logDecrement: each.map((mode) => mode ? logDecrement(mode) : null),
    }));
  const [leastDamped = null] = modes.flatMap(({ hz, logDecrement }) =>
    rpm.flatMap((at, i) => hz[i] ? { rpm: at, hz: hz[i], logDecrement: logDecrement[i]! } : [])
  ).sort((a, b) => a.logDecrement - b.logDecrement);
  return { rpm, modes, leastDamped };
}

function* secondMode(sweep: SpeedSweep, { from, to }: Unstable): Generator<string> {
  const near = Math.sign(from) * Math.min((1 + CLOSE) * Math.abs(from), Math.abs(to));
  const growing = withoutTwins(sweep.at(near).filter(grows));
  if (growing.length < 2) return;
  const hz = growing.map(({ im }) => brief(im / (2 * Math.PI)));
  yield `Modes at ${hz.join(" and ")} Hz all grow by ${brief(near, 5)} rpm, so a cure for the ` +
    "first alone would hardly raise the threshold.";
}

/** A film carries nothing at rest, and near it the journal is on its wall. */
function offRest(machine: Machine, range: SpeedRange): SpeedRange {
  const { speeds, warnings } = range;
  if (speeds[0] !== 0 || !machine.elements.some(isHydrodynamic)) return range;
  const lowest = Math.sign(speeds[1]) * Math.min(Math.abs(speeds[1]) / 2, LIFTED * maxAbs(speeds));
  const warning = `A film carries no load at rest, so the search begins at ${brief(lowest)} rpm.`;
  return { ...range, speeds: speeds.with(0, lowest), warnings: [...warnings, warning] };
}

export interface ThresholdOptions {
  /** In place of a cutoff that suits the range. */
  readonly cutoffHz?: number;
  /** A machine with more coordinates than this near its speeds gets a lower cutoff. */
  readonly most?: number;
}

/** @throws {InputError} if no speed of the range has an equilibrium. */
export function findThreshold(
  machine: Machine,
  asked: SpeedRange,
  options: ThresholdOptions = {},
): FoundThreshold {
  const range = offRest(machine, asked);
  const top = range.speeds.at(-1)!, cases = [range.speeds[0], top].map(range.inputsAt);
  const leastHz = maxAbs(range.rotors.map(({ ratio }) => ratio * top / 60));
  const lowered = options.cutoffHz === undefined
    ? affordableCutoff(machine, leastHz, options.most ?? CONFIRMED)
    : undefined;
  const { cutoffHz = lowered } = options;
  const sweepOf = (count: number, cheap: number): SpeedSweep =>
    new SpeedSweep(spectrumFor(machine, { count, cases, cheap, leastHz, cutoffHz }), range);
  let coarse = sweepOf(REPORTED, SCANNED), sweep = coarse, unstable = scan(coarse);
  if (coarse.failures.length === coarse.speeds.length) {
    throw new InputError(`${sourceOf(machine)}: ${coarse.failureAt(top)}`);
  }
  if (coarse.spectrum.cutoffHz < Infinity && cutoffHz === undefined) {
    sweep = sweepOf(USUAL_MODES, CONFIRMED);
    unstable = confirmed(sweep, coarse, unstable) ?? scan(coarse = sweep);
  }
  const [first] = unstable, unsolved = unsolvedOf(coarse);
  const crossing = first && sweep.speeds.includes(first.from) && isOnset(sweep, first.from)
    ? sweep.worstAt(first.from)
    : undefined;
  const isLost = unsolved.some(({ from }) =>
    !first || (coarse.failureAt(from) === undefined && Math.abs(from) < Math.abs(first.from))
  );
  const hz = crossing ? first.hz : null, { spectrum } = sweep;
  const belowHz = TRUSTED * spectrum.cutoffHz < leastHz ? TRUSTED * spectrum.cutoffHz : null;
  const threshold: Threshold = {
    name: machine.name,
    outcome: crossing ? "onset" : isLost ? "unresolved" : first ? "unstable" : "stable",
    onsetRpm: crossing ? first.from : null,
    hz,
    order: hz === null ? null : 60 * hz / Math.abs(first.from),
    instability: crossing ? hz ? "oscillation" : "divergence" : null,
    whirl: !crossing ? null : hz ? whirlOf(spectrum, crossing, range.inputsAt(first.from)) : "none",
    unstable,
    unsolved,
    ...reported(coarse, leastHz),
    rotors: range.rotors,
    cutoffHz: spectrum.cutoffHz < Infinity ? spectrum.cutoffHz : null,
    belowHz,
    warnings: [
      ...range.warnings,
      ...linearWarnings(machine, cases, crossing ? [crossing] : []),
      ...unstable.some((each) => each.hz > TRUSTED * spectrum.cutoffHz) ? [BEYOND_CUTOFF] : [],
      ...belowHz !== null
        ? [
          `Only modes below ${brief(belowHz, 2)} Hz were searched, and a rotor ` +
          `turns at up to ${brief(leastHz, 3)} Hz. For the rest, give onset a higher --cutoff.`,
        ]
        : [],
      ...unsolved.map(({ from, to, reason }) =>
        `Stability is unknown from ${brief(from, 5)} to ${brief(to, 5)} rpm: ${reason}`
      ),
      ...crossing ? secondMode(coarse, first) : [],
    ],
  };
  return { threshold, sweep, crossing };
}
