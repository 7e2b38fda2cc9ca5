// Every type of element. A new one is a file that exports `schema` and `createLaw`, listed here.
import type { z } from "zod";
import type { ForceLaw, Unsupported } from "./force_law.ts";
import * as linear from "./linear.ts";
import * as oilFilm from "./oil_film.ts";
import * as rub from "./rub.ts";

const MODULES = [linear, oilFilm, rub];

type Schema = typeof MODULES[number]["schema"];
type Definition = z.output<Schema>;

interface ElementModule {
  createLaw(def: Definition): ForceLaw | Unsupported;
  /** A sentence for each value that is allowed, but probably a slip or beyond the theory. */
  doubts?(def: Definition): Iterable<string>;
}

const BY_TYPE: ReadonlyMap<string, ElementModule> = new Map(
  MODULES.flatMap((module) =>
    [...module.schema.shape.type.values].map((type): [string, ElementModule] => [type, module])
  ),
);

export const ELEMENT_SCHEMAS = MODULES.map(({ schema }) => schema) as [Schema, ...Schema[]];
export const ELEMENT_TYPE_NAMES: readonly string[] = [...BY_TYPE.keys()];

export function createLaw(def: Definition): ForceLaw | Unsupported {
  return BY_TYPE.get(def.type)!.createLaw(def);
}

export function doubtsAbout(def: Definition): Iterable<string> {
  return BY_TYPE.get(def.type)!.doubts?.(def) ?? [];
}
