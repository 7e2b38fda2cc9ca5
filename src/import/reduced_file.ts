// The file of a reduced model: JSON that holds the machine, and what `reduce` made of it.
import { z } from "../deps/zod.ts";
import { isTable } from "../model/data_file.ts";
import { table } from "../model/fields.ts";
import { parsedBy } from "../model/parsed_by.ts";
import type { Machine } from "../model/schema.ts";
import type { Data } from "./imported.ts";

const FORMAT = "whirl-reduced";

const part = z.record(z.string(), z.unknown(), { error: "it is damaged. Run reduce again." });
const schema = table({
  format: z.literal(FORMAT, { error: `a reduced model has "${FORMAT}". Run reduce again.` }),
  version: z.literal(1, { error: "this release reads version 1. Use a newer Whirl." }),
  machine: part,
  reduced: part,
});

export function isReducedFile(data: unknown): boolean {
  return isTable(data) && (data.format === FORMAT || ("machine" in data && "reduced" in data));
}

/** The data of a machine that carries its reduced model, not yet checked. */
export function readReducedFile(data: unknown, path: string): Data {
  const { machine, reduced } = parsedBy(schema, data, path);
  return { ...machine, reduced };
}

/** Each key has a line, so that the short ones can be read. */
export function reducedFileText({ reduced, ...machine }: Machine): string {
  const lines = (data: object): string =>
    Object.entries(data).filter(([, value]) => value !== undefined)
      .map(([key, value]) => `    "${key}": ${JSON.stringify(value)}`).join(",\n");
  return `{\n  "format": "${FORMAT}",\n  "version": 1,\n  "machine": {\n${lines(machine)}\n  },\n` +
    `  "reduced": {\n${lines(reduced!)}\n  }\n}\n`;
}
