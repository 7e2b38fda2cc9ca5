// The option --set: inputs that change during a run.
import { InputError } from "../errors.ts";
import { inputsOf } from "../model/inputs.ts";
import type { Machine } from "../model/schema.ts";
import { kindWithUnit } from "../model/units.ts";
import { quote } from "../model/wording.ts";
import { inputChecker } from "../runs/settings.ts";
import { numberOf } from "./options.ts";

const FORM = /^(.+)=([^=@]+)(?:@([^=@]+))?$/;

/** The inputs to set, by the step after which they act. */
export type Changes = ReadonlyMap<number, Readonly<Record<string, number>>>;

/** A change acts from the first step that begins at or after its time. */
export function parseChanges(
  texts: readonly string[],
  machine: Machine,
  settings: Parameters<typeof inputChecker>[1],
  lastStep: number,
  firstStep = 0,
): Changes {
  const { rate } = settings,
    check = inputChecker(machine, settings),
    changes = new Map<number, Record<string, number>>();
  for (const text of texts) {
    try {
      const [, name, value, time] = FORM.exec(text) ?? [];
      if (name === undefined) throw new Error("Write INPUT=VALUE@TIME, such as base.ax=20@0.1.");
      const unit = inputsOf(machine).find((input) => input.name === name.trim())?.unit;
      const values = { [name.trim()]: numberOf(kindWithUnit(unit))(value) };
      check(values);
      const step = time === undefined
        ? firstStep
        : Math.ceil(numberOf("time")(time) * rate * (1 - 1e-14)) + 0;
      if (!(step >= firstStep && step < Math.max(firstStep + 1, lastStep))) {
        throw new Error(
          `Give a time from ${firstStep / rate} to below ${
            firstStep > 0 ? lastStep / rate : "--duration"
          }.`,
        );
      }
      changes.set(step, { ...changes.get(step), ...values });
    } catch (error) {
      throw new InputError(`--set is ${quote(text)}. ${(error as Error).message}`);
    }
  }
  return changes;
}

/** The inputs that are held from the start, by name. */
export function parseHeld(
  texts: readonly string[],
  machine: Machine,
  rate: number,
): Readonly<Record<string, number>> {
  const timed = texts.find((text) => FORM.exec(text)?.[3] !== undefined || !FORM.test(text));
  if (timed !== undefined) {
    throw new InputError(
      `--set is ${quote(timed)}. Write INPUT=VALUE, such as main.unbalanceScale=2, with no time: ` +
        "a steady state has steady inputs.",
    );
  }
  return parseChanges(texts, machine, { rate }, 0).get(0) ?? {};
}
