import assert from "node:assert/strict";
import { createSimulation, loadModel } from "../../mod.ts";
import { DRIVE_SCALE, MOTION_SIZE } from "../../src/elements/force_law.ts";
import { createLaw } from "../../src/elements/electrostatic.ts";
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/series.ts";
import { floquetMultipliers } from "../../src/steady/stability/floquet.ts";
import { assertBelow, assertRelative, errorOverPeak, refusal } from "../support/assert.ts";
import { differenced, lawOf } from "../support/laws.ts";
import { modesOf } from "../support/linear.ts";
import { edited, record } from "../support/machines.ts";
import { balanced, checked, TURN } from "../support/steady.ts";

const sample = await loadModel("tests/data/model-v1-electrostatic.toml");
const MASS = 1e-4, SPRING = MASS * (TURN * 100) ** 2, GAP = 50e-6;
const STRENGTH = 8.8541878128e-12 * 1.0006 * 400e-6 / 2;
/** The voltage that holds the plate at a share of the gap. */
const holding = (share) => Math.sqrt(SPRING * GAP ** 3 * share * (1 - share) ** 2 / STRENGTH);

function plate(voltage, alternating = 0, dampingRatio = 0.05) {
  return edited(sample, ({ elements: [element], structures }) => {
    [element.voltage, element.alternating.voltage] = [voltage, alternating];
    structures[0].modes[0].dampingRatio = dampingRatio;
  });
}

Deno.test("an electrostatic element's tangents are the slopes of its pull", () => {
  const law = lawOf({
    type: "electrostatic",
    directionDeg: 30,
    gap: 1e-4,
    area: 1e-2,
    voltage: 90,
  });
  const motion = [4e-5, 1e-5, 0.1, 0.2], response = law(motion);
  const gap = 1e-4 - 4e-5 * Math.sqrt(0.75) - 0.5e-5;
  assertRelative(response[1], 0.5 * 8.8541878e-14 * 90 ** 2 / (2 * gap ** 2), 1e-8);
  differenced(law, motion, [1e-9, 1]).forEach((slope, i) =>
    assertRelative(response[2 + i], slope, 1e-8) // (step / gap)^2, and round-off
  );
});

Deno.test("its series sums to its force, off rest and with the voltage alternating", () => {
  const law = createLaw(sample.elements[0]), monomials = new Monomials(1, 14);
  const line = (value, slope) => {
    const series = new Series(monomials);
    series.re.set([value, slope]);
    return series;
  };
  const [x, y, still] = [line(1e-6, 1e-6), line(-1e-5, -4e-6), line(0, 0)];
  const phase = [Math.cos, Math.sin].map((part) => line(0, 0.7 * part(2)));
  const [, fy] = law.series({ x, y, vx: still, vy: still, phase });
  const motion = new Float64Array(MOTION_SIZE), response = new Float64Array(14);
  motion.set([2e-6, -1.4e-5, 0, 0, 0, 0, 2, 0, 1]);
  motion[DRIVE_SCALE] = 0.7;
  law.evaluate(motion, response);
  assertRelative(fy.re.reduce((sum, term) => sum + term), response[1], 1e-12); // 15 * 0.1^15
});

Deno.test("a plate rests and rings as its steady voltage alone says", () => {
  const machine = plate(holding(0.2), 3, 0), [{ hz }] = modesOf(machine).modes;
  assertRelative(hz, 100 * Math.sqrt(1 - 2 * 0.2 / 0.8), 1e-9);
  assertRelative(createSimulation(machine, { nudge: false }).read("electrode.y"), -0.2 * GAP, 1e-9);
});

Deno.test("switched on at once, an undamped plate swings as far as its energy allows", () => {
  // k u^2 / 2 = strength V^2 (1 / (gap - u) - 1 / gap) at u = 0.4 gap.
  const voltage = Math.sqrt(SPRING * GAP ** 3 * 0.4 * 0.6 / 2 / STRENGTH);
  const simulation = createSimulation(plate(voltage, 0, 0), { start: "rest", rate: 2000 });
  const path = record(simulation, ["electrode.y"], 20000)["electrode.y"];
  assertRelative(Math.min(...path.slice(-4000)), -0.4 * GAP, 1e-6); // Some step is that near a peak.
});

Deno.test("a small alternating voltage drives it in the phase and at the scale of its load", () => {
  const machine = plate(holding(0.2), 1e-3), values = { "signal.scale": 2 };
  const [, cosine, sine] = balanced(machine, 50, { values }).series[1];
  // The voltage is a sine, and the pull is along -y.
  const force = -2 * STRENGTH * holding(0.2) * 2e-3 / (0.8 * GAP) ** 2;
  const [re, im] = [0.5 - 0.25, 2 * 0.05 * 0.5].map((part) => part * SPRING);
  assertRelative(sine, force * re / (re * re + im * im), 1e-5); // The cubic terms.
  assertRelative(cosine, -force * im / (re * re + im * im), 1e-5);
});

Deno.test("the march settles on the orbit that harmonic balance finds", () => {
  for (const values of [{}, { "signal.hz": 47, "signal.scale": 3 }]) {
    const { verdict, mismatch } = checked(sample, values);
    assert.equal(verdict, "synchronous");
    assertBelow(mismatch, 1e-3);
  }
});

Deno.test("the ramped march follows the same voltage as the held one", () => {
  const [held, ramp] = ["held", "ramp"].map((method) => {
    const simulation = createSimulation(sample, { method, rate: 5e4, nudge: false });
    simulation.set({ "signal.scale": 2 });
    return record(simulation, ["electrode.y"], 50, 20)["electrode.y"];
  });
  assertBelow(errorOverPeak(ramp, held), 2e-4); // Both are of second order: (2 pi / 500)^2.
});

Deno.test("its multipliers grow as fast as Mathieu's equation says", () => {
  // With no steady voltage, the stiffness is k (1 - depth - depth cos(2 angle)).
  const depth = 1e-3, machine = plate(0, Math.sqrt(depth * SPRING * GAP ** 3 / STRENGTH), 0);
  const [{ re, im }] = floquetMultipliers(balanced(machine, 100 * Math.sqrt(1 - depth)), 1e5);
  assertRelative(Math.log(Math.hypot(re, im)), TURN * depth / 4, 5 * depth); // The next order.
});

Deno.test("pull-in is reported, in equilibrium and in either march", () => {
  const over = plate(1.001 * holding(1 / 3));
  assert.throws(() => createSimulation(over), refusal('"electrode" pulls in', "voltage"));
  createSimulation(plate(0.999 * holding(1 / 3)));
  for (const machine of [over, plate(25), plate(200), plate(10, 15)]) {
    for (const options of [{ rate: 1000 }, { rate: 1e4 }, { rate: 1e5 }, { method: "ramp" }]) {
      const simulation = createSimulation(machine, { start: "rest", ...options });
      assert.throws(() => simulation.step(1e5), /element "electrode" pulled in/);
    }
  }
});

Deno.test("a load must be known, and must act on something", () => {
  const change = (edit) => () => edited(sample, edit);
  assert.throws(
    change(({ elements }) => elements[0].alternating.load = "signl"),
    refusal("alternating.load", '"signl"', '"signal"'),
  );
  assert.throws(
    change(({ elements }) => delete elements[0].alternating),
    refusal("forces", "give at least one force"),
  );
});
