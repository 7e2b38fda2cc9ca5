// All that changes as a machine is marched, as views into one flat buffer. Copying that buffer out
// and back restores the march bit for bit, warm starts included.
import { channelsOf } from "../model/channels.ts";
import { inputsOf } from "../model/inputs.ts";
import { type ModalModel, nonlinearJointCount } from "../structure/modal_model.ts";
import { CHUNK, chunksOf } from "./sweep_table.ts";

/** Slots of `counters`. Time is STEPS / rate, never a running sum. */
export const STEPS = 0, SPLIT_STEPS = 1, NEWTON_SOLVES = 2;
/**
 * Tallies of steps with a part that did not converge, and of steps in which a journal touched its
 * wall. Each count is followed by the last such step, and by the element to blame in it.
 */
export const UNCONVERGED_STEPS = 3, WALL_STEPS = 6, LAST_STEP = 1, LAST_ELEMENT = 2;
export const COUNTER_COUNT = 9;
export const MOMENTUM_SIZE = 6, SENSOR_MEMORY = 3;

function partSizes(model: ModalModel, moveCount: number) {
  const { reduced } = model.machine;
  const unknowns = 2 * nonlinearJointCount(model),
    drives = model.rotors.length + model.loads.length;
  return {
    /** Modal displacements and velocities, laid out as sweep_table.ts says. */
    modes: 2 * CHUNK * chunksOf(model).length,
    /** In their place for a reduced model: its z, and then as reduce/running/rows.ts says. */
    reduced: reduced ? 2 * (reduced.masters.length + 2 + reduced.trustedForces.length) : 0,
    /** Each port's move over the next step if no force acted; a nonlinear joint's end, m. */
    freeMove: moveCount,
    /** Each joint's and probe's x and y, m. The sweep needs these right after `freeMove`. */
    position: 2 * (model.joints.length + model.probes.length),
    /** Each nonlinear joint's mean velocity over the last step, then its first two differences, m/s. */
    velocity: 3 * unknowns,
    /** Each element's CONTACT_CHANGE in the last step, over that step's length, 1/s. */
    contactRate: model.elements.length,
    /** Each element's x and y memory, if it has hysteresis, N. */
    memory: 2 * model.elements.length,
    /** Those of each element that has any, one after the other. */
    states: model.elements.reduce((sum, { law }) => sum + (law.states?.stateCount ?? 0), 0),
    /** For each element, if any has inertia: what momentum.ts keeps of the steps before. */
    momentum: model.elements.some(({ law }) => law.inertia)
      ? MOMENTUM_SIZE * model.elements.length
      : 0,
    /** Each drive's speed over the last step, in its input's unit. */
    speed: drives,
    /** The same in rad/s, and the step and angle (rad) at which it took that speed. */
    spin: drives,
    spinStep: drives,
    spinAngle: drives,
    /** What each sensor keeps of the steps before. */
    sensors: SENSOR_MEMORY * (model.machine.sensors?.length ?? 0),
    /** What acts from the next step on, in the order and units of `inputsOf`. */
    inputs: inputsOf(model.machine).length,
    /** The outputs after the last whole step, in the order and units of `channelsOf`. */
    channels: channelsOf(model.machine).length,
    counters: COUNTER_COUNT,
  };
}

export type MarchState = {
  readonly [Part in keyof ReturnType<typeof partSizes> | "all"]: Float64Array;
};

/** The length of a state's flat buffer, given how many ports have a free move. */
export function stateSize(model: ModalModel, moveCount: number): number {
  return Object.values(partSizes(model, moveCount)).reduce((sum, size) => sum + size);
}

export function viewState(model: ModalModel, moveCount: number, all: Float64Array): MarchState {
  let next = 0;
  const parts = Object.entries(partSizes(model, moveCount))
    .map(([part, size]) => [part, all.subarray(next, next += size)]);
  return { all, ...Object.fromEntries(parts) };
}
