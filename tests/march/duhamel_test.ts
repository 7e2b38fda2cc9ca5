import { createSimulation, defineModel } from "../../mod.ts";
import { exactDuhamel } from "../../src/march/duhamel.ts";
import { assertBelow, assertNear, assertRelative, errorOverPeak } from "../support/assert.ts";
import { oscillator, record } from "../support/machines.ts";

/** The impulse response, its slope and its integral after a unit time, by fine Runge-Kutta steps. */
function integrated(omega, zeta) {
  const slope = ([q, v]) => [v, -omega * omega * q - 2 * zeta * omega * v, q];
  const steps = 20_000, h = 1 / steps;
  let state = [0, 1, 0];
  for (let i = 0; i < steps; i++) {
    const ahead = (by, rate) => slope(state.map((value, j) => value + by * rate[j]));
    const a = slope(state), b = ahead(h / 2, a), c = ahead(h / 2, b), d = ahead(h, c);
    state = state.map((value, j) => value + h / 6 * (a[j] + 2 * b[j] + 2 * c[j] + d[j]));
  }
  return state;
}

Deno.test("exactDuhamel() solves rigid, slow, fast, critical and overdamped modes", () => {
  for (const omega of [0, 1e-7, 0.01, 0.3, 0.999, 1.001, 3, 20]) {
    for (const zeta of [0, 0.05, 1 - 1e-9, 1, 1 + 1e-9, 1.49, 1.51, 30]) {
      const { impulse, decay, held } = exactDuhamel(omega, zeta, 1);
      // Runge-Kutta's own error is (20 / 20000)^4 a radian, and round-off is as large.
      integrated(omega, zeta).forEach((expected, i) =>
        assertNear(
          [impulse, decay, held][i],
          expected,
          1e-11,
          `omega ${omega}, zeta ${zeta}, part ${i}`,
        )
      );
    }
  }
});

Deno.test("a damped mode's step response is exact at five steps a cycle", () => {
  const simulation = createSimulation(oscillator(20, 0.1), { rate: 100, start: "rest" });
  simulation.set({ "mass.fy": 3 });
  const marched = record(simulation, ["mass.y"], 50)["mass.y"];
  const omega = 40 * Math.PI, damped = omega * Math.sqrt(0.99);
  const exact = marched.map((_, n) => {
    const t = n / 100, wave = Math.cos(damped * t) + 0.1 * omega / damped * Math.sin(damped * t);
    return 3 / omega ** 2 * (1 - Math.exp(-0.1 * omega * t) * wave);
  });
  assertBelow(errorOverPeak(marched, exact), 1e-13);
});

Deno.test("a mode just above the step rate does not resonate with slow motion", () => {
  // Sampled at 1 kHz, an exact 1020 Hz mode would look like a 20 Hz one and grow without limit.
  const machine = defineModel({
    structures: [{ name: "s", modes: [{ hz: 1020, shape: { p: [1, 0] } }] }],
    probes: [{ name: "p", at: "s:p" }],
  });
  const simulation = createSimulation(machine, { rate: 1000, start: "rest" });
  let peak = 0;
  for (let n = 0; n < 2000; n++) {
    simulation.set({ "p.fx": Math.sin(2 * Math.PI * 20 * (n + 0.5) / 1000) });
    simulation.step();
    peak = Math.max(peak, simulation.read("p.x"));
  }
  // The true peak is the static one times 1.02, from the ringing that starting up leaves.
  assertRelative(peak, 1 / (2 * Math.PI * 1020) ** 2, 0.03);
});
