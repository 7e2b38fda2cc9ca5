import assert from "node:assert/strict";
import { MOTION_SIZE } from "../../src/elements/force_law.ts";
import { moduleOf } from "../../src/elements/registry.ts";
import { Monomials } from "../../src/numerics/monomials.ts";
import { scrambled } from "../../src/numerics/scramble.ts";
import { Series } from "../../src/numerics/series.ts";
import { seriesByEvaluation } from "../../src/reduce/cubic/by_evaluation.ts";
import { assertBelow, assertMentions } from "../support/assert.ts";
import { holding } from "../support/laws.ts";

function lawAt(keys, ...slots) {
  const [def] = holding(keys).elements, rest = new Float64Array(MOTION_SIZE);
  rest.set(slots);
  return [moduleOf(def).createLaw(def), rest];
}

/** Random series in which a unit of each variable moves the joint by `length`, at `rate` rad/s. */
function motionAbout(rest, length, rate, growth) {
  const monomials = new Monomials(2, 5);
  const [x, y, vx, vy] = [1, 1, rate, rate].map((factor, slot) => {
    const series = new Series(monomials);
    [series.re, series.im].forEach((part, side) =>
      monomials.degrees.forEach((degree, k) => {
        const size = length * factor * growth ** (degree - 1);
        part[k] = size * scrambled(1 + 8 * k + 2 * slot + side) / 2 ** 31;
      })
    );
    [series.re[0], series.im[0]] = [rest[slot], 0];
    return series;
  });
  return { x, y, vx, vy, rest };
}

const polynomial = (keys) => ({ type: "polynomial", direction: "x", ...keys });

Deno.test("seriesByEvaluation() gives a cubic law's own series, in any units", () => {
  const energy = [{ x: 1, y: 2, coefficient: 0.7 }, { x: 3, y: 1, coefficient: -0.4 }];
  const support = { stiffness: [1e7, 3e10, 2e15], damping: [500, 2e3, 4e4] };
  const cases = [
    [polynomial({ stiffness: [1, 2, 3], damping: [0.1, 0.2, 0.3], energy }), [0.3, -0.2], 1, 1, 1],
    [polynomial({ stiffness: [-1, 0, 1] }), [1, 0], 1, 1, 1], // A well, where the terms cancel.
    [polynomial({ stiffness: [0, 5], damping: [2] }), [0, 0], 1, 1, 1],
    [polynomial(support), [2e-5, 0], 0.2, 300, 1e4],
    [polynomial({ direction: "radial", stiffness: [1e7, 0, 2e15] }), [0, -4e-5], 0.2, 300, 1e4],
    [polynomial({ stiffness: [20, 1e7, 4e12], damping: [1e-7] }), [1e-7, 0], 1e5, 4e5, 1e11],
  ];
  for (const [keys, position, ...scales] of cases) {
    const [law, rest] = lawAt(keys, ...position), motion = motionAbout(rest, ...scales);
    const blind = { walls: [], evaluate: (motion, response) => law.evaluate(motion, response) };
    const [got, own] = [seriesByEvaluation(blind, rest)(motion), law.series(motion)];
    for (let degree = 1; degree <= 5; degree++) {
      const [actual, expected] = [got, own].map((force) =>
        force.flatMap(({ re, im }) => [re, im]).flatMap((part) =>
          [...part].filter((_, k) => motion.x.monomials.degrees[k] === degree)
        )
      );
      const error = Math.hypot(...actual.map((value, i) => value - expected[i]));
      // Round-off, in sums of some hundreds of calls.
      assertBelow(error / Math.hypot(...expected), 1e-12, `the error at degree ${degree}`);
    }
  }
});

Deno.test("seriesByEvaluation() refuses a force that is not cubic, and says by how much", () => {
  const bore = { diameter: 0.05, radialClearance: 1e-4 };
  const others = [
    polynomial({ stiffness: [1, 0, 1, 0, 1e-12] }),
    polynomial({ stiffness: [1, 0, 1, 1e-6] }),
    polynomial({ stiffness: [1], drag: 1e-3 }),
    polynomial({ direction: "radial", stiffness: [1, 1] }),
    { type: "polynomial", energy: [{ x: 3, y: 3, coefficient: 1 }] },
    { type: "rub", ...bore, stiffness: 1e6 },
    { type: "journal", ...bore, length: 0.02, viscosity: 0.03, film: "short" },
  ];
  for (const keys of others) {
    const clause = seriesByEvaluation(...lawAt(keys, 3e-5, -2e-5, 0, 0, 300));
    assert.equal(typeof clause, "string", JSON.stringify(keys));
    assertMentions(clause, "not cubic", " %");
  }
});
