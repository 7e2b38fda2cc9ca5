// Modes against speed, with the critical speeds and the speeds at which the machine is unstable.
import { InputError } from "../errors.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { RPM } from "../model/units.ts";
import { findRoot } from "../numerics/root.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { BEYOND_CUTOFF, linearWarnings } from "./linear/doubts.ts";
import { whirlOf } from "./linear/mode_shapes.ts";
import { type Mode, spectrumFor, TRUSTED, vibrates } from "./linear/spectrum.ts";
import { figuresOf, type ModeFigures } from "./modes.ts";
import { trySumResonances } from "./narrow_bands.ts";
import type { SpeedRange } from "./speed_range.ts";
import { edge, SpeedSweep, type Unstable } from "./speed_sweep.ts";
import { track, withoutTwins } from "./tracking.ts";

/** An eigenproblem of this many coordinates takes some 20 ms. */
const CHEAP = 60;
/** Speeds are found to this share of themselves. */
const TOLERANCE = 1e-9;
/** A growing mode this close to the speed has locked on to it. */
const LOCKED = 2e-5;
/** A search that ends further than this from the speed has only found a jump between two modes. */
const MET = 1e-3;

export interface Critical extends ModeFigures {
  /** Of the first rotor. */
  readonly rpm: number;
  /** The mode's frequency is `order` times this rotor's speed. */
  readonly rotor: string;
  readonly order: number;
  /** Index into `modes`. */
  readonly mode: number;
}

export interface Campbell {
  readonly name: string;
  /** The first rotor's speeds. */
  readonly rpm: readonly number[];
  readonly rotors: SpeedRange["rotors"];
  /** Each line's frequency is `ratio` times that speed. */
  readonly lines: readonly { rotor: string; order: number; ratio: number }[];
  readonly cutoffHz: number | null;
  /** Each has a value for every speed, or null where it is overdamped or out of reach. */
  readonly modes: readonly {
    readonly kind: Mode["kind"];
    readonly hz: readonly (number | null)[];
    readonly logDecrement: readonly (number | null)[];
    readonly whirl: readonly (ModeFigures["whirl"] | null)[];
  }[];
  readonly criticalSpeeds: readonly Critical[];
  readonly unstable: readonly Unstable[];
  readonly warnings: readonly string[];
}

class Sweep extends SpeedSweep {
  figures(mode: Mode, rpm: number): ModeFigures {
    return figuresOf(mode, whirlOf(this.spectrum, mode, this.range.inputsAt(rpm)));
  }

  /** Where a track meets a line between two speeds. A rotor that is not round stays on it a while. */
  crossings(ends: readonly Mode[], speeds: readonly number[], ratio: number): [number, Mode][] {
    const modeAt = (rpm: number): Mode => this.modeBetween(ends, speeds, rpm);
    const above = (mode: Mode, rpm: number): number => mode.im / Math.abs(ratio * rpm * RPM) - 1;
    const isLocked = (mode: Mode, rpm: number): boolean =>
      mode.spill !== undefined && Math.abs(above(mode, rpm)) < LOCKED;
    const gap = (mode: Mode, rpm: number): number =>
      isLocked(mode, rpm) ? 0 : mode.im - Math.abs(ratio * rpm * RPM);
    const [a, b] = ends.map((mode, i) => gap(mode, speeds[i]));
    if (a * b > 0 || (a === 0 && b === 0)) return [];
    const within = TOLERANCE * maxAbs(speeds);
    const met = findRoot((rpm) => gap(modeAt(rpm), rpm), [speeds[0], speeds[1]], [a, b], within);
    if (!(Math.abs(above(modeAt(met), met)) < MET)) return [];
    const staysOn = (rpm: number): boolean => isLocked(modeAt(rpm), rpm);
    if (
      ![1 - MET, 1 + MET].some((factor) => modeAt(met).spill !== undefined && staysOn(factor * met))
    ) {
      return [[met, modeAt(met)]];
    }
    return speeds.filter((_, i) => [a, b][i] !== 0).map((outside) => edge(staysOn, met, outside))
      .map((rpm) => [rpm, modeAt(rpm)]);
  }
}

export interface CampbellOptions {
  /** A mode is followed if it is among this many lowest at some speed, or below a line. */
  readonly count: number;
  readonly orders: readonly number[];
  readonly cutoffHz?: number;
}

export function analyseCampbell(
  machine: Machine,
  range: SpeedRange,
  { count, orders, cutoffHz }: CampbellOptions,
): Campbell {
  const { speeds } = range, top = speeds.at(-1)!, cases = [speeds[0], top].map(range.inputsAt);
  const lines = machine.rotors.flatMap(({ name: rotor }, r) =>
    orders.map((order) => ({ rotor, order, ratio: Math.abs(order * cases[1][r] / top) }))
  ).filter(({ ratio }, i, all) => ratio > 0 && all.findIndex((e) => e.ratio === ratio) === i);
  const leastHz = maxAbs(lines.map(({ ratio }) => ratio * top / 60));
  const spectrum = spectrumFor(machine, { count, cases, cheap: CHEAP, leastHz, cutoffHz });
  const sweep = new Sweep(spectrum, range),
    rows = speeds.map((v) => withoutTwins(sweep.at(v).filter(vibrates)));
  if (sweep.failures.length === speeds.length) {
    throw new InputError(`${sourceOf(machine)}: ${sweep.failures.at(-1)}`);
  }
  const tops = rows.map((modes) =>
    Math.max(modes[count - 1]?.im ?? Infinity, 2 * Math.PI * leastHz)
  );
  const meanOf = (modes: (Mode | undefined)[]): number =>
    modes.reduce((sum, mode) => sum + (mode?.im ?? 0), 0) / modes.filter(Boolean).length;
  const tracks = track(rows.map((modes) => modes.filter(({ im }) => im <= 3 * Math.max(...tops))))
    .filter((modes) => modes.some((mode, i) => mode && mode.im <= (1 + 1e-7) * tops[i]))
    .sort((a, b) => meanOf(a) - meanOf(b));

  const criticalSpeeds = tracks.flatMap((modes, mode) =>
    lines.flatMap(({ rotor, order, ratio }) =>
      speeds.slice(1).flatMap((_, i) =>
        modes[i] && modes[i + 1]
          ? sweep.crossings([modes[i]!, modes[i + 1]!], speeds.slice(i, i + 2), ratio)
          : []
      ).map(([rpm, found]) => ({ rpm, rotor, order, mode, ...sweep.figures(found, rpm) }))
    )
  ).sort((a, b) => Math.abs(a.rpm) - Math.abs(b.rpm));
  trySumResonances(sweep, tracks);
  const unstable = sweep.unstable(), [failure, ...more] = sweep.failures;
  return {
    name: machine.name,
    rpm: speeds,
    rotors: range.rotors,
    lines,
    cutoffHz: spectrum.cutoffHz < Infinity ? spectrum.cutoffHz : null,
    modes: tracks.map((modes) => {
      const figures = modes.map((mode, i) => mode && sweep.figures(mode, speeds[i]));
      return {
        kind: modes.find(Boolean)!.kind,
        hz: figures.map((each) => each?.hz ?? null),
        logDecrement: figures.map((each) => each?.logDecrement ?? null),
        whirl: figures.map((each) => each?.whirl ?? null),
      };
    }),
    criticalSpeeds,
    unstable,
    warnings: [
      ...range.warnings,
      ...linearWarnings(machine, cases, tracks.flat().filter((mode) => mode !== undefined)),
      ...unstable.some(({ hz }) => hz > TRUSTED * spectrum.cutoffHz) ? [BEYOND_CUTOFF] : [],
      ...failure ? [`${more.length + 1} of the speeds have no modes: ${failure}`] : [],
    ],
  };
}
