import { RPM } from "../model/units.ts";
import { addScaled } from "../numerics/vectors.ts";
import type { ModalModel } from "../structure/modal_model.ts";

/** Inputs that are held constant, in the form that the steady solvers need. */
export interface OperatingPoint {
  /** Each rotor's speed, rad/s. */
  readonly spin: Float64Array;
  /** The modal load of weight and of the forces applied at probes. */
  readonly steadyLoad: Float64Array;
}

/** `inputs` are in the order of `inputsOf`. Forces left off the end are 0. */
export function operatingPoint(model: ModalModel, inputs: readonly number[]): OperatingPoint {
  const rotorCount = model.rotors.length;
  const patterns = model.probes.flat();
  const steadyLoad = model.weight.slice();
  inputs.slice(rotorCount).forEach((force, i) => addScaled(steadyLoad, force, patterns[i]));
  return { spin: Float64Array.from(inputs.slice(0, rotorCount), (rpm) => rpm * RPM), steadyLoad };
}
