// Every type of element. A new one is a file that exports `schema` and `createLaw`, listed here.
import type { z } from "../deps/zod.ts";
import type { Input } from "../model/input_def.ts";
import { quote } from "../model/wording.ts";
import * as boucWen from "./bouc_wen.ts";
import * as electrostatic from "./electrostatic.ts";
import type { Fineness } from "./field/field_spec.ts";
import type { ForceLaw } from "./force_law.ts";
import * as forceTable from "./force_table.ts";
import * as friction from "./friction.ts";
import * as gasJournal from "./gas_journal.ts";
import * as linear from "./linear.ts";
import * as loop from "./loop.ts";
import * as magnetic from "./magnetic.ts";
import * as oilFilm from "./oil_film.ts";
import * as polynomial from "./polynomial.ts";
import * as rolling from "./rolling.ts";
import * as rub from "./rub.ts";
import * as stop from "./stop.ts";
import * as tiltingPad from "./tilting_pad.ts";
import type { Wall } from "./walls.ts";

const MODULES = [
  linear,
  oilFilm,
  gasJournal,
  tiltingPad,
  rub,
  rolling,
  magnetic,
  electrostatic,
  polynomial,
  forceTable,
  loop,
  boucWen,
  friction,
  stop,
];

type Schema = typeof MODULES[number]["schema"];
type Definition = z.output<Schema>;

interface ElementModule {
  /** @param fineness For a film: the grid, in place of the one that its keys ask for. */
  createLaw(def: Definition, fineness?: Fineness): ForceLaw;
  /** A sentence for each value that is allowed, but probably a slip or beyond the theory. */
  doubts?(def: Definition): Iterable<string>;
  /** What a march may change as it runs, through the law's `tune`. */
  inputs?(def: Definition): readonly Input[];
  /** The unit of each further channel, by the name after the dot. The law's `report` writes them. */
  channels?(def: Definition): Readonly<Record<string, string>>;
  /** A sentence for each doubt that the present values of those channels raise about a run. */
  runDoubts?(def: Definition, values: readonly number[]): Iterable<string>;
  /** The same for a steady speed of `at` less that of `against`, rad/s, where nothing is marched. */
  speedDoubts?(def: Definition, slip: number): Iterable<string>;
  /** Does ahead of `createLaw` what it would take seconds over, and tells the share that is done. */
  prepare?(def: Definition, onProgress: (share: number) => void): void;
  /** A key that fixes a direction in space, so that `against` must not be a rotor. */
  fixedKey?(def: Definition): string | undefined;
  /** The load whose angle and scale its law takes, and the keys that lead to that name. */
  followedLoad?(def: Definition): { name: string; path: string[] } | undefined;
  /** The law's walls, without the cost of creating it. */
  walls?(def: Definition): readonly Wall[];
  /** Whether it matters that `at` is the inner part and `against` the one round it. */
  readonly hasInnerPart?: boolean;
}

const BY_TYPE: ReadonlyMap<string, ElementModule> = new Map(
  MODULES.flatMap((module) =>
    [...module.schema.shape.type.values].map((type): [string, ElementModule] => [type, module])
  ),
);

export const ELEMENT_SCHEMAS = MODULES.map(({ schema }) => schema) as [Schema, ...Schema[]];
export const ELEMENT_TYPE_NAMES: readonly string[] = [...BY_TYPE.keys()];

export function moduleOf(def: Definition): ElementModule {
  return BY_TYPE.get(def.type)!;
}

/** A sentence for each doubt about each of these elements. */
export function doubtsAbout(defs: readonly Definition[]): string[] {
  return defs.flatMap((def) =>
    [...moduleOf(def).doubts?.(def) ?? []].map((doubt) => `Element ${quote(def.name)}: ${doubt}`)
  );
}
