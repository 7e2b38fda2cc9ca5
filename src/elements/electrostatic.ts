// Two parallel plates with a voltage between them. Moved by u towards the other, one is pulled on by
//
//   permittivity area V^2 / (2 (gap - u)^2),   V = voltage + scale alternating cos(angle + phase),
//
// where the angle and the scale are those of a load. Over a step the two gaps are those at its start
// and its end, so that the work at a steady voltage is exactly the change of energy.
import { z } from "../deps/zod.ts";
import { elementKeys, pureNumber, quantity, table, text } from "../model/fields.ts";
import { brief } from "../model/wording.ts";
import {
  ANGLE_AT,
  clearResponse,
  DRIVE_SCALE,
  type ForceLaw,
  FX,
  LEAD,
  PHASED,
  type SeriesForce,
  type SeriesMotion,
  STEP,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "./force_law.ts";
import { normalTowards, type Wall } from "./walls.ts";

/** Of a vacuum, F/m. */
const PERMITTIVITY = 8.8541878128e-12;
/** The widest gap, over the root of the area, at which the field round the edges is left out in silence. */
const WIDEST_GAP = 0.2;

export const schema = table({
  type: z.literal("electrostatic"),
  ...elementKeys,
  directionDeg: quantity("degrees"),
  gap: quantity("length", "positive"),
  area: quantity("area", "positive"),
  relativePermittivity: pureNumber("positive").default(1),
  voltage: quantity("voltage"),
  alternating: table({
    load: text,
    voltage: quantity("voltage"),
    phaseDeg: quantity("degrees").default(0),
  }).optional(),
});

type ElectrostaticDef = z.output<typeof schema>;

export function followedLoad(
  { alternating }: ElectrostaticDef,
): { name: string; path: string[] } | undefined {
  return alternating && { name: alternating.load, path: ["alternating", "load"] };
}

export function fixedKey(): string {
  return "directionDeg";
}

export function* doubts({ gap, area }: ElectrostaticDef): Generator<string> {
  if (gap <= WIDEST_GAP * Math.sqrt(area)) return;
  yield `its gap of ${brief(gap)} m is not small beside plates of ${brief(area)} m^2, and the ` +
    "field round their edges is left out. Check the units of both.";
}

class ElectrostaticLaw implements ForceLaw {
  readonly linear = false;
  readonly walls: readonly Wall[];
  readonly turns: boolean;
  readonly #normal: readonly number[];
  readonly #gap: number;
  /** The pull times the gap squared, over the voltage squared, F m. */
  readonly #strength: number;
  /** V, V and rad. */
  readonly #steady: number;
  readonly #alternating: number;
  readonly #phase: number;

  constructor(def: ElectrostaticDef) {
    this.#normal = normalTowards(def.directionDeg);
    this.#gap = def.gap;
    this.#strength = PERMITTIVITY * def.relativePermittivity * def.area / 2;
    this.#steady = def.voltage;
    this.#alternating = def.alternating?.voltage ?? 0;
    this.#phase = (def.alternating?.phaseDeg ?? 0) * Math.PI / 180;
    this.turns = this.#alternating !== 0;
    this.walls = [{ x: 0, y: 0, radius: def.gap, roughness: 0, electrode: this.#normal }];
  }

  series({ x, y, phase }: SeriesMotion): SeriesForce {
    const [nx, ny] = this.#normal, voltage = x.constant(this.#steady);
    if (phase) {
      voltage.add(phase[0], this.#alternating * Math.cos(this.#phase));
      voltage.add(phase[1], -this.#alternating * Math.sin(this.#phase));
    }
    const pull = voltage.over(x.constant(this.#gap).add(x, -nx).add(y, -ny)).pow(2);
    return [pull.times(this.#strength * nx), pull.times(this.#strength * ny)];
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    clearResponse(response);
    const normal = this.#normal, step = motion[STEP], steady = this.#steady;
    const swing = this.#alternating * motion[DRIVE_SCALE];
    const voltage = steady + swing * Math.cos(motion[ANGLE_AT] + this.#phase);
    const square = motion[PHASED] === 1 ? voltage * voltage : steady * steady + swing * swing / 2;
    const move = step * (motion[VX] * normal[0] + motion[VY] * normal[1]);
    const start = this.#gap - motion[X] * normal[0] - motion[Y] * normal[1] + motion[LEAD] * move;
    const end = start - move, pull = this.#strength * square / (start * end);
    const stiffness = -pull / end * (step === 0 ? 2 : 1 / motion[LEAD]);
    for (let axis = 0; axis < 2; axis++) response[FX + axis] = pull * normal[axis];
    for (let i = 0; i < 4; i++) {
      response[STIFFNESS + i] = stiffness * normal[i >> 1] * normal[i & 1];
    }
  }
}

export function createLaw(def: ElectrostaticDef): ForceLaw {
  return new ElectrostaticLaw(def);
}
