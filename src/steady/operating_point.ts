import { initialInputs, inputLayout } from "../model/channels.ts";
import { addScaled } from "../numerics/vectors.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import type { Anchor } from "./balance/joint_forces.ts";

/** Inputs that are held constant, in the form that the steady solvers need. */
export interface OperatingPoint {
  /** Each rotor's and then each load's speed, rad/s, and the factor on its unbalance or forces. */
  readonly spin: Float64Array;
  readonly scale: readonly number[];
  /** The modal load of weight, of the forces applied at probes and of the base's acceleration. */
  readonly steadyLoad: Float64Array;
  /** By element. A contact that never slips keeps whatever force it was left with. */
  readonly anchors?: readonly (Anchor | undefined)[];
}

/** `given` is as `initialInputs` takes it. */
export function operatingPoint(model: ModalModel, given: readonly number[]): OperatingPoint {
  const { forces, base, drives } = inputLayout(model.machine);
  const inputs = initialInputs(model.machine, given);
  const steadyLoad = model.weight.slice();
  model.probes.flat().forEach((pattern, i) => addScaled(steadyLoad, inputs[forces + i], pattern));
  model.base.forEach((pattern, axis) => addScaled(steadyLoad, inputs[base + axis], pattern));
  return {
    spin: Float64Array.from(drives, ({ speed, unit }) => inputs[speed] * unit),
    scale: drives.map(({ scale }) => inputs[scale]),
    steadyLoad,
  };
}
