import assert from "node:assert/strict";
import * as fc from "fast-check";
import { createSimulation } from "../../mod.ts";
import { hertzStiffness } from "../../src/contact/hertz.ts";
import { ballStiffness } from "../../src/elements/rolling.ts";
import { amplitudeSpectrum, strongestFrequency } from "../../src/signal/spectrum.ts";
import {
  assertBelow,
  assertMentions,
  assertNear,
  assertRelative,
  errorOverPeak,
  refusal,
} from "../support/assert.ts";
import { between, differenced, holding, lawOf, motions, underLoad } from "../support/laws.ts";
import { edited, everything, record, twoDisk } from "../support/machines.ts";

const rub = { type: "rub", radialClearance: 3e-5, stiffness: 1e8, diameter: 0.1 };
const balls = { type: "rolling", balls: 9, ballDiameter: "7.94 mm", pitchDiameter: "39.04 mm" };
const wall = {
  type: "journal",
  film: "short",
  diameter: 0.1,
  length: 0.03,
  radialClearance: 1e-4,
  viscosity: 1e-12,
  roughness: 2.5e-5,
};

/** The slots of a motion for a step of 100 us from one point to another. */
const step = ([x0, y0], [x1, y1], spin = 0, lead = 0.5) => [
  ...[x0 + lead * (x1 - x0), y0 + lead * (y1 - y0), (x1 - x0) / 1e-4, (y1 - y0) / 1e-4],
  ...[spin, 0, 0.3, 0, 1, 1e-4, lead],
];
const points = motions(0.97).map((motion) => motion.slice(0, 2));

Deno.test("a rub pushes back, never pulls, and drags against the sliding of the surface", () => {
  const force = (motion) => lawOf({ ...rub, damping: 1e4, friction: 0.2 })(motion).slice(0, 2);
  assert.deepEqual(force([2e-5, 2e-5, 1, 1, 100]), [0, 0]);
  assert.deepEqual(force([4e-5, 0, -0.2, 0, 100]), [0, 0]);
  // 10 um deep and closing at 0.05 m/s. The surface moves at 5 m/s, unless whirl or the outer
  // body's own spin overtakes it. Creep takes (1e-3 / slip)^2 / 2 off the friction.
  const cases = [[0, 100, 0, -1], [0, -100, 0, 1], [-6, 100, 0, 1], [-5, 100, 0, 0], [
    0,
    100,
    130,
    1,
  ]];
  for (const [whirl, spin, outerSpin, sense] of cases) {
    assertBelow(
      errorOverPeak(force([4e-5, 0, 0.05, whirl, spin, outerSpin]), [-1500, 300 * sense]),
      1e-6,
    );
  }
});

Deno.test("over a step, a contact's force does the work of its force at each instant", async () => {
  for (const keys of [rub, { ...balls, radialClearance: 2e-5 }, { ...wall, wallFriction: 0 }]) {
    const law = lawOf(keys);
    await fc.assert(
      fc.property(points, points, (from, to) => {
        const [dx, dy] = [to[0] - from[0], to[1] - from[1]], [fx, fy] = law(step(from, to));
        let work = 0, gross = 1e-9;
        for (let way = 0.5 / 4000; way < 1; way += 1 / 4000) {
          const [fx, fy] = law([from[0] + way * dx, from[1] + way * dy, 0, 0, 0, 0, 0.3, 0, 1]);
          work += (fx * dx + fy * dy) / 4000;
          gross += Math.abs(fx * dx + fy * dy) / 4000;
        }
        // The midpoint rule's error, which for a contact that barely closes is in its kink.
        assertNear(fx * dx + fy * dy, work, 1e-4 * gross + 1e-7, keys.type);
      }),
      { seed: 8, numRuns: 40 },
    );
  }
});

Deno.test("a contact's tangents are the derivatives of its force, at an instant and over a step", async () => {
  for (const keys of [{ ...rub, damping: 300, friction: 0.3 }, balls, wall]) {
    const law = lawOf(keys),
      near = (given, found) => {
        // Central differences lose digits at a ball that barely touches.
        if (found.some(Boolean)) assertBelow(errorOverPeak(given, found), 1e-3, keys.type);
      };
    await fc.assert(
      fc.property(motions(0.97), points, between(0.5, 0.7), ([x, y, vx, vy, fast], to, lead) => {
        const spin = fast / 3000, motion = [x, y, vx, vy, spin];
        const scaled = (tangents) => tangents.map((value, i) => i < 4 ? value : 100 * value);
        near(scaled(law(motion).slice(2)), scaled(differenced(law, motion, [1e-11, 1e-8])));
        const over = (end) => law(step([x, y], end, spin, lead)), response = over(to);
        const byEnd = [0, 1, 2, 3].map((i) => lead * response[2 + i] + response[6 + i] / 1e-4);
        near(byEnd, differenced((end) => over(end), [...to, 0, 0], [1e-12, 1]).slice(0, 4));
      }),
      { seed: 9, numRuns: 100 },
    );
  }
});

Deno.test("Hertz's stiffness is the sphere's closed form, and the half-space's for an ellipse", () => {
  assertRelative(hertzStiffness([200, 200], 1e11), 4 / 3 * 1e11 * Math.sqrt(0.005), 1e-9);
  // A unit load spread as an ellipsoid over semi-axes a and b sinks the middle by `depth`, and bends
  // the surface by the curvatures. These are Boussinesq's integrals, with w = b^2 tan^2 t.
  for (const [a, b] of [[2e-4, 1e-4], [1.5e-3, 1e-4]]) {
    let depth = 0;
    const curvatures = [0, 0], dt = Math.PI / 2 / 4000;
    for (let t = dt / 2; t < Math.PI / 2; t += dt) {
      const w = (b * Math.tan(t)) ** 2,
        part = 3 / (2 * Math.PI * 1e11) * dt / Math.cos(t) / Math.sqrt(a * a + w);
      depth += part;
      [a, b].forEach((axis, i) => curvatures[i] += 2 * part / (axis * axis + w));
    }
    assertRelative(hertzStiffness(curvatures, 1e11), depth ** -1.5, 1e-6);
  }
});

Deno.test("a ball bearing shares its load as Stribeck found, and deflects as Palmgren's rule says", () => {
  const { y, stiffness } = underLoad(balls, 1000, 0), [def] = holding(balls).elements;
  // The constant 4.37 has three digits.
  assertRelative(ballStiffness(def) * (-y) ** 1.5, 4.37 * 1000 / 9, 1e-3);
  assertRelative(stiffness[1][1], 1.5 * 1000 / -y, 1e-7);
  // In mm and N, 4.36e-4 Q^(2/3) / D^(1/3): a rule of thumb for usual grooves.
  assertRelative(-1e3 * y, 4.36e-4 * (4370 / 9) ** (2 / 3) / 7.94 ** (1 / 3), 0.1);
  const loose = underLoad({ ...balls, radialClearance: "20 um" }, 1000, 0);
  assert.ok(loose.y < y - 2e-5 && loose.y > 1.5 * y - 2e-5, "fewer balls carry the load");
  assert.throws(
    () => holding({ ...balls, ballDiameter: 8 }),
    refusal("ballDiameter", "do not fit"),
  );
});

Deno.test("a balanced rotor on ball bearings vibrates at the outer race's ball-pass frequency", () => {
  const machine = edited(twoDisk, (data) => {
    data.rotors[0].unbalances = [];
    data.elements = data.elements.flatMap(({ name, at }) => [
      { name, at, ...balls, radialClearance: 5e-6 },
      { name: `${name}Grease`, at, type: "linear", cxx: 2e4, cyy: 2e4 },
    ]);
  });
  const simulation = createSimulation(machine, { rpm: 900 });
  simulation.step(5000);
  const series = Float64Array.from(record(simulation, ["left.x"], 16_383)["left.x"]);
  // Within one line of the spectrum.
  assertNear(
    strongestFrequency(amplitudeSpectrum(series, 10_000)),
    9 * 15 / 2 * (1 - 7.94 / 39.04),
    0.6,
  );
});

Deno.test("a rub written with its stator inside its rotor gives a warning", () => {
  const machine = edited(
    everything,
    (data) =>
      data.elements.push({
        name: "seal",
        ...rub,
        radialClearance: 1e-3,
        at: "casing:rear",
        against: "low:1",
      }),
  );
  assertMentions(createSimulation(machine).warnings.join(), '"seal"', "swap");
});
