// One mode's backbone, by each method that gives one.
import { initialInputs } from "../../src/model/inputs.ts";
import { reduceMachine } from "../../src/reduce/build.ts";
import { CLASSIC_METHODS } from "../../src/reduce/classic/methods.ts";
import { freeBranch } from "./free_orbits.ts";

export function classic(method, machine, mode, channel, options = {}) {
  const wanted = { mode, channel, points: 5, ...options };
  return CLASSIC_METHODS[method](machine, initialInputs(machine), wanted);
}

/** The error of a point's frequency, as a share of harmonic balance's at the same amplitude. */
export function frequencyError(machine, mode, channel, { hz, min, max }, options = {}) {
  const branch = freeBranch(machine, mode, channel, (max - min) / 2, { points: 2, ...options });
  return branch.stopped ? NaN : hz / branch.orbits.at(-1).hz - 1;
}

/** By the manifold solver. */
export function reducedMode(machine, mode, order) {
  return reduceMachine(machine, initialInputs(machine), { modes: [mode], order });
}
