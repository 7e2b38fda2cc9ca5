// The time-domain half of the alternating frequency-time method: the
// force laws along one period of a motion, and the series of those forces with its derivatives.
import {
  COMPLIANCE,
  DAMPING,
  MOTION_SIZE,
  RESPONSE_SIZE,
  STIFFNESS,
  VX,
  X,
} from "../elements/force_law.ts";
import { powerOfTwoFrom } from "../numerics/vectors.ts";
import { analyse, differentiate, synthesise } from "../signal/harmonics.ts";
import { complianceOf, type Joint, type ModalModel, setSpins } from "../structure/modal_model.ts";

/** The x and y series of a motion or a force: see signal/harmonics.ts. */
export type Orbit = readonly [Float64Array, Float64Array];

/** A motion with which to drive force laws. */
export interface Cycle {
  readonly orbit: Orbit;
  /** rad/s */
  readonly frequency: number;
  /** Each rotor's speed, rad/s. */
  readonly spin: Float64Array;
}

/** At eight samples to the shortest wave, only force harmonics seven times higher can alias. */
export function sampleCountFor(series: Float64Array): number {
  return powerOfTwoFrom(Math.max(2, 4 * (series.length - 1)));
}

/** The summed responses of some of a joint's elements: a row of samples for each response slot. */
export function sampleResponses(
  model: ModalModel,
  joint: Joint,
  elements: readonly number[],
  { orbit, frequency, spin }: Cycle,
  count: number,
): Float64Array[] {
  const position = orbit.map((series) => synthesise(series, count));
  const velocity = orbit.map((series) => synthesise(differentiate(series, frequency), count));
  const rows = Array.from({ length: RESPONSE_SIZE }, () => new Float64Array(count));
  const motion = new Float64Array(MOTION_SIZE), response = new Float64Array(RESPONSE_SIZE);
  setSpins(motion, joint, spin);
  if (elements.some((e) => model.elements[e].law.rigid)) {
    motion[COMPLIANCE] = complianceOf(model, joint, 1e3 * Math.max(1, ...model.omega));
  }
  for (let n = 0; n < count; n++) {
    for (const axis of [0, 1]) {
      motion[X + axis] = position[axis][n];
      motion[VX + axis] = velocity[axis][n];
    }
    for (const element of elements) {
      model.elements[element].law.evaluate(motion, response);
      for (let slot = 0; slot < RESPONSE_SIZE; slot++) rows[slot][n] += response[slot];
    }
  }
  return rows;
}

/**
 * Calls `visit` with the derivative of one axis of the force's series by one term of one axis of
 * the motion's, for all of them. Each is the series of -(K(t) wave + C(t) wave').
 */
export function forceDerivatives(
  responses: readonly Float64Array[],
  { orbit, frequency }: Cycle,
  visit: (forceAxis: number, motionAxis: number, term: number, series: Float64Array) => void,
): void {
  const terms = orbit[0].length, count = responses[0].length;
  for (let term = 0; term < terms; term++) {
    const unit = new Float64Array(terms);
    unit[term] = 1;
    const wave = synthesise(unit, count);
    const slope = synthesise(differentiate(unit, frequency), count);
    for (let entry = 0; entry < 4; entry++) {
      const k = responses[STIFFNESS + entry], c = responses[DAMPING + entry];
      const change = wave.map((value, n) => -(k[n] * value + c[n] * slope[n]));
      visit(entry >> 1, entry & 1, term, analyse(change, (terms - 1) / 2));
    }
  }
}

/** The response of a joint's elements, or some of them, to standing still at x, y (m). */
export function staticResponse(
  model: ModalModel,
  joint: Joint,
  elements: readonly number[],
  position: ArrayLike<number>,
  spin: Float64Array,
): Float64Array {
  const orbit = [Float64Array.of(position[0]), Float64Array.of(position[1])] as const;
  const rows = sampleResponses(model, joint, elements, { orbit, frequency: 0, spin }, 2);
  return Float64Array.from(rows, (row) => row[0]);
}
