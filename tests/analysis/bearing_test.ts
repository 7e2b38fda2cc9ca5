import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { analyseBearing } from "../../src/analysis/bearing.ts";
import {
  assertBelow,
  assertMentions,
  assertNear,
  assertRelative,
  errorOverPeak,
  refusal,
} from "../support/assert.ts";
import { lawOf, underLoad } from "../support/laws.ts";
import { edited, everything, twoDisk } from "../support/machines.ts";
import {
  cherabi as bearing,
  fedAtThickest as fed,
  loadAt,
  loadOf,
  RPM,
  SPIN,
} from "../support/cherabi.ts";

Deno.test("the journal settles where the marcher's film carries the same load", () => {
  const keys = { ...fed, length: 0.025 }, law = lawOf(keys);
  for (const eccentricity of [0.1, 0.5, 0.9]) {
    const load = loadOf(law, eccentricity), found = underLoad(keys, load, RPM);
    // The fine grid and the table agree to 1e-3 in load, so better still in eccentricity.
    assertNear(found.eccentricityRatio, eccentricity, 3e-4);
    assertRelative(found.sommerfeld, loadAt(1, keys.length) / load, 1e-12);
  }
});

Deno.test("attitude, peak pressure and minimum film are those of a finite-difference solution", () => {
  // From a separate program on 360 x 24 cells, for L = D at e = 0.5, to three or four digits.
  for (const solver of ["separated", "full"]) {
    for (
      const [keys, sommerfeld, attitude, peak] of [[fed, 0.1785, 56.7, 1.976], [
        bearing,
        0.1998,
        63.3,
        1.828,
      ]]
    ) {
      const found = underLoad({ ...keys, length: 0.05, solver }, loadAt(sommerfeld, 0.05), RPM);
      assertNear(found.eccentricityRatio, 0.5, 1e-3);
      assertNear(found.attitudeDeg, attitude, 0.1);
      assertRelative(found.peakPressure / (0.19 * SPIN * 1250 ** 2), peak, 3e-3);
      assertRelative(found.minimumFilm, 1e-5, 2e-3);
    }
  }
});

Deno.test("an unloaded full film loses Petroff's power, and has no attitude", () => {
  const found = underLoad({ ...bearing, length: 0.03 }, 0, RPM);
  const petroff = 2 * Math.PI * 0.19 * SPIN ** 2 * 0.025 ** 3 * 0.03 / 2e-5;
  assertRelative(found.frictionLoss, petroff, 1e-9);
  assert.deepEqual([found.eccentricityRatio, found.attitudeDeg, found.sommerfeld], [0, null, null]);
});

Deno.test("a clockwise bearing is the mirror image, with the same attitude and loss", () => {
  for (const keys of [fed, { ...bearing, bore: "lobed", pads: 3, preload: 0.4 }]) {
    const [ahead, astern] = [RPM, -RPM].map((rpm) =>
      underLoad({ ...keys, length: 0.03 }, 9e4, rpm)
    );
    for (const figure of ["y", "attitudeDeg", "frictionLoss", "peakPressure", "minimumFilm"]) {
      // Newton's method stops at a correction of 1e-8.
      assertRelative(astern[figure], ahead[figure], 1e-7, figure);
    }
    assertRelative(astern.stiffness[0][1], -ahead.stiffness[0][1], 1e-6);
  }
});

Deno.test("the figures are those of the machine's own equilibrium, for a lobed bore with an offset", () => {
  const keys = {
    film: "finite",
    bore: "lobed",
    preload: 0.5,
    offset: [1e-5, -2e-5],
    viscosity: 0.005,
  };
  const machine = edited(twoDisk, (data) => Object.assign(data.elements[0], keys));
  const simulation = createSimulation(machine, { nudge: false });
  const found = analyseBearing(machine, "left", simulation.read("left.fy"), [1500]);
  // The live grid is good to 1 % in force.
  assertBelow(
    errorOverPeak([simulation.read("left.x"), simulation.read("left.y")], [found.x, found.y]),
    0.01,
  );
  const [x, y] = [found.x + 1e-5, found.y - 2e-5];
  assertRelative(found.eccentricityRatio, Math.hypot(x, y) / 1e-4, 1e-12);
  // The lower lobe has twice the clearance, and its centre is 100 um up.
  assertRelative(found.minimumFilm, 2e-4 - Math.hypot(x, y - 1e-4), 1e-9);
});

Deno.test("a stopped journal lies on its wall, and a creeping one climbs to the friction angle", () => {
  const keys = { ...bearing, length: 0.02, film: "short", viscosity: 1e-9, wallFriction: 0.2 };
  const [stopped, creeping] = [0, 100].map((rpm) => underLoad(keys, 1000, rpm));
  assertNear(stopped.attitudeDeg, 0, 1e-6);
  assertMentions(stopped.warnings[0], "on its wall", "1000 N");
  // The film, of next to no viscosity, carries under 1e-3 of the load.
  assertNear(creeping.attitudeDeg, -Math.atan(0.2) * 180 / Math.PI, 0.01);
  assertRelative(creeping.frictionLoss, 1000 * Math.sin(Math.atan(0.2)) * 0.025 * SPIN / 10, 1e-3);
});

Deno.test("a spring has its own figures, an inter-shaft journal both speeds, and a slip is named", () => {
  const spring = underLoad({ type: "linear", kxx: 1e6, kyy: 2e6, cxy: 7 }, 100, 0);
  assertRelative(spring.y, -5e-5, 1e-12);
  assert.deepEqual([spring.damping, spring.eccentricityRatio, spring.minimumFilm], [
    [[0, 7], [0, 0]],
    null,
    null,
  ]);
  const between = everything.elements.find(({ type, against }) =>
    type === "journal" && against.startsWith("low")
  );
  assert.equal(analyseBearing(everything, between.name, 100, [3600, -6000]).rpm, -2400);
  assert.throws(() => analyseBearing(twoDisk, "lefft", 1, [1]), refusal('"lefft"', '"left"'));
  assert.throws(
    () => underLoad({ type: "linear", kxx: 1 }, 5, 0),
    refusal("no equilibrium", "5 N"),
  );
});

const plain = {
  type: "journal",
  diameter: 0.1,
  length: 0.05,
  radialClearance: 1e-4,
  viscosity: 0.02,
};

Deno.test("a supply or cavitation pressure too slight to move the journal leaves its loss alone", () => {
  for (const keys of [{}, { film: "short" }, { solver: "full" }]) {
    const loss = (more) => underLoad({ ...plain, ...keys, ...more }, 20_000, 3000).frictionLoss;
    // 100 Pa beside 10 MPa wets a strip of about the square root of their ratio.
    for (const more of [{ supplyPressure: 100 }, { cavitationPressure: -100 }]) {
      assertRelative(loss(more), loss({}), 0.01, JSON.stringify([keys, more]));
    }
  }
});

Deno.test("an unloaded film under Reynolds' rule has the damping of a slightly loaded one", () => {
  const trace = (load) => {
    const { damping } = underLoad({ ...plain, cavitation: "reynolds" }, load, 3000);
    return damping[0][0] + damping[1][1];
  };
  assertRelative(trace(0), trace(1e-3), 1e-3);
});

Deno.test("an even pressure round a bore with one groove gives no force", () => {
  for (const film of ["short", "long", "finite"]) {
    const law = lawOf({ ...plain, film, bore: "grooved", pads: 1, supplyPressure: 5e5 });
    assertBelow(Math.hypot(...law([0, 0, 0, 0, 0]).slice(0, 2)), 1e-9, film);
  }
});
