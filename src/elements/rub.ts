// Contact between a rotor and the stator round it, or between two spools.
import { z } from "../deps/zod.ts";
import { elementKeys, pureNumber, quantity, table } from "../model/fields.ts";
import type { Input } from "../model/input_def.ts";
import { brief } from "../model/wording.ts";
import { RingContact } from "./contact/ring.ts";
import { LinearSpring } from "./contact/springs.ts";
import { clearResponse, type ForceLaw } from "./force_law.ts";

export const schema = table({
  type: z.literal("rub"),
  ...elementKeys,
  radialClearance: quantity("length", "nonNegative"),
  stiffness: quantity("stiffness", "positive"),
  damping: quantity("damping", "nonNegative").default(0),
  friction: pureNumber("nonNegative").default(0),
  diameter: quantity("length", "positive"),
});

type RubDef = z.output<typeof schema>;

export const hasInnerPart = true;

export function* doubts(def: RubDef): Generator<string> {
  if (def.radialClearance > def.diameter / 10) {
    yield `a radialClearance of ${brief(def.radialClearance)} m is over a tenth of its diameter. ` +
      "A bare number is in metres.";
  }
}

export function inputs({ radialClearance: initial }: RubDef): Input[] {
  return [{ name: "radialClearance", unit: "m", initial, low: 0, high: Math.max(1, initial) }];
}

class RubLaw implements ForceLaw {
  readonly linear = false;
  readonly walls = [];
  readonly #contact: RingContact;

  constructor(def: RubDef) {
    this.#contact = new RingContact({
      x: 0,
      y: 0,
      clearance: def.radialClearance,
      spring: new LinearSpring(def.stiffness),
      damping: def.damping,
      friction: def.friction,
      surfaceRadius: def.diameter / 2,
    });
  }

  tune(inputs: Float64Array, first: number): void {
    this.#contact.tuneClearance(inputs, first);
  }

  drag(running: Float64Array): void {
    this.#contact.drag(running);
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    clearResponse(response);
    this.#contact.add(motion, response);
  }
}

export function createLaw(def: RubDef): ForceLaw {
  return new RubLaw(def);
}
