// The options and inputs that a reduced model can honour. It refuses the rest.
import { InputError } from "../errors.ts";
import { inputLayout } from "../model/inputs.ts";
import { sourceOf } from "../model/machine.ts";
import { rangeOfReduced, type Reduced } from "../model/reduced.ts";
import type { Machine } from "../model/schema.ts";
import { brief, quote } from "../model/wording.ts";
import { gearing, lowestRate } from "../reduce/running/stepping.ts";

/** The options of a whole machine's march, each with the value that changes nothing. */
const WHOLE_ONLY: Readonly<Record<string, unknown>> = {
  start: "equilibrium",
  method: "held",
  numericalDamping: 0,
  cutoffHz: undefined,
  complexModes: undefined,
  reduce: undefined,
};

export function requireFitsReduced(machine: Machine, options: object, rate: number): void {
  const reduced = machine.reduced as Reduced, source = sourceOf(machine);
  for (const [key, value] of Object.entries(options)) {
    if (!(key in WHOLE_ONLY) || value === undefined || value === WHOLE_ONLY[key]) continue;
    throw new InputError(
      `${key} is ${quote(value)}, but ${source} is a reduced model, which ${
        key === "start" ? "starts in equilibrium" : "has its own modes and step"
      }. Leave it out, or run the whole machine.`,
    );
  }
  if (rate >= lowestRate(reduced)) return;
  throw new InputError(
    `rate is ${rate}, but the reduced model ${source} moves at up to ${
      brief(reduced.fastestHz)
    } Hz. Raise the rate to ${lowestRate(reduced)} or more.`,
  );
}

/** Returns a test of whether an input, other than the one that it varies with, can be changed at all. */
export function freeInputTest(machine: Machine): (index: number) => boolean {
  const { forces, unbalanceScales, marchOnly, tunings, drives } = inputLayout(machine);
  const scale = drives.find(({ name }) => name === machine.reduced!.drive)?.scale;
  const isGeared = gearing(machine).length > 0;
  return (index) =>
    index === scale || (index >= forces && index < unbalanceScales) || index >= tunings.at(-1)! ||
    (index === marchOnly && isGeared);
}

/** Returns a function that throws an InputError unless an input may take a value, given those set with it. */
export function reducedInputGuard(
  machine: Machine,
): (index: number, value: number, others: Readonly<Record<string, unknown>>) => void {
  const reduced = machine.reduced as Reduced, [low, high] = rangeOfReduced(reduced);
  const { all, forces, unbalanceScales, drives } = inputLayout(machine);
  const scale = drives.find(({ name }) => name === reduced.drive)?.scale, ratios = gearing(machine);
  const isFree = freeInputTest(machine);
  const taken = [
    low < high && reduced.input,
    scale !== undefined && all[scale].name,
    forces < unbalanceScales && "the probes' forces",
  ].filter(Boolean).join(", ") || "no input";
  return (index, value, others) => {
    const { name, unit, initial } = all[index];
    const refuse = (why: string): never => {
      throw new InputError(`${name} is ${value}, but ${why}`);
    };
    if (name === reduced.input && low < high) {
      if (value >= low && value <= high) return;
      refuse(
        `the reduced model covers ${low} to ${high} ${unit}. Keep within that, or reduce the ` +
          "machine over a wider range.",
      );
    }
    if (index > 0 && index < ratios.length) {
      if (value === ratios[index] * Number(others[all[0].name])) return;
      refuse(`in the reduced model it keeps in proportion to ${all[0].name}. Set that instead.`);
    }
    if (isFree(index) || value === initial) return;
    refuse(
      `the reduced model holds for ${initial}${unit === "1" ? "" : ` ${unit}`} only. It takes ` +
        `${taken}. For other changes, reduce the machine again or run the whole of it.`,
    );
  };
}
