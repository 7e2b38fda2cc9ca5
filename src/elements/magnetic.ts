// An active magnetic bearing: four horseshoe magnets whose currents are inputs, and the touchdown
// bearing that catches the rotor. With a gap s at its two poles, a magnet has the flux density
// B0 = mu0 turns current / (2 s) until its iron saturates, and pulls with B^2 area cos(angle) / mu0.
// The knee is ours: B^-8 = B0^-8 + saturation^-8.
import { z } from "../deps/zod.ts";
import { elementKeys, pureNumber, quantity, table, wholeNumber } from "../model/fields.ts";
import type { Input } from "../model/input_def.ts";
import { RingContact } from "./contact/ring.ts";
import { LinearSpring } from "./contact/springs.ts";
import { clearResponse, type ForceLaw, FX, STIFFNESS, X } from "./force_law.ts";

/** H/m */
const PERMEABILITY = 4e-7 * Math.PI;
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
  readonly #currents: Float64Array;
  readonly #touchdown: RingContact;

  constructor(def: MagneticDef) {
    const { diameter, stiffness, damping, friction } = def.touchdown;
    this.#def = def;
    this.#lean = Math.cos(def.poleAngleDeg * Math.PI / 180);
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

  evaluate(motion: Float64Array, response: Float64Array): void {
    const { airGap, turns, poleArea, saturation } = this.#def, lean = this.#lean;
    const strongest = saturation * saturation * poleArea * lean / PERMEABILITY;
    clearResponse(response);
    for (let coil = 0; coil < 4; coil++) {
      const axis = coil >> 1, side = coil & 1 ? -1 : 1;
      // The gap at which B0 would be the saturation, and the true gap over that.
      const knee = PERMEABILITY * turns * this.#currents[coil] / (2 * saturation);
      if (knee < 1e-20 * airGap) continue;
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
