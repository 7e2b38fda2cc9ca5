// The options of a simulation and the values of its inputs, checked.
import { InputError } from "../errors.ts";
import { inputsOf, signalFinder } from "../model/channels.ts";
import type { Machine } from "../model/schema.ts";
import { quote, suggest } from "../model/wording.ts";

export const DEFAULT_RATE = 10_000;
export const STARTS = ["equilibrium", "rest"] as const;

/**
 * How a simulation starts and steps.
 *
 * @example
 * ```ts
 * createSimulation(machine, { rate: 20_000, start: "rest", rpm: -1500 });
 * ```
 */
export interface SimulationOptions {
  /** Steps a second, from 1 to 1e7. The error goes as the square of the step. Default 10,000. */
  readonly rate?: number;
  /** Static equilibrium (the default), or "rest": centred and undeformed. */
  readonly start?: typeof STARTS[number];
  /** Whether a start in equilibrium is moved by 0.1 um, to show an instability. Default true. */
  readonly nudge?: boolean;
  /** The first rotor's speed, in place of the model's. */
  readonly rpm?: number;
  /**
   * From 0 (the default) to 0.5. Gives every spring a damper of this many steps times its
   * stiffness, which quiets ringing at half the rate at the cost of a first-order error.
   */
  readonly numericalDamping?: number;
}

export interface Settings extends Required<Omit<SimulationOptions, "rpm">> {
  /** Every rotor's speed. */
  readonly rpm: readonly number[];
}

const LARGEST_FORCE = 1e15;

/** Throws an InputError unless `value` is a number in the range. */
export function requireBetween(name: string, value: unknown, low: number, high: number): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  throw new InputError(`${name} is ${quote(value)}: give a number from ${low} to ${high}.`);
}

/** Throws an InputError unless `value` is a whole number in the range. */
export function requireWhole(name: string, value: unknown, low: number, high = Infinity): number {
  if (Number.isSafeInteger(value) && Number(value) >= low && Number(value) <= high) {
    return value as number;
  }
  const range = high === Infinity ? `${low} up` : `${low} to ${high}`;
  throw new InputError(`${name} is ${quote(value)}: give a whole number from ${range}.`);
}

/** Throws an InputError for the first key of `options` that is not among the `known`. */
export function requireKnownOptions(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`There is no option ${quote(unknown)}. ${suggest(unknown, known)}`);
}

function requireSpeed(name: string, rpm: unknown, rate: number): number {
  if (typeof rpm !== "number" || !Number.isFinite(rpm)) {
    throw new InputError(`${name} is ${quote(rpm)}: give a finite number of rpm.`);
  }
  if (Math.abs(rpm) < 30 * rate) return rpm;
  throw new InputError(
    `${name} is ${rpm}: at ${rate} steps a second that is half a turn or more in one step. ` +
      `Keep below ${30 * rate} rpm, or raise the rate.`,
  );
}

export const SIMULATION_OPTIONS = ["rate", "start", "nudge", "rpm", "numericalDamping"];

export function resolveSettings(machine: Machine, options: SimulationOptions): Settings {
  requireKnownOptions(options, SIMULATION_OPTIONS);
  const { start = "equilibrium", nudge = true } = options;
  const rate = requireBetween("rate", options.rate ?? DEFAULT_RATE, 1, 1e7);
  if (!STARTS.includes(start)) {
    throw new InputError(`start is ${quote(start)}. ${suggest(String(start), STARTS)}`);
  }
  if (options.rpm !== undefined && machine.rotors.length === 0) {
    throw new InputError(`rpm is ${quote(options.rpm)}, but the model has no rotor. Leave it out.`);
  }
  return {
    rate,
    start,
    nudge,
    numericalDamping: requireBetween("numericalDamping", options.numericalDamping ?? 0, 0, 0.5),
    rpm: machine.rotors.map(({ name, rpm }, i) =>
      requireSpeed(`${name}.rpm`, i === 0 ? options.rpm ?? rpm : rpm, rate)
    ),
  };
}

/** Returns a function that checks input values by name, all or none, and gives them by index. */
export function inputChecker(
  machine: Machine,
  rate: number,
): (values: unknown) => [index: number, value: number][] {
  const find = signalFinder(inputsOf(machine), "input");
  return (values) => {
    if (typeof values !== "object" || values === null || Array.isArray(values)) {
      throw new InputError(`values is ${quote(values)}: give an object of numbers by input name.`);
    }
    return Object.entries(values).map(([name, value]) => {
      const index = find(name);
      return index < machine.rotors.length
        ? [index, requireSpeed(name, value, rate)]
        : [index, requireBetween(name, value, -LARGEST_FORCE, LARGEST_FORCE)];
    });
  };
}
