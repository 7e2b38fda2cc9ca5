// From plain data to a checked Machine.
import { InputError } from "../errors.ts";
import { consistencyProblems } from "./consistency.ts";
import { isTable } from "./data_file.ts";
import { parsedBy } from "./parsed_by.ts";
import { modelError } from "./problems.ts";
import { checkedReduced } from "./reduced.ts";
import { type Machine, machineSchema } from "./schema.ts";

/** Where each checked machine came from. Kept aside, so that a Machine is itself valid model data. */
const sources = new WeakMap<Machine, string>();
const notes = new WeakMap<Machine, readonly string[]>();

function freeze<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(freeze);
  return Object.freeze(value);
}

/**
 * Checks a model given as data, with the keys and units of a model file.
 *
 * @param source What error messages call this model.
 * @throws {InputError} naming every key that is wrong.
 * @example A variant of a loaded machine
 * ```ts
 * const weightless = defineModel({ ...await loadModel("fixtures/two-disk.toml"), gravity: 0 });
 * ```
 */
export function defineModel(data: unknown, source = "model"): Machine {
  const { reduced, ...written } = isTable(data) ? data : { reduced: undefined };
  const whole = parsedBy(machineSchema, isTable(data) ? written : data, source);
  const problems = consistencyProblems(whole);
  if (problems.length > 0) throw modelError(source, data, problems);
  const machine = reduced === undefined
    ? whole
    : { ...whole, reduced: checkedReduced(reduced, written, whole, source) };
  sources.set(machine, source);
  return freeze(machine);
}

/** Records what reading a machine's files had to assume or leave out. */
export function withNotes(machine: Machine, found: readonly string[]): Machine {
  notes.set(machine, found);
  return machine;
}

export function notesOf(machine: Machine): readonly string[] {
  return notes.get(machine) ?? [];
}

/** The file that a machine was read from, for error messages. */
export function sourceOf(machine: Machine): string {
  return sources.get(machine) ?? "model";
}

/** The machine itself if it has been checked; an edited copy is checked now. */
export function checked(machine: Machine): Machine {
  if (machine instanceof Promise) {
    throw new InputError("The machine is a promise: await loadModel().");
  }
  return sources.has(machine) ? machine : defineModel(machine);
}
