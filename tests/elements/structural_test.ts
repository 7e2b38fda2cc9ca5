// Polynomials, tables, loops, Bouc-Wen, friction and stops.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { createSimulation } from "../../mod.ts";
import { maxAbs } from "../../src/numerics/vectors.ts";
import {
  assertBelow,
  assertMentions,
  assertNear,
  assertRelative,
  errorOverPeak,
  refusal,
} from "../support/assert.ts";
import { between, differenced, lawOf } from "../support/laws.ts";
import { record, unitBody } from "../support/machines.ts";

const cubic = { type: "polynomial", direction: "radial", stiffness: [0, 0, 2] };
const coupled = {
  type: "polynomial",
  energy: [{ x: 2, y: 2, coefficient: 1 }, { x: 0, y: 6, coefficient: 0.3 }],
};
const table = {
  type: "table",
  direction: "x",
  versus: "displacement",
  corners: true,
  points: [[-1, -3], [0, 0], [0.5, 0.2], [1, 4]],
};
const loop = {
  type: "loop",
  direction: "x",
  corners: true,
  loading: [[-1, -1], [-0.5, 0], [1, 1]],
  unloading: [[-1, -1], [0.5, 0], [1, 1]],
};
const stop = { type: "stop", directionDeg: 30, clearance: 0.4, stiffness: 1e4 };

/** From rest, under a steady force. */
function pushed(elements, [fx, fy], steps, { rate = 100, ...body } = {}) {
  const simulation = createSimulation(unitBody(elements, { forces: [], ...body }), {
    rate,
    start: "rest",
  });
  simulation.set({ "mass.fx": fx, "mass.fy": fy });
  return record(simulation, ["mass.x", "mass.y", "e0.fx"], steps);
}

/** The element's resisting force and displacement, as a massive body carries it round a cycle of size 1. */
function cycled(keys) {
  const machine = unitBody([keys], {
    stiffness: 1e8,
    damping: 2e4,
    forces: [{ fx: 1e8, phaseDeg: -90 }],
  });
  const rate = 4000 / (2 * Math.PI),
    simulation = createSimulation(machine, { rate, start: "rest" });
  simulation.step(12_000);
  const { "e0.x": x, "e0.fx": fx } = record(simulation, ["e0.x", "e0.fx"], 4000);
  const loss = fx.reduce((sum, f, n) => n > 0 ? sum - f * (x[n] - x[n - 1]) : 0, 0);
  return { peak: maxAbs(fx), loss };
}

Deno.test("curves give their forces, and go on straight beyond a table", () => {
  const along = {
    type: "polynomial",
    direction: "y",
    stiffness: [1, 2, 3],
    damping: [4, 0, 5],
    drag: 6,
  };
  assert.deepEqual(lawOf(along)([9, -2, 9, -1]).slice(0, 2), [0, 2 - 8 + 24 + 4 + 5 + 6]);
  const varying = { type: "polynomial", direction: "y", varyingDamping: [1, 3] };
  assert.deepEqual(lawOf(varying)([9, -2, 9, -1]).slice(0, 2), [0, -2 + 12]);
  assert.throws(() => unitBody([{ ...varying, direction: "radial" }]), /must be "x" or "y"/);
  assertBelow(errorOverPeak(lawOf(cubic)([3, 4]).slice(0, 2), [-150, -200]), 1e-15);
  [[0.25, -0.1], [2, -11.6], [-2, 6]].forEach(([x, fx]) =>
    assertNear(lawOf(table)([x])[0], fx, 1e-14)
  );
});

Deno.test("their tangents are the derivatives of their forces", async () => {
  const radial = {
    ...table,
    direction: "radial",
    versus: "velocity",
    points: table.points.slice(1),
  };
  const damped = { ...cubic, damping: [1, 2], drag: 3 };
  const varying = { type: "polynomial", direction: "y", varyingDamping: [1, -2, 3] };
  const laws = [damped, varying, coupled, table, radial, { ...stop, damping: 30 }].map((keys) =>
    lawOf(keys)
  );
  await fc.assert(
    fc.property(fc.array(between(-1.13, 1.27), { minLength: 4, maxLength: 4 }), (motion) => {
      for (const law of laws) {
        const slopes = differenced(law, motion, [1e-7, 1e-7]);
        // Central differences give about eight digits.
        law(motion).slice(2).forEach((value, i) =>
          assertNear(value, slopes[i], 1e-6 * (1 + maxAbs(slopes)))
        );
      }
    }),
    { seed: 4 },
  );
});

Deno.test("springs keep energy at a coarse step, so a body always swings back to where it began", () => {
  const wall = { ...stop, directionDeg: 0 };
  const sixth = { type: "polynomial", energy: [{ x: 6, y: 0, coefficient: 1 }] };
  for (const keys of [cubic, sixth, table, wall]) {
    const late = pushed([keys], [2, 0], 30_000, { rate: 10 })["mass.x"].slice(25_000);
    // It never passes 0, and among 5,000 samples one falls very near the turn.
    const nearest = Math.min(...late);
    assert.ok(nearest > -1e-6 && nearest < 1e-4, `${keys.type} came back to ${nearest}`);
  }
});

Deno.test("a loop and a slider lose the area of their hysteresis in a cycle", () => {
  const slider = { type: "slider", direction: "x", stiffness: 4, friction: 0.5, normalLoad: 2 };
  // The loop is a parallelogram. The steps cut its corners by about (2 pi / 4000)^2.
  assertRelative(cycled(loop).loss, 1, 1e-4);
  assertRelative(cycled(slider).loss, 4 * 1 * (1 - 1 / 4), 1e-4);
  assertRelative(cycled(slider).peak, 1, 1e-12);
});

Deno.test("Bouc-Wen loads along its closed forms", () => {
  const boucWen = { type: "boucWen", direction: "x", stiffness: 3, beta: 2, gamma: 1 };
  const forms = [[1, (x) => 1 - Math.exp(-3 * x)], [2, (x) => Math.tanh(3 * x)]];
  for (const [exponent, form] of forms) {
    const { "mass.x": x, "e0.fx": fx } = pushed([{ ...boucWen, exponent }], [5, 0], 900, {
      rate: 1000,
    });
    const expected = x.slice(1).map((at, n) => -form((at + x[n]) / 2));
    // A step's force is its mean, which is the middle value to second order.
    assertBelow(errorOverPeak(fx.slice(1), expected), 1e-5);
  }
});

Deno.test("Coulomb friction takes equal steps off each swing, and then holds without creeping", () => {
  const coulomb = { type: "coulomb", direction: "plane", friction: 0.15, normalLoad: 1 };
  const { "mass.x": x, "mass.y": y } = pushed([coulomb], [0.6, 0.8], 30_000, { rate: 1000 });
  // About the loaded position, swings of 1, 0.7, 0.4 and 0.1, along the load.
  [1.7, 0.6, 1.1].forEach((end, i) =>
    assertNear(x[Math.round(1000 * Math.PI * (i + 1))], 0.6 * end, 1e-4)
  );
  assertNear(y.at(-1), 0.8 * 1.1, 1e-4);
  assertNear(x.at(-1), x[15_000], 1e-6);
});

Deno.test("a rigid stop halts a body with next to no rebound, and its give falls with the step", () => {
  const wall = { type: "rigidStop", directionDeg: 0, clearance: 0.5 };
  const [coarse, fine] = [100, 1000].map((rate) =>
    pushed([wall], [1, 0], 3 * rate, { rate, stiffness: 0 })["mass.x"].slice(1.01 * rate)
  );
  // It arrives at 1 m/s. A rebound at 1 % of that would rise by 5e-5 m.
  assert.ok(Math.min(...fine) > 0.5 - 5e-5);
  assertBelow(Math.max(...fine) - 0.5, (Math.max(...coarse) - 0.5) / 5);
  assertBelow(Math.max(...fine) - 0.5, 1e-3);
});

Deno.test("a coarse table is warned of, unless its corners are real", () => {
  const warningsOf = (keys) => createSimulation(unitBody([keys])).warnings;
  assertMentions(warningsOf({ ...table, corners: false })[0], "e0", "coarse", "corners = true");
  assert.deepEqual(warningsOf(table), []);
  const fine = Array.from({ length: 41 }, (_, i) => [i / 20 - 1, (i / 20 - 1) ** 3]);
  assert.deepEqual(warningsOf({ ...table, corners: false, points: fine }), []);
});

Deno.test("a bad curve, loop or contact is refused with its key and a remedy", () => {
  const cases = [
    [{ ...table, points: [[0, 0], [0, 1]] }, "points"],
    [{ ...table, direction: "radial" }, "start at [0, 0]"],
    [{ ...loop, loading: loop.unloading, unloading: loop.loading }, "give out energy"],
    [{ ...loop, stiffness: 1 }, "steepest slope"],
    [{ type: "polynomial", stiffness: [1] }, "direction"],
    [{ ...stop, type: "rigidStop" }, 'Use the type "stop"'],
    [{ type: "slider", direction: "x", friction: 1, normalLoad: 1 }, '"coulomb"'],
  ];
  for (const [keys, words] of cases) {
    assert.throws(() => unitBody([keys]), refusal("elements[0]", words));
  }
});
