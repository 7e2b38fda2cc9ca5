import assert from "node:assert/strict";
import { planContinuation } from "../../src/runs/branches/continuation.ts";
import { assertMentions, assertNear, assertRelative, refusal } from "../support/assert.ts";
import { demo, everything, onLinearBearings, unitBody } from "../support/machines.ts";
import { checked, continued, curve, marked, sweepOf, TURN } from "../support/steady.ts";

Deno.test("a linear curve is the closed form at every point, and its peak is marked", async () => {
  const points = await curve(unitBody([], { damping: 0.2 }), 0.5 / TURN, 2 / TURN);
  for (const { value, stable, channels } of points) {
    const w = TURN * value;
    assertRelative(channels["mass.x"].firstHarmonic, 1 / Math.hypot(1 - w * w, 0.2 * w), 1e-9);
    assert.equal(stable, true);
  }
  // A peak is flat, and its height is sampled to 2e-5.
  assertNear(TURN * marked(points, "peak")[0].value, Math.sqrt(1 - 0.2 ** 2 / 2), 1e-3);
});

Deno.test("a subcritical onset has an unstable branch that folds into a stable one", async () => {
  // Averaged over a cycle of size a, the damping is c - 3/4 a^2 + 5/8 a^4, times 0.02.
  const feed = { type: "polynomial", direction: "x", damping: [0, 0, -0.02, 0, 0.02] };
  const machine = unitBody([feed, { type: "linear", cyy: 0.5 }], { forces: [] });
  const { branches: [still, whirl], problems } = await continued(machine, 0.01, -0.005, {
    parameter: "e0.damping[0]",
    depth: 1,
  });
  assert.deepEqual([still.kind, whirl.kind, whirl.parent.mark, problems], [
    "stationary",
    "self-excited",
    "hopf",
    [],
  ]);
  // A modulus must pass 1 by 5e-5, which is 2e-5 in this damping. Averaging errs by about 0.02^2.
  assertNear(whirl.parent.value, 0, 3e-5);
  const [fold, ...others] = whirl.points.filter(({ mark }) => mark);
  assert.deepEqual([fold.mark, others], ["fold", []]);
  assertRelative(fold.value, 0.02 * 9 / 40, 1e-3);
  for (const { index, value, stable, channels } of whirl.points.filter(({ mark }) => !mark)) {
    const square = channels["mass.x"].firstHarmonic ** 2;
    assertNear(value, 0.02 * (0.75 * square - 0.625 * square ** 2), 1e-5);
    assert.equal(stable, index > fold.index, `point ${index}`);
  }
});

Deno.test("the doubled branch leaves where a multiplier passes -1, on any number of threads", async () => {
  const spring = { type: "polynomial", direction: "x", stiffness: [0, 0.3, 0.1] };
  const machine = unitBody([spring], { damping: 0.05 });
  const [one, two] = await Promise.all(
    [1, 2].map((workers) =>
      continued(machine, 1.7 / TURN, 2.4 / TURN, { points: 10, depth: 1, workers })
    ),
  );
  assert.deepEqual(one, two);
  const doubled = one.branches.filter(({ kind }) => kind === "subharmonic");
  assert.equal(doubled.length, 1);
  const [{ parent, rejoins, points }] = doubled;
  assert.deepEqual([parent.mark, rejoins.mark], ["period-doubling", "period-doubling"]);
  const hz = (parent.value + rejoins.value) / 2;
  const [point] = points.filter(({ stable }) => stable).sort((a, b) =>
    Math.abs(a.value - hz) - Math.abs(b.value - hz)
  );
  const { verdict, order, channels } = checked(machine, { "drive.hz": point.value }, {
    start: "rest",
  });
  assert.deepEqual([verdict, order], ["subharmonic", 0.5]);
  // Each has its harmonics to 0.1 %.
  assertRelative(point.channels["mass.x"].peakToPeak, channels["mass.x"].peakToPeak, 2e-3);
});

Deno.test("cross-coupling gives a torus point where it outweighs the damping", async () => {
  // The roots cross at sqrt(kxy * -kyx) = c w.
  const machine = unitBody([{ type: "linear", kyx: -0.1, kxy: 0.01 }], { w: 3.3, damping: 0.1 });
  const points = await curve(machine, 0.05, 0.2, { parameter: "e0.kxy" }),
    [torus] = marked(points, "torus");
  // A modulus must pass 1 by 5e-5.
  assertRelative(torus.value, 0.1, 2e-3);
  assert.ok(points.every(({ value, mark, stable }) => mark || stable === value < torus.value));
});

Deno.test("a branch that grows without limit ends with a warning", async () => {
  const { warnings, branches } = await continued(
    onLinearBearings({ kxx: 1e6, kyy: 1e6 }),
    600,
    1000,
    { stability: false },
  );
  assertMentions(warnings[0], "small motion");
  assert.equal(branches.length, 2);
});

Deno.test("what cannot be followed is refused, with the remedy", () => {
  const cases = [
    [sweepOf(everything, 3000, 4000), "two frequencies", "unbalanceScale=0"],
    [sweepOf(demo, -100, 4000), "standstill"],
    [sweepOf(demo, 0.01, 0.02, { parameter: "driveEnd.viscosty" }), '"driveEnd.viscosity"'],
    [sweepOf(demo, -0.01, 0.02, { parameter: "driveEnd.viscosity" }), "above 0"],
  ];
  for (const [sweep, ...words] of cases) {
    assert.throws(() => planContinuation(sweep, {}), refusal(...words));
  }
});

const lightlyDamped = (keys) =>
  unitBody([{ directionDeg: 0, clearance: 3, ...keys }], { damping: 0.04 });

Deno.test("a damped stop's curve turns the corner where contact begins, and its peak is a march's", async () => {
  const machine = lightlyDamped({ type: "stop", stiffness: 20, damping: 0.2 });
  const points = await curve(machine, 1 / TURN, 1.8 / TURN, {
    stability: false,
    channels: ["mass.x", "e0.fx"],
  });
  // The free motion just reaches the stop where (1 - w^2)^2 + (0.04 w)^2 = 1/9.
  const grazing = Math.sqrt(0.9992 + Math.sqrt(0.9992 ** 2 - 8 / 9));
  assertRelative(TURN * marked(points, "fold")[0].value, grazing, 1e-3);
  const peak = marked(points, "peak").at(-1);
  const { verdict, channels } = checked(machine, { "drive.hz": peak.value }, { orbit: peak.orbit });
  assert.equal(verdict, "synchronous");
  assertRelative(peak.channels["mass.x"].peakToPeak, channels["mass.x"].peakToPeak, 2e-3);
});

Deno.test("against a rigid wall each sweep keeps to its own orbit, and a march stays on either", async () => {
  const machine = lightlyDamped({ type: "rigidStop" });
  const { branches } = await continued(machine, 1.1 / TURN, 1.2 / TURN, { points: 5 });
  const [striking, free] = [branches[0].points.at(-1), branches[1].points[0]];
  assertRelative(free.channels["mass.x"].peakToPeak, 2 / Math.hypot(0.44, 0.048), 1e-3);
  assert.ok(striking.channels["mass.x"].max > 2.99);
  for (const { value, orbit, channels } of [striking, free]) {
    const result = checked(machine, { "drive.hz": value }, { orbit });
    assert.equal(result.verdict, "synchronous", result.reason);
    assertRelative(result.channels["mass.x"].peakToPeak, channels["mass.x"].peakToPeak, 0.02);
  }
});

Deno.test("a second branch is found beside a large static deflection, and no stable state is said aloud", async () => {
  const spring = { type: "polynomial", direction: "x", stiffness: [0, 0, 0.04] };
  const { branches } = await continued(unitBody([spring], { damping: 0.02 }), 0.15, 0.3, {
    values: { "mass.fy": 1e3 },
    stability: false,
    points: 5,
  });
  assert.equal(branches.length, 2);
  const { warnings } = await continued(unitBody([], { damping: -0.1 }), 0.3, 0.4, { points: 2 });
  assertMentions(warnings[0], "No stable state", "0.3 to 0.4");
});
