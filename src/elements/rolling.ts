// A deep-groove ball bearing: massless steel balls, evenly spaced in a cage that turns as if they
// rolled without slip. Each is a Hertz spring between the rings, along its own direction.
// With a lubricant, its two films hold the rings apart, and it loses power.
import { hertzStiffness } from "../contact/hertz.ts";
import { bearingOil } from "../contact/tables/oil.ts";
import { z } from "../deps/zod.ts";
import { elementKeys, pureNumber, quantity, table, wholeNumber } from "../model/fields.ts";
import { brief } from "../model/wording.ts";
import { ballGridOf } from "./contact/ball_grid.ts";
import { BallLosses, CHANNELS } from "./contact/ball_losses.ts";
import { rangeDoubts, slipDoubts } from "./contact/ball_range.ts";
import { FilmSpring, ONSET, SLIP_SPEED } from "./contact/film_spring.ts";
import { BY_DEPTH, END_DEPTH, NormalContact, PUSH, START_DEPTH } from "./contact/normal.ts";
import { HertzSpring, type Spring } from "./contact/springs.ts";
import {
  ANGLE_AGAINST,
  ANGLE_AT,
  clearResponse,
  type ForceLaw,
  FX,
  FY,
  LEAD,
  PHASED,
  type SeriesForce,
  type SeriesMotion,
  SPIN_AGAINST,
  SPIN_AT,
  STEP,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "./force_law.ts";

/** Bearing steel on itself, with E = 208 GPa and Poisson's ratio 0.3, Pa. */
const CONTACT_MODULUS = 208e9 / (2 * (1 - 0.3 ** 2));
const MOST_BALLS = 500;
/** The mean force is taken over this many positions of the cage. */
const CAGE_POSITIONS = 8;

export const schema = table({
  type: z.literal("rolling"),
  ...elementKeys,
  balls: wholeNumber(3),
  ballDiameter: quantity("length", "positive"),
  pitchDiameter: quantity("length", "positive"),
  radialClearance: quantity("length").default(0),
  conformity: pureNumber().refine((ratio) => ratio >= 0.501 && ratio <= 1, {
    error: "give the grooves' radius over the ball's diameter, from 0.501 to 1.",
  }).default(0.52),
  lubricant: bearingOil.optional(),
}).superRefine(({ balls, ballDiameter, pitchDiameter, radialClearance }, context) => {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: "custom", path: [key], message });
  if (balls > MOST_BALLS) refuse("balls", `the limit is ${MOST_BALLS}.`);
  else if (ballDiameter > pitchDiameter * Math.sin(Math.PI / balls)) {
    refuse(
      "ballDiameter",
      `${balls} such balls do not fit on a pitch circle of ${brief(pitchDiameter)} m. ` +
        "A bare number is in metres.",
    );
  }
  if (Math.abs(radialClearance) > ballDiameter / 20) {
    refuse("radialClearance", "keep it within a twentieth of ballDiameter. A bare number is in m.");
  }
});

type RollingDef = z.output<typeof schema>;

export const hasInnerPart = true;

/** One ball's two contacts in series, N/m^1.5. */
export function ballStiffness({ ballDiameter, pitchDiameter, conformity }: RollingDef): number {
  const across = (2 - 1 / conformity) / ballDiameter;
  const compliance = [1, -1].reduce((sum, side) => {
    const along = 2 / ballDiameter + 2 * side / (pitchDiameter - side * ballDiameter);
    return sum + hertzStiffness([along, across], CONTACT_MODULUS) ** (-2 / 3);
  }, 0);
  return compliance ** -1.5;
}

/** Cosine and sine from the first ball, which is at the bottom, for every cage position. */
function ballDirections({ balls }: RollingDef): Float64Array {
  const count = balls * CAGE_POSITIONS;
  return new Float64Array(2 * count).map((_, i) => {
    const angle = 2 * Math.PI * (i >> 1) / count;
    return i % 2 === 0 ? Math.sin(angle) : -Math.cos(angle);
  });
}

class RollingLaw implements ForceLaw {
  readonly linear = false;
  readonly walls = [];
  /** How far the rings move before a ball bears load, m. */
  protected readonly clearance: Float64Array;
  /** The inner ring's share in the cage's speed. The outer ring has the rest. */
  readonly #innerShare: number;
  readonly #directions: Float64Array;
  readonly #ball: NormalContact;
  readonly #def: RollingDef;

  constructor(def: RollingDef, spring: Spring) {
    this.clearance = Float64Array.of(def.radialClearance);
    this.#innerShare = (1 - def.ballDiameter / def.pitchDiameter) / 2;
    this.#directions = ballDirections(def);
    this.#ball = new NormalContact(spring, 0);
    this.#def = def;
  }

  /** Of the mean over the cage's positions. */
  series({ x, y }: SeriesMotion): SeriesForce {
    const { lubricant, radialClearance } = this.#def, directions = this.#directions;
    if (lubricant) return "its lubricant's film is read from a table; leave the lubricant out";
    if (Math.hypot(x.value, y.value) >= -radialClearance) {
      return "its balls lose contact as they go round; preload it with a radialClearance further below 0";
    }
    const force = [x.constant(0), x.constant(0)] as const;
    const stiffness = ballStiffness(this.#def) / CAGE_POSITIONS;
    for (let i = 0; i < directions.length; i += 2) {
      const push = x.times(directions[i]).add(y, directions[i + 1]).minus(radialClearance).pow(1.5);
      force.forEach((sum, axis) => sum.add(push, -stiffness * directions[i + axis]));
    }
    return force;
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    clearResponse(response);
    const step = motion[STEP], behind = step * motion[LEAD], phased = motion[PHASED] === 1;
    const x0 = motion[X] - behind * motion[VX], y0 = motion[Y] - behind * motion[VY];
    const x1 = x0 + step * motion[VX], y1 = y0 + step * motion[VY];
    const cage = this.#innerShare * motion[ANGLE_AT] +
      (1 - this.#innerShare) * motion[ANGLE_AGAINST];
    const cos = phased ? Math.cos(cage) : 1, sin = phased ? Math.sin(cage) : 0;
    const share = phased ? 1 : 1 / CAGE_POSITIONS, stride = phased ? 2 * CAGE_POSITIONS : 2;
    const gain = share * (step === 0 ? 2 : 1 / motion[LEAD]);
    const directions = this.#directions, contact = this.#ball.values, clearance = this.clearance[0];
    let deepestStart = 0, deepestEnd = 0;
    for (let i = 0; i < directions.length; i += stride) {
      const nx = cos * directions[i] - sin * directions[i + 1];
      const ny = sin * directions[i] + cos * directions[i + 1];
      const start = x0 * nx + y0 * ny - clearance, end = x1 * nx + y1 * ny - clearance;
      if (start <= 0 && end <= 0) continue;
      if (start > deepestStart) deepestStart = start;
      if (end > deepestEnd) deepestEnd = end;
      contact[START_DEPTH] = start;
      contact[END_DEPTH] = end;
      this.#ball.press(motion);
      const push = share * contact[PUSH], stiffness = gain * contact[BY_DEPTH];
      response[FX] -= push * nx;
      response[FY] -= push * ny;
      response[STIFFNESS] += stiffness * nx * nx;
      response[STIFFNESS + 1] += stiffness * nx * ny;
      response[STIFFNESS + 3] += stiffness * ny * ny;
    }
    response[STIFFNESS + 2] = response[STIFFNESS + 1];
    contact[START_DEPTH] = deepestStart;
    contact[END_DEPTH] = deepestEnd;
    this.#ball.report(response);
  }
}

class LubricatedLaw extends RollingLaw {
  readonly tableError: number;
  readonly #dryClearance: number;
  readonly #spring: FilmSpring;
  readonly #losses: BallLosses;

  constructor(def: RollingDef, spring: FilmSpring) {
    super(def, spring);
    this.tableError = spring.grid.error;
    this.#dryClearance = def.radialClearance;
    this.#spring = spring;
    this.#losses = new BallLosses(spring, ballDirections(def), def.balls, def.radialClearance);
  }

  override evaluate(motion: Float64Array, response: Float64Array): void {
    const { running } = this.#spring;
    running[SLIP_SPEED] = motion[SPIN_AT] - motion[SPIN_AGAINST];
    this.#spring.turn();
    this.clearance[0] = this.#dryClearance + running[ONSET];
    super.evaluate(motion, response);
  }

  drag(running: Float64Array): void {
    this.#losses.drag(running);
  }

  report(running: Float64Array, channels: Float64Array, first: number): void {
    this.#losses.report(running, channels, first);
  }
}

export function channels({ lubricant }: RollingDef): Readonly<Record<string, string>> {
  return lubricant ? CHANNELS : {};
}

export function runDoubts(def: RollingDef, values: readonly number[]): string[] {
  return def.lubricant ? rangeDoubts(def, def.lubricant, values.at(-1)!) : [];
}

export function speedDoubts(def: RollingDef, slip: number): string[] {
  return def.lubricant ? slipDoubts(def, def.lubricant, slip) : [];
}

export function prepare(def: RollingDef, onProgress: (share: number) => void): void {
  if (def.lubricant) ballGridOf(def, def.lubricant, onProgress);
}

export function createLaw(def: RollingDef): ForceLaw {
  if (def.lubricant) return new LubricatedLaw(def, new FilmSpring(ballGridOf(def, def.lubricant)));
  return new RollingLaw(def, new HertzSpring(ballStiffness(def)));
}
