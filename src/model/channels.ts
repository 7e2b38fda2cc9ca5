// The names, units and order of what a machine puts out and takes in.
import { InputError } from "../errors.ts";
import type { Machine } from "./schema.ts";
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

/** Each element's x, y, fx, fy; then each probe's x, y; then each rotor's rpm, angle. */
export function channelsOf(machine: Machine): Signal[] {
  return [
    ...signals(machine.elements, { ...POSITION, ...FORCE }),
    ...signals(machine.probes, POSITION),
    ...signals(machine.rotors, { rpm: "rpm", angle: "rad" }),
  ];
}

/** Each rotor's rpm; each probe's fx, fy; each rotor's unbalanceScale; then the base's ax, ay. */
export function inputsOf(machine: Machine): Signal[] {
  return [
    ...signals(machine.rotors, { rpm: "rpm" }),
    ...signals(machine.probes, FORCE),
    ...signals(machine.rotors, { unbalanceScale: "1" }),
    ...signals([{ name: "base" }], { ax: "m/s^2", ay: "m/s^2" }),
  ];
}

/** Where each kind of input begins. The speeds begin at 0. */
export interface InputLayout {
  readonly forces: number;
  readonly unbalanceScales: number;
  readonly base: number;
}

export function inputLayout({ rotors, probes }: Machine): InputLayout {
  const unbalanceScales = rotors.length + 2 * probes.length;
  return { forces: rotors.length, unbalanceScales, base: unbalanceScales + rotors.length };
}

/** Every input's value until it is first set. */
export function initialInputs(machine: Machine, rpm: readonly number[]): number[] {
  return [...rpm, ...machine.probes.flatMap(() => [0, 0]), ...rpm.map(() => 1), 0, 0];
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
      ? " Inputs are rotors' speeds and unbalance, forces at probes, and the base's acceleration."
      : "";
    throw new InputError(`There is no ${noun} ${quote(name)}.${rule} ${hint}`);
  };
}
