import assert from "node:assert/strict";
import { Matrix } from "ml-matrix";
import { createSimulation } from "../../mod.ts";
import { exactDuhamel } from "../../src/march/duhamel.ts";
import { assertBelow, assertRelative, errorOverPeak, refusal } from "../support/assert.ts";
import {
  csvColumns,
  everything,
  onLinearBearings,
  oscillator,
  record,
  twoDisk,
} from "../support/machines.ts";

Deno.test("a mode's response to a ramp is the mean of its response to a step", () => {
  for (const [omega, zeta] of [[0, 0], [300, 0.1], [3e4, 0], [3e4, 1], [2e4, 3], [10, 1e4]]) {
    let mean = 0;
    for (let n = 0.5; n < 4000; n++) mean += exactDuhamel(omega, zeta, 1e-4 * n / 4000).held / 4000;
    // The midpoint rule's error.
    assertRelative(exactDuhamel(omega, zeta, 1e-4).ramp, mean, 1e-6, `${omega}, ${zeta}`);
  }
});

Deno.test("the ramped force meets Radau's transient, more closely as its tolerance falls", async () => {
  const reference = csvColumns(await Deno.readTextFile("tests/data/two-disk-from-rest.csv"));
  const names = ["left.x", "right.y", "disk.x"];
  const errors = [1e-8, undefined, 1e-12].map((tolerance) => {
    const simulation = createSimulation(twoDisk, {
      method: "ramp",
      tolerance,
      rate: 1000,
      start: "rest",
    });
    const series = record(simulation, names, 100);
    return Math.max(
      ...names.map((name) => errorOverPeak(series[name], reference[name].slice(0, 101))),
    );
  });
  console.log(`errors at 1e-8, 1e-10 and 1e-12 m: ${errors.map((e) => e.toExponential(1))}`);
  // The step goes as the third or fourth root of the tolerance, and the error as its square.
  assert.ok(errors[1] < errors[0] / 5 && errors[2] < errors[1] / 5);
  assertBelow(errors[1], 1e-4);
});

Deno.test("ramped and held forces agree on two spools, through changes of speed and force", () => {
  const [ramp, held] = ["ramp", "held"].map((method) => {
    const simulation = createSimulation(everything, { method, rate: 40_000 });
    const names = (unit) => simulation.channels.filter((c) => c.unit === unit).map((c) => c.name);
    // Forces are compared before the jumps, which strike modes that the held step cannot resolve.
    const forces = record(simulation, names("N"), 50, 4);
    simulation.set({ "high.rpm": 5000, "low.rpm": 3000, [simulation.inputs[2].name]: 200 });
    return { ...forces, ...record(simulation, names("m"), 100, 8) };
  });
  // Both are second order. The sudden unbalance shows the high modes in forces more than in motion.
  for (const name in held) {
    assertBelow(errorOverPeak(ramp[name], held[name]), /\.f[xy]$/.test(name) ? 0.02 : 2e-3, name);
  }
});

Deno.test("on bearings where a fixed ramped step would grow without limit, the steps shorten", () => {
  const machine = onLinearBearings({ kxx: 1e9, kyy: 1e9 });
  const ramp = createSimulation(machine, { method: "ramp", start: "rest" });
  const held = createSimulation(machine, { rate: 100_000, start: "rest" });
  const [a, b] = [ramp, held].map((each) =>
    record(each, ["disk.y"], 50, each.rate / 1000)["disk.y"]
  );
  assertBelow(errorOverPeak(a, b), 1e-4);
  assert.ok(ramp.splitSteps > 400);
});

Deno.test("both steps follow the matrix exponential on Holl's stability case", () => {
  const [k, c] = [[[1, -1], [-1, 4]], [[0.2, 0.4], [-0.4, 0.3]]];
  const keys = (letter, [[xx, xy], [yx, yy]]) =>
    Object.fromEntries(Object.entries({ xx, xy, yx, yy }).map(([key, v]) => [letter + key, v]));
  const machine = oscillator(0, 0, [{
    name: "all",
    type: "linear",
    ...keys("k", k),
    ...keys("c", c),
  }]);
  // The state is x, y, their rates, and a steady unit force along x.
  const system = new Matrix([
    [0, 0, 1, 0, 0],
    [0, 0, 0, 1, 0],
    ...[0, 1].map((i) => [...k[i], ...c[i], i - 1].map((entry) => -entry)),
    [0, 0, 0, 0, 0],
  ]);
  const second = Matrix.eye(5);
  for (let n = 1, term = Matrix.eye(5); n < 30; n++) second.add(term = term.mmul(system).div(n));
  let state = Matrix.columnVector([0, 0, 0, 0, 1]);
  const expected = Array.from(
    { length: 31 },
    () => [state.get(1, 0), state = second.mmul(state)][0],
  );
  const error = (options) => {
    const simulation = createSimulation(machine, { start: "rest", ...options });
    simulation.set({ "mass.fx": 1 });
    return errorOverPeak(record(simulation, ["mass.y"], 30, options.rate)["mass.y"], expected);
  };
  assertRelative(error({ rate: 20 }) / error({ rate: 40 }), 4, 0.02, "the held force's order");
  assertBelow(error({ rate: 40 }), 1e-3);
  assertBelow(error({ rate: 1, method: "ramp", tolerance: 1e-9 }), 1e-3);
  // At a third of the shorter period a step is inaccurate, but as stable as the system is.
  assertBelow(error({ rate: 1 }), 0.7);
});

Deno.test("an option of the other method is refused", () => {
  assert.throws(
    () => createSimulation(twoDisk, { tolerance: 1e-9 }),
    refusal("tolerance", '"held"'),
  );
  assert.throws(
    () => createSimulation(twoDisk, { method: "ramp", numericalDamping: 0.1 }),
    refusal("numericalDamping"),
  );
  assert.throws(() => createSimulation(twoDisk, { method: "rump" }), refusal('"ramp"'));
});
