// The force along the normal of one contact, which can open and close, and never pulls.
//
// Over a step it is the secant force (V(d1) - V(d0)) / (d1 - d0) of the depths at the two ends, so
// its work is exactly the change of stored energy, however stiff the contact. The force at the
// middle of the step would feed energy into every impact.
import { CONTACT_CHANGE, CONTACT_STIFFNESS, LEAD, SPACING, STEP } from "../force_law.ts";
import { FROM, SECANT, SLOPE, type Spring, TO } from "./springs.ts";

/** Slots of `NormalContact.values`. In: the depth at each end (m) and, at an instant, its rate. */
export const START_DEPTH = 0, END_DEPTH = 1, DEPTH_RATE = 2;
/** Out: the force (N) and its derivatives by END_DEPTH and by DEPTH_RATE. */
export const PUSH = 3, BY_DEPTH = 4, BY_RATE = 5;

export class NormalContact {
  readonly values: Float64Array = new Float64Array(6);
  readonly #spring: Spring;
  readonly #damping: number;
  readonly #buffer = new Float64Array(4);

  /** @param damping N s/m, while the contact is closed. */
  constructor(spring: Spring, damping: number) {
    this.#spring = spring;
    this.#damping = damping;
  }

  /** At least one of the two depths must be above 0. At an instant they are equal. */
  press(motion: Float64Array): void {
    const values = this.values, buffer = this.#buffer;
    const start = values[START_DEPTH], end = values[END_DEPTH];
    const from = Math.max(start, 0), to = Math.max(end, 0), closed = end > 0 ? 1 : 0;
    buffer[FROM] = from;
    buffer[TO] = to;
    this.#spring.secant(buffer);
    let push = buffer[SECANT], byDepth = closed * buffer[SLOPE], byRate = 0;
    if (start <= 0 || end <= 0) {
      const share = (to - from) / (end - start);
      byDepth = share * byDepth + push * (closed - share) / (end - start);
      push *= share;
    }

    if (motion[STEP] === 0) {
      // Damping sets in with a jump, over which a sampled balance has no solution. It is spread over
      // the first two samples, in a way that keeps its impulse.
      const spacing = motion[SPACING], travel = spacing * values[DEPTH_RATE];
      const isEarly = end < 2 * travel, isFirst = end < travel;
      const slope = isEarly ? (isFirst ? 1.5 : -0.5) * this.#damping / spacing : 0;
      byRate = (isEarly ? (isFirst ? 0 : 2) : 1) * this.#damping;
      push += slope * end + byRate * values[DEPTH_RATE];
      byDepth += slope / 2;
    } else {
      push += this.#damping * (to - from) / motion[STEP];
      byDepth += closed * this.#damping / motion[STEP];
      const numericalDamping = motion[LEAD] - 0.5;
      if (numericalDamping > 0) {
        buffer[TO] = from;
        this.#spring.secant(buffer);
        push -= numericalDamping * buffer[SECANT];
        buffer[FROM] = buffer[TO] = to;
        this.#spring.secant(buffer);
        push += numericalDamping * buffer[SECANT];
        byDepth += closed * numericalDamping * 2 * buffer[SLOPE];
      }
    }
    const pushing = push > 0 ? 1 : 0;
    values[PUSH] = pushing * push;
    values[BY_DEPTH] = pushing * byDepth;
    values[BY_RATE] = pushing * byRate;
  }

  /** Adds the contact to a response's account of its contacts, if it is closed at either end. */
  report(response: Float64Array): void {
    const start = this.values[START_DEPTH], end = this.values[END_DEPTH], buffer = this.#buffer;
    const deeper = start > end ? start : end, shallower = start > end ? end : start;
    if (!(deeper > 0)) return;
    buffer[FROM] = buffer[TO] = deeper;
    this.#spring.secant(buffer);
    response[CONTACT_STIFFNESS] += 2 * buffer[SLOPE];
    const change = shallower > 0 ? 1 - shallower / deeper : 1;
    if (change > response[CONTACT_CHANGE]) response[CONTACT_CHANGE] = change;
  }
}
