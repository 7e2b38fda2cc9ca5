// Which modes a reduced model keeps, and their scale.
import { circlesOf, phasorsAt } from "../analysis/linear/mode_shapes.ts";
import type { Coordinates } from "../analysis/linear/linearise.ts";
import { grows, logDecrement, type Mode, vibrates } from "../analysis/linear/spectrum.ts";
import { likeness } from "../analysis/tracking.ts";
import { InputError } from "../errors.ts";
import { sourceOf } from "../model/machine.ts";
import { pointsOf } from "../model/places.ts";
import { counted } from "../model/wording.ts";
import {
  addTimes,
  inverse,
  lengthOf,
  product,
  reading,
  type Scalar,
  scaled,
  sum,
} from "../numerics/complex_vectors.ts";
import type { ModalModel, Station } from "../structure/modal_model.ts";

const MOST_MASTERS = 4;
/** Roots this close, as a share of either, are one root with two shapes. */
const EQUAL = 1e-7;
/** A mode with a greater log decrement can follow the drive as a slave. */
const RESONANT = 0.5;
/** With nothing else to go by, the master is among this many of the lowest modes. */
const LOWEST = 6;

/** A displacement that can be read: its name, and its pattern over the model's modes. */
export interface Place {
  readonly name: string;
  readonly pattern: Float64Array;
}

function named(names: readonly string[], stations: readonly Station[]): Place[] {
  return stations.flatMap((station, i) =>
    station.map((pattern, axis) => ({ name: `${names[i]}.${"xy"[axis]}`, pattern }))
  );
}

/** The displacements of the elements and then the probes. */
export function channelPlaces({ machine, elements, joints, probes }: ModalModel): Place[] {
  return named([...machine.elements, ...machine.probes].map(({ name }) => name), [
    ...machine.elements.map((_, e) => joints[elements[e].joint].station),
    ...probes,
  ]);
}

/** Those of every rotor's nodes and then every structure's points. */
export function shapePlaces({ machine, rotors, structures }: ModalModel): Place[] {
  return [
    ...rotors.flatMap(({ nodes }, r) =>
      named(nodes.map((_, node) => `${machine.rotors[r].name}:${node}`), nodes)
    ),
    ...machine.structures.flatMap((def, s) =>
      named(pointsOf(def).map((point) => `${def.name}:${point}`), structures[s].points)
    ),
  ];
}

/** The size of a mode's shape at a place. */
export function motionAt(coordinates: Coordinates, { shape }: Mode, { pattern }: Place): number {
  const { re, im } = reading(coordinates.reduce(pattern), shape);
  return Math.hypot(re, im);
}

/** Where a mode moves most; a channel, if one does as well as any node. */
export function liveliestPlace(coordinates: Coordinates, mode: Mode): Place {
  const { model } = coordinates, places = [...channelPlaces(model), ...shapePlaces(model)];
  const sizes = places.map((place) => motionAt(coordinates, mode, place));
  const largest = Math.max(...sizes);
  return places[sizes.findIndex((size) => size >= (1 - 1e-6) * largest)];
}

/** So that its coordinate is the complex peak amplitude at the place. */
export function scaledAt(coordinates: Coordinates, mode: Mode, { pattern }: Place): Mode {
  const there = reading(coordinates.reduce(pattern), mode.shape);
  return { ...mode, shape: scaled(mode.shape, inverse(there, 0.5)) };
}

function areEqual(a: Mode, b: Mode): boolean {
  return a.kind === b.kind && Math.hypot(a.re - b.re, a.im - b.im) < EQUAL * a.im;
}

/** The two shapes of a double root of a rotor, as a backward circle and a forward one. */
function asCircles(coordinates: Coordinates, a: Mode, b: Mode, sense: number): Mode[] {
  const nodes = coordinates.model.rotors.flatMap((rotor) => rotor.nodes)
    .map(([x, y]): Station => [coordinates.reduce(x), coordinates.reduce(y)]);
  const [xs, ys] = phasorsAt(nodes, a.shape);
  const sizes = xs.map((x, i) => Math.hypot(...circlesOf(x, ys[i])));
  const node = nodes[sizes.indexOf(Math.max(...sizes))];
  if (node === undefined) return [a, b];
  const circles = [-sense, sense].map((turn) => {
    const against = ({ shape }: Mode): Scalar =>
      sum(reading(node[1], shape), product({ re: 0, im: turn }, reading(node[0], shape)));
    const { re, im } = against(a);
    return addTimes(scaled(a.shape, against(b)), { re: -re, im: -im }, b.shape);
  });
  const pair = [{ ...a, shape: circles[0] }, { ...b, shape: circles[1] }];
  return circles.every(lengthOf) && likeness(pair[0], pair[1]) < 0.5 ? pair : [a, b];
}

/** The modes that vibrate, in the order in which `modes` numbers them. */
export function numbered(
  coordinates: Coordinates,
  roots: readonly Mode[],
  [rpm]: readonly number[],
): Mode[] {
  const modes = roots.filter(vibrates);
  for (let i = 0; i + 1 < modes.length; i++) {
    if (modes[i].kind !== "lateral" || !areEqual(modes[i], modes[i + 1])) continue;
    modes.splice(i, 2, ...asCircles(coordinates, modes[i], modes[++i], rpm < 0 ? -1 : 1));
  }
  return modes;
}

/** @throws {InputError} unless these numbers, from 1, are of different lateral modes. */
export function chosen(
  { model }: Coordinates,
  modes: readonly Mode[],
  numbers: readonly number[],
): Mode[] {
  const refusal = (why: string): InputError =>
    new InputError(`${sourceOf(model.machine)}: --modes is ${numbers.join()}: ${why}`);
  if (new Set(numbers).size < numbers.length || numbers.length > MOST_MASTERS) {
    throw refusal(`give up to ${MOST_MASTERS} different modes.`);
  }
  return numbers.map((number) => {
    const mode = modes[number - 1];
    if (mode === undefined) {
      throw refusal(`the machine has ${counted(modes.length, "mode")}, counted from 1. Run modes.`);
    }
    if (mode.kind === "lateral") return mode;
    throw refusal(`mode ${number} is ${mode.kind}, and so linear. Choose a lateral one.`);
  });
}

/**
 * Up to two modes that grow; or else those that resonate with the drive; or else the one of the lowest
 * that lasts longest, with any other of the same root.
 *
 * @param driven Those whose frequency the drive passes, and that it moves.
 */
export function usualMasters(modes: readonly Mode[], driven: readonly Mode[]): Mode[] {
  const lateral = modes.filter(({ kind }) => kind === "lateral");
  const lasting = (some: readonly Mode[]): Mode[] =>
    some.toSorted((a, b) => Math.abs(b.re - a.re) > EQUAL * a.im ? b.re - a.re : 0);
  const growing = lateral.filter(grows), [slowest] = lasting(lateral.slice(0, LOWEST));
  const sharp = driven.filter((mode) => logDecrement(mode) < RESONANT);
  const best = growing.length > 0
    ? lasting(growing).slice(0, 2)
    : lasting(sharp).slice(0, MOST_MASTERS);
  return lateral.filter((mode) => best.length > 0 ? best.includes(mode) : areEqual(mode, slowest));
}

/** The modes that these have become, the most alike first. */
export function followed(masters: readonly Mode[], modes: readonly Mode[]): Mode[] {
  const pairs = masters
    .flatMap((master, k) => modes.map((mode) => ({ k, mode, score: likeness(master, mode) })));
  const found: Mode[] = [];
  for (const { k, mode, score } of pairs.sort((a, b) => b.score - a.score)) {
    if (score > 0 && found[k] === undefined && !found.includes(mode)) found[k] = mode;
  }
  return found.filter(Boolean);
}
