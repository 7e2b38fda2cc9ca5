// A self-acting gas bearing, rigid or on bump foils, after Larsen and Santos (2014).
import { z } from "../deps/zod.ts";
import { choice, pureNumber, quantity, table } from "../model/fields.ts";
import type { Input } from "../model/input_def.ts";
import { brief } from "../model/wording.ts";
import { fieldLaw, fieldSpecOf } from "./field/field_law.ts";
import type { FieldSpec, Fineness, Foil } from "./field/field_spec.ts";
import { boreOf } from "./film/bore.ts";
import { boreKeys, type FilmDef, geometryClashes, refuseAll } from "./film/keys.ts";
import { poissonRatio } from "./housing/keys.ts";
import { FILM_CHANNELS, type InteriorLaw } from "./interior/interior_law.ts";
import { fixedKey as fixedFilmKey, viscosityInput } from "./oil_film.ts";
import type { Wall } from "./walls.ts";

/** Pa */
const ATMOSPHERE = 101325, THINNEST_GAS = 1000;
/** No gas is thicker, Pa s. */
const THICKEST_GAS = 2e-4;
/** Air's mean free path at one atmosphere, m; and the share of the clearance at which slip matters. */
const FREE_PATH = 68e-9, SLIPS = 0.01;
/** The same share of the thinnest film. */
const SLIPS_LOCALLY = 1 / 30;

const foilKeys = table({
  bumpPitch: quantity("length", "positive"),
  bumpHalfLength: quantity("length", "positive"),
  bumpThickness: quantity("length", "positive"),
  topThickness: quantity("length", "positive").optional(),
  youngsModulus: quantity("modulus", "positive"),
  poissonRatio: poissonRatio.default(0.3),
  lossFactor: pureNumber("nonNegative").default(0),
  edgeRelief: quantity("length", "nonNegative").default(0),
  dampingHz: quantity("hz", "positive").optional(),
  deflection: choice(["uniform", "local"]).default("uniform"),
});

const keys = table({
  type: z.literal("gasJournal"),
  ...boreKeys,
  ambientPressure: quantity("pressure", "positive").default(ATMOSPHERE),
  cavitation: choice(["none", "gumbel"]).optional(),
  foil: foilKeys.optional(),
  solver: choice(["full"]).optional(),
});

export type GasDef = z.output<typeof keys>;

/** Its geometry, as that of an oil film. A top foil is one sheet, with its ends above the journal. */
export function filmOf({ ambientPressure: _, foil, ...def }: GasDef): FilmDef {
  const hasPads = foil !== undefined || def.pads !== undefined;
  const bore = def.bore ?? (def.preload !== undefined ? "lobed" : hasPads ? "grooved" : "plain");
  const isSheet = foil !== undefined && bore === "grooved" && (def.pads ?? 1) === 1;
  return {
    ...def,
    ...isSheet && { pads: 1, arcDeg: def.arcDeg ?? 360 },
    type: "journal",
    film: "finite",
    bore,
    cavitation: def.cavitation ?? (foil ? "gumbel" : "none"),
  };
}

/** The bumps by Heshmat's formula, and the top foil's sag between them as a beam's. */
function foilOf(def: z.output<typeof foilKeys>): Foil {
  const { bumpPitch: pitch, topThickness = Infinity, dampingHz = 0 } = def;
  const softness = (1 - def.poissonRatio ** 2) / def.youngsModulus;
  const sag = softness * pitch ** 4 / topThickness ** 3;
  return {
    compliance: 2 * pitch * softness * (def.bumpHalfLength / def.bumpThickness) ** 3 + sag / 60,
    ripple: sag * 3 / (2 * Math.PI ** 4),
    pitch,
    relief: def.edgeRelief,
    isUniform: def.deflection === "uniform",
    lossFactor: def.lossFactor,
    dampingFrequency: 2 * Math.PI * dampingHz,
  };
}

function* foilClashes({ foil, diameter }: GasDef): Generator<[string[], string]> {
  if (foil === undefined) return;
  const inMetres = "A bare number is in metres.", { bumpPitch, bumpHalfLength } = foil;
  if (bumpPitch > diameter / 2 || bumpPitch < diameter / 100) {
    const range = `from ${brief(diameter / 100)} to ${brief(diameter / 2)} m`;
    yield [["foil", "bumpPitch"], `this bore needs one ${range}. ${inMetres}`];
  } else if (2 * bumpHalfLength > bumpPitch) {
    yield [["foil", "bumpHalfLength"], `bumps ${bumpPitch} m apart would overlap. ${inMetres}`];
  }
  for (const key of ["bumpThickness", "topThickness"] as const) {
    if (foil[key]! < bumpHalfLength / 2 || foil[key] === undefined) continue;
    yield [["foil", key], `a foil is thinner than half of bumpHalfLength. ${inMetres}`];
  }
}

export const schema = keys.superRefine((def, context) => {
  refuseAll(context, [...geometryClashes(filmOf(def)), ...foilClashes(def)]);
  if (def.ambientPressure >= THINNEST_GAS) return;
  refuseAll(context, [[
    "ambientPressure",
    'it is absolute, and a bare number is in Pa. Write, say, "1 bar".',
  ]]);
});

export function* doubts(
  { viscosity, radialClearance, ambientPressure, foil }: GasDef,
): Generator<string> {
  if (viscosity > THICKEST_GAS) {
    yield `a viscosity of ${brief(viscosity)} Pa s is far above a gas's. Air has "0.018 cP".`;
  }
  if (FREE_PATH * ATMOSPHERE / ambientPressure > SLIPS * radialClearance) {
    yield "air's mean free path is over a hundredth of this clearance. The gas would slip at the " +
      "walls, and carry less than is shown.";
  }
  if (foil && foilOf(foil).compliance * ambientPressure > 20 * radialClearance) {
    yield "its foil yields by over 20 clearances to the ambient pressure. Check the foil's units.";
  }
}

export function* runDoubts(
  { ambientPressure }: GasDef,
  [film]: readonly number[],
): Generator<string> {
  if (!(film > 0 && FREE_PATH * ATMOSPHERE / ambientPressure > SLIPS_LOCALLY * film)) return;
  yield "its thinnest film is under 30 mean free paths of air. The gas would slip at the walls, and " +
    "the film be thinner than is shown.";
}

export function fixedKey(def: GasDef): string | undefined {
  return def.foil ? "foil" : def.pads ? "pads" : fixedFilmKey(filmOf(def));
}

export function inputs({ viscosity }: GasDef): Input[] {
  return [viscosityInput(viscosity)];
}

export function channels(): typeof FILM_CHANNELS {
  return FILM_CHANNELS;
}

function specOf(def: GasDef): FieldSpec {
  const { ambientPressure, foil } = def;
  return { ...fieldSpecOf(filmOf(def)), ambientPressure, foil: foil && foilOf(foil) };
}

export function walls(def: GasDef): readonly Wall[] {
  return boreOf(filmOf(def)).walls;
}

export function createLaw(def: GasDef, fineness?: Fineness): InteriorLaw {
  return fieldLaw(filmOf(def), specOf(def), fineness);
}
