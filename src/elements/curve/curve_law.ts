// A force that is a curve in one variable: a displacement or a velocity, along x, along y, or
// outwards. Over a step a spring gives its secant force, so it keeps energy as a contact does.
import { FROM, SECANT, SLOPE, type Spring, TO } from "../contact/springs.ts";
import { DAMPING, FX, FY, STEP, STIFFNESS, VX, VY, X, Y } from "../force_law.ts";

export const DIRECTIONS = ["x", "y", "radial"] as const;
export type Direction = typeof DIRECTIONS[number];
export const VARIABLES = ["displacement", "velocity"] as const;
export type Variable = typeof VARIABLES[number];

export class CurveForce {
  readonly #curve: Spring;
  /** 0 or 1; -1 for outwards. */
  readonly #axis: number;
  readonly #isSpring: boolean;
  readonly #buffer = new Float64Array(4);

  /** @param curve The force that resists. A radial one must be 0 at 0. */
  constructor(curve: Spring, direction: Direction, variable: Variable) {
    this.#curve = curve;
    this.#axis = ["x", "y"].indexOf(direction);
    this.#isSpring = variable === "displacement";
  }

  /** Adds this curve's part to a response. */
  add(motion: Float64Array, response: Float64Array): void {
    const buffer = this.#buffer, axis = this.#axis, isSpring = this.#isSpring;
    const tangent = isSpring ? STIFFNESS : DAMPING, half = isSpring ? motion[STEP] / 2 : 0;
    const x = motion[isSpring ? X : VX], y = motion[isSpring ? Y : VY];
    const x0 = x - half * motion[VX], y0 = y - half * motion[VY];
    const x1 = x + half * motion[VX], y1 = y + half * motion[VY];
    if (axis >= 0) {
      buffer[FROM] = axis === 0 ? x0 : y0;
      buffer[TO] = axis === 0 ? x1 : y1;
      this.#curve.secant(buffer);
      response[FX + axis] -= buffer[SECANT];
      response[tangent + 3 * axis] += 2 * buffer[SLOPE];
      return;
    }
    const r0 = buffer[FROM] = Math.sqrt(x0 * x0 + y0 * y0);
    const r1 = buffer[TO] = Math.sqrt(x1 * x1 + y1 * y1);
    this.#curve.secant(buffer);
    // The direction (u0 + u1) / (r0 + r1) makes the work exactly that of the change of radius.
    const inverse = r0 + r1 > 0 ? 1 / (r0 + r1) : 0, outwards = r1 > 0 ? 1 / r1 : 0;
    const mx = (x0 + x1) * inverse, my = (y0 + y1) * inverse;
    const across = 2 * (inverse > 0 ? buffer[SECANT] * inverse : buffer[SLOPE]);
    const extra = (2 * buffer[SLOPE] - across) * outwards;
    response[FX] -= buffer[SECANT] * mx;
    response[FY] -= buffer[SECANT] * my;
    response[tangent] += across + extra * mx * x1;
    response[tangent + 1] += extra * mx * y1;
    response[tangent + 2] += extra * my * x1;
    response[tangent + 3] += across + extra * my * y1;
  }
}
