import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { readDataFile } from "./data_file.ts";
import { defineModel } from "./machine.ts";
import type { Machine } from "./schema.ts";

/**
 * Reads and checks a TOML or JSON model file.
 *
 * @throws {InputError} naming the file, key, value and remedy.
 * @example
 * ```ts
 * const machine = await loadModel("fixtures/two-disk.toml");
 * ```
 */
export async function loadModel(file: string | URL): Promise<Machine> {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  const data = await readDataFile(path, "a .toml or .json model file");
  const isTable = typeof data === "object" && data !== null && !Array.isArray(data);
  return defineModel(isTable ? { name: basename(path), ...data } : data, path);
}
