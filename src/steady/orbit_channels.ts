// An orbit as the channels that a march of it would show.
import { InputError } from "../errors.ts";
import { channelLayout, type Signal } from "../model/channels.ts";
import type { Machine } from "../model/schema.ts";
import { sourceOf } from "../model/machine.ts";
import { brief, quote, suggest } from "../model/wording.ts";
import { differentiate, type Lattice } from "../signal/lattice.ts";
import type { ModalModel, Station } from "../structure/modal_model.ts";
import type { Orbit } from "./orbit.ts";

/** Returns a function that gives the samples of a displacement or force channel. */
export function channelSampler(orbit: Orbit, lattice: Lattice): (name: string) => Float64Array {
  const { model: { machine, elements, joints }, series } = orbit;
  const forces: (readonly Float64Array[])[] = [];
  return (channel) => {
    const [, owner, isForce, letter] = /^(.*)\.(f?)([xy])$/.exec(channel)!,
      axis = letter === "x" ? 0 : 1;
    const e = machine.elements.findIndex(({ name }) => name === owner);
    if (isForce) return (forces[e] ??= orbit.forceOf(e, lattice))[axis];
    const probe = machine.probes.findIndex(({ name }) => name === owner);
    return lattice.synthesise(
      series[2 * (e < 0 ? joints.length + probe : elements[e].joint) + axis],
    );
  };
}

/** The channels that an orbit has: every displacement and force. */
export function orbitChannels(machine: Machine): Signal[] {
  const { all, speeds } = channelLayout(machine);
  return all.slice(0, speeds);
}

export interface Displacement {
  readonly name: string;
  readonly station: Station;
  readonly axis: number;
}

/** The displacements that can move, the probes' first: a point may have only x or only y. */
export function displacementsOf({ machine, elements, joints, probes }: ModalModel): Displacement[] {
  return [
    ...machine.probes.map(({ name }, i) => ({ name, station: probes[i] })),
    ...machine.elements.map(({ name }, e) => ({
      name,
      station: joints[elements[e].joint].station,
    })),
  ].flatMap(({ name, station }) =>
    [0, 1].filter((axis) => station[axis].some(Boolean))
      .map((axis) => ({ name: `${name}.${"xy"[axis]}`, station, axis }))
  );
}

export function movingChannels(model: ModalModel): string[] {
  return displacementsOf(model).map(({ name }) => name);
}

/** @throws {InputError} if the channel is not among those. */
export function displacementOf(model: ModalModel, channel: string): Displacement {
  const found = displacementsOf(model).find(({ name }) => name === channel);
  if (found !== undefined) return found;
  throw new InputError(
    `${sourceOf(model.machine)}: there is no displacement ${quote(channel)} that can move. ` +
      suggest(channel, movingChannels(model)),
  );
}

/** A sentence for each measured curve that the orbit drives beyond its table. */
export function rangeWarnings({ model, lattice, series, motion }: Orbit): string[] {
  return model.elements.flatMap(({ name, joint, law: { measured } }) => {
    if (measured === undefined) return [];
    const { direction, versus, range: [low, high] } = measured;
    const [x, y] = series.slice(2 * joint, 2 * joint + 2).map((each) =>
      lattice.synthesise(
        versus === "velocity"
          ? differentiate(each, lattice.frequencies(motion.fundamentals))
          : each,
      )
    );
    const values = direction === "radial"
      ? x.map((v, n) => Math.hypot(v, y[n]))
      : { x, y }[direction];
    const farthest = values.reduce((a, b) =>
      Math.max(b - high, low - b) > Math.max(a - high, low - a) ? b : a
    );
    if (farthest >= low && farthest <= high) return [];
    return [
      `Element ${quote(name)}: its ${versus} reaches ${brief(farthest, 3)}, beyond its table, ` +
      "whose end is extended as a straight line. Add points out to there.",
    ];
  });
}
