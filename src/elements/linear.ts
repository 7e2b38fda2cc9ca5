// A linear spring and damper: F = -K u - C u'.
import { z } from "zod";
import { elementKeys, quantity, table } from "../model/fields.ts";
import {
  clearResponse,
  DAMPING,
  type ForceLaw,
  FX,
  FY,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "./force_law.ts";

const stiffness = quantity("stiffness").default(0);
const damping = quantity("damping").default(0);

export const schema = table({
  type: z.literal("linear"),
  ...elementKeys,
  kxx: stiffness,
  kxy: stiffness,
  kyx: stiffness,
  kyy: stiffness,
  cxx: damping,
  cxy: damping,
  cyx: damping,
  cyy: damping,
});

class LinearLaw implements ForceLaw {
  readonly linear = true;
  readonly walls = [];
  /** K, then C, each as xx, xy, yx, yy. */
  readonly #tangents: Float64Array;

  constructor(tangents: Float64Array) {
    this.#tangents = tangents;
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    const t = this.#tangents;
    clearResponse(response);
    response[FX] = 0 - t[0] * motion[X] - t[1] * motion[Y] - t[4] * motion[VX] - t[5] * motion[VY];
    response[FY] = 0 - t[2] * motion[X] - t[3] * motion[Y] - t[6] * motion[VX] - t[7] * motion[VY];
    for (let i = 0; i < 4; i++) {
      response[STIFFNESS + i] = t[i];
      response[DAMPING + i] = t[4 + i];
    }
  }
}

export function createLaw(def: z.output<typeof schema>): ForceLaw {
  const { kxx, kxy, kyx, kyy, cxx, cxy, cyx, cyy } = def;
  return new LinearLaw(Float64Array.of(kxx, kxy, kyx, kyy, cxx, cxy, cyx, cyy));
}

/** From the stiffnesses and the dampings, each as xx, xy, yx, yy. */
export function linearLaw(stiffness: Iterable<number>, damping = [0, 0, 0, 0]): ForceLaw {
  return new LinearLaw(Float64Array.of(...stiffness, ...damping));
}
