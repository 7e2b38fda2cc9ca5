// One element by itself, under a steady load along -y.
import { isPlastic } from "../elements/film/keys.ts";
import {
  type ForceLaw,
  MOTION_SIZE,
  RESPONSE_SIZE,
  SPIN_AT,
  STIFFNESS,
  X,
} from "../elements/force_law.ts";
import { coefficientsAt, impedanceOf } from "../elements/interior/impedance.ts";
import { doubtsAbout, moduleOf } from "../elements/registry.ts";
import { InputError } from "../errors.ts";
import { defineModel, sourceOf } from "../model/machine.ts";
import { findPlace, type Place } from "../model/places.ts";
import type { Machine } from "../model/schema.ts";
import { RPM } from "../model/units.ts";
import { tableWarnings } from "../model/warnings.ts";
import { brief, quote, suggest } from "../model/wording.ts";
import { type Equilibrium, findEquilibrium } from "../steady/equilibrium.ts";
import { compileModel } from "../structure/compile.ts";
import { elementReport } from "./element_report.ts";
import { surveyFilm, surveyStates } from "./film_survey.ts";

type Square = readonly [readonly [number, number], readonly [number, number]];

export interface Coefficients {
  readonly stiffness: Square;
  readonly damping: Square;
}

/** In SI. A figure that has no meaning for the element, or for a load of 0, is null. */
export interface BearingResult extends Coefficients {
  readonly element: string;
  readonly load: number;
  /** The speeds of the two sides, added. */
  readonly rpm: number;
  /** As the element's channels give them. */
  readonly x: number;
  readonly y: number;
  /** From the bore's centre, over `radialClearance`. */
  readonly eccentricityRatio: number | null;
  /** From the load's direction to the journal's, in the sense of rotation. */
  readonly attitudeDeg: number | null;
  /** The frequency of the motion that the coefficients are for, if they depend on it. */
  readonly hz: number | null;
  /** If more than one frequency was asked for. */
  readonly byFrequency?: readonly (Coefficients & { readonly hz: number })[];
  readonly minimumFilm: number | null;
  readonly peakPressure: number | null;
  readonly frictionLoss: number | null;
  /** viscosity * (turns a second) * length * diameter * (radius / radialClearance)^2 / load */
  readonly sommerfeld: number | null;
  /** The element's own, if it has any. */
  readonly channels?: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

/** An eccentricity under this share of the clearance is round-off, and has no direction. */
const CENTRED = 1e-10;

/** Puts the law under a free 1 kg mass, whose two modal coordinates are its x and y. */
function balance(law: ForceLaw, spin: Float64Array, load: number): Equilibrium | string {
  const modes = [[1, 0], [0, 1]].map((journal) => ({ hz: 0, shape: { journal } }));
  const rig = compileModel(defineModel({
    structures: [{ name: "rig", modes }],
    elements: [{ name: "bearing", type: "linear", at: "rig:journal" }],
  }));
  const walls = law.walls.map((wall) => ({ ...wall, element: 0 }));
  return findEquilibrium({
    ...rig,
    elements: [{ ...rig.elements[0], law }],
    joints: [{ ...rig.joints[0], linear: false, walls, rotorAt: 0, rotorAgainst: 1 }],
  }, { spin, scale: [], steadyLoad: Float64Array.of(0, -load) });
}

/**
 * @param load N
 * @param rpm Every rotor's speed.
 * @param frequencies Of the motion, Hz. By default the shaft's.
 * @throws {InputError} if there is no such element, or it cannot carry the load.
 */
export function analyseBearing(
  machine: Machine,
  name: string,
  load: number,
  rpm: readonly number[],
  frequencies: readonly number[] = [],
): BearingResult {
  const names = machine.elements.map((element) => element.name), index = names.indexOf(name);
  const refusal = (why: string): InputError => new InputError(`${sourceOf(machine)}: ${why}`);
  if (index < 0) throw refusal(`there is no element ${quote(name)}. ${suggest(name, names)}`);
  const def = machine.elements[index];
  const film = def.type === "journal" || def.type === "squeezeFilm" ? def : undefined;
  const speeds = [def.at, def.against].map((text) => findPlace(machine, text) as Place)
    .map((place) => place.on === "rotor" ? rpm[place.rotor] : 0);
  const spin = Float64Array.from(speeds, (speed) => speed * RPM), sum = speeds[0] + speeds[1];

  const warnings = [...doubtsAbout([def]), ...tableWarnings({ ...machine, elements: [def] }, rpm)];
  const law = moduleOf(def).createLaw(def, "reference");
  if (law.states && load > law.states.crushingLoad) {
    throw refusal(
      `a load of ${load} N would crush element ${quote(name)}. Check its unit, and keep it well ` +
        `under ${brief(law.states.crushingLoad, 2)} N.`,
    );
  }
  // A fine field would take minutes to find that a load is hopeless.
  const rough = law.states && balance(moduleOf(def).createLaw(def, "live"), spin, load);
  const found = typeof rough === "string" ? rough : balance(law, spin, load);
  if (typeof found === "string") {
    throw refusal(
      `element ${quote(name)} has no equilibrium under a load of ${load} N. Check the load's ` +
        "unit, and that the element has stiffness in y." + warnings.map((each) =>
          `\n${each}`
        ).join(""),
    );
  }
  const { q: [x, y], responses: [response] } = found, motion = new Float64Array(MOTION_SIZE);
  motion.set([x, y], X);
  motion.set(spin, SPIN_AT);
  const survey = law.states ? surveyStates(law.states, motion) : film && surveyFilm(film, motion);
  const report = elementReport(def, law, [x, y], response, spin[0] - spin[1]);
  const impedance = law.states && impedanceOf(law.states.solver, motion);
  const wall = new Float64Array(RESPONSE_SIZE);
  law.states?.touch(motion, wall);
  const coefficients = (hz: number): Coefficients => {
    const terms = impedance && hz > 0
      ? coefficientsAt(impedance, 2 * Math.PI * hz).map((term, i) => term + wall[STIFFNESS + i])
      : response.subarray(STIFFNESS);
    const square = (
      at: number,
    ): Square => [[terms[at], terms[at + 1]], [terms[at + 2], terms[at + 3]]];
    return { stiffness: square(0), damping: square(4) };
  };
  const [hz = Math.abs(sum) / 60] = frequencies, shift = "offset" in def ? def.offset : undefined;
  const [boreX, boreY] = [x, y].map((value, axis) => value + (shift?.[axis] ?? 0));
  const clearance = "radialClearance" in def ? def.radialClearance : 0;
  const offset = Math.hypot(boreX, boreY);
  if (survey?.wallLoad) {
    warnings.push(
      `Element ${quote(name)}: the journal is on its wall, which carries ${
        brief(survey.wallLoad)
      } N. The figures ` +
        "depend on roughness and wallFriction.",
    );
  } else if (law.states?.isTouching) {
    warnings.push(
      `Element ${quote(name)}: the film is thinner than the roughness, and the surfaces touch. ` +
        "The figures depend on roughness and wallFriction.",
    );
  }
  return {
    element: name,
    load,
    rpm: sum,
    x,
    y,
    eccentricityRatio: clearance > 0 ? offset / clearance : null,
    attitudeDeg: offset > CENTRED * Math.abs(clearance)
      ? Math.atan2(sum < 0 ? -boreX : boreX, -boreY) * 180 / Math.PI
      : null,
    hz: impedance ? hz : null,
    ...coefficients(hz),
    ...frequencies.length > 1 &&
      { byFrequency: frequencies.map((hz) => ({ hz, ...coefficients(hz) })) },
    minimumFilm: survey?.minimumFilm ?? null,
    peakPressure: survey?.peakPressure ?? null,
    frictionLoss: survey?.frictionLoss ?? report?.loss ?? null,
    sommerfeld:
      "viscosity" in def && def.type !== "squeezeFilm" && !(film && isPlastic(film)) && load > 0
        ? def.viscosity * Math.abs(sum) / 60 * def.length * def.diameter *
          (def.diameter / 2 / clearance) ** 2 / load
        : null,
    ...report && { channels: report.channels },
    warnings: [...new Set([...warnings, ...report?.warnings ?? []])],
  };
}
