// An aligned gap does not change along the axis, so the pressure's axial cosines do not couple.
// Each obeys -(H^3 p')' + leak H^3 p = w . n round the bore, and the pressure is their weighted sum.
import type { PadSpec } from "./pad.ts";

export interface AxialMode {
  /** (R times the wavenumber)^2 */
  readonly leak: number;
  /** Its weight in the mean along the axis, and in the pressure at mid-length. */
  readonly mean: number;
  readonly middle: number;
}

/** A long film's leak. It only fixes a ring's level of pressure, as very distant ends would. */
const SLIGHT_LEAK = 1e-5;

/** The last of `count` modes stands for all the rest, so the short and long limits are exact. */
export function axialModes({ film, lengthOverRadius }: PadSpec, count: number): AxialMode[] {
  const shortLeak = 12 / lengthOverRadius ** 2;
  if (film === "short") return [{ leak: shortLeak, mean: 1, middle: 1.5 }];
  if (film === "long") return [{ leak: SLIGHT_LEAK, mean: 1, middle: 1 }];
  const modes = Array.from({ length: count - 1 }, (_, m): AxialMode => {
    const waves = (2 * m + 1) * Math.PI;
    return {
      leak: (waves / lengthOverRadius) ** 2,
      mean: 8 / waves ** 2,
      middle: (-1) ** m * 4 / waves,
    };
  });
  const total = (part: (mode: AxialMode) => number): number =>
    modes.reduce((sum, mode) => sum + part(mode), 0);
  const mean = 1 - total((mode) => mode.mean);
  const leak = mean / (1 / shortLeak - total((mode) => mode.mean / mode.leak));
  return [...modes, { leak, mean, middle: 1 - total((mode) => mode.middle) }];
}
