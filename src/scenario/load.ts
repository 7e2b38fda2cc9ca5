// Opens the files that a scenario names.
import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../errors.ts";
import { readGrid } from "../import/csv_grid.ts";
import { inputsOf } from "../model/inputs.ts";
import { parsedBy } from "../model/parsed_by.ts";
import type { Machine } from "../model/schema.ts";
import { readTextFile } from "../model/text_file.ts";
import { numberIn } from "../model/units.ts";
import { quote } from "../model/wording.ts";
import { type Scenario, scenarioSchema, type StageDef } from "./schema.ts";

const MOST_ROWS = 1e6;

export function beside(path: string, file: string): string {
  return isAbsolute(file) ? file : join(dirname(path), file);
}

export function checkedScenario(data: unknown, path: string): Scenario {
  const scenario = parsedBy(scenarioSchema, data, path);
  return { ...scenario, name: scenario.name ?? basename(path) };
}

async function traceIn(path: string, machine: Machine): Promise<StageDef["trace"]> {
  const units = new Map([
    ["time", "s"],
    ...inputsOf(machine).map(({ name, unit }) => [name, unit] as const),
  ]);
  const known = {
    ...Object.fromEntries([...units.keys()].map((key) => [key, []])),
    "time": ["t"],
    "": ["note"],
  };
  const { columns, rows } = readGrid(
    await readTextFile(path, "a CSV trace"),
    path,
    known,
    [],
    MOST_ROWS,
  );
  const lists = Object.fromEntries(columns.map(({ key, heading }) => [
    key,
    rows.map(({ line, values }) => {
      const parsed = values.has(key)
        ? numberIn(values.get(key)!, units.get(key)!)
        : { problem: "give a number." };
      if ("value" in parsed) return parsed.value;
      throw new InputError(
        `${path}:${line}: ${quote(heading)} is ${quote(values.get(key))}: ${parsed.problem}`,
      );
    }),
  ]));
  if (lists.time === undefined) {
    throw new InputError(`${path}: no column is headed "time". Add one.`);
  }
  const late = lists.time.findIndex((time, n) => n > 0 && time <= lists.time[n - 1]);
  if (late < 0) return lists;
  throw new InputError(
    `${path}:${rows[late].line}: the time ${lists.time[late]} s is not after the ${
      lists.time[late - 1]
    } s before it. ` +
      "Put the rows in order, and give no time twice.",
  );
}

/** With each CSV file's numbers in place of its name; and those files. */
export async function withTraces(
  scenario: Scenario,
  path: string,
  machine: Machine,
): Promise<[Scenario, string[]]> {
  const timeline: StageDef[] = [], files: string[] = [];
  for (const stage of scenario.timeline) {
    if (typeof stage.trace === "string") files.push(beside(path, stage.trace));
    timeline.push(
      typeof stage.trace === "string"
        ? { ...stage, trace: await traceIn(files.at(-1)!, machine) }
        : stage,
    );
  }
  return [{ ...scenario, timeline }, files];
}
