// From a machine to its reduced model, at one speed or over a range.
import { linearWarnings } from "../analysis/linear/doubts.ts";
import { grows, type Mode, type Spectrum, spectrumFor } from "../analysis/linear/spectrum.ts";
import { InputError } from "../errors.ts";
import { inputLayout } from "../model/inputs.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { chebyshevPoints } from "../numerics/chebyshev.ts";
import { orbitChannels } from "../steady/orbit_channels.ts";
import { Course, type Wish } from "./course.ts";
import { halfTableError, readableAmplitude } from "./interpolation.ts";
import type { TermSource } from "./machine_system.ts";
import {
  isWithin,
  type Orders,
  resonanceAmong,
  resonanceAt,
  termsFor,
  usualRatios,
} from "./manifold/orders.ts";
import { liveliestPlace, numbered, shapePlaces } from "./masters.ts";
import { type Node, nodeOf, type Recipe, type Setting } from "./reduce_at.ts";
import type { ReducedModel } from "./reduced_model.ts";
import { isFelt, slaveSentence } from "./slaves.ts";

export const HIGHEST_ORDER = 15;
/** By the number of masters. */
const USUAL_ORDERS = [7, 5, 3, 3], USUAL_FORCING_ORDERS = [3, 2, 1, 1];
/** Nodes are doubled until half of them are this good, and all of them then far better. */
const HALF_TABLE_ERROR = 0.01, FEWEST_NODES = 5, MOST_NODES = 33;
/** Up to this many coordinates, a term costs a few milliseconds. */
const CHEAP = 80;
/** Modes above the masters that are found well. */
const SPARE_MODES = 6;

export interface ReduceOptions extends Partial<Orders>, Wish {
  readonly terms?: TermSource;
  readonly cutoffHz?: number;
  /** Adds the displacements of every node and point to the outputs. */
  readonly shape?: boolean;
  /** Each master's frequency over the drive's at its resonance. By default, the nearest of `RATIOS`. */
  readonly ratios?: readonly number[];
  readonly onProgress?: (value: number) => void;
}

function ordersOf({ order, forcingOrder }: Partial<Orders>, count: number, isForced: boolean) {
  const total = order ?? USUAL_ORDERS[count - 1];
  const forcing = forcingOrder ?? Math.min(total, USUAL_FORCING_ORDERS[count - 1]);
  const limits = [["order", total, 1, HIGHEST_ORDER], [
    "forcing-order",
    forcing,
    0,
    total,
  ]] as const;
  for (const [flag, value, low, high] of limits) {
    if (Number.isInteger(value) && value >= low && value <= high) continue;
    throw new InputError(`--${flag} is ${value}: give a whole number from ${low} to ${high}.`);
  }
  return { order: total, forcingOrder: isForced ? forcing : 0 };
}

function numbersOf({ modes, masters }: Setting): number[] {
  return masters.map((mode) => modes.indexOf(mode) + 1);
}

function modelOf(recipe: Recipe, middle: Setting, nodes: readonly Node[]): ReducedModel {
  const { order, forcingOrder, coordinates: { model: { machine } }, places, further } = recipe;
  return {
    order,
    forcingOrder,
    masters: numbersOf(middle).map((mode, k) => (
      { mode, hz: middle.masters[k].im / (2 * Math.PI), place: places[k].name }
    )),
    ...recipe.drive !== undefined && { drive: inputLayout(machine).drives[recipe.drive].name },
    powers: termsFor(places.length, recipe).powers.filter((each) => isWithin(recipe, each)),
    outputs: [...orbitChannels(machine), ...further.map(({ name }) => ({ name, unit: "m" }))],
    nodes: nodes.map(({ slaves: _, ...coefficients }) => coefficients),
    warnings: [],
  };
}

/** A sentence for each slave that is near a resonance at this node. */
function slaveWarnings(node: Node, setting: Setting, where = ""): string[] {
  return node.slaves.filter(isFelt).map((each) => slaveSentence(each, numbersOf(setting), where));
}

function lowerFirst(sentence: string): string {
  return sentence[0].toLowerCase() + sentence.slice(1);
}

function boundedNode(recipe: Recipe, setting: Setting, where = ""): Node | string {
  const node = nodeOf(recipe, setting);
  const fatal = typeof node === "string" ? undefined : node.slaves.find((each) => each.isFatal);
  return fatal ? lowerFirst(slaveSentence(fatal, numbersOf(setting), where)) : node;
}

/**
 * The free motion of some modes at one set of inputs, or why it cannot be reduced.
 *
 * @param roots As `spectrum.at(inputs)` gives them. The masters are among them, and vibrate.
 */
export function reduceAt(
  { coordinates }: Spectrum,
  inputs: readonly number[],
  given: { roots: readonly Mode[]; masters: readonly Mode[]; order?: number; terms?: TermSource },
): ReducedModel | string {
  const modes = numbered(coordinates, given.roots, inputs);
  const masters = given.masters.map((master) =>
    modes.find((mode) => mode === master) ?? modes.find(({ im }) => im === master.im)!
  );
  const setting = { value: inputs[0] ?? 0, inputs, modes, masters };
  const recipe: Recipe = {
    ...ordersOf(given, masters.length, false),
    coordinates,
    terms: given.terms,
    places: masters.map((mode) => liveliestPlace(coordinates, mode)),
    further: [],
    isResonant: resonanceAmong([masters.map(({ im }) => im)]),
  };
  const node = boundedNode(recipe, setting);
  if (typeof node === "string") return node;
  return { ...modelOf(recipe, setting, [node]), warnings: slaveWarnings(node, setting) };
}

function recipeOf(course: Course, options: ReduceOptions, values: readonly number[]): Recipe {
  const { coordinates, middle: { masters }, drive } = course;
  const cases = values.map((value) => course.frequenciesAt(value));
  const sense = Math.sign(cases[0].at(-1)!), isNear = resonanceAmong(cases);
  const isLocked = resonanceAt(options.ratios ?? usualRatios(cases), sense);
  return {
    ...ordersOf(options, masters.length, drive !== undefined),
    coordinates,
    drive,
    terms: options.terms,
    places: masters.map((mode) => liveliestPlace(coordinates, mode)),
    further: options.shape ? shapePlaces(coordinates.model) : [],
    isResonant: (powers, k) => isNear(powers, k) || (sense !== 0 && isLocked(powers, k)),
  };
}

function* rangeWarnings(course: Course, nodes: readonly Node[]): Generator<string> {
  const slaves = nodes.flatMap((node) => node.slaves.filter(isFelt).map((each) => ({ node, each })))
    .sort((a, b) => a.each.gap - b.each.gap);
  // Modes change their numbers with speed, and --modes counts them in the middle of the range.
  const named = new Set<number>(), masters = numbersOf(course.middle);
  for (const { node: { value }, each } of slaves) {
    const number = course.numberInMiddle(value, each.number);
    if (!named.has(number)) yield slaveSentence({ ...each, number }, masters, course.where(value));
    named.add(number);
  }
  for (const { value } of nodes) {
    const { modes, masters } = course.at(value);
    const loose = modes.findIndex((mode) => grows(mode) && !masters.includes(mode));
    if (loose < 0) continue;
    yield `Mode ${course.numberInMiddle(value, loose + 1)} is left out, but grows${
      course.where(value)
    }, so the machine will leave this model's motion. Add it to --modes.`;
    break;
  }
  const lost = nodes.find(({ trusted }) => trusted === 0);
  if (lost === undefined) return;
  yield `No amplitude can be trusted${course.where(lost.value)}: the drive alone moves the ` +
    "machine too far. Give a higher --forcing-order, or add the modes that it drives to --modes.";
}

/**
 * @param inputs As `initialInputs` gives them.
 * @throws {InputError} if the machine, the modes or the range cannot be reduced.
 */
export function reduceMachine(
  machine: Machine,
  inputs: readonly number[],
  options: ReduceOptions = {},
): ReducedModel {
  const refusal = (why: string): InputError => new InputError(`${sourceOf(machine)}: ${why}`);
  const course = new Course(machine, inputs, options, (cases, leastHz) =>
    spectrumFor(machine, {
      count: Math.max(0, ...options.modes ?? []) + SPARE_MODES,
      cases,
      leastHz,
      cheap: CHEAP,
      cutoffHz: options.cutoffHz,
    }));
  const { range, input, middle } = course;
  let values = range ? chebyshevPoints(...range, FEWEST_NODES) : [middle.value];
  const recipe = recipeOf(course, options, values);
  const solved = (value: number): Node => {
    options.onProgress?.(value);
    const node = boundedNode(recipe, course.at(value), course.where(value));
    if (typeof node === "string") throw refusal(node);
    return node;
  };
  for (let nodes = values.map(solved);;) {
    const found = modelOf(recipe, middle, nodes);
    const readable = halfTableError(found) <= HALF_TABLE_ERROR
      ? Infinity
      : nodes.length < MOST_NODES
      ? 0
      : readableAmplitude(found, HALF_TABLE_ERROR);
    if (readable > 0) {
      const limited = nodes.map((node) => ({ ...node, trusted: Math.min(node.trusted, readable) }));
      const model = modelOf(recipe, middle, limited);
      const ends = (range ?? values).map((value) => course.at(value).inputs);
      const warnings = [...rangeWarnings(course, nodes), ...linearWarnings(machine, ends)];
      if (readable < Infinity) {
        warnings.unshift(
          "The reduced model changes sharply within its range, which limits the " +
            "trusted amplitude. A narrower range may raise it.",
        );
      }
      return { ...model, ...input && { input }, warnings };
    }
    if (nodes.length >= MOST_NODES) {
      const [worst] = nodes.flatMap((node) => node.slaves.map((each) => ({ node, each })))
        .sort((a, b) => a.each.gap - b.each.gap);
      const number = worst && course.numberInMiddle(worst.node.value, worst.each.number);
      const cause = worst &&
        slaveSentence(
          { ...worst.each, number },
          numbersOf(middle),
          course.where(worst.node.value),
        );
      throw refusal(
        `the reduced model changes too sharply from ${brief(range![0], 6)} to ` +
          `${brief(range![1], 6)}. Give a narrower range.${cause ? ` ${cause}` : ""}`,
      );
    }
    values = chebyshevPoints(...range!, 2 * nodes.length - 1);
    nodes = values.map((value, i) => i % 2 === 0 ? nodes[i / 2] : solved(value));
  }
}
