// Contact between a rotor and a stator. The model file defines it; there is no force law for it.
import { z } from "zod";
import { elementKeys, pureNumber, quantity, table } from "../model/fields.ts";
import type { Unsupported } from "./force_law.ts";

export const schema = table({
  type: z.literal("rub"),
  ...elementKeys,
  radialClearance: quantity("length", "nonNegative"),
  stiffness: quantity("stiffness", "positive"),
  damping: quantity("damping", "nonNegative").default(0),
  friction: pureNumber("nonNegative").default(0),
  diameter: quantity("length", "positive"),
});

export function createLaw(): Unsupported {
  return { key: "type", remedy: "Remove the element, and watch the gap with a probe." };
}
