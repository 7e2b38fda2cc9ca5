// The rules of a reduced model's step, which its march and its C source share.
import { inputLayout } from "../../model/inputs.ts";
import type { Reduced } from "../../model/reduced.ts";
import type { Machine } from "../../model/schema.ts";

/**
 * A step is taken in parts by the classical Runge-Kutta rule, this many or more to the fastest cycle.
 * That lowers a frequency by (2 pi / 64)^4 / 120 = 8e-7 of itself at most, and adds a damping ratio
 * of (2 pi / 64)^5 / 144 = 6e-8.
 */
export const PARTS_IN_A_CYCLE = 64;
/** Where each of the rule's stages lies in a part, and its weight. */
export const STAGES = [0, 0.5, 0.5, 1], WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

/** Each term of Taylor's series for the sine and the cosine in turn, over the one before; the last first. */
export const TAYLOR: Float64Array = new Float64Array(16).map((_, k) => 1 / ((17 - k) * (16 - k)));

/**
 * A z that dies away is doubled below this square, m^2. It stands for a whole machine's round-off, and
 * keeps the terms from underflow, which is slow.
 */
export const FAINTEST_SQUARE = 1e-40;

/** A whole machine's nudge, m. */
const NUDGE = 1e-7;

/** The real part of each z at a start that is nudged, m. */
export function nudgeOf({ trusted }: Reduced): number {
  return Math.min(NUDGE, Math.max(...trusted) / 100 || NUDGE);
}

/**
 * The time constant of a force's running mean, s. At ten cycles of the slowest master it passes
 * under 2 % of a force that alternates with one.
 */
export function averagingTime({ masters }: Reduced): number {
  return 10 / Math.min(...masters.map(({ hz }) => hz));
}

/** Steps a second: two to the fastest cycle, which also bounds a step's work. */
export function lowestRate({ fastestHz }: Reduced): number {
  return Math.ceil(2 * fastestHz);
}

/** Each rotor's speed over the first one's, if they follow it; else none. */
export function gearing({ rotors, reduced }: Machine): number[] {
  const [first] = rotors;
  const isGeared = first && reduced?.input === `${first.name}.rpm` && reduced.values.length > 1;
  return isGeared ? rotors.map(({ rpm }, r) => r === 0 ? 1 : rpm && rpm / first.rpm) : [];
}

/** The drive's turns in a second are the first of these, plus the second times the input. */
export function driveHz(
  machine: Machine,
  { drive, input }: Pick<Reduced, "drive" | "input">,
): [number, number] {
  const { all, drives } = inputLayout(machine), d = drives.findIndex(({ name }) => name === drive);
  if (d < 0) return [0, 0];
  const { name, initial } = all[drives[d].speed], hz = d < machine.rotors.length ? 1 / 60 : 1;
  if (name === input) return [0, hz];
  const isGeared = d < machine.rotors.length && input === all[0].name && all[0].initial !== 0;
  return isGeared ? [0, hz * initial / all[0].initial] : [hz * initial, 0];
}
