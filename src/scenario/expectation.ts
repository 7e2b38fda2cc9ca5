// An expectation of a scenario, checked against its machine.
import { channelsOf, signalFinder } from "../model/channels.ts";
import { isFilm } from "../model/films.ts";
import type { Machine } from "../model/schema.ts";
import { brief, quote, suggest } from "../model/wording.ts";
import type { Verdict } from "../steady/verdict/verdict.ts";
import type { Blame } from "./refusal.ts";
import { BOUNDS, type ExpectationDef, SUBJECTS } from "./schema.ts";

export type Bound = typeof BOUNDS[number];

export interface Expectation {
  /** What is expected, in words. */
  readonly text: string;
  /** The index of its stage, unless it is of the whole run; and the steps of that which it passes over. */
  readonly stage?: number;
  readonly after: number;
  readonly subject: typeof SUBJECTS[number];
  /** What is measured, in words; and its channel, or its place's x. */
  readonly measure: string;
  readonly column: number;
  /** For an alarm, the measure is the worst level, from 0. A verdict has neither of these. */
  readonly bound: Bound;
  readonly limit: number;
  /** The unit that the limit was written in, and its size in SI. */
  readonly unit: { readonly name: string; readonly size: number };
  readonly verdicts: readonly Verdict[];
}

const WORDS = {
  below: "stays below",
  above: "stays above",
  risesAbove: "rises above",
  fallsBelow: "falls below",
};
const NO_UNIT = { name: "", size: 1 };

export function valueText(value: number, { name, size }: Expectation["unit"]): string {
  return `${brief(value / size)} ${name}`.trim();
}

function measureOf(
  machine: Machine,
  subject: string,
  name: string,
  blame: Blame,
): { measure: string; column: number; unit: string } {
  const channels = channelsOf(machine), find = signalFinder(channels, "channel");
  if (subject === "value" || subject === "peakToPeak") {
    const column = blame.for(() => find(name));
    return {
      measure: subject === "value" ? name : `the peak-to-peak of ${name}`,
      column,
      unit: channels[column].unit,
    };
  }
  const isOfFilm = subject === "minimumFilm";
  const known =
    (isOfFilm ? machine.elements.filter(isFilm) : [...machine.elements, ...machine.probes]).map((
      each,
    ) => each.name);
  if (!known.includes(name)) {
    blame.refuse(
      `there is no such ${isOfFilm ? "film" : "element or probe"}. ${suggest(name, known)}`,
    );
  }
  return {
    measure: `the ${isOfFilm ? "minimum film" : "offset"} of ${name}`,
    column: find(`${name}.x`),
    unit: "m",
  };
}

/** One for each of its bounds. */
export function expectationsOf(
  def: ExpectationDef,
  machine: Machine,
  rate: number,
  stage: number | undefined,
  blame: Blame,
): Expectation[] {
  const subjects = SUBJECTS.filter((key) => def[key] !== undefined),
    bounds = BOUNDS.filter((key) => def[key] !== undefined);
  if (subjects.length !== 1) blame.refuse(`give just one of ${SUBJECTS.join(", ")}.`);
  const [subject] = subjects,
    after = Math.round((def.after ?? 0) * rate),
    later = def.after ? ` after ${brief(def.after)} s` : "";
  const usual = {
    stage,
    after,
    subject,
    measure: subject,
    column: 0,
    bound: "below" as Bound,
    limit: 0,
    unit: NO_UNIT,
    verdicts: [],
  };
  if (def.verdict || def.alarm) {
    for (const key of [...bounds, ...def.verdict && def.after !== undefined ? ["after"] : []]) {
      blame.at(key).refuse(`an expected ${subject} has no such key. Remove it.`);
    }
    if (def.verdict) {
      return [{
        ...usual,
        text: `the verdict is ${def.verdict.join(" or ")}`,
        verdicts: def.verdict,
      }];
    }
    if (!machine.alarms?.length && !machine.reduced) {
      blame.at("alarm").refuse("the model has no alarms. Add some to it, or remove this.");
    }
    const text = (def.alarm === "none" ? "no alarm is raised" : `an alarm reaches ${def.alarm}`) +
      later;
    return [{
      ...usual,
      text,
      bound: def.alarm === "none" ? "below" : "risesAbove",
      limit: def.alarm === "danger" ? 1.5 : 0.5,
    }];
  }
  const { measure, column, unit } = measureOf(
    machine,
    subject,
    def[subject] as string,
    blame.at(subject),
  );
  if (bounds.length === 0) blame.refuse(`add a limit: ${BOUNDS.join(", ")}.`);
  return bounds.map((bound) => {
    const given = def[bound]!, limit = blame.at(bound).number(given, unit);
    if (subject !== "value" && limit <= 0) {
      blame.at(bound).refuse(`${measure} is never below 0. Give a limit above that.`);
    }
    const name = typeof given === "string"
      ? given.replace(/^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*/i, "").trim()
      : "";
    const shown = name
      ? { name, size: blame.number(`1 ${name}`, unit) }
      : { name: unit === "1" ? "" : unit, size: 1 };
    const text = `${measure} ${WORDS[bound]} ${
      typeof given === "string" ? given : `${quote(given)} ${shown.name}`.trim()
    }${later}`;
    return { ...usual, text, measure, column, bound, limit, unit: shown };
  });
}
