import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { assertBelow, assertMentions, assertRelative, errorOverPeak } from "../support/assert.ts";
import { integrateDirectly } from "../support/direct.ts";
import { baseShock, edited, everything, oscillator, record, twoDisk } from "../support/machines.ts";

/** Marches from rest with inputs taken at the middle of each step, and compares every millisecond. */
function worstError(machine, options, inputsAt, expected) {
  const simulation = createSimulation(machine, { start: "rest", ...options }),
    { rate } = simulation;
  const names = Object.keys(expected), series = names.map(() => [0]);
  while (series[0].length < expected[names[0]].length) {
    simulation.set(inputsAt(simulation.time + 0.5 / rate));
    simulation.step();
    if (simulation.stepCount % (rate / 1000) === 0) {
      names.forEach((name, i) => series[i].push(simulation.read(name)));
    }
  }
  return Math.max(...names.map((name, i) => errorOverPeak(series[i], expected[name])));
}

Deno.test("Holl's rotor runs at an eccentricity of 0.5, and a base shock follows direct integration", () => {
  const running = createSimulation(baseShock, { nudge: false });
  // The viscosity has four digits.
  assertRelative(Math.hypot(running.read("right.x"), running.read("right.y")), 30e-6, 1e-4);
  const shock = (time) =>
    time > 0.01 && time < 0.03 ? 30 * Math.sin(Math.PI * (time - 0.01) / 0.02) : 0;
  const expected = integrateDirectly(baseShock, {
    interval: 1e-3,
    count: 32,
    substeps: 2500,
    baseOf: (time) => [shock(time), shock(time) / 3],
  });
  for (const method of ["held", "ramp"]) {
    const inputsAt = (time) => ({ "base.ax": shock(time), "base.ay": shock(time) / 3 });
    // Second order at 10 kHz, as in the reference transient but with a harder blow.
    assertBelow(worstError(baseShock, { method }, inputsAt, expected), 1e-3, method);
  }
});

Deno.test("a structure feels the base through its participation, and is warned of without one", () => {
  const mounted = edited(oscillator(50, 0), (data) => {
    data.structures[0].modes.forEach((mode, axis) => {
      mode.shape.point[axis] = 0.2;
      mode.participation = mode.shape.point.map((shape) => 25 * shape);
    });
  });
  const [felt, ignored] = [mounted, oscillator(50, 0)].map((machine) =>
    createSimulation(machine, { start: "rest" })
  );
  for (const simulation of [felt, ignored]) simulation.set({ "base.ax": 3 });
  felt.step(37);
  const omega = 100 * Math.PI;
  assertRelative(felt.read("mass.x"), -3 / omega ** 2 * (1 - Math.cos(omega * 0.0037)), 1e-12);
  assert.deepEqual(felt.warnings, []);
  assertMentions(ignored.warnings[0], '"body"', "participation");
});

Deno.test("scaling an unbalance is the same as having that unbalance", () => {
  const scaled = createSimulation(twoDisk);
  scaled.set({ "main.unbalanceScale": 8 });
  const built = createSimulation(
    edited(twoDisk, (data) => data.rotors[0].unbalances[0].amount *= 8),
  );
  // A power of two scales without round-off.
  assert.deepEqual(record(scaled, ["disk.x"], 100, 10), record(built, ["disk.x"], 100, 10));
});

Deno.test("two spools that both change speed, one reversing, follow direct integration", () => {
  const machine = edited(everything, (data) =>
    data.elements.push({
      name: "interShaft",
      type: "rolling",
      at: "low:2",
      against: "high:0",
      balls: 11,
      ballDiameter: 0.005,
      pitchDiameter: 0.06,
      radialClearance: 2e-6,
    }));
  const [starts, slopes] = [[3600, -6000], [-5e4, 3e5]].map((pair) =>
    pair.map((rpm) => rpm * Math.PI / 30)
  );
  const speedOf = (
    r,
    time,
  ) => [(starts[r] + slopes[r] * time / 2) * time, starts[r] + slopes[r] * time, slopes[r]];
  const expected = integrateDirectly(machine, {
    interval: 1e-3,
    count: 30,
    substeps: 1000,
    speedOf,
  });
  const inputsAt = (time) =>
    Object.fromEntries(
      ["low.rpm", "high.rpm"].map((name, r) => [name, speedOf(r, time)[1] * 30 / Math.PI]),
    );
  // Second order at 80 kHz, with balls that ring at a few kilohertz.
  assertBelow(worstError(machine, { rate: 80_000 }, inputsAt, expected), 5e-3);
});
