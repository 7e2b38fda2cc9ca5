// An active magnetic bearing: four horseshoe magnets whose currents are inputs, and the touchdown
// bearing that catches the rotor. With a gap s at its two poles, a magnet has the flux density
// B0 = mu0 turns current / (2 s) until its iron saturates, and pulls with B^2 area cos(angle) / mu0.
// The knee is ours: B^-8 = B0^-8 + saturation^-8.
import { z } from "../deps/zod.ts";
import { elementKeys, pureNumber, quantity, table, wholeNumber } from "../model/fields.ts";
import type { Input } from "../model/input_def.ts";
import { RingContact } from "./contact/ring.ts";
import { LinearSpring } from "./contact/springs.ts";
import {
  clearResponse,
  type ForceLaw,
  FX,
  type SeriesForce,
  type SeriesMotion,
  STIFFNESS,
  X,
} from "./force_law.ts";

/** H/m */
const PERMEABILITY = 4e-7 * Math.PI;
/** A magnet whose knee is below this share of its gap is off. */
const NO_FLUX = 1e-20;
/** In the order of +x, -x, +y and -y. */
const COILS = ["iRight", "iLeft", "iTop", "iBottom"];

export const schema = table({
  type: z.literal("magnetic"),
  ...elementKeys,
  airGap: quantity("length", "positive"),
  turns: wholeNumber(1),
  poleArea: quantity("area", "positive"),
  poleAngleDeg: quantity("degrees", "nonNegative").refine((angle) => angle <= 45, {
    error: "give the angle between a pole and its magnet's axis, from 0 to 45.",
  }).default(22.5),
  saturation: quantity("fluxDensity", "positive").default(1.5),
  biasCurrent: quantity("current", "nonNegative"),
  maxCurrent: quantity("current", "positive"),
  radialClearance: quantity("length", "positive"),
  touchdown: table({
    diameter: quantity("length", "positive"),
    stiffness: quantity("stiffness", "positive"),
    damping: quantity("damping", "nonNegative").default(0),
    friction: pureNumber("nonNegative").default(0),
  }),
}).refine(({ radialClearance, airGap }) => radialClearance < airGap, {
  path: ["radialClearance"],
  error: "it is the touchdown bearing's, and must be below airGap.",
}).refine(({ biasCurrent, maxCurrent }) => biasCurrent <= maxCurrent, {
  path: ["biasCurrent"],
  error: "it cannot be above maxCurrent.",
});

type MagneticDef = z.output<typeof schema>;

export const hasInnerPart = true;

export function fixedKey(): string {
  return "type";
}

export function inputs({ biasCurrent, maxCurrent }: MagneticDef): Input[] {
  return COILS.map((name) => ({ name, unit: "A", initial: biasCurrent, low: 0, high: maxCurrent }));
}

class MagneticLaw implements ForceLaw {
  readonly linear = false;
  readonly walls = [];
  readonly #def: MagneticDef;
  readonly #lean: number;
  /** The pull of saturated iron, N; and the gap at which one ampere would saturate it, m/A. */
  readonly #strongest: number;
  readonly #kneePerAmpere: number;
  readonly #currents: Float64Array;
  readonly #touchdown: RingContact;

  constructor(def: MagneticDef) {
    const { diameter, stiffness, damping, friction } = def.touchdown;
    this.#def = def;
    this.#lean = Math.cos(def.poleAngleDeg * Math.PI / 180);
    this.#strongest = def.saturation * def.saturation * def.poleArea * this.#lean / PERMEABILITY;
    this.#kneePerAmpere = PERMEABILITY * def.turns / (2 * def.saturation);
    this.#currents = Float64Array.from(COILS, () => def.biasCurrent);
    this.#touchdown = new RingContact({
      x: 0,
      y: 0,
      clearance: def.radialClearance,
      spring: new LinearSpring(stiffness),
      damping,
      friction,
      surfaceRadius: diameter / 2,
    });
  }

  tune(inputs: Float64Array, first: number): void {
    for (let coil = 0; coil < 4; coil++) this.#currents[coil] = inputs[first + coil];
  }

  drag(running: Float64Array): void {
    this.#touchdown.drag(running);
  }

  series({ x, y }: SeriesMotion): SeriesForce {
    const { airGap, radialClearance } = this.#def, force = [x.constant(0), x.constant(0)] as const;
    if (Math.hypot(x.value, y.value) >= radialClearance) {
      return "its rotor lies on the touchdown bearing; give it the currents that lift it";
    }
    for (let coil = 0; coil < 4; coil++) {
      const axis = coil >> 1, side = coil & 1 ? -1 : 1;
      const knee = this.#kneePerAmpere * this.#currents[coil];
      if (knee < NO_FLUX * airGap) continue;
      const ratio = [x, y][axis].times(-side * this.#lean).plus(airGap).times(1 / knee);
      force[axis].add(ratio.pow(8).plus(1).pow(-0.25), side * this.#strongest);
    }
    return force;
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    const { airGap } = this.#def, lean = this.#lean, strongest = this.#strongest;
    clearResponse(response);
    for (let coil = 0; coil < 4; coil++) {
      const axis = coil >> 1, side = coil & 1 ? -1 : 1;
      // The gap at which B0 would be the saturation, and the true gap over that.
      const knee = this.#kneePerAmpere * this.#currents[coil];
      if (knee < NO_FLUX * airGap) continue;
      const ratio = Math.max(0, airGap - side * lean * motion[X + axis]) / knee;
      const cube = ratio * ratio * ratio, seventh = cube * cube * ratio, sum = 1 + seventh * ratio;
      const pull = strongest / Math.sqrt(Math.sqrt(sum));
      response[FX + axis] += side * pull;
      response[STIFFNESS + 3 * axis] -= 2 * pull * seventh / sum * lean / knee;
    }
    this.#touchdown.add(motion, response);
  }
}

export function createLaw(def: MagneticDef): ForceLaw {
  return new MagneticLaw(def);
}
