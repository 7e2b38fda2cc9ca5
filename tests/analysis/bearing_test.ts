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
import { testAgainstRoss } from "../support/outside.ts";

// The bearing of Cherabi et al. (2016), at 1000 rpm.
const bearing = { type: "journal", diameter: 0.05, radialClearance: 2e-5, viscosity: 0.19 };
const RPM = 1000, SPIN = RPM * Math.PI / 30;
const fed = { ...bearing, cavitation: "reynolds", feed: "thickest" };
const loadAt = (sommerfeld, length) => 0.19 * RPM / 60 * length * 0.05 * 1250 ** 2 / sommerfeld;
const loadOf = (law, e) => Math.hypot(...law([0, -2e-5 * e, 0, 0, SPIN]).slice(0, 2));

// Frêne et al. (1997), as Tables 7 and 8 of that paper quote them, for e = 0.1, 0.2, ... 0.9.
const SOMMERFELD = {
  0.25: [16.2, 7.57, 4.49, 2.83, 1.78, 1.07, 0.58, 0.263, 0.0728],
  0.5: [4.32, 2.03, 1.21, 0.784, 0.508, 0.318, 0.184, 0.0912, 0.0309],
  1: [1.33, 0.631, 0.388, 0.260, 0.178, 0.12, 0.0776, 0.0443, 0.0185],
  // The last is printed as 0.0173, which breaks the row's own trend.
  2: [0.559, 0.271, 0.173, 0.122, 0.0893, 0.0654, 0.0463, 0.0297],
};
const FRICTION = {
  0.5: [82.1, 37.71, 22.55, 14.75, 9.94, 6.67, 4.33, 2.59, 1.27],
  1: [25.36, 11.87, 7.35, 5.07, 3.67, 2.7, 1.99, 1.4, 0.859],
};

Deno.test("the finite film meets Frêne's Sommerfeld numbers: tabulated, solved live, and in 2-D", () => {
  for (const keys of [{}, { table: false }, { table: false, solver: "full" }]) {
    let worst = 0;
    for (const [slenderness, row] of Object.entries(SOMMERFELD)) {
      const length = 0.05 * slenderness, law = lawOf({ ...fed, length, ...keys });
      row.forEach((printed, i) => {
        worst = Math.max(worst, Math.abs(loadAt(printed, length) / loadOf(law, (i + 1) / 10) - 1));
      });
    }
    console.log(`${JSON.stringify(keys)}: within ${(100 * worst).toFixed(2)} %`);
    // The table has two or three digits, from a coarse grid of its own.
    assertBelow(worst, 0.02);
  }
});

Deno.test("a journal's friction loss meets Frêne's friction numbers", () => {
  for (const [slenderness, row] of Object.entries(FRICTION)) {
    const keys = { ...fed, length: 0.05 * slenderness }, law = lawOf(keys);
    row.forEach((printed, i) => {
      const load = loadOf(law, (i + 1) / 10), found = underLoad(keys, load, RPM);
      // The fine grid and the table agree to 1e-3 in load, so better still in eccentricity.
      assertNear(found.eccentricityRatio, (i + 1) / 10, 3e-4);
      assertRelative(found.sommerfeld, loadAt(1, keys.length) / load, 1e-12);
      // A friction number is per unit of the table's own load. The tolerance is as above.
      const printedLoad = loadAt(SOMMERFELD[slenderness][i], keys.length);
      assertRelative(found.frictionLoss, printed / 1250 * printedLoad * SPIN * 0.025, 0.02);
    });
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

testAgainstRoss("a two-groove bearing has Lund and Thomsen's locus and coefficients", (find) => {
  const [{ values, tolerance }] = find("lund_thomsen_ld_0_5").checks;
  const keys = { ...bearing, length: 0.025, bore: "grooved", arcDeg: 160, cavitation: "reynolds" };
  const live = lawOf(keys), worst = [0, 0, 0];
  for (const [sommerfeld, eccentricity, attitude, ...printed] of values) {
    const load = loadAt(sommerfeld, 0.025), found = underLoad(keys, load, RPM);
    const marched = live([found.x, found.y, 0, 0, SPIN]);
    assertNear(found.eccentricityRatio, eccentricity, tolerance.eccentricity_atol);
    assertNear(found.attitudeDeg, attitude, tolerance.attitude_atol);
    worst[0] = Math.max(worst[0], Math.abs(found.eccentricityRatio - eccentricity));
    worst[1] = Math.max(worst[1], Math.abs(found.attitudeDeg - attitude));
    for (const tangents of [[found.stiffness, found.damping].flat(2), marched.slice(2)]) {
      // Their X is along the load, so their XY is minus our yx.
      const [kxx, kxy, kyx, kyy, cxx, , cyx, cyy] = tangents.map((value, i) =>
        value * 2e-5 / load * (i < 4 ? 1 : SPIN)
      );
      [kyy, -kyx, -kxy, kxx, cyy, -cyx, cxx].forEach((value, i) => {
        const allowed = Math.max(
          tolerance.coefficient_atol,
          tolerance.coefficient_rtol * Math.abs(printed[i]),
        );
        assertNear(value, printed[i], allowed, `coefficient ${i} at S = ${sommerfeld}`);
        worst[2] = Math.max(worst[2], Math.abs(value - printed[i]) / allowed);
      });
    }
  }
  const [e, degrees, share] = worst.map((value) => value.toPrecision(2));
  console.log(
    `eccentricity within ${e}, attitude ${degrees}, coefficients ${share} of the tolerance`,
  );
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
