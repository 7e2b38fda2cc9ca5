// Journal bearings and squeeze-film dampers: one film, which spins or does not.
import type { Input } from "../model/input_def.ts";
import { brief } from "../model/wording.ts";
import { fieldLaw, fieldSpecOf } from "./field/field_law.ts";
import type { Fineness } from "./field/field_spec.ts";
import { boreOf } from "./film/bore.ts";
import { FilmLaw } from "./film/film_law.ts";
import { fieldKey, type FilmDef, isPlastic } from "./film/keys.ts";
import { directSolver, liveSolver } from "./film/solvers.ts";
import type { ForceLaw } from "./force_law.ts";
import { FILM_CHANNELS } from "./interior/interior_law.ts";
import type { Wall } from "./walls.ts";

export { schema } from "./film/keys.ts";

/** Cold gear oil is about this thick, Pa s. */
const THICKEST_OIL = 3;
/** A little below a vacuum, as a gauge pressure, Pa. */
const DEEPEST_VACUUM = -1.1e5;
/** No pump delivers less, Pa. */
const WEAKEST_SUPPLY = 1000;
/** Ten times the yield stress of a saturated magnetorheological fluid, Pa. */
const HARDEST_PASTE = 1e6;
/** Cast iron's modulus is a hundred times this, and a plastic's is above it, Pa. */
const SOFTEST_HOUSING = 1e9;

export function* doubts(def: FilmDef): Generator<string> {
  const { film, viscosity, supplyPressure = 0, cavitationPressure = 0 } = def;
  const slenderness = def.length / def.diameter;
  if (film === "short" && slenderness > 0.5) {
    yield `its length is ${brief(slenderness, 2)} diameters, and above 0.5 the short film is ` +
      'much too stiff. Write film = "finite".';
  }
  if (film === "long" && slenderness < 2 && def.type === "journal") {
    yield `its length is ${brief(slenderness, 2)} diameters, and below 2 the long film is much ` +
      'too stiff unless the ends are sealed. Write film = "finite".';
  }
  if (viscosity > THICKEST_OIL && (def.flowIndex ?? 1) === 1) {
    yield `a viscosity of ${brief(viscosity)} Pa s is far above a bearing oil's. For ` +
      'centipoise write, say, "32 cP".';
  }
  if (supplyPressure > 0 && supplyPressure < WEAKEST_SUPPLY) {
    yield `a supplyPressure of ${brief(supplyPressure)} Pa is next to none. For bar write "3 bar".`;
  }
  if (supplyPressure > 0 && def.feed === "thickest" && film === "finite") {
    yield 'with feed = "thickest" the supply pushes the journal towards its wall however near the ' +
      'centre it is, so a light load has no equilibrium. A real feed is bore = "grooved".';
  }
  if (def.housing?.youngsModulus! < SOFTEST_HOUSING) {
    yield `a housing's youngsModulus of ${brief(def.housing!.youngsModulus!)} Pa is a rubber's. ` +
      'For steel write "210 GPa".';
  }
  if (cavitationPressure < DEEPEST_VACUUM) {
    yield `a cavitationPressure of ${brief(cavitationPressure)} Pa is below a vacuum.`;
  }
}

/** Pads and an offset are fixed in space, which they would not be on a rotor. */
export function fixedKey(def: FilmDef): string | undefined {
  if (def.housing) return "housing";
  if (def.type !== "journal") return;
  return (def.bore ?? "plain") !== "plain"
    ? "bore"
    : def.offset?.some(Boolean)
    ? "offset"
    : undefined;
}

export function viscosityInput(viscosity: number): Input {
  const [low, high] = [viscosity / 1e6, 1e6 * viscosity];
  return { name: "viscosity", unit: "Pa*s", initial: viscosity, low, high };
}

/** A film that has no supply, or no yield stress, is solved in a way that cannot take one. */
export function inputs(def: FilmDef): Input[] {
  const { viscosity, supplyPressure: supply = 0, yieldStress = 0 } = def;
  return [
    viscosityInput(viscosity),
    { name: "oil", unit: "1", initial: 1, low: 0, high: 1 },
    ...supply > 0
      ? [{ name: "supplyPressure", unit: "Pa", initial: supply, low: 0, high: 1e6 * supply }]
      : [],
    ...isPlastic(def)
      ? [{ name: "yieldStress", unit: "Pa", initial: yieldStress, low: 0, high: HARDEST_PASTE }]
      : [],
  ];
}

export function channels(def: FilmDef): Record<string, string> {
  return fieldKey(def) ? FILM_CHANNELS : {};
}

export function walls(def: FilmDef): readonly Wall[] {
  return boreOf(def).walls;
}

/** The reference is solved afresh on a fine grid, with no table. */
export function createLaw(def: FilmDef, fineness?: Fineness): ForceLaw {
  if (fieldKey(def)) return fieldLaw(def, fieldSpecOf(def), fineness);
  const bore = boreOf(def), method = def.solver ?? "separated";
  if (fineness === "reference") {
    return new FilmLaw(def, bore, bore.pads.map(({ spec }) => directSolver(spec, method, "fine")));
  }
  const pads = bore.pads.map(({ spec }) => liveSolver(spec, method, def.table ?? true));
  return new FilmLaw(def, bore, pads.map(({ solver }) => solver), pads[0].tableError);
}
