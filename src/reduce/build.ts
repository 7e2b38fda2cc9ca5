// From a machine to its reduced model, at one speed or over a range.
import { linearWarnings } from "../analysis/linear/doubts.ts";
import { type Mode, type Spectrum } from "../analysis/linear/spectrum.ts";
import { InputError } from "../errors.ts";
import { inputLayout } from "../model/inputs.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { chebyshevPoints } from "../numerics/chebyshev.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { orbitChannels } from "../steady/orbit_channels.ts";
import { Course, type Wish } from "./course.ts";
import { readableAmplitudes } from "./trust/interpolation.ts";
import type { TermSource } from "./machine_system.ts";
import {
  dampedAmong,
  isWithin,
  MOST_TERMS,
  type Orders,
  resonanceAmong,
  resonanceAt,
  termCount,
  termsFor,
  usualRatios,
} from "./manifold/orders.ts";
import { liveliestPlace, numbered, shapePlaces } from "./masters.ts";
import type { Pumped } from "./trust/pumping.ts";
import { pumpedSentences, rangeDoubts, slaveSentences } from "./trust/range_doubts.ts";
import { type Node, nodeOf, numbersOf, type Recipe, type Setting } from "./reduce_at.ts";
import type { ReducedModel } from "./reduced_model.ts";
import { isFelt, pumpedSentence, slaveSentence } from "./trust/slaves.ts";

export const HIGHEST_ORDER = 15;
/** By the number of masters. */
const USUAL_ORDERS = [7, 5, 3, 3], USUAL_FORCING_ORDERS = [3, 2, 1, 1];
/** Nodes are doubled until the whole trusted amplitude can be read between them. */
const FEWEST_NODES = 5, PUMPED_NODES = 17, MOST_NODES = 33;

/** They are also doubled if their spacing alone cuts a trusted amplitude to under this share. */
const SLACK_LOSS = 0.8;

export interface ReduceOptions extends Partial<Orders>, Wish {
  readonly terms?: TermSource;
  /** Adds the displacements of every node and point to the outputs. */
  readonly shape?: boolean;
  /** Each master's frequency over the drive's at its resonance. By default, the nearest of `RATIOS`. */
  readonly ratios?: readonly number[];
  /** Only orbits are wanted, stable or not, so a slave that grows on one does not limit the trust. */
  readonly isOrbitOnly?: boolean;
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
    nodes: nodes.map(({ doubts: _, ...coefficients }) => coefficients),
    warnings: [],
  };
}

function lowerFirst(sentence: string): string {
  return sentence[0].toLowerCase() + sentence.slice(1);
}

function boundedNode(recipe: Recipe, setting: Setting, where = "", remedy?: string): Node | string {
  const node = nodeOf(recipe, setting);
  const fatal = typeof node === "string"
    ? undefined
    : node.doubts.slaves.find((each) => each.isFatal);
  return fatal ? lowerFirst(slaveSentence(fatal, numbersOf(setting), where, remedy)) : node;
}

/**
 * The free motion of some modes at one set of inputs, or why it cannot be reduced.
 *
 * @param given The `roots` are as `spectrum.at(inputs)` gives them, and the masters are among them
 * and vibrate. The `remedy` is for a slave that is near a resonance.
 */
export function reduceAt(
  { coordinates }: Spectrum,
  inputs: readonly number[],
  given: { roots: readonly Mode[]; masters: readonly Mode[]; order?: number; remedy?: string },
): (ReducedModel & Pick<Node["doubts"], "extraGrowth">) | string {
  const modes = numbered(coordinates, given.roots, inputs);
  const masters = given.masters.map((master) =>
    modes.find((mode) => mode === master) ?? modes.find(({ im }) => im === master.im)!
  );
  const setting = { value: inputs[0] ?? 0, inputs, modes, masters };
  const recipe: Recipe = {
    ...ordersOf(given, masters.length, false),
    coordinates,
    places: masters.map((mode) => liveliestPlace(coordinates, mode)),
    further: [],
    isResonant: resonanceAmong([masters.map(({ im }) => im)]),
  };
  const node = boundedNode(recipe, setting, "", given.remedy);
  if (typeof node === "string") return node;
  const { slaves, pumped, extraGrowth } = node.doubts, growing = pumped(node.trusted, 0);
  const warnings = [
    ...growing ? [pumpedSentence(growing, "", given.remedy ?? "")] : [],
    ...slaves.filter(isFelt).map((each) =>
      slaveSentence(each, numbersOf(setting), "", given.remedy)
    ),
  ];
  const limited = { ...node, trusted: growing?.amplitude ?? node.trusted };
  return { ...modelOf(recipe, setting, [limited]), warnings, extraGrowth };
}

function recipeOf(course: Course, options: ReduceOptions, values: readonly number[]): Recipe {
  const { coordinates, middle: { masters }, drive } = course;
  const cases = values.map((value) => course.frequenciesAt(value));
  const sense = Math.sign(cases[0].at(-1)!), isNear = resonanceAmong(cases);
  const isDamped = dampedAmong(values.map((value) => course.at(value).masters));
  const isLocked = resonanceAt(options.ratios ?? usualRatios(cases), sense);
  return {
    ...ordersOf(options, masters.length, drive !== undefined),
    coordinates,
    drive,
    terms: options.terms,
    places: masters.map((mode) => liveliestPlace(coordinates, mode)),
    further: options.shape ? shapePlaces(coordinates.model) : [],
    isResonant: (powers, k) =>
      !isDamped(powers, k) && (isNear(powers, k) || (sense !== 0 && isLocked(powers, k))),
  };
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
  const course = new Course(machine, inputs, options);
  const { range, input, middle } = course;
  let values = range ? chebyshevPoints(...range, FEWEST_NODES) : [middle.value];
  let recipe = recipeOf(course, options, values);
  const solved = (value: number): Node => {
    options.onProgress?.(value);
    const node = boundedNode(recipe, course.at(value), course.where(value));
    if (typeof node === "string") throw refusal(node);
    return node;
  };
  let nodes = values.map(solved);
  // A strong drive needs more than the usual order in it.
  while (options.forcingOrder === undefined && nodes.some(({ trusted }) => trusted === 0)) {
    const higher = { ...recipe, forcingOrder: recipe.forcingOrder + 2 };
    if (course.drive === undefined || higher.forcingOrder > recipe.order) break;
    if (termCount(middle.masters.length, higher) > MOST_TERMS) break;
    recipe = higher;
    nodes = values.map(solved);
  }
  let readable = readableAmplitudes(modelOf(recipe, middle, nodes));
  const isLimited = (): boolean => readable.some((each) => each < Infinity);
  // A slave may grow between two nodes and at neither.
  const pumpedSlaves = (): (Pumped | undefined)[] =>
    nodes.map(({ value, trusted, doubts }, i) => {
      const speeds = [values[i - 1], value, values[i + 1]].map((each) =>
        course.frequenciesAt(each ?? value).at(-1)!
      );
      return doubts.pumped(trusted, maxAbs(speeds.map((speed) => speed - speeds[1])));
    });
  const isCoarse = (): boolean =>
    isLimited()
      ? nodes.length < MOST_NODES
      : nodes.length < PUMPED_NODES && pumpedSlaves().some((each, i) => {
        const { trusted, doubts } = nodes[i];
        return each &&
          each.amplitude < SLACK_LOSS * (doubts.pumped(trusted, 0)?.amplitude ?? trusted);
      });
  while (range && isCoarse()) {
    const known = nodes;
    values = chebyshevPoints(...range, 2 * nodes.length - 1);
    nodes = values.map((value, i) => i % 2 === 0 ? known[i / 2] : solved(value));
    readable = readableAmplitudes(modelOf(recipe, middle, nodes));
  }
  const sharp = isLimited() &&
    `changes sharply from ${brief(range![0], 6)} to ${brief(range![1], 6)}`;
  if (readable.includes(0)) {
    const [cause = ""] = slaveSentences(course, nodes, () => true);
    throw refusal(`the reduced model ${sharp}. Give a narrower range. ${cause}`.trim());
  }
  const pumped = pumpedSlaves(),
    limited = nodes.map((node, i) => {
      const calm = options.isOrbitOnly ? Infinity : pumped[i]?.amplitude ?? Infinity;
      return { ...node, trusted: Math.min(node.trusted, readable[i], calm) };
    });
  const warnings = [
    ...sharp
      ? [`The reduced model ${sharp}, which limits the trusted amplitude. Try a narrower range.`]
      : [],
    ...pumpedSentences(course, nodes, pumped),
    ...rangeDoubts(course, nodes),
    ...linearWarnings(machine, (range ?? values).map((value) => course.at(value).inputs)),
  ];
  return { ...modelOf(recipe, middle, limited), ...input && { input }, warnings };
}
