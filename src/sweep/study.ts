// A sweep as data: the model, what varies and what is measured. Any case follows from it and an index, so
// it is all that a worker needs. It names no file and holds no code.
import { createHash } from "node:crypto";
import { z } from "../deps/zod.ts";
import { InputError } from "../errors.ts";
import {
  choice,
  flag,
  list,
  named,
  pureNumber,
  table,
  text,
  wholeNumber,
} from "../model/fields.ts";
import { parsedBy } from "../model/parsed_by.ts";
import type { Machine } from "../model/schema.ts";
import { quote } from "../model/wording.ts";
import { scrambled } from "../numerics/scramble.ts";
import { scenarioSchema } from "../scenario/schema.ts";
import { VERSION } from "../version.ts";
import { type Value, valueOf } from "./values.ts";

/** The rows are all held in memory. */
export const MOST_CASES = 200_000;
export const MEASURES = ["check", "modes", "scenario"] as const;

const value = z.union([z.number(), z.string(), z.boolean()]);
const axis = table({
  /** These all get the same value. */
  names: list(text).min(1),
  /** The values to take; or the two ends between which they are drawn at random. */
  values: list(value).min(1),
  isRange: flag,
  isLog: flag,
});
const studySchema = table({
  release: z.literal(VERSION, { error: `this is Whirl ${VERSION}. Use one release throughout.` }),
  model: z.unknown(),
  options: named(value),
  inputs: named(pureNumber()),
  scenario: scenarioSchema.optional(),
  measure: choice(MEASURES),
  duration: pureNumber("positive").optional(),
  channels: list(text),
  axes: list(axis).min(1),
  random: table({ count: wholeNumber(1), seed: wholeNumber(0) }).optional(),
});

export type Axis = z.output<typeof axis>;
export type Study = z.output<typeof studySchema>;

export function studyIn(json: string): Study {
  return parsedBy(studySchema, JSON.parse(json), "The sweep");
}

export function idOf(json: string): string {
  return createHash("sha256").update(json).digest("hex").slice(0, 20);
}

export function countOf({ axes, random }: Pick<Study, "axes" | "random">): number {
  return random?.count ?? axes.reduce((count, { values }) => count * values.length, 1);
}

/** Twelve digits, so that 0.3 is not 0.30000000000000004. */
function between([from, to]: readonly Value[], share: number, isLog: boolean): number {
  const [a, b] = [from, to] as number[],
    digits = (number: number): number => Number(number.toPrecision(12));
  const found = isLog ? a * (b / a) ** share : a + (b - a) * share;
  return !isLog && Math.abs(found) < 1e-13 * Math.abs(b - a) ? 0 : digits(found);
}

/** From 0 to 1. It depends on nothing else, so a larger sample begins with a smaller one's cases. */
function draw(seed: number, index: number, axis: number): number {
  const bits = [seed, seed / 2 ** 32, index, axis].reduce(
    (key, part) => scrambled(key + 0x9e3779b9 ^ part),
    0,
  );
  return ((bits >>> 0) + 0.5) / 2 ** 32;
}

/** One for each axis. In a grid the last changes fastest. */
export function valuesOf({ axes, random }: Pick<Study, "axes" | "random">, index: number): Value[] {
  return axes.map(({ values, isRange, isLog }, a) => {
    if (random === undefined) {
      return values[Math.floor(index / countOf({ axes: axes.slice(a + 1) })) % values.length];
    }
    const share = draw(random.seed, index, a);
    return isRange ? between(values, share, isLog) : values[Math.floor(share * values.length)];
  });
}

/** Reads NAME[,NAME]=FROM:TO[:COUNT][:log], or NAME=A,B,C. */
export function axisOf(typed: string, machine: Machine, isRandom: boolean): Axis {
  const [, left, right] = /^(.+?)=(.+)$/.exec(typed) ?? [];
  if (left === undefined) {
    throw new InputError("Write NAME=FROM:TO:COUNT or NAME=A,B,C, as in main.rpm=1000:9000:17.");
  }
  const names = left.split(",").map((name) => name.trim());
  const read = (one: string): Value => {
    const all = new Set(names.map((name) => valueOf(machine, name, one.trim())));
    if (all.size > 1) {
      throw new InputError(
        `${quote(one)} does not mean the same for each of them. Vary them apart.`,
      );
    }
    return [...all][0];
  };
  const parts = right.split(":"),
    isLog = parts.at(-1)!.trim() === "log",
    [from, to, count, ...more] = isLog ? parts.slice(0, -1) : parts;
  // A place has a colon too.
  if (to === undefined || !/^\s*[-+.\d]/.test(from)) {
    return { names, values: right.split(",").map(read), isRange: false, isLog: false };
  }
  const ends = [from, to].map(read);
  if (more.length > 0 || ends.some((end) => typeof end !== "number")) {
    throw new InputError("A range is FROM:TO:COUNT, with numbers, and may end in :log.");
  }
  if (ends[0] === ends[1]) {
    throw new InputError("Its two ends are the same. Give one value, or two that differ.");
  }
  if (isLog && !(Number(ends[0]) * Number(ends[1]) > 0)) {
    throw new InputError("A log range cannot reach or cross 0. Give other ends.");
  }
  if (isRandom) {
    if (count === undefined) return { names, values: ends, isRange: true, isLog };
    throw new InputError("With --random a range has no count. Write FROM:TO.");
  }
  const length = Number(count);
  if (!(Number.isInteger(length) && length >= 2 && length <= MOST_CASES)) {
    throw new InputError(
      `Give a count from 2 to ${MOST_CASES}, as in ${from}:${to}:11, or add --random N.`,
    );
  }
  return {
    names,
    values: Array.from({ length }, (_, n) => between(ends, n / (length - 1), isLog)),
    isRange: false,
    isLog,
  };
}
