// Any value of a model by name, and a copy of the model with other values.
import { z } from "../deps/zod.ts";
import { InputError } from "../errors.ts";
import { inputsOf } from "../model/inputs.ts";
import { parsedBy } from "../model/parsed_by.ts";
import { type Machine, machineSchema } from "../model/schema.ts";
import { numberIn } from "../model/units.ts";
import { quote, suggest } from "../model/wording.ts";

export type Value = number | string | boolean;
type Path = readonly (string | number)[];
type Holder = Record<string | number, unknown>;

const NAMED = ["rotors", "elements", "structures", "loads", "probes", "sensors"] as const;
const KEYS = /^(?:\.[A-Za-z]\w*|\[\d+\])+$/;

/** The keys from the model's top, for a name such as left.viscosity or main.unbalances[0].amount. */
function pathOf(machine: Machine, name: string): Path | undefined {
  const owners: [string, Path][] = [
    ...NAMED.flatMap((list) =>
      (machine[list] ?? []).map((each, i): [string, Path] => [`.${each.name}`, [list, i]])
    ),
    ...Object.keys(machine.materials).map((key): [string, Path] => [`.${key}`, ["materials", key]]),
    ["", []],
  ];
  for (const [prefix, start] of owners.sort(([a], [b]) => b.length - a.length)) {
    const rest = `.${name}`.slice(prefix.length);
    if (!`.${name}`.startsWith(prefix) || !KEYS.test(rest)) continue;
    const path = [
      ...start,
      ...rest.match(/\w+/g)!.map((key) => /^\d/.test(key) ? Number(key) : key),
    ];
    if (holderOf(machine, path) && (start.length > 0 || Object.hasOwn(machine, path[0]))) {
      return path;
    }
  }
}

/** The last key of a table may be one that the model leaves out. */
function holderOf(root: unknown, path: Path): Holder | undefined {
  let holder = root;
  for (const [i, key] of path.entries()) {
    if (
      typeof holder !== "object" || holder === null ||
      Array.isArray(holder) !== (typeof key === "number")
    ) return;
    const isLast = i === path.length - 1;
    if (!Object.hasOwn(holder, key) && !(isLast && typeof key === "string")) return;
    if (!isLast) holder = (holder as Holder)[key];
  }
  return holder as Holder;
}

/** The schema of one key of some data. */
function fieldAt(
  schema: z.core.$ZodType | undefined,
  data: unknown,
  path: Path,
): z.ZodType | undefined {
  if (path.length === 0 || schema === undefined) return schema as z.ZodType | undefined;
  const [key, ...rest] = path, inside = (data as Holder)[key];
  if (schema instanceof z.ZodObject) {
    return fieldAt(Object.hasOwn(schema.shape, key) ? schema.shape[key] : undefined, inside, rest);
  }
  if (schema instanceof z.ZodArray) return fieldAt(schema.element, inside, rest);
  if (schema instanceof z.ZodRecord) return fieldAt(schema.valueType, inside, rest);
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodOptional) {
    return fieldAt(schema.unwrap(), data, path);
  }
  if (!(schema instanceof z.ZodDiscriminatedUnion)) return;
  return fieldAt(
    schema.options.find((each) =>
      (each as z.ZodObject).shape.type.safeParse((data as Holder).type).success
    ),
    data,
    path,
  );
}

/** Such inputs are not keys of a model; the others are both. */
export function isInputOnly(machine: Machine, name: string): boolean {
  const isKeyToo = /\.(rpm|hz|rampLimit|viscosity|supplyPressure|yieldStress|radialClearance)$/
    .test(name);
  return !isKeyToo && inputsOf(machine).some((input) => input.name === name);
}

/** The data of a model with these values, not yet checked; and those of them that are inputs. */
export function withValues(
  machine: Machine,
  values: readonly (readonly [string, Value])[],
): { data: unknown; inputs: Record<string, number> } {
  const data = structuredClone(machine), inputs: [string, number][] = [];
  for (const [name, value] of values) {
    if (inputsOf(machine).some((input) => input.name === name)) {
      inputs.push([name, value as number]);
    }
    if (isInputOnly(machine, name)) continue;
    const path = pathOf(machine, name);
    if (path === undefined) {
      const owners = NAMED.flatMap((list) => machine[list]?.map((each) => each.name) ?? []),
        [owner] = name.split(/[.[]/);
      const hint = owners.includes(owner)
        ? "Check its keys, and that each index counts from 0."
        : suggest(owner, [...owners, ...Object.keys(machine.materials)]);
      throw new InputError(`The model has no value ${quote(name)}. ${hint}`);
    }
    holderOf(data, path)![path.at(-1)!] = value;
  }
  return { data, inputs: Object.fromEntries(inputs) };
}

/**
 * What the model makes of a value as it was typed: a number in its own unit, or a word.
 *
 * @throws {InputError} if the key cannot have it.
 */
export function valueOf(machine: Machine, name: string, typed: string): Value {
  const given = typed === "true" || typed === "false"
    ? typed === "true"
    : typed === "" || Number.isNaN(Number(typed))
    ? typed
    : Number(typed);
  if (isInputOnly(machine, name)) {
    const parsed = numberIn(
      given as number | string,
      inputsOf(machine).find((input) => input.name === name)!.unit,
    );
    if ("value" in parsed) return parsed.value;
    throw new InputError(`${name} is ${quote(typed)}: ${parsed.problem}`);
  }
  const { data } = withValues(machine, [[name, given]]), path = pathOf(machine, name)!;
  // Whether it suits the other keys is for each case to find, as those may vary too.
  const alone = fieldAt(machineSchema, data, path)?.safeParse(given);
  return (alone?.success
    ? alone.data
    : holderOf(parsedBy(machineSchema, data, "In the model"), path)![path.at(-1)!]) as Value;
}
