// Each law's power series against its own `evaluate`, which for a film is another method on a fine grid.
import assert from "node:assert/strict";
import { loadModel } from "../../mod.ts";
import { MOTION_SIZE, RESPONSE_SIZE } from "../../src/elements/force_law.ts";
import { moduleOf } from "../../src/elements/registry.ts";
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/series.ts";
import { assertBelow, assertMentions, errorOverPeak } from "../support/assert.ts";
import { holding } from "../support/laws.ts";

const FILM = {
  type: "journal",
  diameter: 0.1,
  length: 0.06,
  radialClearance: 1e-4,
  viscosity: 0.02,
};
const BALLS = { type: "rolling", balls: 9, ballDiameter: 0.008, pitchDiameter: 0.04 };
const SUPPLY = { supplyPressure: 2e5 }, VACUUM = { cavitationPressure: -1e5 };
const REYNOLDS = { cavitation: "reynolds" }, SHORT = { film: "short" }, LONG = { film: "long" };
const [magnet] = (await loadModel("fixtures/magnetic.toml")).elements;

function lawOf(keys) {
  const [def] = holding(keys).elements;
  return moduleOf(def).createLaw(def, "reference");
}

/** x, y and the two spins as a motion buffer. */
function restAt(x, y, spin = 0, against = 0) {
  const rest = new Float64Array(MOTION_SIZE);
  rest.set([x, y, 0, 0, spin, against]);
  return rest;
}

function responseOf(law, rest, move = []) {
  const response = new Float64Array(RESPONSE_SIZE);
  law.evaluate(rest.map((value, slot) => value + (move[slot] ?? 0)), response);
  return [...response];
}

/** @param fill Writes the terms of x, y, vx or vy. */
function seriesOf(law, rest, terms = new Monomials(1, 1), fill = () => {}) {
  const [x, y, vx, vy] = [0, 1, 2, 3].map((slot) => {
    const series = new Series(terms).plus(rest[slot]);
    fill(series, slot);
    return series;
  });
  return law.series({ x, y, vx, vy, rest });
}

/** The errors in the force, in K and in C, each over its largest part. */
function errorsAtRest(law, rest) {
  const force = seriesOf(law, rest, new Monomials(4, 1), ({ re }, slot) => re[1 + slot] = 1);
  const own = responseOf(law, rest);
  const slopes = (term) => force.flatMap(({ re }) => [-re[term], -re[term + 1]]);
  return [
    errorOverPeak(force.map(({ value }) => value), own.slice(0, 2)),
    errorOverPeak(slopes(1), own.slice(2, 6)),
    errorOverPeak(slopes(3), own.slice(6, 10)),
  ];
}

/**
 * On a whirl of this size (m) at this rate (rad/s): the error of the terms up to each odd order, over
 * the change of force. As in a manifold, the constant and linear terms are the law's own.
 */
function errorsOnWhirl(law, rest, size, rate, order) {
  const terms = new Monomials(2, order), own = responseOf(law, rest);
  const shape = [[1, 0], [0.2, -0.7], [0, rate], [0.7 * rate, 0.2 * rate]];
  const force = seriesOf(law, rest, terms, ({ re, im }, slot) => {
    re[1] = re[2] = shape[slot][0] * size / 2;
    im[2] = -(im[1] = shape[slot][1] * size / 2);
  });
  assert.notEqual(typeof force, "string", force);
  const worst = Array.from({ length: (order + 1) / 2 }, () => 0);
  let change = 0;
  for (const phase of [0.3, 1.9, 3.5, 5.1]) {
    const move = shape.map(([re, im]) => size * (re * Math.cos(phase) - im * Math.sin(phase)));
    const moved = responseOf(law, rest, move);
    force.forEach(({ re, im }, axis) => {
      let left = moved[axis] - own[axis];
      change = Math.max(change, Math.abs(left));
      move.forEach((by, slot) => left += by * own[(slot < 2 ? 2 : 6) + 2 * axis + (slot & 1)]);
      terms.powers.forEach(([i, j], k) => {
        const angle = (i - j) * phase, at = (i + j - 1) / 2;
        if (i + j > 1) left -= re[k] * Math.cos(angle) - im[k] * Math.sin(angle);
        if (i === 0 && j % 2) worst[at] = Math.max(worst[at], Math.abs(left));
      });
    });
  }
  return worst.map((error) => error / change);
}

/** Each two orders must gain a factor of 4 until the error is below `floor`, where it must end. */
function assertConverges(errors, floor, what) {
  const story = `${what}: ${errors.map((error) => error.toExponential(1)).join(", ")}`;
  assert.ok(errors[0] > 30 * floor, `the motion is too small to tell, ${story}`);
  errors.slice(1).forEach((error, n) => assertBelow(error, Math.max(floor, errors[n] / 4), story));
  assertBelow(errors.at(-1), floor, story);
}

Deno.test("a plain short film's series converges to its closed form, whichever side turns", () => {
  for (const cavitation of ["gumbel", "none"]) {
    const law = lawOf({ ...FILM, ...SHORT, cavitation });
    for (const spins of [[300, 0], [-300, 0], [100, -400]]) {
      const rest = restAt(3e-5, -4e-5, ...spins), what = `${cavitation} at ${spins}`;
      assertBelow(Math.max(...errorsAtRest(law, rest)), 1e-13, what);
      // A tenth of the way to the nearest singularity, order 15 leaves little but round-off.
      assertConverges(errorsOnWhirl(law, rest, 4e-6, 140, 15), 1e-11, what);
    }
  }
});

/**
 * The reference's 1440 cells leave some times (2 pi / 1440)^2 = 2e-5 in a change of force. The series
 * has fewer axial modes, which count most in the tangents at a high eccentricity.
 */
const FILMS = [
  {},
  { cavitation: "none" },
  { offset: [1e-5, 5e-6] },
  { feed: "thickest", ...SUPPLY },
  { bore: "grooved" },
  { bore: "grooved", feed: "grooves", ...SUPPLY },
  { bore: "grooved", ...SHORT },
  { bore: "lobed", preload: 0.5 },
  { bore: "lobed", pads: 3, preload: 0.3 },
  { bore: "partialArc", arcDeg: 150 },
  LONG,
  { ...LONG, ...SUPPLY },
  { ...LONG, ...REYNOLDS },
  { ...SHORT, endLeakageFactor: 0.1, cavitation: "none" },
  REYNOLDS,
  { ...REYNOLDS, feed: "thickest" },
  { ...REYNOLDS, bore: "lobed", preload: 0.5, feed: "grooves", ...SUPPLY },
];
/** Here the reference cuts each cell by itself, and fits another parabola to a finite film. */
const WET_ENDED = [SUPPLY, VACUUM, { bore: "grooved", ...SUPPLY }, {
  ...SHORT,
  ...SUPPLY,
  ...VACUUM,
}];

for (const keys of [...FILMS, ...WET_ENDED]) {
  Deno.test(`a film's series has the reference grid's force: ${JSON.stringify(keys)}`, () => {
    const law = lawOf({ ...FILM, ...keys }), isWetEnded = WET_ENDED.includes(keys);
    for (const [x, y, spin] of [[3.2e-5, -2.4e-5, 300], [-2.2e-5, -7.7e-5, -300]]) {
      const rest = restAt(x, y, spin), what = `at ${spin} rad/s`;
      assertBelow(
        Math.max(...errorsAtRest(law, rest)),
        isWetEnded && !keys.film ? 0.01 : 2e-3,
        what,
      );
      const errors = errorsOnWhirl(law, rest, 4e-6, 0.45 * spin, 7);
      assertConverges(errors, isWetEnded ? 2e-3 : 1e-4, what);
    }
  });
}

Deno.test("spectral elements give the closed form's terms up to order 15", () => {
  // One pad all the way round is solved on the elements. Its edge is deep in the cavity.
  const pad = { bore: "grooved", pads: 1, arcDeg: 360, centreDeg: 220 };
  const [closed, solved] = [{}, pad].map((keys) =>
    seriesOf(
      lawOf({ ...FILM, ...SHORT, ...keys }),
      restAt(3e-5, -4e-5, 300),
      new Monomials(1, 15),
      ({ re }, slot) => re[1] = [8e-6, -3e-6, 1e-3, -1.2e-3][slot],
    )
  );
  for (let k = 0; k <= 15; k++) {
    const [actual, expected] = [solved, closed].map((force) => force.map(({ re }) => re[k]));
    // Each order sharpens the integrand on the same nodes.
    assertBelow(errorOverPeak(actual, expected), 1e-8 * 2.5 ** k, `order ${k}`);
  }
});

Deno.test("a full film has a series at its centre, as has one that its supply keeps full", () => {
  const damper = { ...FILM, type: "squeezeFilm" };
  for (
    const keys of [
      { ...FILM, ...SHORT, cavitation: "none" },
      { ...FILM, cavitation: "none" },
      { ...damper, ...SHORT, ...SUPPLY, ...VACUUM, endLeakageFactor: 0.03 },
      { ...damper, ...VACUUM },
    ]
  ) {
    const errors = errorsOnWhirl(lawOf(keys), restAt(0, 0, 300), 2e-5, 2, 9);
    assertConverges(errors, 1e-4, JSON.stringify(keys));
  }
});

Deno.test("a film's series follows its viscosity, oil and supply", () => {
  const law = lawOf({ ...FILM, bore: "grooved", feed: "grooves", ...SUPPLY });
  const rest = restAt(3.2e-5, -2.4e-5, 300);
  law.tune(Float64Array.of(0.008, 0.6, 5e5), 0);
  assertBelow(Math.max(...errorsAtRest(law, rest)), 2e-3);
});

Deno.test("a film that is not smooth says why", () => {
  const loaded = restAt(3e-5, -4e-5, 300);
  for (
    const [keys, rest, ...words] of [
      [{}, restAt(0, 0, 300), "no pressure at rest", 'cavitation = "none"'],
      [SHORT, restAt(3e-5, 0, 300, -300), "no pressure at rest"],
      [{ type: "squeezeFilm" }, loaded, "no pressure at rest"],
      [{}, restAt(0, -0.997e-4, 300), "touches the wall"],
      [{ feed: "thickest", cavitation: "none" }, restAt(0, 0, 300), "thickest film"],
      [{ ...SHORT, endLeakageFactor: 0.1 }, loaded, "end seals"],
      [{ ...REYNOLDS, ...VACUUM, solver: "full" }, loaded, 'cavitation = "gumbel"'],
    ]
  ) assertMentions(seriesOf(lawOf({ ...FILM, ...keys }), rest), ...words);
});

Deno.test("a magnetic bearing's series holds below and through the knee, until it touches down", () => {
  const law = moduleOf(magnet).createLaw(magnet), rest = restAt(1e-4, -5e-5);
  for (const currents of [[1, 2, 3, 4], [12, 9, 0, 14]]) {
    law.tune(Float64Array.from(currents), 0);
    // The knee's poles lie 0.4 of its gap away, and the motion goes under a third of that.
    assertConverges(errorsOnWhirl(law, rest, 1e-4, 100, 15), 1e-8, `${currents} A`);
  }
  assertMentions(seriesOf(law, restAt(0, -2.6e-4)), "touchdown bearing");
});

Deno.test("a ball bearing has a series while every ball bears load", () => {
  const law = lawOf({ ...BALLS, radialClearance: -1e-5 });
  // The motion is 0.4 of the way to freeing a ball, and 0.4^16 is 4e-7.
  assertConverges(errorsOnWhirl(law, restAt(1e-6, -2e-6, 300), 3e-6, 100, 15), 4e-7, "preloaded");
  assertMentions(seriesOf(law, restAt(0, -1.1e-5)), "lose contact", "radialClearance");
});
