// The range that a reduced model covers: its drive, its input, and its masters all along that.
import type { Coordinates } from "../analysis/linear/linearise.ts";
import {
  grows,
  type Mode,
  type Spectrum,
  spectrumFor,
  vibrates,
} from "../analysis/linear/spectrum.ts";
import { InputError } from "../errors.ts";
import { inputLayout } from "../model/inputs.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { quote, spanOf } from "../model/wording.ts";
import { conjugate, inner, lengthOf } from "../numerics/complex_vectors.ts";
import { forcedMotion } from "../steady/balance/motion.ts";
import { parameterOf } from "../steady/branch/parameter.ts";
import { operatingPoint } from "../steady/operating_point.ts";
import { compileModel } from "../structure/compile.ts";
import { drivePatterns } from "../structure/modal_model.ts";
import { chosen, followed, numbered, usualMasters } from "./masters.ts";
import type { Setting } from "./reduce_at.ts";

/** Any cutoff shows what drives a machine, Hz. */
const ROUGH_CUTOFF = 100;
/** Up to this many coordinates, a term costs a few milliseconds. */
const CHEAP = 80;
/** Modes above the masters that are found well. */
const SPARE_MODES = 6;
/** A load whose pattern has under this share of a mode in it does not move that mode. */
const UNMOVED = 1e-8;

export interface Wish {
  /** The masters, as `modes` numbers them in the middle of the range. */
  readonly modes?: readonly number[];
  /** Of the frequency of the load that drives the machine (Hz), or else of the first rotor's speed (rpm). */
  readonly range?: readonly [number, number];
  /** Whether the speed was given, so that the range must not be of that. */
  readonly isSpeedHeld?: boolean;
  /** 0 leaves the drive out. */
  readonly forcingOrder?: number;
  readonly cutoffHz?: number;
}

/** The one rotor or load that excites the machine, as an index into the rotors and then the loads. */
function driveOf(machine: Machine, given: readonly number[]): number | undefined {
  const model = compileModel(machine, ROUGH_CUTOFF), { drives } = inputLayout(machine);
  // A range may set a drive going that the model has at rest.
  const inputs = given.map((each, i) => each || Number(drives.some(({ speed }) => speed === i)));
  const { driveOrders } = forcedMotion(model, operatingPoint(model, inputs));
  const exciting = [...drives.keys()].filter((d) => driveOrders[d] !== undefined);
  const turning = exciting.filter((d) => given[drives[d].speed] !== 0);
  const [drive, other] = turning.length > 0 ? turning : exciting;
  const why = other !== undefined
    ? `both ${quote(drives[drive].name)} and ${quote(drives[other].name)} drive this machine, ` +
      "and a reduced model has one drive. Take one out"
    : model.rotors[drive]?.bow && `rotor ${quote(drives[drive].name)} has a bow, which a ` +
        "reduced model cannot hold. Take it out";
  if (!why) return drive;
  throw new InputError(`${sourceOf(machine)}: ${why}, or give --forcing-order 0 for free motion.`);
}

export class Course {
  readonly coordinates: Coordinates;
  readonly drive: number | undefined;
  /** The name of the input that the range is of, if the machine has one. */
  readonly input: string | undefined;
  /** Rising. */
  readonly range: readonly [number, number] | undefined;
  readonly middle: Setting;
  readonly #machine: Machine;
  readonly #unit: string;
  readonly #spectrum: Spectrum;
  readonly #inputsAt: (value: number) => readonly number[];
  readonly #settings: Setting[] = [];

  constructor(machine: Machine, inputs: readonly number[], wish: Wish) {
    const { drives, all } = inputLayout(machine), { length } = machine.rotors;
    const drive = wish.forcingOrder === 0 ? undefined : driveOf(machine, inputs);
    const slot = drive! >= length ? drives[drive!].speed : length > 0 ? 0 : -1;
    const parameter = slot < 0
      ? undefined
      : parameterOf({ machine, inputs }, drive! >= length ? all[slot].name : "rpm");
    this.#machine = machine;
    this.#unit = parameter?.unit ?? "";
    this.#inputsAt = (value) => parameter?.at(value).inputs ?? inputs;
    this.input = all[slot]?.name;
    this.range = wish.range && this.#checked(wish.range, drive !== undefined);
    if (this.range && wish.isSpeedHeld && this.#unit === "rpm") {
      throw new InputError("--rpm is given, but --from and --to set the speed. Leave it out.");
    }
    const ends = this.range ?? [inputs[slot] ?? 0], value = (ends[0] + ends.at(-1)!) / 2;
    const band = ends.map((end) => Math.abs(this.#speedOf(drive, end))).sort((a, b) => a - b);
    this.drive = band[0] > 0 ? drive : undefined;
    this.#spectrum = spectrumFor(machine, {
      count: Math.max(0, ...wish.modes?.filter(Number.isFinite) ?? []) + SPARE_MODES,
      cases: ends.map(this.#inputsAt),
      leastHz: band.at(-1)! / (2 * Math.PI),
      cheap: CHEAP,
      cutoffHz: wish.cutoffHz,
    });
    this.coordinates = this.#spectrum.coordinates;

    const modes = this.#modesAt(value);
    const masters = wish.modes
      ? chosen(this.coordinates, modes, wish.modes)
      : this.#usual(modes, this.range && band);
    if (masters.length === 0) throw this.#refusal("the machine has no lateral mode that vibrates.");
    this.#settings.push(this.middle = { value, inputs: this.#inputsAt(value), modes, masters });
  }

  /** Its masters are followed from the nearest value that is known. */
  at(value: number): Setting {
    const gapTo = (setting: Setting): number => Math.abs(setting.value - value);
    const nearest = this.#settings.reduce((a, b) => gapTo(b) < gapTo(a) ? b : a);
    if (nearest.value === value) return nearest;
    const [low, high] = this.range!;
    if (gapTo(nearest) > (high - low) / 5) {
      this.at((value + nearest.value) / 2);
      return this.at(value);
    }
    const modes = this.#modesAt(value), masters = followed(nearest.masters, modes);
    if (masters.length < nearest.masters.length) {
      throw this.#refusal(
        `a master mode no longer vibrates${this.where(value)}. Narrow the range.`,
      );
    }
    this.#settings.push({ value, inputs: this.#inputsAt(value), modes, masters });
    return this.#settings.at(-1)!;
  }

  /** The masters' and then the drive's, rad/s. */
  frequenciesAt(value: number): number[] {
    return [...this.at(value).masters.map(({ im }) => im), this.#speedOf(this.drive, value)];
  }

  /** The number that a mode at this value has in the middle of the range. */
  numberInMiddle(value: number, number: number): number {
    const { modes, masters } = this.middle, slaves = modes.filter((m) => !masters.includes(m));
    const [mode] = followed([this.at(value).modes[number - 1]], slaves);
    return modes.indexOf(mode) + 1 || number;
  }

  /** As " at 3000 rpm"; nothing if there is no range. */
  where(...values: number[]): string {
    return this.range ? ` at ${spanOf(values)} ${this.#unit}` : "";
  }

  #refusal(why: string): InputError {
    return new InputError(`${sourceOf(this.#machine)}: ${why}`);
  }

  #speedOf(drive: number | undefined, value: number): number {
    const own = inputLayout(this.#machine).drives[drive ?? -1];
    return own ? this.#inputsAt(value)[own.speed] * own.unit : 0;
  }

  #checked([from, to]: readonly [number, number], isForced: boolean): [number, number] {
    const given = `--from is ${from} and --to is ${to}`;
    if (this.input === undefined) {
      throw this.#refusal(`${given}, but no rotor or load has a speed to vary. Leave them out.`);
    }
    if (!(Math.abs(to - from) > 1e-6 * Math.abs(from) && Math.max(from * from, to * to) <= 1e18)) {
      throw new InputError(`${given}: give two different ends, within 1e9 of 0.`);
    }
    if (this.#unit === "Hz" ? Math.min(from, to) <= 0 : isForced && from * to <= 0) {
      const side = this.#unit === "Hz" ? "above" : "to one side of";
      throw new InputError(`${given}: the drive must turn all the way. Keep ${side} 0.`);
    }
    return [Math.min(from, to), Math.max(from, to)];
  }

  #modesAt(value: number): Mode[] {
    const inputs = this.#inputsAt(value), roots = this.#spectrum.at(inputs);
    if (typeof roots === "string") throw this.#refusal(roots);
    if (roots.some((root) => grows(root) && !vibrates(root))) {
      throw this.#refusal(
        `the equilibrium is statically unstable${
          this.where(value)
        }: the machine drifts away from ` +
          "it without vibrating. Check the elements' stiffness, or march it with run.",
      );
    }
    return numbered(this.coordinates, roots, inputs);
  }

  /** A mode that grows at an end of the range is wanted in its middle too. */
  #usual(modes: readonly Mode[], band: readonly number[] | undefined): Mode[] {
    const growing = (this.range ?? []).flatMap((end) =>
      followed(this.#modesAt(end).filter((mode) => mode.kind === "lateral" && grows(mode)), modes)
    );
    const wanted = modes.filter((mode) => growing.includes(mode)).slice(0, 2);
    return wanted.length > 0 ? wanted : usualMasters(modes, band ? this.#driven(modes, band) : []);
  }

  /** Unbalance does not move the backward modes of a round machine. */
  #driven(modes: readonly Mode[], [low, high]: readonly number[]): Mode[] {
    const { coordinates, drive } = this;
    if (drive === undefined) return [];
    const [re, im] = drivePatterns(coordinates.model)[drive].map((each) =>
      coordinates.reduce(each)
    );
    const load = this.#speedOf(drive, this.range![0]) < 0 ? conjugate({ re, im }) : { re, im };
    return modes.filter(({ kind, im, shape }) => {
      if (kind !== "lateral" || im < low || im > high) return false;
      const work = inner(load, shape);
      return Math.hypot(work.re, work.im) >= UNMOVED * lengthOf(load) * lengthOf(shape);
    });
  }
}

/** @param number As `modes` counts, from 1. @throws {InputError} unless it is of a lateral mode. */
export function modeOf(
  machine: Machine,
  inputs: readonly number[],
  number: number,
  cutoffHz?: number,
): { coordinates: Coordinates; root: Mode } {
  const wish = { modes: [number], forcingOrder: 0, cutoffHz };
  const { coordinates, middle } = new Course(machine, inputs, wish);
  return { coordinates, root: middle.masters[0] };
}
