// The options of a simulation and the values of its inputs, checked.
import { InputError } from "../errors.ts";
import { DEFAULT_RATE, FASTEST_RATE } from "../march/rates.ts";
import { signalFinder } from "../model/channels.ts";
import { initialInputs, inputLayout, inputsOf } from "../model/inputs.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { quote, suggest } from "../model/wording.ts";
import { type Reduction, REDUCTIONS } from "../reduce/complex_basis.ts";
import { gearing } from "../reduce/running/stepping.ts";
import type { StoredOrbit } from "../steady/branch/stored_orbit.ts";
import { reducedInputGuard, requireFitsReduced } from "./reduced_settings.ts";
import type { Snapshot } from "./snapshot.ts";

/** m */
const DEFAULT_TOLERANCE = 1e-10;
export const METHODS = ["held", "ramp"] as const;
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
  /**
   * A rotor's modes above this frequency give way to residual vectors. The default is half the
   * rate; Infinity keeps them all.
   */
  readonly cutoffHz?: number;
  /**
   * "held" (the default) holds forces over a step, and is stable at any rate. "ramp" lets them ramp
   * and shortens its steps as it must, which is far slower and cannot be served.
   */
  readonly method?: typeof METHODS[number];
  /** For "ramp": the error allowed in one step at any element or probe, m. Default 1e-10. */
  readonly tolerance?: number;
  /**
   * March on this many of the damped, spinning machine's complex modes. No speed can then change.
   * Raise it until the results stop changing.
   */
  readonly complexModes?: number;
  /** Whether those are modes of the whole "system" (the default), or of each "subsystem": each body. */
  readonly reduce?: Reduction["reduce"];
}

export interface Settings extends Required<Omit<SimulationOptions, "rpm" | keyof Reduction>> {
  readonly reduction?: Reduction;
  /** Every input at time 0. */
  readonly inputs: readonly number[];
  /** An orbit to start on, in place of `start`. */
  readonly orbit?: Launch["orbit"];
  readonly snapshot?: Snapshot;
}

/** What a march begins with, beyond its options. */
export interface Launch {
  /** Inputs by name, in place of the model's. */
  readonly values?: Readonly<Record<string, number>>;
  /** `origin` is what messages call it. */
  readonly orbit?: StoredOrbit & { readonly origin: string };
  /** It has its own options and inputs, and is of the same machine. */
  readonly snapshot?: Snapshot;
}

function range(low: number, high: number): string {
  return high === Infinity ? `${low} up` : `${low} to ${high}`;
}

/** Throws an InputError unless `value` is a number in the range. */
export function requireBetween(
  name: string,
  value: unknown,
  low: number,
  high: number,
  unit = "1",
): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  throw new InputError(
    `${name} is ${quote(value)}: give a number from ${range(low, high)}${
      unit === "1" ? "" : `, in ${unit}`
    }.`,
  );
}

/** Throws an InputError unless `value` is a whole number in the range. */
export function requireWhole(name: string, value: unknown, low: number, high = Infinity): number {
  if (Number.isSafeInteger(value) && Number(value) >= low && Number(value) <= high) {
    return value as number;
  }
  throw new InputError(`${name} is ${quote(value)}: give a whole number from ${range(low, high)}.`);
}

/** Throws an InputError for the first key of `options` that is not among the `known`. */
export function requireKnownOptions(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`There is no option ${quote(unknown)}. ${suggest(unknown, known)}`);
}

function requireFinite(name: string, rpm: unknown): number {
  if (typeof rpm === "number" && Number.isFinite(rpm)) return rpm;
  throw new InputError(`${name} is ${quote(rpm)}: give a finite number of rpm.`);
}

/** Every rotor's speed, with `first` in place of the first one's if it is given. */
export function rotorSpeeds(machine: Machine, first: number | undefined): number[] {
  if (first !== undefined && machine.rotors.length === 0) {
    throw new InputError(`rpm is ${quote(first)}, but the model has no rotor. Leave it out.`);
  }
  return machine.rotors.map(({ name, rpm }, i) =>
    requireFinite(`${name}.rpm`, i === 0 ? first ?? rpm : rpm)
  );
}

function requireSpeed(name: string, value: unknown, rate: number): number {
  const rpm = requireFinite(name, value);
  if (Math.abs(rpm) < 30 * rate) return rpm;
  throw new InputError(
    `${name} is ${rpm}: at ${rate} steps a second that is half a turn or more in one step. ` +
      `Keep below ${30 * rate} rpm, or raise the rate.`,
  );
}

/** The options that a live simulation has too. */
export const LIVE_OPTIONS = [
  "rate",
  "start",
  "nudge",
  "rpm",
  "numericalDamping",
  "cutoffHz",
  "complexModes",
  "reduce",
];

export function requireChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw new InputError(`${name} is ${quote(value)}. ${suggest(String(value), choices)}`);
}

function requireFitsMethod(options: SimulationOptions, method: Settings["method"]): void {
  requireChoice("method", method, METHODS);
  const foreign = method === "held" ? "tolerance" : "numericalDamping";
  if (options[foreign] === undefined) return;
  throw new InputError(
    `${foreign} is ${quote(options[foreign])}, but the method "${method}" has none. Leave it ` +
      "out, or choose the other method.",
  );
}

function reductionOf(machine: Machine, options: SimulationOptions): Reduction | undefined {
  const { complexModes, reduce = "system", method, numericalDamping } = options;
  if (complexModes === undefined && options.reduce === undefined) return;
  requireChoice("reduce", reduce, REDUCTIONS);
  if (method === "ramp" || numericalDamping) {
    throw new InputError(
      "Complex modes take neither the ramp nor numerical damping. Leave one out.",
    );
  }
  if (machine.rotors.some(({ drive }) => drive)) {
    throw new InputError("Complex modes hold at one speed, which a drive changes. Leave one out.");
  }
  return { complexModes: requireWhole("complexModes", complexModes, 1), reduce };
}

function resumedSettings(machine: Machine, given: SimulationOptions, snapshot: Snapshot): Settings {
  const { options, startInputs: values } = snapshot;
  const usual = (key: string): unknown =>
    ({ start: "equilibrium", nudge: true })[key] ?? options[key];
  const clash = Object.entries(given).find(([key, value]) =>
    value !== undefined && value !== usual(key)
  );
  if (clash !== undefined) {
    throw new InputError(
      `${clash[0]} is ${
        quote(clash[1])
      }, but a snapshot has its own options and inputs. Leave it out.`,
    );
  }
  try {
    const cutoffHz = options.cutoffHz === "all" ? Infinity : options.cutoffHz as number;
    return { ...resolveSettings(machine, { ...options, cutoffHz }, { values }), snapshot };
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`${sourceOf(machine)}: ${error.message}`)
      : error;
  }
}

export function resolveSettings(
  machine: Machine,
  options: SimulationOptions,
  { values = {}, orbit, snapshot }: Launch = {},
): Settings {
  if (snapshot) return resumedSettings(machine, options, snapshot);
  requireKnownOptions(options, [...LIVE_OPTIONS, "method", "tolerance"]);
  const { start = "equilibrium", nudge = true, method = "held" } = options;
  const rate = requireBetween("rate", options.rate ?? DEFAULT_RATE, 1, FASTEST_RATE);
  requireChoice("start", start, STARTS);
  requireFitsMethod(options, method);
  const inputs = initialInputs(machine, rotorSpeeds(machine, options.rpm));
  const check = inputChecker(machine, { rate });
  for (const [index, value] of check(values)) inputs[index] = value;
  if (machine.reduced) {
    requireFitsReduced(machine, options, rate);
    if (options.rpm !== undefined) check({ [`${machine.rotors[0].name}.rpm`]: options.rpm });
    gearing(machine).forEach((ratio, r) => inputs[r] = ratio * inputs[0] + 0);
  }
  inputLayout(machine).drives.forEach(({ name, speed }, d) => {
    if (d < machine.rotors.length) requireSpeed(`${name}.rpm`, inputs[speed], rate);
    else if (inputs[speed] > rate / 2) {
      throw new InputError(
        `${name}.hz is ${inputs[speed]}, over half the rate. Raise the rate well above ${
          2 * inputs[speed]
        }.`,
      );
    }
  });
  return {
    rate,
    start,
    nudge,
    method,
    tolerance: requireBetween("tolerance", options.tolerance ?? DEFAULT_TOLERANCE, 1e-15, 1e-3),
    numericalDamping: requireBetween("numericalDamping", options.numericalDamping ?? 0, 0, 0.5),
    cutoffHz: requireBetween("cutoffHz", options.cutoffHz ?? Math.max(1, rate / 2), 1, Infinity),
    reduction: reductionOf(machine, options),
    inputs,
    orbit,
  };
}

/** Returns a function that checks input values by name, all or none, and gives them by index. */
export function inputChecker(
  machine: Machine,
  { rate, reduction, inputs }: Pick<Settings, "rate"> & Partial<Settings>,
): (values: unknown) => [index: number, value: number][] {
  const find = signalFinder(inputsOf(machine), "input");
  const { all, forces, torques, drives } = inputLayout(machine);
  const frequencies = drives.slice(forces).map(({ speed }) => speed);
  const guard = machine.reduced && reducedInputGuard(machine);
  return (values) => {
    if (typeof values !== "object" || values === null || Array.isArray(values)) {
      throw new InputError(`values is ${quote(values)}: give an object of numbers by input name.`);
    }
    return Object.entries(values).map(([name, value]) => {
      const index = find(name);
      if (reduction && index < forces && value !== inputs![index]) {
        throw new InputError(
          `${name} is ${quote(value)}, but the complex modes hold at ${inputs![index]} rpm only. ` +
            "To change the speed, start again without them.",
        );
      }
      if (inputs && torques[index] >= 0) {
        throw new InputError(
          `${name} follows from the rotor's drive. Set ${all[torques[index]].name} instead.`,
        );
      }
      const { low, high, unit } = all[index];
      const checked = index < forces
        ? requireSpeed(name, value, rate)
        : requireBetween(name, value, low, frequencies.includes(index) ? rate / 2 : high, unit);
      guard?.(index, checked, values as Record<string, unknown>);
      // JSON has no -0, and a recording must hold each input exactly.
      return [index, checked + 0];
    });
  };
}
