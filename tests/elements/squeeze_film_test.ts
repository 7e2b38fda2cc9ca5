import assert from "node:assert/strict";
import * as fc from "fast-check";
import { createSimulation } from "../../mod.ts";
import { assertBelow, assertNear, assertRelative, errorOverPeak } from "../support/assert.ts";
import { lawOf, motions } from "../support/laws.ts";
import { oscillator } from "../support/machines.ts";

// The dampers of Hai and Bonello (2008).
const open = {
  type: "squeezeFilm",
  film: "short",
  diameter: 0.2,
  length: 0.025,
  radialClearance: 1e-4,
  viscosity: 0.0049,
};
const damper = {
  ...open,
  supplyPressure: 3e5,
  cavitationPressure: -101_325,
  endLeakageFactor: 0.03,
};

/** The blend of the two films by brute force. The long one is integrated from its flow. */
function blended([x, y, vx, vy]) {
  const count = 720,
    dt = 2 * Math.PI / count,
    mu = 0.0049,
    total = (a) => a.reduce((s, v) => s + v);
  const t = Array.from({ length: count }, (_, i) => (i + 0.5) * dt);
  const cube = t.map((t) => (1e-4 - x * Math.cos(t) - y * Math.sin(t)) ** 3);
  const flow = t.map((t) => -12 * mu * 0.01 * (vx * Math.sin(t) - vy * Math.cos(t)));
  const through = total(flow.map((q, i) => q / cube[i])) / total(cube.map((h3) => 1 / h3));
  let running = 0;
  const long = flow.map((q, i) =>
    (running += (q - through) / cube[i] * dt) - (q - through) / cube[i] * dt / 2
  );
  const level = 3e5 - total(long.map((p, i) => p * cube[i])) / total(cube);
  const force = [0, 0];
  t.forEach((t, i) => {
    for (let z = 0.005; z < 1; z += 0.01) {
      const short = 6 * mu * (vx * Math.cos(t) + vy * Math.sin(t)) * 0.025 ** 2 * z * (1 - z) /
        cube[i];
      const p = Math.max(-101_325, 0.97 * (short + 3e5 * z) + 0.03 * (long[i] + level));
      force[0] -= p * Math.cos(t) * 0.1 * dt * 0.025 * 0.01;
      force[1] -= p * Math.sin(t) * 0.1 * dt * 0.025 * 0.01;
    }
  });
  return force;
}

Deno.test("an end-sealed film is the blend of short and long pressures, cut off at a vacuum", async () => {
  const law = lawOf(damper), full = lawOf({ ...open, endLeakageFactor: 0.03, cavitation: "none" });
  let cavitated = 0;
  await fc.assert(
    fc.property(motions(0.9), ([x, y, vx, vy, spin]) => {
      const motion = [x, y, 4 * vx, 4 * vy, spin], force = law(motion).slice(0, 2);
      // 40 cells, with a kink at each edge of the cavity.
      assertBelow(errorOverPeak(force, blended(motion)), 0.01);
      if (errorOverPeak(full(motion).slice(0, 2), force) > 0.1) cavitated++;
    }),
    { seed: 6, numRuns: 60 },
  );
  assert.ok(cavitated > 10 && cavitated < 55, `${cavitated} cavitated`);
});

Deno.test("in a small orbit the supply keeps the film whole, and sealing adds the long film's damping", () => {
  const short = Math.PI * 0.0049 * 0.1 * 0.025 ** 3 / 1e-12;
  const long = 12 * Math.PI * 0.0049 * 0.025 * 0.1 ** 3 / 1e-12;
  for (const endLeakageFactor of [0, 0.03, 1]) {
    const [fx, fy] = lawOf({ ...damper, endLeakageFactor })([0, 0, 0, 1e-4]);
    assertRelative(-fy / 1e-4, (1 - endLeakageFactor) * short + endLeakageFactor * long, 1e-10);
    assertNear(fx, 0, 1e-9);
  }
  assertBelow(Math.hypot(...lawOf(damper)([7e-5, -5e-5]).slice(0, 2)), 1e-9, "still oil's force");
});

Deno.test("a static offset moves the film and its wall, and the channels stay at minus against", () => {
  const [shifted, plain] = [{ offset: ["20 um", "-30 um"] }, {}].map((keys) =>
    lawOf({ ...damper, ...keys })
  );
  assertBelow(
    errorOverPeak(shifted([1e-5, 0, 0.02, 0.01]), plain([3e-5, -3e-5, 0.02, 0.01])),
    1e-10,
  );

  const machine = oscillator(0, 0, [{
    name: "damper",
    ...open,
    length: 0.003,
    offset: [0, -3e-5],
  }]);
  const simulation = createSimulation(machine, { start: "rest" });
  simulation.set({ "mass.fy": -100 });
  simulation.step(20_000);
  // It sinks through the 70 um that are left, to within the 0.5 um of roughness.
  assertNear(simulation.read("damper.y"), -69.75e-6, 0.25e-6);
});

Deno.test("a spring-centred damper whirls on the circle that its textbook coefficients give", () => {
  const spring = { name: "spring", type: "linear", kxx: 2e6, kyy: 2e6 };
  const simulation = createSimulation(oscillator(0, 0, [{ name: "damper", ...open }, spring]), {
    rate: 50_000,
  });
  const omega = 600, e = 0.6, radius = 1e-4 * e, scale = 0.0049 * 0.1 * 0.025 ** 3 / 1e-12;
  const stiffness = 2e6 - omega ** 2 + 2 * scale * omega * e / (1 - e * e) ** 2;
  const force = radius * Math.hypot(stiffness, omega * scale * Math.PI / 2 / (1 - e * e) ** 1.5);
  while (simulation.time < 0.5) {
    const angle = omega * simulation.time;
    simulation.set({ "mass.fx": force * Math.cos(angle), "mass.fy": force * Math.sin(angle) });
    simulation.step();
  }
  // Second order at 520 steps a turn.
  assertRelative(
    Math.hypot(simulation.read("damper.x"), simulation.read("damper.y")),
    radius,
    1e-4,
  );
});
