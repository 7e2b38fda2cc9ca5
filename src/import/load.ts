import { basename, extname } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, requireDeno } from "../errors.ts";
import { isTable, parseData } from "../model/data_file.ts";
import { defineModel, withNotes } from "../model/machine.ts";
import { parsedBy } from "../model/parsed_by.ts";
import type { Machine } from "../model/schema.ts";
import { readTextFile } from "../model/text_file.ts";
import { checkedSnapshot, SNAPSHOT_FORMAT } from "../runs/snapshot.ts";
import { feReaderFor } from "./fe_file.ts";
import { sourceSchema, structureFrom } from "./fe_structure.ts";
import { withLinkedFiles } from "./linked_files.ts";
import { fromRoss, isRoss } from "./ross.ts";
import { isReducedFile, readReducedFile } from "./reduced_file.ts";
import type { Data, Imported } from "./imported.ts";

export const WHOLE_ONLY =
  "is a reduced model, but this command uses the whole machine that it came from.";
const STEEL = { density: 7850, youngsModulus: "207 GPa", poissonRatio: 0.3 };

async function fromShaftTable(text: string, path: string): Promise<Imported> {
  const { shaftFromCsv } = await import("./csv_tables.ts"),
    shaft = shaftFromCsv(text, path, "steel");
  const parts = shaft.flatMap((run) => [run, ...run.layers as Data[] ?? []]);
  const materials = Object.fromEntries(
    parts.map(({ material = shaft[0].material }) => [material, STEEL]),
  );
  const rotors = [{ name: "rotor", rpm: 0, shaft, disks: [], unbalances: [] }];
  return {
    data: { version: 1, name: basename(path), materials, rotors },
    notes: [
      `${path}: A table gives only the shaft, so it is of steel, at rest and on no bearings.`,
    ],
  };
}

async function fromText(text: string, path: string, options: Data): Promise<Imported> {
  const read = feReaderFor(text, path), name = basename(path);
  if (read !== undefined) {
    const source = parsedBy(sourceSchema, { ...options, file: path }, path);
    const { modes, notes } = await structureFrom(source, read(text, path));
    const data = { version: 1, name, structures: [{ name: "structure", modes }] };
    return { data, notes, files: source.massFile ? [source.massFile] : [], isConverted: true };
  }
  if (Object.keys(options).length > 0) {
    throw new InputError(`${path}: those options are for a finite-element file. Leave them out.`);
  }
  if ([".csv", ".tsv"].includes(extname(path).toLowerCase())) {
    return { ...await fromShaftTable(text, path), isConverted: true };
  }
  const data = parseData(text, path);
  if (isTable(data) && data.format === SNAPSHOT_FORMAT) {
    const snapshot = checkedSnapshot(data, path);
    return { data: snapshot.model, notes: [], snapshot };
  }
  if (isReducedFile(data)) return { data: readReducedFile(data, path), notes: [] };
  if (isRoss(data)) return { ...fromRoss(data, path), isConverted: true };
  if (isTable(data) && ("timeline" in data || "model" in data)) {
    return { data, notes: [], isScenario: true };
  }
  return isTable(data)
    ? await withLinkedFiles({ name, ...data }, path)
    : { data: data as Data, notes: [] };
}

/**
 * Any file that Whirl reads, as the data of a model, not yet checked.
 *
 * @param options For a finite-element file: the keys of a structure's `from`.
 */
export async function readModel(path: string, options: Data = {}): Promise<Imported> {
  if (extname(path).toLowerCase() === ".mcap") {
    throw new InputError(`${path}: this is a recording. Give it to replay or export.`);
  }
  const doubts: string[] = [],
    text = await readTextFile(path, "a .toml or .json model file", doubts);
  const imported = await fromText(text, path, options);
  const notes = [...doubts, ...imported.notes];
  if (!(isTable(imported.data) && "reduced" in imported.data)) return { ...imported, notes };
  const { reduced, ...data } = imported.data;
  return { ...imported, data, notes, reduced, details: [`The file ${WHOLE_ONLY}`] };
}

/** @param keepsReduced Whether a reduced model is taken as one, and not as its whole machine. */
export function machineOf(
  { data, notes, isConverted, isScenario, reduced }: Imported,
  path: string,
  keepsReduced = false,
): Machine {
  if (isScenario) {
    throw new InputError(
      `${path}: this is a scenario, which is for run, serve or sweep. Name a model.`,
    );
  }
  try {
    const machine = withNotes(
      defineModel(reduced === undefined ? data : { ...data, reduced }, path),
      notes,
    );
    if (keepsReduced || reduced === undefined) return machine;
    return withNotes(defineModel(data, path), [...notes, `${path} ${WHOLE_ONLY}`]);
  } catch (error) {
    if (!(error instanceof InputError && isConverted)) throw error;
    throw new InputError(
      `${error.message}\nThose are the keys of the model that the file converts to.`,
    );
  }
}

/**
 * Reads and checks a model file in TOML or JSON, a rotor saved by ROSS, or a reduced model. What it
 * had to assume is among a simulation's `warnings`.
 *
 * @throws {InputError} naming the file, key, value and remedy.
 * @example
 * ```ts
 * const machine = await loadModel("fixtures/two-disk.toml");
 * ```
 */
export async function loadModel(file: string | URL): Promise<Machine> {
  requireDeno();
  const path = file instanceof URL ? fileURLToPath(file) : file;
  return machineOf(await readModel(path), path, true);
}
