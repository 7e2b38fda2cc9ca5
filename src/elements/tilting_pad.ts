// A journal bearing whose pads rock freely on their pivots.
import { z } from "../deps/zod.ts";
import { pureNumber, quantity, table, wholeNumber } from "../model/fields.ts";
import type { Input } from "../model/input_def.ts";
import type { Fineness } from "./field/field_spec.ts";
import { wallContacts } from "./film/film_law.ts";
import { boreKeys, type FilmDef, geometryClashes, refuseAll, roughnessOf } from "./film/keys.ts";
import { pivotAngles, TiltingPads } from "./film/tilting_pads.ts";
import { FILM_CHANNELS, InteriorLaw } from "./interior/interior_law.ts";
import * as oilFilm from "./oil_film.ts";
import type { Wall } from "./walls.ts";

/** A pivot is a flat wall. A circle of this many clearances stands for it. */
const FLAT = 100;
/** Unless it is given, the pads' arc is this share of their pitch. */
const USUAL_ARC = 0.8;

const { bore: _, ...sharedKeys } = boreKeys;

const keys = table({
  type: z.literal("tiltingPad"),
  ...sharedKeys,
  pads: wholeNumber(3),
  pivotOffset: pureNumber().refine((share) => share >= 0.3 && share <= 0.7, {
    error: "give the pivot's share of the way along a pad, from 0.3 to 0.7.",
  }).default(0.5),
  padInertia: quantity("inertia", "nonNegative").default(0),
  padThickness: quantity("length", "nonNegative").default(0),
});

export type TiltingDef = z.output<typeof keys>;

/** The same bearing with its pads locked, and each pivot in the middle of one. */
function filmOf(def: TiltingDef): FilmDef {
  const { arcDeg = USUAL_ARC * 360 / def.pads, preload = 0 } = def;
  return {
    ...def,
    type: "journal",
    film: "finite",
    cavitation: "gumbel",
    bore: "lobed",
    arcDeg,
    preload,
  };
}

export const schema = keys.superRefine((def, context) => {
  refuseAll(context, geometryClashes(filmOf(def)));
  if (def.padThickness <= def.diameter) return;
  refuseAll(context, [["padThickness", "keep it under the diameter. A bare number is in metres."]]);
});

export function doubts(def: TiltingDef): Iterable<string> {
  return oilFilm.doubts(filmOf(def));
}

export function fixedKey(): string {
  return "pads";
}

export function inputs(def: TiltingDef): Input[] {
  return oilFilm.inputs(filmOf(def));
}

export function channels({ pads }: TiltingDef): Record<string, string> {
  const tilts = Array.from({ length: pads }, (_, k) => [`tilt${k}`, "rad"]);
  return { ...FILM_CHANNELS, ...Object.fromEntries(tilts) };
}

function pivotWalls(def: TiltingDef): Wall[] {
  const film = filmOf(def), { radialClearance, offset = [0, 0] } = def;
  return pivotAngles(film).map((angle) => ({
    x: (1 - FLAT) * radialClearance * Math.cos(angle) - offset[0],
    y: (1 - FLAT) * radialClearance * Math.sin(angle) - offset[1],
    radius: FLAT * radialClearance,
    roughness: roughnessOf(film),
  }));
}

export function createLaw(def: TiltingDef, fineness: Fineness = "live"): InteriorLaw {
  const film = filmOf(def), all = pivotWalls(def);
  return new InteriorLaw(new TiltingPads(film, def, fineness), {
    walls: all,
    contacts: wallContacts(film, all),
    roughness: roughnessOf(film),
  });
}
