// Nonlinear normal modes by harmonic balance, from a machine's linear modes.
import { spectrumFor } from "../../src/analysis/linear/spectrum.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { numbered } from "../../src/reduce/masters.ts";
import { freeOrbits } from "../../src/steady/branch/free_orbits.ts";
import { operatingPoint } from "../../src/steady/operating_point.ts";
import { TURN } from "./steady.ts";

/** `mode` counts from 1. */
export function freeBranch(machine, mode, channel, amplitude, options = {}) {
  const inputs = initialInputs(machine);
  const spectrum = spectrumFor(machine, { count: mode, cases: [inputs], cheap: Infinity });
  const { coordinates } = spectrum, { model } = coordinates;
  const root = numbered(coordinates, spectrum.at(inputs), inputs)[mode - 1];
  const shape = { re: coordinates.expand(root.shape.re), im: coordinates.expand(root.shape.im) };
  const wanted = { channel, amplitude, points: 8, ...options };
  return freeOrbits(model, operatingPoint(model, inputs), { ...root, shape }, wanted);
}

/** The frequency, rad/s, of a branch's first orbit whose channel has this greatest value. */
export function omegaAtMax(branch, value) {
  return TURN * branch.where(({ max }) => max - value)[0].hz;
}
