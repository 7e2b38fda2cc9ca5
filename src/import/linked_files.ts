// The files that a model names: tables for its rotors and elements, and sources for its structures and housings.
import { dirname, isAbsolute, join } from "node:path";
import { isTable } from "../model/data_file.ts";
import { parsedBy } from "../model/parsed_by.ts";
import { modelError, type Problem } from "../model/problems.ts";
import { readTextFile } from "../model/text_file.ts";
import { housingFrom, housingSourceSchema } from "./fe_housing.ts";
import { sourceSchema, structureFrom } from "./fe_structure.ts";
import type { Data, Imported } from "./imported.ts";

/** The model with what those files hold in their place. Their paths are from the model's folder. */
export async function withLinkedFiles(root: Data, path: string): Promise<Imported> {
  const data = { ...root }, notes: string[] = [], files: string[] = [];
  const beside = (file: string): string => {
    files.push(isAbsolute(file) ? file : join(dirname(path), file));
    return files.at(-1)!;
  };
  const refusal = (at: Problem["path"], message: string): Error =>
    modelError(path, root, [{ path: at, message }]);
  const csv = async (file: string): Promise<[typeof import("./csv_tables.ts"), string, string]> => {
    const found = beside(file);
    return [
      await import("./csv_tables.ts"),
      await readTextFile(found, "a CSV table", notes),
      found,
    ];
  };
  const rewrite = async (
    key: string,
    each: (item: Data, i: number) => Promise<Data>,
  ): Promise<void> => {
    if (!Array.isArray(root[key])) return;
    const items: unknown[] = data[key] = [];
    for (const [i, item] of root[key].entries()) {
      items.push(isTable(item) ? await each({ ...item }, i) : item);
    }
  };

  const materials = isTable(root.materials) ? Object.keys(root.materials) : [];
  const only = materials.length === 1 ? materials[0] : undefined;
  await rewrite("rotors", async (rotor) => {
    for (const [key, reader] of [["shaft", "shaftFromCsv"], ["disks", "disksFromCsv"]] as const) {
      if (typeof rotor[key] !== "string") continue;
      const [readers, text, found] = await csv(rotor[key]);
      rotor[key] = readers[reader](text, found, only);
    }
    return rotor;
  });
  await rewrite("elements", async (given, i) => {
    if (isTable(given.housing) && given.housing.from !== undefined) {
      const { from: _, ...rest } = given.housing, at = ["elements", i, "housing"];
      const extra = Object.keys(rest).find((key) => key !== "damping");
      if (extra) {
        throw refusal([...at, extra], "this housing is from a file. Put its keys in from.");
      }
      const source = parsedBy(housingSourceSchema, root, path, [...at, "from"]);
      const found = {
        file: beside(source.file),
        massFile: source.massFile && beside(source.massFile),
      };
      return {
        ...given,
        housing: { ...rest, ...await housingFrom({ ...source, ...found }, notes) },
      };
    }
    const { table, ...element } = given;
    if (element.type !== "linear" || table === undefined) return given;
    if (typeof table !== "string") {
      throw refusal(["elements", i, "table"], "name a CSV file, in quotes.");
    }
    const [readers, text, found] = await csv(table), columns = readers.bearingFromCsv(text, found);
    const twice = Object.keys(columns).find((key) => key in element);
    if (twice) throw refusal(["elements", i, twice], `${table} gives that too. Remove one.`);
    return { ...element, ...columns };
  });
  await rewrite("structures", async ({ from, ...structure }, i) => {
    if (from === undefined) return structure;
    const extra = Object.keys(structure).find((key) => key !== "name");
    if (extra) {
      throw refusal(
        ["structures", i, extra],
        "this structure is from a file. Put its keys in from.",
      );
    }
    const source = parsedBy(sourceSchema, root, path, ["structures", i, "from"]);
    const massFile = source.massFile && beside(source.massFile);
    const found = await structureFrom({ ...source, file: beside(source.file), massFile });
    notes.push(...found.notes);
    return { ...structure, modes: found.modes };
  });
  return { data, notes, files };
}
