import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { maxAbs, peakToPeak } from "../../src/numerics/vectors.ts";
import { assertBelow, assertNear } from "../support/assert.ts";
import { demo, record } from "../support/machines.ts";
import { checked } from "../support/steady.ts";

/** Cycles a second, from the first and last rises through the middle. */
function crossingRate(values, rate) {
  const middle =
    (values.reduce((a, b) => Math.max(a, b)) + values.reduce((a, b) => Math.min(a, b))) / 2;
  const rises = [...values.keys()].filter((n) => values[n - 1] < middle && values[n] >= middle);
  return rate * (rises.length - 1) / (rises.at(-1) - rises[0]);
}

Deno.test("one rotor earns all five agreements, each true to a long march at twice the rate", () => {
  const cases = [
    ["stationary", 4500, 0],
    ["synchronous", 4500, 1],
    ["subharmonic", 7000, 1],
    ["self-excited", 9000, 0],
    ["quasi-periodic", 7500, 1],
    ["quasi-periodic", 8000, 1],
    ["quasi-periodic", -9000, 1],
  ];
  for (const [expected, rpm, scale] of cases) {
    const values = { "main.rpm": rpm, "main.unbalanceScale": scale };
    const { verdict, reason, order, channels } = checked(demo, values);
    assert.equal(verdict, expected, reason);
    const simulation = createSimulation(demo, { rpm, rate: 20_000 }), names = Object.keys(channels);
    simulation.set(values);
    simulation.step(20 * 20_000);
    const series = record(simulation, names, 10 * 20_000);
    if (expected === "stationary") {
      assertBelow(peakToPeak(series["driveEnd.x"]), 1e-12);
      assert.deepEqual([order, channels["driveEnd.x"].peakToPeak], [null, 0]);
      continue;
    }
    const error = maxAbs(
      names.map((name) => channels[name].peakToPeak / peakToPeak(series[name]) - 1),
    );
    const marched = crossingRate(series["driveEnd.x"], 20_000) / Math.abs(rpm / 60);
    console.log(
      `${expected} at ${rpm} rpm: peak-to-peak within ${error.toExponential(1)}, order ${
        order.toFixed(5)
      } against ${marched.toFixed(5)}`,
    );
    // What a verdict promises, in every displacement and force.
    assertBelow(error, 0.01);
    assertNear(order, marched, 0.002);
  }
});
