// Opens the model that a command names, with the changes that its flags make.
import { type Command, InvalidArgumentError } from "../deps/commander.ts";
import { moduleOf } from "../elements/registry.ts";
import { InputError } from "../errors.ts";
import type { Imported } from "../import/imported.ts";
import { machineOf, readModel } from "../import/load.ts";
import { defineModel, notesOf, sourceOf, withNotes } from "../model/machine.ts";
import { findPlace } from "../model/places.ts";
import type { Machine, RotorDef } from "../model/schema.ts";
import { quote } from "../model/wording.ts";
import { type CommonFlags, numberOf, withCommonFlags } from "./options.ts";
import { Progress } from "./progress.ts";

interface Unbalance {
  readonly place: string;
  readonly amount: number;
  readonly phaseDeg: number;
}

export interface ModelFlags extends CommonFlags {
  readonly unbalance?: readonly Unbalance[];
}

function readUnbalance(text: string, earlier: readonly Unbalance[] = []): Unbalance[] {
  const [, place, amount, phase = "0"] = /^(.+)=([^=@]+)(?:@(.+))?$/.exec(text) ?? [];
  if (place === undefined || numberOf("unbalance")(amount) < 0) {
    throw new InvalidArgumentError('Give a node, an amount and any phase, as in "29=100 g*mm@90".');
  }
  return [...earlier, {
    place,
    amount: numberOf("unbalance")(amount),
    phaseDeg: numberOf("degrees")(phase),
  }];
}

export function withModelFlags(command: Command): Command {
  return withCommonFlags(command).option(
    "--unbalance <NODE=AMOUNT[@DEG]>",
    "in place of the model's; NODE may be ROTOR:NODE; may be repeated",
    readUnbalance,
  );
}

/** A checked copy that keeps the machine's source and notes. */
export function changed(machine: Machine, changes: Partial<Machine>, ...notes: string[]): Machine {
  return withNotes(defineModel({ ...machine, ...changes }, sourceOf(machine)), [
    ...notesOf(machine),
    ...notes,
  ]);
}

/** A place as a flag gives it, where a bare node is one of the first rotor. */
export function placeText({ rotors }: Machine, text: string): string {
  return /^\d+$/.test(text) && rotors.length > 0 ? `${rotors[0].name}:${text}` : text;
}

/** By rotor. */
export function unbalancesOf(
  machine: Machine,
  given: readonly Unbalance[],
): RotorDef["unbalances"][] {
  const found = machine.rotors.map((): RotorDef["unbalances"] => []);
  for (const { place: text, amount, phaseDeg } of given) {
    const place = findPlace(machine, placeText(machine, text));
    if (typeof place === "string" || place.on !== "rotor") {
      const why = typeof place === "string" ? place : "name a node of a rotor.";
      throw new InputError(`--unbalance is at ${quote(text)}: ${why}`);
    }
    found[place.rotor].push({ node: place.node, amount, phaseDeg });
  }
  return found;
}

/** Builds the elements' slow tables where a bar can show it. Other threads then find them cached. */
export function prepareElements(machine: Machine, elements = machine.elements): void {
  for (const def of elements) {
    const progress = new Progress(), words = `building the tables of ${quote(def.name)}`;
    try {
      moduleOf(def).prepare?.(def, (share) => progress.show(share, words));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${sourceOf(machine)}: ${error.message}`);
    } finally {
      progress.clear();
    }
  }
}

/** @param keepsReduced Whether the command can use a reduced model as one. */
export async function openModel(
  path: string,
  { unbalance }: ModelFlags,
  read?: Imported,
  keepsReduced = false,
): Promise<{ machine: Machine; imported: Imported }> {
  const imported = read ?? await readModel(path), machine = machineOf(imported, path, keepsReduced);
  prepareElements(machine);
  if (unbalance === undefined) return { machine, imported };
  if (machine.reduced) {
    throw new InputError(
      `--unbalance is given, but ${path} is a reduced model, which has its own. Give the option to ` +
        "reduce, or set the rotor's unbalanceScale.",
    );
  }
  const unbalances = unbalancesOf(machine, unbalance);
  const rotors = machine.rotors.map((rotor, r) => ({ ...rotor, unbalances: unbalances[r] }));
  return { machine: changed(machine, { rotors }), imported };
}
