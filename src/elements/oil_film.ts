// Plain journal bearings and squeeze-film dampers: one film, which spins or does not.
import { z } from "zod";
import { choice, elementKeys, quantity, table } from "../model/fields.ts";
import { brief } from "../model/wording.ts";
import { ShortFilm } from "./film/short.ts";
import type { ForceLaw, Unsupported } from "./force_law.ts";

export const schema = table({
  type: z.literal(["journal", "squeezeFilm"]),
  ...elementKeys,
  diameter: quantity("length", "positive"),
  length: quantity("length", "positive"),
  radialClearance: quantity("length", "positive"),
  viscosity: quantity("viscosity", "positive"),
  film: choice(["short", "long", "finite"]).default("finite"),
  cavitation: choice(["none", "gumbel", "reynolds", "jfo"]).default("gumbel"),
}).superRefine(({ diameter, radialClearance }, context) => {
  if (radialClearance < diameter / 20) return;
  context.addIssue({
    code: "custom",
    path: ["radialClearance"],
    message: `a thin film needs under a twentieth of the diameter, which is ${diameter} m. ` +
      "A bare number is in metres.",
  });
});

/** Cold gear oil is about this thick, Pa s. */
const THICKEST_OIL = 3;

export function* doubts(def: z.output<typeof schema>): Generator<string> {
  if (def.film === "short" && def.length > def.diameter / 2) {
    yield `its length is ${brief(def.length / def.diameter, 2)} diameters, and above 0.5 the ` +
      "short film is much too stiff.";
  }
  if (def.viscosity > THICKEST_OIL) {
    yield `a viscosity of ${brief(def.viscosity)} Pa s is far above a bearing oil's. For ` +
      'centipoise write, say, "32 cP".';
  }
}

export function createLaw(def: z.output<typeof schema>): ForceLaw | Unsupported {
  if (def.film !== "short") {
    return {
      key: "film",
      state: def.film === "finite" ? '"finite" (the default)' : undefined,
      remedy: 'Write film = "short", which suits a length below half the diameter.',
    };
  }
  if (def.cavitation === "jfo") {
    return { key: "cavitation", remedy: 'Write "gumbel", "reynolds" or "none".' };
  }
  // No oil flows round a short film under pressure, so the Reynolds rule is Gumbel's rule.
  return new ShortFilm({
    ...def,
    spins: def.type === "journal",
    cavitates: def.cavitation !== "none",
  });
}
