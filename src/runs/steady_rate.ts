import { DAMPING, STIFFNESS } from "../elements/force_law.ts";
import { DEFAULT_RATE } from "../march/rates.ts";
import { dot, maxAbs } from "../numerics/vectors.ts";
import { staticResponse } from "../steady/balance/joint_forces.ts";
import type { Case } from "../steady/branch/parameter.ts";
import { operatingPoint } from "../steady/operating_point.ts";
import { compileModel } from "../structure/compile.ts";
import { type ModalModel, slowestMode } from "../structure/modal_model.ts";

/** Of the fastest load, or of the slowest mode if that is faster. */
const STEPS_A_CYCLE = 2000;
/** The same for the fastest vibration that the machine can have. */
const STEPS_A_FAST_CYCLE = 20;

/** A bound on the natural frequencies with the elements at rest, rad/s. */
function fastestOf(model: ModalModel, spin: Float64Array): number {
  const squares = model.joints.map((joint) => {
    const tangents = staticResponse(model, joint, joint.elements, [0, 0], spin);
    const stiffness = joint.elements.some((e) => model.elements[e].law.rigid)
      ? 0
      : maxAbs(tangents.slice(STIFFNESS, DAMPING));
    return stiffness * maxAbs(joint.station.map((shape) => dot(shape, shape)));
  });
  return Math.sqrt(squares.reduce((sum, square) => sum + square, maxAbs(model.omega) ** 2));
}

/**
 * The step rate at which a steady state is sought and tested, Hz. A slow structure gets less than
 * the usual one, so that its cycles do not take hours.
 */
export function steadyRate({ machine, inputs }: Case): number {
  if (machine.rotors.length > 0) return DEFAULT_RATE;
  const model = compileModel(machine), { spin } = operatingPoint(model, inputs);
  const slowest = slowestMode(model);
  const rate = Math.max(
    STEPS_A_CYCLE * maxAbs([...spin, slowest].filter(Number.isFinite)),
    STEPS_A_FAST_CYCLE * fastestOf(model, spin),
  ) / (2 * Math.PI);
  return slowest < Infinity || spin.some(Boolean)
    ? Math.min(DEFAULT_RATE, Math.ceil(rate))
    : DEFAULT_RATE;
}
