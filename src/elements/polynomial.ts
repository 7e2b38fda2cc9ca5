// Springs and dampers whose forces are polynomials.
import { z } from "../deps/zod.ts";
import { choice, elementKeys, list, pureNumber, table, wholeNumber } from "../model/fields.ts";
import type { Series } from "../numerics/series.ts";
import { FROM, SECANT, SLOPE, type Spring, TO } from "./contact/springs.ts";
import { CurveForce, DIRECTIONS } from "./curve/curve_law.ts";
import {
  clearResponse,
  DAMPING,
  type ForceLaw,
  FX,
  FY,
  type SeriesForce,
  type SeriesMotion,
  STEP,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "./force_law.ts";

const HIGHEST_POWER = 15;
/** Three Gauss points give the secant force of an energy up to this degree exactly. */
const HIGHEST_DEGREE = 6;
const GAUSS_PLACES = Float64Array.of(0, -Math.sqrt(0.15), Math.sqrt(0.15));
const GAUSS_WEIGHTS = Float64Array.of(8 / 18, 5 / 18, 5 / 18);

const powers = list(pureNumber()).max(HIGHEST_POWER, {
  error: `the highest power is ${HIGHEST_POWER}.`,
}).default([]);

const energyTerm = table({ x: wholeNumber(0), y: wholeNumber(0), coefficient: pureNumber() })
  .refine(({ x, y }) => x + y <= HIGHEST_DEGREE, {
    error: `its two powers may add up to ${HIGHEST_DEGREE} at most.`,
  });

export const schema = table({
  type: z.literal("polynomial"),
  ...elementKeys,
  direction: choice(DIRECTIONS).optional(),
  stiffness: powers,
  damping: powers,
  varyingDamping: powers,
  drag: pureNumber().default(0),
  energy: list(energyTerm).default([]),
}).refine(
  ({ direction, stiffness, damping, drag }) =>
    direction !== undefined || (stiffness.length + damping.length === 0 && drag === 0),
  { path: ["direction"], error: 'add it: "x", "y" or "radial".' },
).refine(
  ({ direction, varyingDamping }) =>
    varyingDamping.length === 0 || direction === "x" || direction === "y",
  { path: ["direction"], error: 'with varyingDamping it must be "x" or "y".' },
);

type PolynomialDef = z.output<typeof schema>;

/** The sum of coefficients[i] * s^(i + 1), plus drag * s |s| where the two ends are one. */
class PolynomialCurve implements Spring {
  readonly #coefficients: Float64Array;
  readonly #drag: number;

  constructor(coefficients: readonly number[], drag = 0) {
    this.#coefficients = Float64Array.from(coefficients);
    this.#drag = drag;
  }

  secant(buffer: Float64Array): void {
    const a = buffer[FROM], b = buffer[TO], coefficients = this.#coefficients;
    let slope = this.#drag * Math.abs(b), force = slope * b;
    // `sum` is that of a^j b^(n - j) over j, which is (b^(n + 1) - a^(n + 1)) / (b - a).
    for (let n = 1, power = 1, sum = 1, byB = 0; n <= coefficients.length; n++) {
      byB = b * byB + sum;
      sum = b * sum + (power *= a);
      force += coefficients[n - 1] * sum / (n + 1);
      slope += coefficients[n - 1] * byB / (n + 1);
    }
    buffer[SECANT] = force;
    buffer[SLOPE] = slope;
  }
}

/** The sum of coefficients[i] * s^i. */
function horner(coefficients: readonly number[], s: Series): Series {
  return coefficients.reduceRight((sum, each) => sum.times(s).plus(each), s.constant(0));
}

/** What a curve resists with, in x and y. Undefined for an even power of a radius of 0. */
function resistance(
  coefficients: readonly number[],
  direction: PolynomialDef["direction"],
  [x, y]: readonly Series[],
): Series[] | undefined {
  if (direction !== "radial") {
    return [x, y].map((s, i) => horner(direction === "xy"[i] ? [0, ...coefficients] : [], s));
  }
  const square = x.times(x).add(y.times(y)), isOdd = coefficients.every((c, i) => !(i & 1 && c));
  if (!isOdd && square.value === 0) return;
  const secant = isOdd
    ? horner(coefficients.filter((_, i) => i % 2 === 0), square)
    : horner(coefficients, square.pow(0.5));
  return [secant.times(x), secant.times(y)];
}

class PolynomialLaw implements ForceLaw {
  readonly linear = false;
  readonly walls = [];
  readonly #curves: readonly CurveForce[];
  readonly #def: PolynomialDef;
  readonly #energy: PolynomialDef["energy"];
  readonly #varying: Float64Array;
  /** x^n and y^n at n + 2, so that the derivatives of low powers find zeros. */
  readonly #xPowers = new Float64Array(HIGHEST_DEGREE + 3);
  readonly #yPowers = new Float64Array(HIGHEST_DEGREE + 3);

  constructor(def: PolynomialDef) {
    const { direction, stiffness, damping, drag, energy } = this.#def = def;
    this.#curves = direction === undefined ? [] : [
      new CurveForce(new PolynomialCurve(stiffness), direction, "displacement"),
      new CurveForce(new PolynomialCurve(damping, drag), direction, "velocity"),
    ];
    this.#energy = energy;
    this.#varying = Float64Array.from(def.varyingDamping);
    this.#xPowers[2] = this.#yPowers[2] = 1;
  }

  series({ x, y, vx, vy }: SeriesMotion): SeriesForce {
    const { direction, stiffness, damping, drag, energy } = this.#def;
    if (drag !== 0) return "its drag, v |v|, is not smooth at rest";
    const spring = resistance(stiffness, direction, [x, y]);
    const damper = resistance(damping, direction, [vx, vy]);
    if (!spring || !damper) return "an even power of a radius is not smooth at the centre";
    const [fx, fy] = spring.map((part, axis) => part.plus(damper[axis]).times(-1));
    const [force, u, rate] = direction === "y" ? [fy, y, vy] : [fx, x, vx];
    force.add(horner([0, ...this.#def.varyingDamping], u).times(rate), -1);
    for (const { x: i, y: j, coefficient } of energy) {
      if (i > 0) fx.add(x.pow(i - 1).times(y.pow(j)), -i * coefficient);
      if (j > 0) fy.add(x.pow(i).times(y.pow(j - 1)), -j * coefficient);
    }
    return [fx, fy];
  }

  #addVaryingDamping(motion: Float64Array, response: Float64Array): void {
    const axis = this.#def.direction === "y" ? 1 : 0,
      u = motion[X + axis],
      rate = motion[VX + axis];
    let damping = 0, slope = 0;
    for (let n = this.#varying.length - 1; n >= 0; n--) {
      slope = slope * u + (n + 1) * this.#varying[n];
      damping = (damping + this.#varying[n]) * u;
    }
    response[FX + axis] -= damping * rate;
    response[STIFFNESS + 3 * axis] += slope * rate;
    response[DAMPING + 3 * axis] += damping;
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    clearResponse(response);
    for (let i = 0; i < this.#curves.length; i++) this.#curves[i].add(motion, response);
    if (this.#varying.length > 0) this.#addVaryingDamping(motion, response);
    const count = this.#energy.length === 0 ? 0 : motion[STEP] === 0 ? 1 : 3;
    const xs = this.#xPowers, ys = this.#yPowers;
    for (let g = 0; g < count; g++) {
      const time = GAUSS_PLACES[g] * motion[STEP], weight = count === 1 ? 1 : GAUSS_WEIGHTS[g];
      for (let n = 3; n < xs.length; n++) {
        xs[n] = xs[n - 1] * (motion[X] + time * motion[VX]);
        ys[n] = ys[n - 1] * (motion[Y] + time * motion[VY]);
      }
      for (let t = 0; t < this.#energy.length; t++) {
        const { x: i, y: j, coefficient } = this.#energy[t], c = weight * coefficient;
        const k = c * (1 + 2 * GAUSS_PLACES[g]), cross = k * i * j * xs[i + 1] * ys[j + 1];
        response[FX] -= c * i * xs[i + 1] * ys[j + 2];
        response[FY] -= c * j * xs[i + 2] * ys[j + 1];
        response[STIFFNESS] += k * i * (i - 1) * xs[i] * ys[j + 2];
        response[STIFFNESS + 1] += cross;
        response[STIFFNESS + 2] += cross;
        response[STIFFNESS + 3] += k * j * (j - 1) * xs[i + 2] * ys[j];
      }
    }
  }
}

export function createLaw(def: PolynomialDef): ForceLaw {
  return new PolynomialLaw(def);
}
