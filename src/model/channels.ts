// The names, units and order of what a machine puts out and takes in.
import { InputError } from "../errors.ts";
import type { Machine } from "./schema.ts";
import { RPM } from "./units.ts";
import { quote, suggest } from "./wording.ts";

/**
 * A channel or an input.
 *
 * @example
 * ```ts
 * const journalX: Signal = { name: "left.x", unit: "m" };
 * ```
 */
export interface Signal {
  readonly name: string;
  readonly unit: string;
}

const POSITION = { x: "m", y: "m" };
const FORCE = { fx: "N", fy: "N" };

function signals(owners: readonly { name: string }[], units: Record<string, string>): Signal[] {
  return owners.flatMap(({ name }) =>
    Object.entries(units).map(([part, unit]) => ({ name: `${name}.${part}`, unit }))
  );
}

/** Each element's x, y, fx, fy; each probe's x, y; each rotor's rpm, angle; each load's hz, angle. */
export function channelsOf(machine: Machine): Signal[] {
  return [
    ...signals(machine.elements, { ...POSITION, ...FORCE }),
    ...signals(machine.probes, POSITION),
    ...signals(machine.rotors, { rpm: "rpm", angle: "rad" }),
    ...signals(machine.loads, { hz: "Hz", angle: "rad" }),
  ];
}

/** Rotors' rpm; probes' fx, fy; rotors' unbalanceScale; the base's ax, ay; loads' hz, scale. */
export function inputsOf(machine: Machine): Signal[] {
  return [
    ...signals(machine.rotors, { rpm: "rpm" }),
    ...signals(machine.probes, FORCE),
    ...signals(machine.rotors, { unbalanceScale: "1" }),
    ...signals([{ name: "base" }], { ax: "m/s^2", ay: "m/s^2" }),
    ...signals(machine.loads, { hz: "Hz", scale: "1" }),
  ];
}

/** Where each kind of input begins. The speeds begin at 0. */
export interface InputLayout {
  readonly forces: number;
  readonly unbalanceScales: number;
  readonly base: number;
  readonly loads: number;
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

export function inputLayout(machine: Machine): InputLayout {
  const { rotors, probes } = machine, unbalanceScales = rotors.length + 2 * probes.length;
  const base = unbalanceScales + rotors.length, loads = base + 2;
  const drives = [
    ...rotors.map(({ name }, i) => ({ name, speed: i, scale: unbalanceScales + i, unit: RPM })),
    ...machine.loads.map(({ name }, i) => (
      { name, speed: loads + 2 * i, scale: loads + 2 * i + 1, unit: 2 * Math.PI }
    )),
  ];
  return { forces: rotors.length, unbalanceScales, base, loads, drives };
}

/** Every input's value until it is first set: the first ones as given, and the rest the model's. */
export function initialInputs(
  { rotors, probes, loads }: Machine,
  given: readonly number[] = [],
): number[] {
  return [
    ...rotors.map(({ rpm }) => rpm),
    ...probes.flatMap(() => [0, 0]),
    ...rotors.map(() => 1),
    ...[0, 0],
    ...loads.flatMap(({ hz }) => [hz, 1]),
  ].map((usual, i) => given[i] ?? usual);
}

/** Returns a function that gives a name's position in `known`, or throws an InputError. */
export function signalFinder(
  known: readonly Signal[],
  noun: "channel" | "input",
): (name: string) => number {
  const indices = new Map(known.map(({ name }, index) => [name, index]));
  return (name) => {
    const index = indices.get(name);
    if (index !== undefined) return index;
    const hint = suggest(String(name), [...indices.keys()]);
    const rule = noun === "input"
      ? " Inputs are rotors' speeds and unbalance, forces at probes, the base's " +
        "acceleration, and loads' frequencies and scales."
      : "";
    throw new InputError(`There is no ${noun} ${quote(name)}.${rule} ${hint}`);
  };
}
