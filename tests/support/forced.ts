// A reduced model's response curves, in the form of harmonic balance's branches.
import { initialInputs } from "../../src/model/inputs.ts";
import { responseOf } from "../../src/reduce/backbone/response.ts";
import { reduceMachine } from "../../src/reduce/build.ts";
import { TURN } from "./steady.ts";

/** For a machine that a load drives. */
export function reducedCurves(machine, channel, options) {
  const model = reduceMachine(machine, initialInputs(machine), options);
  const outputs = [model.outputs.findIndex(({ name }) => name === channel)];
  return responseOf(model, { speed: TURN, scale: 1, outputs, points: 50 }).curves.map((points) =>
    points.map((point) => ({ ...point, channels: { [channel]: point.extremes[0] } }))
  );
}

export function halfSwing({ channels }, channel) {
  return (channels[channel].max - channels[channel].min) / 2;
}

/** The points at an end of the range, from the smallest. */
export function orbitsAt(curves, end, channel) {
  return curves.flat().filter(({ value }) => Math.abs(value / end - 1) < 1e-12)
    .sort((a, b) => halfSwing(a, channel) - halfSwing(b, channel));
}
