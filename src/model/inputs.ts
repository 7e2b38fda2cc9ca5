// The names, units, limits and order of what a machine takes in.
import { moduleOf } from "../elements/registry.ts";
import type { Signal } from "./channels.ts";
import type { Input } from "./input_def.ts";
import { rotorAt } from "./places.ts";
import type { Machine } from "./schema.ts";
import { RPM } from "./units.ts";

/** Where each kind of input begins. The speeds begin at 0. */
export interface InputLayout {
  readonly all: readonly Input[];
  readonly forces: number;
  readonly unbalanceScales: number;
  readonly base: number;
  readonly loads: number;
  /** Only a march takes the inputs from here on. The first are the rotors' ramp limits. */
  readonly marchOnly: number;
  /** By rotor: its torque, or -1 if it has no drive. */
  readonly torques: readonly number[];
  /** For each probe on a rotor: its added unbalance, which its angle follows. */
  readonly weights: readonly {
    readonly probe: number;
    readonly rotor: number;
    readonly at: number;
  }[];
  /** By element, where its own begin; and then where they all end, and the sensors' begin. */
  readonly tunings: readonly number[];
  /** What turns, and so excites: the rotors and then the loads. */
  readonly drives: readonly Drive[];
}

export interface Drive {
  readonly name: string;
  /** The inputs that hold its speed, and the factor on its unbalance or its forces. */
  readonly speed: number;
  readonly scale: number;
  /** One unit of that speed in rad/s. */
  readonly unit: number;
}

/** N or N m, a pure number or kg m, and m/s^2. */
export const LARGEST_FORCE = 1e15;
const LARGEST_SCALE = 1e6, LARGEST_ACCELERATION = 1e9;

function layOut(machine: Machine): InputLayout {
  const { rotors, probes, elements, sensors = [] } = machine, all: Input[] = [];
  const add = (name: string, unit: string, initial: number, high: number, low = -high): number =>
    all.push({ name, unit, initial, low, high }) - 1;
  for (const { name, rpm } of rotors) add(`${name}.rpm`, "rpm", rpm, Infinity);
  for (const { name } of probes) {
    for (const part of ["fx", "fy"]) add(`${name}.${part}`, "N", 0, LARGEST_FORCE);
  }
  const unbalanceScales = all.length;
  const turning = rotors.map(({ name }, speed): Drive => (
    { name, speed, scale: add(`${name}.unbalanceScale`, "1", 1, LARGEST_SCALE, 0), unit: RPM }
  ));
  const [base] = ["ax", "ay"].map((part) => add(`base.${part}`, "m/s^2", 0, LARGEST_ACCELERATION));
  const loads = machine.loads.map(({ name, hz }): Drive => ({
    name,
    speed: add(`${name}.hz`, "Hz", hz, Infinity, 0),
    scale: add(`${name}.scale`, "1", 1, LARGEST_SCALE, 0),
    unit: 2 * Math.PI,
  }));
  const marchOnly = all.length;
  for (const { name, rampLimit = 0 } of rotors) {
    add(`${name}.rampLimit`, "rpm/s", rampLimit, 1e30, 0);
  }
  const torques = rotors.map(({ name, drive }) =>
    drive ? add(`${name}.torque`, "N*m", drive.torque, LARGEST_FORCE) : -1
  );
  const weights = probes.flatMap(({ name, at: place }, probe) => {
    const rotor = rotorAt(machine, place);
    if (rotor < 0) return [];
    const at = add(`${name}.unbalance`, "kg*m", 0, LARGEST_SCALE, 0);
    add(`${name}.unbalanceDeg`, "deg", 0, LARGEST_SCALE);
    return { probe, rotor, at };
  });
  const tunings = [all.length];
  for (const def of elements) {
    for (const own of moduleOf(def).inputs?.(def) ?? []) {
      all.push({ ...own, name: `${def.name}.${own.name}` });
    }
    tunings.push(all.length);
  }
  for (const { name } of sensors) add(`${name}.dropOut`, "1", 0, 1, 0);
  const starts = { forces: rotors.length, unbalanceScales, base, loads: base + 2, marchOnly };
  return { all, ...starts, torques, weights, tunings, drives: [...turning, ...loads] };
}

const layouts = new WeakMap<Machine, InputLayout>();

export function inputLayout(machine: Machine): InputLayout {
  if (!layouts.has(machine)) layouts.set(machine, layOut(machine));
  return layouts.get(machine)!;
}

export function inputsOf(machine: Machine): Signal[] {
  return inputLayout(machine).all.map(({ name, unit }) => ({ name, unit }));
}

/** Those that every solver takes, and not only a march. */
export function steadyInputsOf(machine: Machine): Signal[] {
  return inputsOf(machine).slice(0, inputLayout(machine).marchOnly);
}

/** Every input's value until it is first set: the first ones as given, and the rest the model's. */
export function initialInputs(machine: Machine, given: readonly number[] = []): number[] {
  return inputLayout(machine).all.map(({ initial }, i) => given[i] ?? initial);
}

/** Values in the order of `inputsOf`, by name. */
export function namedInputs(machine: Machine, values: ArrayLike<number>): Record<string, number> {
  return Object.fromEntries(inputLayout(machine).all.map(({ name }, i) => [name, values[i]]));
}
