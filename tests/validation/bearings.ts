import { maxAbs } from "../../src/numerics/vectors.ts";
import { lawOf, underLoad } from "../support/laws.ts";
import { edited, twoDisk } from "../support/machines.ts";
import { cherabi, fedAtThickest, loadAt, loadOf, RPM, SPIN } from "../support/cherabi.ts";
import { checked, continued, marked, published } from "../support/steady.ts";
import { whirlFrequencies } from "../support/whirl.ts";
import { near, PRINTED, REFERENCE, same, within } from "./figures.ts";

/** By length over diameter, for eccentricities of 0.1, 0.2, ... 0.9. */
const SOMMERFELD = {
  0.25: [16.2, 7.57, 4.49, 2.83, 1.78, 1.07, 0.58, 0.263, 0.0728],
  0.5: [4.32, 2.03, 1.21, 0.784, 0.508, 0.318, 0.184, 0.0912, 0.0309],
  1: [1.33, 0.631, 0.388, 0.260, 0.178, 0.12, 0.0776, 0.0443, 0.0185],
  2: [0.559, 0.271, 0.173, 0.122, 0.0893, 0.0654, 0.0463, 0.0297],
};
const FRICTION = {
  0.5: [82.1, 37.71, 22.55, 14.75, 9.94, 6.67, 4.33, 2.59, 1.27],
  1: [25.36, 11.87, 7.35, 5.07, 3.67, 2.7, 1.99, 1.4, 0.859],
};
/** Sommerfeld number, eccentricity, attitude, KXX, KXY, KYX, KYY, BXX, BXY and BYY. */
const TWO_GROOVES = [
  [1.656, 0.244, 65.85, 1.69, 5.06, -2.2, 1.95, 9.93, 2.15, 4.8],
  [0.917, 0.372, 57.45, 2.12, 4.01, -1.3, 1.85, 7.7, 2.06, 3.23],
  [0.58, 0.477, 51.01, 2.67, 3.7, -0.78, 1.75, 6.96, 1.94, 2.4],
  [0.379, 0.57, 45.43, 3.33, 3.64, -0.43, 1.68, 6.76, 1.87, 1.89],
  [0.244, 0.655, 40.25, 4.21, 3.74, -0.13, 1.64, 6.87, 1.82, 1.54],
];

/** The row of the pair [expected, obtained] that differs most. */
function worstOf(what, pairs, share) {
  const error = ([expected, obtained]) => Math.abs(obtained / expected - 1);
  const worst = pairs.reduce((a, b) => error(b) <= error(a) ? a : b);
  return within(`${what}, worst of ${pairs.length}`, PRINTED, ...worst, share);
}

export default [{
  title: "Onset of oil whirl",
  fixture: "published/oil-whirl-onset",
  about:
    `The reference is by shooting, at an eccentricity of 0.5; nu is speed x sqrt(clearance / g). The
    fixture's weight is held and its mass varied. Near the onset the amplitude goes as the root of the
    distance from it, so 1e-5 in nu is 0.06 % here, and the shaft is not quite rigid.`,
  async *figures() {
    const machine = await published("oil-whirl-onset"), { density } = machine.materials.rigid;
    const weight = machine.gravity * density * Math.PI * 0.05 ** 2 * 0.4;
    const weightless = edited(machine, (data) => data.gravity = 0);
    const options = {
      parameter: "materials.rigid.density",
      values: { "middle.fy": -weight },
      depth: 1,
    };
    for (const [nu, size, order] of [[2.55, 0.077027, 0.514082], [2.58, 0.18519, 0.512477]]) {
      const ends = [2.5, nu].map((each) => density * (each / 2.55) ** 2);
      const { branches: [still, whirl] } = await continued(weightless, ...ends, {
        ...options,
        points: 5,
      });
      const { channels, orbit, stable } = whirl.points.at(-1);
      const onset = 2.55 * Math.sqrt(marked(still.points, "hopf")[0].value / density);
      if (nu === 2.55) yield within("Onset, nu", REFERENCE, 2.541731, onset, 2e-4);
      yield within(
        `Half peak-to-peak of x at nu = ${nu}, clearances`,
        REFERENCE,
        size,
        channels["middle.x"].peakToPeak / 2e-4,
        1e-4,
      );
      yield near("Its order", REFERENCE, order, 60 * orbit.hz / machine.rotors[0].rpm, 2e-6);
      yield same("It is stable", REFERENCE, true, stable);
    }
    const { verdict, channels } = checked(machine);
    yield same("Verdict of check at nu = 2.55", REFERENCE, "self-excited", verdict);
    yield within(
      "Its half peak-to-peak",
      REFERENCE,
      0.077027,
      channels["middle.x"].peakToPeak / 2e-4,
      1e-4,
    );
  },
}, {
  title: "Frêne et al. (1997): finite plain bearing",
  about:
    `As Cherabi et al. (2016) quote it, with Reynolds' rule and the feed at the thickest film. The table
    has two or three digits, from a coarse grid of its own. Its last entry, 0.0173, breaks its row's
    trend and is left out.`,
  *figures() {
    const solvers = {
      "From a table": {},
      "Solved live": { table: false },
      "In two dimensions": { table: false, solver: "full" },
    };
    for (const [name, keys] of Object.entries(solvers)) {
      const pairs = Object.entries(SOMMERFELD).flatMap(([slenderness, row]) => {
        const length = 0.05 * slenderness, law = lawOf({ ...fedAtThickest, length, ...keys });
        return row.map((printed, i) => [printed, loadAt(1, length) / loadOf(law, (i + 1) / 10)]);
      });
      yield worstOf(`${name}: Sommerfeld number`, pairs, 0.02);
    }
    const pairs = Object.entries(FRICTION).flatMap(([slenderness, row]) => {
      const keys = { ...fedAtThickest, length: 0.05 * slenderness }, law = lawOf(keys);
      return row.map((printed, i) => {
        const { frictionLoss } = underLoad(keys, loadOf(law, (i + 1) / 10), RPM);
        // A friction number is per unit of the table's own load.
        const load = loadAt(SOMMERFELD[slenderness][i], keys.length);
        return [printed, 1250 * frictionLoss / (load * SPIN * 0.025)];
      });
    });
    yield worstOf("Friction number", pairs, 0.02);
  },
}, {
  title: "Lund and Thomsen (1978): two-groove bearing",
  about:
    `As the tests of ROSS quote it, with their tolerances: a coefficient may be off by 6 %, or by 0.06 if
    that is more. Both the fine grid of \`bearing\` and the live one are tested.`,
  *figures() {
    const keys = {
      ...cherabi,
      length: 0.025,
      bore: "grooved",
      arcDeg: 160,
      cavitation: "reynolds",
    };
    const live = lawOf(keys), errors = [];
    for (const [sommerfeld, eccentricity, attitude, ...printed] of TWO_GROOVES) {
      const load = loadAt(sommerfeld, 0.025), found = underLoad(keys, load, RPM);
      yield near(
        `Eccentricity at S = ${sommerfeld}`,
        PRINTED,
        eccentricity,
        found.eccentricityRatio,
        0.01,
      );
      yield near("Attitude, degrees", PRINTED, attitude, found.attitudeDeg, 0.5);
      const marched = live([found.x, found.y, 0, 0, SPIN]).slice(2);
      for (const tangents of [[found.stiffness, found.damping].flat(2), marched]) {
        // Their X is along the load, so their XY is minus our yx.
        const [kxx, kxy, kyx, kyy, cxx, , cyx, cyy] = tangents
          .map((value, i) => value * 2e-5 / load * (i < 4 ? 1 : SPIN));
        [kyy, -kyx, -kxy, kxx, cyy, -cyx, cxx].forEach((value, i) =>
          errors.push((value - printed[i]) / Math.max(1, Math.abs(printed[i])))
        );
      }
    }
    yield near(
      `Error of a coefficient, worst of ${errors.length}`,
      PRINTED,
      0,
      maxAbs(errors),
      0.06,
    );
  },
}, {
  title: "Friswell et al. (2010), example 5.5.1: short bearing",
  about: "As the tests of ROSS quote it, to its last digits.",
  *figures() {
    const keys = {
      type: "journal",
      film: "short",
      diameter: 0.1,
      length: 0.03,
      radialClearance: 1e-4,
      viscosity: 0.1,
    };
    for (const [rpm, expected] of [[1500, 0.266298], [2000, 0.212571]]) {
      yield within(
        `Eccentricity at ${rpm} rpm`,
        PRINTED,
        expected,
        underLoad(keys, 525, rpm).eccentricityRatio,
        1e-5,
      );
    }
    const { stiffness, damping } = underLoad(keys, 525, 1500);
    const matrices = [
      ["k", "MN/m", stiffness.flat().map((k) => k / 1e6), [
        12.80796,
        16.393593,
        -25.060393,
        8.815303,
      ]],
      ["c", "kN s/m", damping.flat().map((c) => c / 1e3), [
        232.89693,
        -81.924371,
        -81.924371,
        294.911619,
      ]],
    ];
    for (const [letter, unit, found, expected] of matrices) {
      for (const [i, axes] of ["xx", "xy", "yx", "yy"].entries()) {
        yield within(`${letter}${axes} at 1500 rpm, ${unit}`, PRINTED, expected[i], found[i], 1e-6);
      }
    }
  },
}, {
  title: "Friswell et al. (2010), example 5.9.1: two-disk rotor",
  fixture: "two-disk",
  about:
    `On springs of 1 MN/m at 4000 rpm, with the disks' exact inertias. The reference is ROSS, to nine
    digits. Backward whirl is negative.`,
  *figures() {
    const machine = edited(twoDisk, (data) => {
      data.rotors[0].disks = [[2, 0.28], [4, 0.35]].map(([node, diameter]) => {
        const mass = 7810 * Math.PI / 4 * (diameter ** 2 - 0.05 ** 2) * 0.07;
        const polarInertia = mass * (diameter ** 2 + 0.05 ** 2) / 8;
        return {
          node,
          mass,
          polarInertia,
          diametralInertia: polarInertia / 2 + mass * 0.07 ** 2 / 12,
        };
      });
    });
    const found = whirlFrequencies(machine, [[0, 1e6], [6, 1e6]], 4000 * Math.PI / 30);
    const expected = [
      -85.389467,
      87.7958637,
      -251.784604,
      294.713331,
      -600.179362,
      827.075362,
      -1038.99552,
    ];
    for (const [i, w] of expected.entries()) {
      yield within(`Whirl ${i + 1}, w`, REFERENCE, w, found[i], 1e-7);
    }
  },
}];
