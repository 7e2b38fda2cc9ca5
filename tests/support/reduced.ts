// Machines for the tests of reduced models.
import { defineModel, loadModel } from "../../mod.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { withReduced } from "../../src/reduce/running/stored.ts";

export const SAMPLE = "tests/data/reduced-v1.json";
/** A rigid rotor on short bearings with a little unbalance, from 7000 to 7800 rpm. It whirls above 7601. */
export const sample = await loadModel(SAMPLE);

export function wholeOf(machine, changes = {}) {
  return defineModel({ ...machine, reduced: undefined, ...changes });
}

export function reduced(machine, options) {
  return withReduced(machine, initialInputs(machine), options);
}

/** Two 1 kg masses between walls, with modes at 15.9 and 42.1 Hz, a hardening spring and a load. */
export function twoMasses({ damping = 4, force = 0.5, hz = 15, cubic = 1e9 } = {}) {
  return defineModel({
    structures: [{
      name: "body",
      mass: [[1, 0], [0, 1]],
      stiffness: [[4e4, -3e4], [-3e4, 4e4]],
      damping: [[4, 0], [0, 4]],
      points: { first: { x: 0 }, second: { x: 1 } },
    }],
    loads: force ? [{ name: "shaker", hz, forces: [{ at: "body:first", fx: force }] }] : [],
    elements: [
      {
        name: "spring",
        type: "polynomial",
        at: "body:first",
        direction: "x",
        stiffness: [0, 0, cubic],
      },
      { name: "damper", type: "linear", at: "body:second", cxx: damping - 4 },
    ],
    probes: [{ name: "tip", at: "body:second" }],
  });
}

/** A channel at each of the next steps. */
export function samplesOf(simulation, channel, steps) {
  return Array.from({ length: steps }, () => (simulation.step(), simulation.read(channel)));
}
