import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { assertBelow, assertNear, assertRelative, errorOverPeak } from "../support/assert.ts";
import { integrateDirectly } from "../support/direct.ts";
import {
  csvColumns,
  edited,
  everything,
  onLinearBearings,
  record,
  twoDisk,
} from "../support/machines.ts";

/** The worst channel's error against `reference`, which has a sample each millisecond from rest. */
function worstError(machine, rate, reference, inputs = {}) {
  const names = Object.keys(reference);
  const simulation = createSimulation(machine, { rate, start: "rest" });
  simulation.set(inputs);
  const marched = record(simulation, names, reference[names[0]].length - 1, rate / 1000);
  return Math.max(...names.map((name) => errorOverPeak(marched[name], reference[name])));
}

function assertFourfold(coarse, fine) {
  // The modes near half the rate are not yet in the asymptotic range, hence the width.
  assert.ok(coarse / fine > 3.4 && coarse / fine < 5, `the error fell from ${coarse} to ${fine}`);
}

Deno.test("the two-disk rotor from rest matches Radau's method, to second order", () => {
  // SciPy's Radau on the full matrices, at a tolerance of 1e-8.
  const { time: _, ...radau } = csvColumns(
    Deno.readTextFileSync("tests/data/two-disk-from-rest.csv"),
  );
  const errors = [5000, 10_000, 20_000, 40_000].map((rate) => worstError(twoDisk, rate, radau));
  console.log(
    `errors at 5, 10, 20 and 40 kHz: ${errors.map((e) => e.toExponential(2)).join(", ")}`,
  );
  assertBelow(errors[1], 2e-3);
  errors.slice(1).forEach((fine, i) => assertFourfold(errors[i], fine));
});

Deno.test("two spools in a casing, with a force applied, match direct integration", () => {
  const direct = integrateDirectly(everything, {
    interval: 1e-3,
    count: 40,
    substeps: 250,
    forces: { fan: [150, -60], mount: [0, 90] },
  });
  const inputs = { "fan.fx": 150, "fan.fy": -60, "mount.fy": 90 };
  const [coarse, fine] = [40_000, 80_000].map((rate) =>
    worstError(everything, rate, direct, inputs)
  );
  // Starting from rest rings the shafts at about 1 kHz: (2 pi / 80)^2 / 12 is 5e-4.
  assertBelow(fine, 5e-4);
  assertFourfold(coarse, fine);
});

Deno.test("a fast run-up, with its tangential unbalance force, matches direct integration", () => {
  const machine = onLinearBearings({ kxx: 1e6, kyy: 2e6, cxx: 500, cyy: 500 }, (data) => {
    data.gravity = 0;
    data.rotors[0].rpm = 0;
  });
  // For its first 14 ms the tangential force is the larger of the two.
  const acceleration = 5000;
  const speedOf = (_, t) => [acceleration * t * t / 2, acceleration * t, acceleration];
  const direct = integrateDirectly(machine, { interval: 1e-3, count: 100, substeps: 100, speedOf });
  const simulation = createSimulation(machine, { rate: 20_000, start: "rest" });
  const marched = [0];
  for (let n = 0; n < 2000; n++) {
    simulation.set({ "main.rpm": acceleration * (n + 0.5) / 20_000 * 30 / Math.PI });
    simulation.step();
    if (n % 20 === 19) marched.push(simulation.read("disk.x"));
  }
  assertRelative(simulation.read("main.angle"), 25, 1e-12);
  // The first step has half the change of speed; that impulse is first order, 1 part in 500.
  assertBelow(errorOverPeak(marched, direct["disk.x"]), 2e-3);
});

Deno.test("a rotor that nothing holds falls freely", () => {
  const simulation = createSimulation(
    edited(twoDisk, (data) => {
      data.elements = [];
      data.rotors[0].unbalances = [];
    }),
    { start: "rest" },
  );
  simulation.step(20_000);
  assertRelative(simulation.read("disk.y"), -9.80665 * 2, 1e-11);
  assertNear(simulation.read("disk.x"), 0, 1e-11);
});

Deno.test("a force channel is the mean over the step, so it balances the change of momentum", () => {
  const machine = edited(twoDisk, (data) => data.rotors[0].unbalances = []);
  const simulation = createSimulation(machine, { start: "rest" });
  let impulse = 0;
  const steps = 400_000;
  for (let n = 0; n < steps; n++) {
    simulation.step();
    impulse += simulation.read("left.fy") + simulation.read("right.fy");
  }
  // The rotor starts and, after 40 s, ends at rest, so the films have carried exactly its weight.
  const mass = 32.59 + 51.53 + 7810 * 1.5 * Math.PI * 0.025 ** 2;
  assertRelative(impulse / steps, mass * 9.80665, 1e-9);
});

Deno.test("an anticlockwise and a clockwise run are mirror images", () => {
  const mirrored = edited(twoDisk, (data) => {
    data.rotors[0].rpm = -1500;
    data.rotors[0].unbalances[0].phaseDeg = 180 - 30;
  });
  for (const start of ["rest", "equilibrium"]) {
    const names = createSimulation(twoDisk).channels.map(({ name }) => name);
    const [a, b] = [twoDisk, mirrored].map((machine) =>
      record(createSimulation(machine, { start }), names, 500, 20)
    );
    for (const name of names) {
      const sign = name.endsWith("y") ? 1 : -1;
      // Only round-off differs, and forces magnify it by the film's stiffness.
      assertBelow(errorOverPeak(b[name].map((value) => sign * value), a[name]), 1e-9, name);
    }
  }
});
