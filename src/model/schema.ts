// The model file, version 1. Parsing fills in defaults and converts every quantity to a number.
import { z } from "../deps/zod.ts";
import { ELEMENT_SCHEMAS, ELEMENT_TYPE_NAMES } from "../elements/registry.ts";
import { alarm, sensor } from "./bench_schema.ts";
import {
  choose,
  formatVersion,
  list,
  name,
  named,
  place,
  pureNumber,
  quantity,
  table,
  text,
} from "./fields.ts";
import type { Reduced } from "./reduced.ts";
import { rotor } from "./rotor_schema.ts";
import { structure } from "./structure_schema.ts";
import { STANDARD_GRAVITY } from "./units.ts";

const material = table({
  density: quantity("density", "positive"),
  youngsModulus: quantity("modulus", "positive"),
  shearModulus: quantity("modulus", "positive").optional(),
  poissonRatio: pureNumber().refine((ratio) => ratio > -1 && ratio <= 0.5, {
    error: "it must be above -1 and at most 0.5.",
  }).optional(),
});

const force = table({
  at: place,
  fx: quantity("force").default(0),
  fy: quantity("force").default(0),
  phaseDeg: quantity("degrees").default(0),
});

const load = table({
  name,
  hz: quantity("hz", "nonNegative"),
  forces: list(force).default([]),
});

const element = z.discriminatedUnion("type", ELEMENT_SCHEMAS, {
  error: (issue) =>
    issue.code === "invalid_union"
      ? choose((issue.input as { type?: unknown }).type, ELEMENT_TYPE_NAMES)
      : "give a table with a name, a type and a place.",
});

export const machineSchema = table({
  version: formatVersion,
  name: text.default("Unnamed machine"),
  gravity: quantity("acceleration", "nonNegative").default(STANDARD_GRAVITY),
  materials: named(material).default({}),
  rotors: list(rotor).default([]),
  structures: list(structure).default([]),
  elements: list(element).default([]),
  probes: list(table({ name, at: place })).default([]),
  loads: list(load).default([]),
  sensors: list(sensor).optional(),
  alarms: list(alarm).optional(),
  $schema: text.optional(),
});

/**
 * A checked, frozen model. It has the keys of the model file, with defaults filled in and every
 * quantity a bare number. One from a file that `reduce` wrote also has `reduced`, which is marched.
 *
 * @example
 * ```ts
 * const machine: Machine = await loadModel("fixtures/two-disk.toml");
 * console.log(machine.rotors[0].shaft[0].outerDiameter); // 0.05
 * ```
 */
export type Machine = z.output<typeof machineSchema> & { readonly reduced?: Reduced };
export type MaterialDef = z.output<typeof material>;
export type ElementDef = Machine["elements"][number];
export type { RotorDef } from "./rotor_schema.ts";
export type { StructureDef } from "./structure_schema.ts";
