// The names, units and order of what a machine puts out.
import { moduleOf } from "../elements/registry.ts";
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

const SENSOR_OUTPUTS = {
  proximity: { volts: "V" },
  velocity: { velocity: "m/s" },
  acceleration: { acceleration: "m/s^2" },
  keyphasor: { volts: "V", time: "s", pulses: "1" },
};

/** A reduced model's own channels, and their slots. */
const REDUCED_OUTPUTS = { amplitude: "m", trustUsed: "1", stepsBeyond: "1" };
export const AMPLITUDE = 0, TRUST_USED = 1, STEPS_BEYOND = 2;

export interface ChannelLayout {
  readonly all: Signal[];
  /** Where the rotors' speeds and angles begin. */
  readonly speeds: number;
  /** By rotor, the channel of its losses, or -1 if it has no drive; and each sensor's first. */
  readonly losses: readonly number[];
  readonly sensors: readonly number[];
  /** Where the channels that each element's module declares begin, and then where they all end. */
  readonly extras: readonly number[];
  /** Where a reduced model's own begin, or -1. */
  readonly reduced: number;
}

export function channelLayout(
  { elements, probes, rotors, loads, sensors = [], reduced }: Machine,
): ChannelLayout {
  const all = [...signals(elements, { ...POSITION, ...FORCE }), ...signals(probes, POSITION)];
  const add = (more: Signal[]): number => all.push(...more) - more.length;
  const speeds = add(signals(rotors, { rpm: "rpm", angle: "rad" }));
  add(signals(loads, { hz: "Hz", angle: "rad" }));
  return {
    all,
    speeds,
    losses: rotors.map((rotor) => rotor.drive ? add(signals([rotor], { lossTorque: "N*m" })) : -1),
    sensors: sensors.map((sensor) => add(signals([sensor], SENSOR_OUTPUTS[sensor.type]))),
    extras: [
      ...elements.map((def) => add(signals([def], moduleOf(def).channels?.(def) ?? {}))),
      all.length,
    ],
    reduced: reduced ? add(signals([{ name: "reduced" }], REDUCED_OUTPUTS)) : -1,
  };
}

export function channelsOf(machine: Machine): Signal[] {
  return channelLayout(machine).all;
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
    throw new InputError(`There is no ${noun} ${quote(name)}. ${hint}`);
  };
}
