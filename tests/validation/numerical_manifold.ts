import { initialInputs } from "../../src/model/inputs.ts";
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/series.ts";
import { swingOf } from "../../src/reduce/classic/fitted_oscillator.ts";
import { modalSeries } from "../../src/reduce/classic/modal_forces.ts";
import { modalForm } from "../../src/reduce/classic/modal_form.ts";
import { FreeMotion } from "../../src/reduce/free_motion.ts";
import { channelSampler } from "../../src/steady/orbit_channels.ts";
import { leadingMultipliers } from "../../src/steady/stability/floquet.ts";
import { classic, reducedMode } from "../support/backbones.ts";
import { freeBranch, omegaAtMax } from "../support/free_orbits.ts";
import { published, TURN } from "../support/steady.ts";
import { BALANCE, between, EXACT, near, PRINTED, REFERENCE, within } from "./figures.ts";

function orbitAtMax(branch, value) {
  return branch.where(({ max }) => max - value)[0];
}

/** The frequencies of the manifold and of its fitted oscillator at an orbit's amplitude, against its own. */
function* numericalFigures(title, machine, mode, channel, { hz, min, max }) {
  const amplitude = (max - min) / 2;
  const { points, details } = classic("numerical", machine, mode, channel, { amplitude });
  yield within(
    `${title}, on the manifold`,
    EXACT,
    TURN * hz,
    TURN * details.manifold.at(-1).hz,
    1e-4,
  );
  yield within(`${title}, by its oscillator`, EXACT, TURN * hz, TURN * points.at(-1).hz, 0.01);
}

/** The vertex of the parabola through three points [x, y]: its x and its y. */
function vertex([a, p], [b, q], [c, r]) {
  const first = (q - p) / (b - a), bend = ((r - q) / (c - b) - first) / (c - a);
  const x = (a + b) / 2 - first / (2 * bend);
  return [x, p + (x - a) * (first + bend * (x - b))];
}

/** Where `height` first peaks along a branch: `place` and `height` there. */
function firstPeak(branch, place, height) {
  const { orbits } = branch,
    top = orbits.findIndex((each, i) => height(orbits[i + 1]) < height(each));
  const [rough] = vertex(
    ...orbits.slice(top - 1, top + 2).map((each) => [place(each), height(each)]),
  );
  const step = (place(orbits[top + 1]) - place(orbits[top - 1])) / 20;
  return vertex(...[rough - step, rough, rough + step].map((at) => {
    const [found] = branch.where((each) => place(each) - at).sort((a, b) => height(b) - height(a));
    return [at, height(found)];
  }));
}

const omegaOf = ({ hz }) => TURN * hz;

/** The resisting forces on the two modes: their factors on eta1^3, eta1^2 eta2 and so on. */
function cubicTerms(machine) {
  const options = { mode: 1, channel: "eta1.x" };
  const form = modalForm(machine, initialInputs(machine), options, { method: "numerical" });
  const zero = new Series(new Monomials(2, 3)), signs = [1, form.displacements.get("eta2.x")[1]];
  const position = signs.map((sign, k) => {
    const series = zero.constant(0);
    series.re[k + 1] = sign;
    return series;
  });
  const forces = modalSeries(form.ports, position, [zero, zero]);
  return { omega: form.omega, terms: forces.map((force, k) => force.times(-signs[k]).re.slice(6)) };
}

/** The frequency of one of the paper's oscillators, from its resisting terms [x, v, factor]. */
function printedOmega(omega, terms, start) {
  const force = terms.map(([x, v, factor]) => ({ x, v, coefficient: -factor }));
  return omegaOf(swingOf({ omega, channel: [1], offset: 0 }, { force, channel: [] }, start));
}

const FITTED = [[3, 0, 0.29698], [2, 0, 4.1563e-4], [1, 2, 1.5994e-3], [1, 0, 0.033312], [
  0,
  2,
  1.9508e-4,
]];

const SECOND_FITTED = [[3, 0, 4.6373], [2, 0, 8.0388e-4], [1, 2, 5.063e-4], [1, 0, -0.02931]];

/** A conservative orbit's multipliers are 1, and a pair whose sum falls through -2 as its period doubles. */
function doublingTest({ orbit, hz }) {
  return leadingMultipliers(orbit, 400 * hz).reduce((sum, { re }) => sum + re, 1);
}

export default [{
  title: "Blanc (2013), A: two masses on cubic springs, by the numerical manifold",
  fixture: "published/blanc-two-masses",
  about:
    `Frequencies are by harmonic balance unless they say otherwise, and tolerances are half of the
    last digit. The manifold is held to the 0.01 % of its series, and the oscillator that is fitted to it
    to 1 %. The printed fold, at 2.251, is of the equations with their factors rounded to three digits.
    The paper's own fitted oscillators were tuned by its authors, so only their frequencies are compared.`,
  async *figures() {
    const machine = await published("blanc-two-masses"), { omega, terms } = cubicTerms(machine);
    for (const [k, w] of [0.689, 3.244].entries()) {
      yield near(`Linear w of mode ${k + 1}`, PRINTED, w, omega[k], 5e-4);
    }
    for (const [k, row] of [[0.405, 1.34, 1.51, 0.349], [0.448, 1.51, 1.05, 4.58]].entries()) {
      for (const [n, factor] of row.entries()) {
        const what = `Force on mode ${k + 1}: eta1^${3 - n} eta2^${n}`;
        yield near(what, PRINTED, factor, terms[k][n], factor < 1 ? 5e-4 : 5e-3);
      }
    }
    const branch = freeBranch(machine, 1, "eta1.x", 2.3, { harmonics: 15 });
    for (
      const [eta, w, slave, fitted, asymptotic] of [
        [0.5, 0.740458, -0.006418],
        [1, 0.860193, -0.052771, 0.8536, 0.8797],
        [1.5, 0.997089, -0.190175, 1.0002, 1.0684],
        [2, 1.144088, -0.498366, 1.1741, 1.2857],
      ]
    ) {
      const found = orbitAtMax(branch, eta), title = `w at eta1 = ${eta}`;
      const [turning] = channelSampler(found.orbit, found.orbit.lattice)("eta2.x");
      yield near(title, REFERENCE, w, omegaOf(found), 5e-7);
      yield near("eta2 at its turning point", REFERENCE, slave, turning, 5e-7);
      yield* numericalFigures("w", machine, 1, "eta1.x", found);
      if (fitted === undefined) continue;
      yield near(
        "w, by the paper's fit",
        REFERENCE,
        fitted,
        printedOmega(omega, FITTED, eta),
        5e-5,
      );
      const cubic = printedOmega(omega, [[3, 0, 0.405]], eta);
      yield near("w, by the paper's cubic", REFERENCE, asymptotic, cubic, 5e-5);
    }
    const [w, largest] = firstPeak(branch, omegaOf, ({ max }) => max);
    yield near("Largest eta1", REFERENCE, 2.2483, largest, 5e-5);
    yield near("w there", REFERENCE, 1.292, w, 5e-4);
    // Its characteristics first cross just beside the turning point, and so a little sooner.
    const { fold } = classic("numerical", machine, 1, "eta1.x").details;
    yield within("eta1 at the manifold's fold", PRINTED, 2.251, fold.max, 0.002);
    yield between("The same, over the largest eta1", EXACT, [0.9998, 1], fold.max / largest);

    const second = freeBranch(machine, 2, "eta2.x", 3.1, { harmonics: 15 });
    for (const [eta, w] of [[1, 3.734285], [2, 4.912002], [3, 6.408383]]) {
      yield near(`Mode 2: w at eta2 = ${eta}`, REFERENCE, w, omegaAtMax(second, eta), 5e-7);
      const fitted = printedOmega([omega[1]], SECOND_FITTED, eta);
      yield within("w, by the paper's fit", BALANCE, omegaAtMax(second, eta), fitted, 0.01);
    }
    yield* numericalFigures("w", machine, 2, "eta2.x", orbitAtMax(second, 3));
  },
}, {
  title: "Blanc (2013), B: a mass on two springs, by the numerical manifold",
  fixture: "published/generated/blanc-two-springs",
  about:
    `Each system is named by the squares of its linear frequencies, and X is the greatest value of the
    mode's own coordinate. Mode 1's printed loss of stability, at 0.38, **cannot be reproduced**: shooting
    in a separate program also puts its period doubling at 0.36.`,
  async *figures() {
    for (
      const [name, title, frequencies, largest, reach] of [
        ["", "(0.5, 6)", [0.698122, 0.663916], 0.401, 0.57],
        ["-turning", "(1.7, 6)", [1.315107, 1.322054], 0.247, 0.42],
        ["-flat", "(1, 3)", [0.999485, 0.989405], 0.258, 0.42],
      ]
    ) {
      const machine = await published(`generated/blanc-two-springs${name}`);
      const branch = freeBranch(machine, 1, "mass.x", reach, { points: 16, harmonics: 24 });
      for (const [i, x] of [0.1, 0.2].entries()) {
        yield near(
          `${title}: w at X = ${x}`,
          REFERENCE,
          frequencies[i],
          omegaAtMax(branch, x),
          5e-7,
        );
      }
      yield* numericalFigures("w", machine, 1, "mass.x", orbitAtMax(branch, 0.2));
      const [, top] = firstPeak(branch, ({ min }) => min, ({ max }) => max);
      yield near("Largest X", REFERENCE, largest, top, 5e-4);
      if (name !== "") {
        const { fold } = classic("numerical", machine, 1, "mass.x").details;
        yield near("X at the manifold's fold", REFERENCE, largest, fold.max, 5e-4);
        continue;
      }
      yield near(
        "X where stability is lost",
        REFERENCE,
        0.36295,
        branch.where(doublingTest)[0].max,
        5e-5,
      );
      // Shooting finds its orbits crossing between X = 0.260 and 0.264, at 139 to 141 degrees.
      const { fold } = classic("numerical", machine, 1, "mass.x").details;
      yield near("X at the manifold's fold", REFERENCE, 0.262, fold.max, 2e-3);
      yield near("The phase of that fold, degrees", REFERENCE, 140, fold.phaseDeg, 1);
      const second = freeBranch(machine, 2, "mass.y", 0.42, { harmonics: 12 });
      yield near("Mode 2: w at X = 0.1", REFERENCE, 2.42908, omegaAtMax(second, 0.1), 5e-6);
      yield near("Mode 2: w at X = 0.2", REFERENCE, 2.354862, omegaAtMax(second, 0.2), 5e-7);
      yield* numericalFigures("w", machine, 2, "mass.y", orbitAtMax(second, 0.2));
      yield near(
        "X where stability is lost",
        PRINTED,
        0.3,
        second.where(doublingTest)[0].max,
        5e-3,
      );
    }
  },
}, {
  title: "Blanc (2013), C: the manifold solver where the cubic term vanishes",
  fixture: "published/generated/blanc-two-springs-flat",
  about:
    `With the frequencies' squares 1 and 3, the backbone starts as the fourth power of the amplitude,
    which only order 5 sees. Its error in that shift then falls as the amplitude's square.`,
  async *figures() {
    const machine = await published("generated/blanc-two-springs-flat");
    const { details } = classic("third-order", machine, 1, "mass.x");
    yield near(
      "Backbone coefficient, by the formulas",
      EXACT,
      0,
      details.backboneCoefficient,
      1e-12,
    );
    const [fifth, high] = [5, 13].map((order) => {
      const model = reducedMode(machine, 1, order), motion = new FreeMotion(model);
      const channel = model.outputs.findIndex(({ name }) => name === "mass.x");
      return { motion, maxAt: (amplitude) => motion.extremesAt(amplitude, [channel])[0].max };
    });
    yield near("The same, by the solver", EXACT, 0, fifth.motion.frequencyTerms[1], 1e-12);
    const branch = freeBranch(machine, 1, "mass.x", 0.13, { points: 26, harmonics: 12 });
    const shiftOver = ({ motion, maxAt }, amplitude) =>
      (motion.frequencyAt(amplitude) - 1) / (omegaAtMax(branch, maxAt(amplitude)) - 1);
    const [small, twice] = [0.02, 0.04].map((amplitude) => shiftOver(fifth, amplitude));
    yield near("Order 5: shift over harmonic balance's, at 0.02", EXACT, 1, small, 0.01);
    yield within("Its error at 0.04, over that at 0.02", EXACT, 4, (twice - 1) / (small - 1), 0.05);
    yield near("Order 13: the same shift, at 0.1", EXACT, 1, shiftOver(high, 0.1), 1e-4);
  },
}, {
  title: "Blanc (2013), D: beam on a nonlinear foundation",
  fixture: "published/generated/blanc-beam",
  about:
    `X is the greatest value of the mode's own coordinate. The tongues of mode 1, printed at 4.4 and 5.8,
    are called 1:3 with mode 3, which **cannot be reproduced**: that mode is 11 times as fast there. The
    tongue of mode 2, printed at 20.18, is 1:6 with mode 5. The tongues are too narrow to be met by the
    steps here, so the ratio of the linear mode to the orbit is shown, to the 1 % that the places' digits allow.`,
  async *figures() {
    const beam = await published("generated/blanc-beam");
    const branch = freeBranch(beam, 1, "X1.x", 9.6, { harmonics: 14 });
    for (
      const [x, w, half] of [[1, 9.8014, 5e-5], [2, 9.5648, 5e-5], [4, 8.38, 5e-3], [
        4.4,
        8.09,
        5e-3,
      ], [5.8, 8.02339, 5e-5]]
    ) {
      const found = omegaAtMax(branch, x);
      yield near(`w at X = ${x}`, REFERENCE, w, found, half);
      if (x > 4) yield within("Mode 3 over that", REFERENCE, 11, 9 * Math.PI ** 2 / found, 0.01);
    }
    const [x, least] = firstPeak(branch, ({ max }) => max, (orbit) => -omegaOf(orbit));
    yield near("Least w", REFERENCE, 7.82, -least, 5e-3);
    yield near("X there", REFERENCE, 5.1, x, 0.05);
    yield* numericalFigures("w at X = 4", beam, 1, "X1.x", orbitAtMax(branch, 4));

    const longer = await published("generated/blanc-beam-five-modes");
    const second = freeBranch(longer, 2, "X2.x", 21, { points: 4, harmonics: 7 });
    for (const [x, w] of [[5, 39.258], [10, 39.224]]) {
      yield near(`Mode 2: w at X = ${x}`, REFERENCE, w, omegaAtMax(second, x), 5e-4);
    }
    yield* numericalFigures("w", longer, 2, "X2.x", orbitAtMax(second, 10));
    const ratio = 25 * Math.PI ** 2 / omegaAtMax(second, 20.18);
    yield within("Mode 5 over w at X = 20.18", REFERENCE, 6, ratio, 0.01);
  },
}];
