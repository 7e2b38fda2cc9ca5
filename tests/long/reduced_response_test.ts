import assert from "node:assert/strict";
import { findRoot } from "../../src/numerics/root.ts";
import { responseOf } from "../../src/reduce/backbone/response.ts";
import { assertBelow, assertMentions, assertRelative, refusal } from "../support/assert.ts";
import { edited } from "../support/machines.ts";
import { backbone, reduced } from "../support/manifolds.ts";
import { marked, published, TURN } from "../support/steady.ts";

const duffing = await published("cardona-duffing");

/** x'' + 0.02 x' + x + cubic x^3 + further dampers = force cos(w t) */
function driven(force, cubic = 0.04, damping = []) {
  return edited(duffing, (data) => {
    data.loads[0].forces[0].fx = force;
    Object.assign(data.elements[0], { stiffness: [0, 0, cubic], damping });
  });
}

function curvesOf(machine, range, options = {}) {
  const model = reduced(machine, { range, ...options });
  return responseOf(model, { speed: TURN, scale: 1, outputs: [0], points: 20 }).curves;
}

Deno.test("responseOf() gives a linear oscillator's response to round-off and interpolation", () => {
  const [curve, ...others] = curvesOf(driven(1, 0), [0.1, 0.25]);
  assert.deepEqual([others, curve[0].value, curve.at(-1).value], [[], 0.1, 0.25]);
  for (const { value, extremes: [{ max }], stable } of curve) {
    const w = TURN * value;
    // Five nodes hold the smooth part, which is a fifth of the whole at the ends, to 1e-3.
    assertRelative(max, 1 / Math.hypot(1 - w * w, 0.02 * w), 3e-4, "amplitude");
    assert.ok(stable);
  }
});

Deno.test("responseOf() is unstable between its two folds, and only there", () => {
  const [curve] = curvesOf(driven(0.04), [0.14, 0.19]);
  const [first, second] = curve.flatMap(({ mark }, i) => mark === "fold" ? i : []);
  curve.forEach(({ mark, stable }, i) => mark || assert.equal(stable, i < first || i > second));
});

Deno.test("responseOf() finds a loop that is joined to nothing", () => {
  // The damping 0.02 - 0.0396 a^2 + 0.02 a^4 nearly vanishes at an amplitude of 1.
  const machine = driven(0.0015, 0, [0, 0, -0.0528, 0, 0.032]);
  const curves = curvesOf(machine, [0.158, 0.1603]);
  const loop = curves.find((curve) => marked(curve, "fold").length > 0);
  assert.deepEqual([curves.length, marked(loop, "fold").length], [2, 2]);
  const excess = (a) => a * (0.02 - 0.0396 * a * a + 0.02 * a ** 4) - 0.0015;
  const top = findRoot(excess, [1, 1.3], [1, 1.3].map(excess), 1e-12);
  // By the balance of work over a cycle, to the error of a trusted amplitude.
  assertRelative(marked(loop, "peak")[0].extremes[0].max, top, 0.01, "peak");
});

Deno.test("responseOf() follows the resonance that acts, and doubts the points near another", () => {
  const model = reduced(driven(0.3), { range: [0.045, 0.085], order: 5 });
  const [usual, other] = [undefined, [2]]
    .map((ratios) =>
      responseOf(model, { speed: TURN, scale: 1, outputs: [0], points: 80, ratios })
    );
  assert.deepEqual([usual.ratios, usual.curves.flat().some(({ doubt }) => doubt)], [[3], false]);
  const doubtAt = (hz) => other.curves[0].find(({ value }) => value >= hz).doubt;
  assert.deepEqual([1 / 3 / TURN, 0.085].map(doubtAt), ["resonance", null]);
});

Deno.test("an instability that the chosen resonance or the masters cannot show is not passed off", async () => {
  // Through x^2, a forced motion at twice its frequency pumps the mode.
  const pumped = edited(driven(0.3), (data) => data.elements[0].stiffness = [0, 0.5, 0.5]);
  const model = reduced(pumped, { range: [0.29, 0.35], order: 5 });
  const [locked, blind] = [[1 / 2], [1]].map((ratios) =>
    responseOf(model, { speed: TURN, scale: 1, outputs: [0], points: 40, ratios }).curves[0]
  );
  const [low, high] = marked(locked, "period-doubling").map(({ value }) => value);
  const inside = blind.filter(({ value }) => value > low && value < high);
  assert.ok(inside.length > 0 && inside.every(({ doubt }) => doubt === "resonance"));
  assert.equal(blind[0].doubt, null);

  // Here it pumps a slave, which is not driven at all.
  const beside = edited(driven(0.01), (data) => {
    Object.assign(data.structures[0], {
      mass: [[1, 0], [0, 1]],
      stiffness: [[1, 0], [0, 0.25]],
      damping: [[0.05, 0], [0, 0.005]],
      points: { mass: { x: 0, y: 1 } },
    });
    data.elements[0].energy = [{ x: 1, y: 2, coefficient: 0.1 }];
  });
  const { warnings, response } = await backbone(beside, {
    modes: [2],
    range: [0.15, 0.17],
    points: 12,
  });
  assertMentions(warnings.join(), "Mode 1", "may make it grow", "--modes 1,2");
  for (const { value, amplitude, trusted } of response.curves.flat()) {
    // Mathieu's equation, y'' + 0.005 y' + (0.25 + 0.2 x) y = 0, grows beyond this.
    const edge = Math.hypot(0.0025, 0.5 - Math.PI * value) / 0.1;
    assert.ok(!trusted || amplitude < edge, `trusted at ${value} Hz`);
  }

  // A swing at three times the drive is not watched for, but harmonic balance sees what it does.
  const third = edited(beside, (data) => {
    data.structures[0].stiffness[1][1] = 2.25;
    data.elements[0].energy = [{ x: 3, y: 2, coefficient: 10 }];
  });
  const checked = await backbone(third, { modes: [1], range: [0.155, 0.163], points: 40 });
  assertMentions(checked.warnings.join(), "The whole machine is unstable at");
});

Deno.test("a drive that the terms cannot hold is not trusted because a larger free motion would be", async () => {
  const machine = edited(driven(0.12), (data) => {
    data.structures[0].damping = [[0.04]];
    data.elements[0].stiffness = [0, 0.3, 1];
  });
  const range = [0.55 / TURN, 0.6 / TURN];
  const { response } = await backbone(machine, { range, forcingOrder: 2, points: 6 });
  assert.deepEqual(response.curves.flat().filter(({ trusted }) => trusted), []);
  assertBelow((await backbone(machine, { range, points: 6 })).response.mismatch, 0.01);
});

Deno.test("analyseBackbone() lies on harmonic balance, free and forced", async () => {
  const undamped = edited(driven(0.04), (data) => data.structures[0].damping = [[0]]);
  const free = await backbone(undamped, { amplitude: 2 });
  assertRelative(free.points.at(-1).amplitude, 2, 1e-9, "the last amplitude");
  assertBelow(free.mismatch, 2e-3, "the trusted error in frequency");
  const { response, balance } = await backbone(driven(0.04), { range: [0.14, 0.19] });
  assertBelow(response.mismatch, 0.01, "the trusted error in amplitude");
  assert.equal(balance, null);
});

Deno.test("analyseBackbone() says where it stops, and refuses what it cannot show", async () => {
  const { warnings, points } = await backbone(duffing, { amplitude: 50 });
  assertMentions(warnings.join(), "ends short of 50 m");
  assert.deepEqual([points[1].trusted, points.at(-1).trusted], [true, false]);
  const cases = [
    [duffing, { channel: "spring.y" }, ['"spring.y" is not a displacement that mode 1 moves']],
    [duffing, { channel: "sprung.x" }, ['"spring.x"']],
    [duffing, { method: "geodesic", range: [1, 2] }, ["--from", "--method manifold"]],
    [await published("oil-whirl-onset"), { range: [7000, 7100], order: 1 }, ["nothing drives"]],
  ];
  for (const [machine, options, parts] of cases) {
    await assert.rejects(backbone(machine, options), refusal(...parts));
  }
});
