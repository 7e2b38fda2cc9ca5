// Every type of element. A new one is a file that exports `schema` and `createLaw`, listed here.
import type { z } from "zod";
import type { ForceLaw, Unsupported } from "./force_law.ts";
import * as linear from "./linear.ts";
import * as oilFilm from "./oil_film.ts";
import * as rub from "./rub.ts";

const MODULES = [linear, oilFilm, rub];

type Schema = typeof MODULES[number]["schema"];
type Definition = z.output<Schema>;
type LawMaker = (def: Definition) => ForceLaw | Unsupported;

const MAKERS: ReadonlyMap<string, LawMaker> = new Map(
  MODULES.flatMap(({ schema, createLaw }) =>
    [...schema.shape.type.values].map((type): [string, LawMaker] => [type, createLaw as LawMaker])
  ),
);

export const ELEMENT_SCHEMAS = MODULES.map(({ schema }) => schema) as [Schema, ...Schema[]];
export const ELEMENT_TYPE_NAMES: readonly string[] = [...MAKERS.keys()];

export function createLaw(def: Definition): ForceLaw | Unsupported {
  return MAKERS.get(def.type)!(def);
}
