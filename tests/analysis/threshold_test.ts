// A rigid rotor of mass m on two like bearings bounces at w = sqrt(2 k / m). With a cross-coupled
// stiffness q = kxy = -kyx, that mode is unstable exactly where q > c w.
import assert from "node:assert/strict";
import { defineModel } from "../../mod.ts";
import { speedRange } from "../../src/analysis/speed_range.ts";
import { findThreshold } from "../../src/analysis/threshold.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { findRoot } from "../../src/numerics/root.ts";
import { assertMentions, assertRelative } from "../support/assert.ts";

const MASS = 8000 * Math.PI * 0.05 ** 2 * 0.4, K = 1e6, C = 100, BOUNCE = Math.sqrt(2 * K / MASS);
/** A threshold is found to 1e-5, and the shaft is rigid to 1e-6. */
const CLOSE = 2e-5;

function rigid({ k = K, c = C, q = 0, ...more }, rotors = [{ name: "main", rpm: 3000 }]) {
  const shaft = [{ count: 1, length: 0.4, outerDiameter: 0.1, material: "rigid" }];
  const kyx = Array.isArray(q) ? q.map((each) => -each) : -q;
  const bearing = { type: "linear", kxx: k, kyy: k, cxx: c, cyy: c, kxy: q, kyx, ...more };
  const { name } = rotors.at(-1), plain = { type: "linear", kxx: K, kyy: K, cxx: C, cyy: C };
  return defineModel({
    materials: { rigid: { density: 8000, youngsModulus: 2e15, poissonRatio: 0.3 } },
    rotors: rotors.map((rotor) => ({ ...rotor, shaft })),
    elements: rotors.flatMap((rotor) =>
      [0, 1].map((node) => (
        {
          name: rotor.name + node,
          at: `${rotor.name}:${node}`,
          ...rotor.name === name ? bearing : plain,
        }
      ))
    ),
  });
}

function thresholdOf(machine, from, to, points = 5) {
  return findThreshold(machine, speedRange(machine, initialInputs(machine), { from, to, points }))
    .threshold;
}

/** Its threshold is at 4,000 rpm. */
const RISING = { rpm: [0, 10_000], q: [0, 2.5 * C * BOUNCE] };

Deno.test("findThreshold() meets the closed form, in either sense and on a second spool", () => {
  const spools = [{ name: "low", rpm: 3000 }, { name: "high", rpm: 4800 }];
  for (
    const [machine, to, rpm] of [[rigid(RISING), 9000, 4000], [rigid(RISING), -9000, -4000], [
      rigid(RISING, spools),
      6000,
      2500,
    ]]
  ) {
    const found = thresholdOf(machine, 0, to);
    assertRelative(found.onsetRpm, rpm, CLOSE);
    assertRelative(found.order, BOUNCE * 30 / Math.PI / Math.abs(rpm), CLOSE);
    assert.deepEqual([found.outcome, found.whirl], ["onset", "forward"]);
  }
});

Deno.test("findThreshold() tells a stable range from one that is unstable already", () => {
  const [stable, unstable] = [[0, 3000], [5000, 9000]].map((ends) =>
    thresholdOf(rigid(RISING), ...ends)
  );
  assert.deepEqual([stable.outcome, stable.onsetRpm, stable.leastDamped.rpm], [
    "stable",
    null,
    3000,
  ]);
  // A quarter of the damping is left; the formula is for light damping, here 1.4 % of critical.
  assertRelative(stable.leastDamped.logDecrement, 2 * Math.PI * C / 4 / MASS / BOUNCE, 1e-3);
  assert.deepEqual([unstable.outcome, unstable.onsetRpm], ["unstable", null]);
  const atOnce = thresholdOf(rigid({ ...RISING, c: 0 }), 0, 3000);
  assert.deepEqual([atOnce.outcome, atOnce.onsetRpm], ["unstable", null]);
});

Deno.test("findThreshold() does not take undamped modes for unstable ones", () => {
  const { outcome, leastDamped } = thresholdOf(rigid({ c: 0 }), 0, 9000);
  assert.deepEqual([outcome, leastDamped.logDecrement], ["stable", 0]);
});

Deno.test("findThreshold() finds a band between its speeds, and the stability that returns", () => {
  // c w is convex in the speed, and q is a line just above its tangent at 4,300 rpm.
  const limit = (rpm) => C * (1 + rpm / 2500) * BOUNCE * Math.sqrt(1 + rpm / 2500);
  const q = (rpm) => limit(4300) * (1.0001 + 1.5 * (rpm - 4300) / 6800);
  const machine = rigid({ rpm: [0, 10_000], k: [K, 5 * K], c: [C, 5 * C], q: [q(0), q(10_000)] });
  const excess = (rpm) => q(rpm) - limit(rpm),
    { unstable, onsetRpm } = thresholdOf(machine, 0, 10_000);
  const [from, to] = [[4000, 4300], [4300, 4600]].map((ends) =>
    findRoot(excess, ends, ends.map(excess), 1e-6)
  );
  assert.equal(unstable.length, 1);
  // At so shallow a crossing, the shaft's slight flexibility counts for 300 times as much.
  assertRelative(onsetRpm, from, 1e-3);
  assertRelative(unstable[0].to, to, 1e-3);
  const spike = rigid({ rpm: [0, 3090, 3100, 3110, 10_000], q: [0, 0, 2 * C * BOUNCE, 0, 0] });
  assertRelative(thresholdOf(spike, 0, 10_000).onsetRpm, 3095, 1e-3);
});

Deno.test("findThreshold() finds a real root's crossing", () => {
  const found = thresholdOf(rigid({ rpm: [0, 10_000], kxx: [K, -1.5 * K] }), 0, 9000);
  assertRelative(found.onsetRpm, 4000, CLOSE);
  assert.deepEqual([found.instability, found.hz, found.order], ["divergence", 0, 0]);
});

Deno.test("findThreshold() names a second mode that crosses at nearly the same speed", () => {
  const pair = rigid(RISING, [{ name: "a", rpm: 3000 }, { name: "b", rpm: 3000 }]);
  const elements = pair.elements.map(({ name, at }, i) => (
    { ...pair.elements[2], name, at, ...i < 2 && { cxx: 1.01 * C, cyy: 1.01 * C } }
  ));
  const found = thresholdOf(defineModel({ ...pair, elements }), 0, 6000);
  assertRelative(found.onsetRpm, 4000, CLOSE);
  assertMentions(found.warnings.join(), "all grow by 4080");
});

Deno.test("findThreshold() does not call speeds with no equilibrium stable", () => {
  // A softening spring carries a load of up to (2 / 3) k sqrt(k / (3 a)), and k falls with speed.
  const base = rigid({ rpm: [0, 10_000], kyy: [K, 0] }), load = MASS * base.gravity / 2;
  const a = 4 * (0.4 * K) ** 3 / (27 * load ** 2);
  const springs = [0, 1].map((node) => (
    {
      name: `soft${node}`,
      type: "polynomial",
      at: `main:${node}`,
      direction: "y",
      stiffness: [0, 0, -a],
    }
  ));
  const found = thresholdOf(
    defineModel({ ...base, elements: [...base.elements, ...springs] }),
    0,
    9000,
  );
  assert.deepEqual([found.outcome, found.onsetRpm], ["unresolved", null]);
  assertRelative(found.unsolved[0].from, 6000, 0.01);
});
