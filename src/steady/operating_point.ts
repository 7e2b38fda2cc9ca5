import { initialInputs, inputLayout } from "../model/channels.ts";
import { RPM } from "../model/units.ts";
import { addScaled } from "../numerics/vectors.ts";
import type { ModalModel } from "../structure/modal_model.ts";

/** Inputs that are held constant, in the form that the steady solvers need. */
export interface OperatingPoint {
  /** Each rotor's speed, rad/s. */
  readonly spin: Float64Array;
  /** What each rotor's unbalance is multiplied by. */
  readonly unbalanceScale: readonly number[];
  /** The modal load of weight, of the forces applied at probes and of the base's acceleration. */
  readonly steadyLoad: Float64Array;
}

/** `given` is in the order of `inputsOf`. All but the speeds may be left off the end. */
export function operatingPoint(model: ModalModel, given: readonly number[]): OperatingPoint {
  const { forces, unbalanceScales, base } = inputLayout(model.machine);
  const inputs = initialInputs(model.machine, given.slice(0, forces)).map((v, i) => given[i] ?? v);
  const steadyLoad = model.weight.slice();
  model.probes.flat().forEach((pattern, i) => addScaled(steadyLoad, inputs[forces + i], pattern));
  model.base.forEach((pattern, axis) => addScaled(steadyLoad, inputs[base + axis], pattern));
  return {
    spin: Float64Array.from(inputs.slice(0, forces), (rpm) => rpm * RPM),
    unbalanceScale: inputs.slice(unbalanceScales, base),
    steadyLoad,
  };
}
