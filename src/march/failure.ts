// The ways in which a march ends early, and what the user is told.
import { SimulationError } from "../errors.ts";
import { REDUCED_ALARM } from "../model/reduced.ts";
import { brief, quote } from "../model/wording.ts";
import type { ModalModel } from "../structure/modal_model.ts";

/** A probe on a body that nothing holds may travel far, but not to overflow, m. */
export const FARTHEST_PROBE = 1e30;

export interface Failure {
  readonly cause:
    | "collapsed"
    | "unconverged"
    | "tolerance"
    | "diverged"
    | "runaway"
    | "probe"
    | "overspeed";
  /** The element; or the probe or the rotor, for the last two causes. */
  readonly index: number;
}

export function failureError(model: ModalModel, failure: Failure, time: number): SimulationError {
  const { cause, index } = failure;
  const { probes, rotors } = model.machine;
  const name = cause === "runaway"
    ? REDUCED_ALARM
    : (cause === "probe" ? probes : cause === "overspeed" ? rotors : model.elements).at(index)
      ?.name ?? "";
  const why = {
    collapsed: () =>
      model.elements[index].law.walls.some(({ electrode }) => electrode)
        ? `element ${
          quote(name)
        } pulled in: its plates met. Lower its voltage or the loads, or widen its gap.`
        : `the film of element ${
          quote(name)
        } collapsed, and the journal hit the wall harder than ` +
          "any metal bears. Check the units of its size and of the loads.",
    unconverged: () =>
      model.elements[index].law.states?.isTouching
        ? `the film of element ${quote(name)} could not be solved, as its surfaces rub too hard. ` +
          "Lower the loads or the speed, or give it a greater roughness."
        : `the force of element ${quote(name)} could not be found, even in much shorter steps. ` +
          "Check its values, or try a higher rate.",
    tolerance: () =>
      "even the shortest ramped step misses the tolerance. Raise it, or use the held force.",
    diverged: () =>
      `the motion diverged at element ${quote(name)}, passing ` +
      `${brief(model.joints[model.elements[index].joint].farthest)} m. The machine is unstable ` +
      "or unsupported: check for negative or cross-coupled coefficients.",
    runaway: () =>
      "the reduced model ran away, far beyond the amplitude that it can be trusted to. Run the " +
      "whole machine to see what it does there.",
    probe: () => `the motion diverged at probe ${quote(name)}. Check the forces applied there.`,
    overspeed: () =>
      `the drive took ${
        quote(name)
      } to half a turn a step. Lower its torque, give it losses, or raise the rate.`,
  }[cause]();
  return new SimulationError(`The run stopped at t = ${time} s: ${why}`, time, name);
}
