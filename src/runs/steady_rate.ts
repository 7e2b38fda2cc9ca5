import { inputLayout } from "../model/channels.ts";
import { maxAbs } from "../numerics/vectors.ts";
import type { Case } from "../steady/branch/parameter.ts";
import { compileModel } from "../structure/compile.ts";
import { DEFAULT_RATE } from "./settings.ts";

/** Of the fastest load, or of the slowest mode if that is faster. */
const STEPS_A_CYCLE = 2000;

/**
 * The step rate at which a steady state is sought and tested, Hz. A slow structure gets less than
 * the usual one, so that its cycles do not take hours.
 */
export function steadyRate({ machine, inputs }: Case): number {
  if (machine.rotors.length > 0) return DEFAULT_RATE;
  const slowest = Math.min(...compileModel(machine).omega.filter(Boolean)) / (2 * Math.PI);
  const loads = inputLayout(machine).drives.map(({ speed }) => inputs[speed]);
  const hz = maxAbs([...loads, slowest].filter(Number.isFinite));
  return Math.min(DEFAULT_RATE, Math.ceil(STEPS_A_CYCLE * hz) || DEFAULT_RATE);
}
