// A flat, frictionless wall on one side: elastic (`stop`), or rigid with no rebound (`rigidStop`).
import { z } from "../deps/zod.ts";
import { elementKeys, quantity, table } from "../model/fields.ts";
import {
  BY_DEPTH,
  BY_RATE,
  DEPTH_RATE,
  END_DEPTH,
  NormalContact,
  PUSH,
  START_DEPTH,
} from "./contact/normal.ts";
import { LinearSpring } from "./contact/springs.ts";
import {
  clearResponse,
  COMPLIANCE,
  DAMPING,
  type ForceLaw,
  FX,
  LEAD,
  type Plane,
  STEP,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "./force_law.ts";
import { normalTowards } from "./walls.ts";

/**
 * In a step of receptance R, a rigid wall has the damping h / R, which stops a body in that step,
 * and this stiffness times 1 / R. About 0.5 % of the speed comes back, and the give falls with h.
 */
const RIGID_STIFFNESS = 0.01;

export const schema = table({
  type: z.literal(["stop", "rigidStop"]),
  ...elementKeys,
  directionDeg: quantity("degrees"),
  clearance: quantity("length"),
  stiffness: quantity("stiffness", "positive").optional(),
  damping: quantity("damping", "nonNegative").optional(),
}).superRefine((def, context) => {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: "custom", path: [key], message });
  if (def.type === "stop" && def.stiffness === undefined) {
    refuse("stiffness", 'add it, or use the type "rigidStop".');
  }
  for (const key of def.type === "rigidStop" ? ["stiffness", "damping"] as const : []) {
    if (def[key] !== undefined) refuse(key, 'a "rigidStop" has none. Use the type "stop".');
  }
});

type StopDef = z.output<typeof schema>;

class StopLaw implements ForceLaw {
  readonly linear = false;
  readonly walls = [];
  readonly rigid: ForceLaw["rigid"];
  readonly #plane: Plane;
  readonly #contact: NormalContact;

  constructor({ type, directionDeg, clearance, stiffness, damping = 0 }: StopDef) {
    this.#plane = { normal: normalTowards(directionDeg), clearance };
    this.rigid = type === "rigidStop" ? this.#plane : undefined;
    this.#contact = new NormalContact(new LinearSpring(stiffness ?? RIGID_STIFFNESS), damping);
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    clearResponse(response);
    const { normal, clearance } = this.#plane, contact = this.#contact.values, step = motion[STEP];
    const rate = contact[DEPTH_RATE] = motion[VX] * normal[0] + motion[VY] * normal[1];
    const start = contact[START_DEPTH] = motion[X] * normal[0] + motion[Y] * normal[1] - clearance -
      step * motion[LEAD] * rate;
    const end = contact[END_DEPTH] = start + step * rate;
    if (start <= 0 && end <= 0) return;
    this.#contact.press(motion);
    let push = contact[PUSH], byDepth = contact[BY_DEPTH];
    if (this.rigid === undefined) this.#contact.report(response);
    else {
      const damped = push + Math.max(end, 0) - Math.max(start, 0);
      const scale = damped > 0 && motion[COMPLIANCE] > 0 ? 1 / motion[COMPLIANCE] : 0;
      push = scale * damped;
      byDepth = scale * (byDepth + (step > 0 && end > 0 ? 1 : 0));
    }
    const stiffness = byDepth * (step === 0 ? 2 : 1 / motion[LEAD]);
    for (let axis = 0; axis < 2; axis++) response[FX + axis] -= push * normal[axis];
    for (let i = 0; i < 4; i++) {
      response[STIFFNESS + i] = stiffness * normal[i >> 1] * normal[i & 1];
      response[DAMPING + i] = contact[BY_RATE] * normal[i >> 1] * normal[i & 1];
    }
  }
}

export function createLaw(def: StopDef): ForceLaw {
  return new StopLaw(def);
}
