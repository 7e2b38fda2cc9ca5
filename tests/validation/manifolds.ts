// The manifold solver on an algebraic constraint, and its trusted amplitude on machines at random.
import { defineModel, loadModel } from "../../mod.ts";
import { analyseModes } from "../../src/analysis/modes.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { findRoot } from "../../src/numerics/root.ts";
import { scrambled } from "../../src/numerics/scramble.ts";
import { FreeMotion } from "../../src/reduce/free_motion.ts";
import { seriesOf } from "../../src/reduce/manifold/parameterise.ts";
import { Terms } from "../../src/reduce/terms.ts";
import { edited, twoDisk } from "../support/machines.ts";
import { backbone, manifoldOf, plateOnSpring, reduced } from "../support/manifolds.ts";
import { continued, marked } from "../support/steady.ts";
import { BALANCE, between, EXACT, near, REFERENCE, within } from "./figures.ts";

/** The frequency of u'' + u = square / (1 - u)^2 when it turns at `top`, from its energy. */
function plateFrequency(square, rest, top) {
  const fall = (u) => (top ** 2 - u ** 2) / 2 - square / (1 - top) + square / (1 - u);
  const ends = [rest - 1, rest], low = findRoot(fall, ends, ends.map(fall), 1e-15);
  const [middle, half] = [(top + low) / 2, (top - low) / 2];
  const slowness = (angle) =>
    half * Math.sin(angle) / Math.sqrt(2 * fall(middle + half * Math.cos(angle)));
  return Math.PI / integrate(slowness, Math.PI, 8);
}

/** Numbers from `low` to `high`, the same for a seed. */
function drawing(seed) {
  let count = 1000 * seed;
  return (low, high) => low + (high - low) * (scrambled(++count) >>> 0) / 2 ** 32;
}

/** Three masses in a row, on springs with terms of the second, third and fifth degree. */
export function randomChain(seed) {
  const draw = drawing(seed), k = [0, 1, 2, 3].map(() => draw(0.5, 2));
  const names = ["a", "b", "c"], place = (i) => names[i] && `chain:${names[i]}`;
  return defineModel({
    structures: [{
      name: "chain",
      mass: names.map((_, i) => [0, 0, 0].with(i, draw(0.5, 2))),
      stiffness: [[k[0] + k[1], -k[1], 0], [-k[1], k[1] + k[2], -k[2]], [0, -k[2], k[2] + k[3]]],
      points: Object.fromEntries(names.map((name, x) => [name, { x }])),
    }],
    elements: [[0], [1, 0], [2, 1], [2]].map(([at, against], i) => ({
      name: `spring${i}`,
      type: "polynomial",
      at: place(at),
      against: place(against),
      direction: "x",
      stiffness: [0, draw(-1, 1), draw(-1, 2), 0, draw(0, 1)],
    })),
    probes: [{ name: "middle", at: "chain:b" }],
  });
}

const fan = await loadModel("fixtures/hardening.toml");

/** The fan with its weight, on supports that differ in x and y and may soften. */
export function randomFan(seed) {
  const draw = drawing(seed);
  return edited(fan, (data) => {
    data.gravity = 9.80665;
    data.rotors[0].unbalances[0].amount = draw(1e-4, 5e-4);
    data.elements = data.elements.flatMap((support) => [
      { ...support, stiffness: [draw(1.5e6, 3e6), 0, draw(-1e12, 6e12)], damping: [draw(80, 400)] },
      { name: `${support.name}Stay`, type: "linear", at: support.at, kyy: draw(0, 3e6) },
    ]);
  });
}

const SEEDS = [1, 2, 3, 4, 5, 6];

export default [{
  title: "A manifold with an algebraic unknown",
  about:
    `A plate on a spring, \`u'' + u = psi^2\` with \`psi (1 - u) = V\` and \`V^2 = 0.081\`, is solved as a
    first-order system whose matrix B is singular. The reference's last digit is its tolerance. The
    exact frequency is the energy integral's; order 11 leaves out terms of 0.1^12 times a few thousand.`,
  *figures() {
    const system = plateOnSpring(0.1),
      { monomials, dynamics: [rate], position } = manifoldOf(system, 1, { order: 9 });
    const [omega, bend] = [[1, 0, 0, 0], [2, 1, 0, 0]].map((each) =>
      rate.im[monomials.indexOf(each)]
    );
    yield near("Linear frequency", REFERENCE, 0.8819171, omega, 1e-7);
    yield near("Its change with the amplitude squared", REFERENCE, -0.3166369, bend, 1e-7);
    const [a, b] = [-3 * 0.081 / 0.9 ** 4, -4 * 0.081 / 0.9 ** 5],
      square = 1 - 2 * 0.081 / 0.9 ** 3;
    const closed = (9 * b * square - 10 * a * a) / (24 * square ** 1.5);
    yield within("The same, by the third-order formula", EXACT, closed, bend, 1e-10);
    const terms = new Terms(monomials.powers).evaluate([0.1, 0, 0, 0]);
    const top = 0.1 + terms.real(seriesOf(monomials, position, system.patterns[0]));
    const frequency = terms.imaginary(rate) / 0.1;
    yield within(
      "Frequency at an amplitude of 0.1",
      EXACT,
      plateFrequency(0.081, 0.1, top),
      frequency,
      1e-8,
    );
  },
}, {
  title: "A reduced rotor's forced response",
  fixture: "hardening",
  about:
    `One master at order 7, against \`continue\` on the whole rotor. The tolerances are those of the
    trusted amplitude.`,
  async *figures() {
    const { response: { curves: [curve] } } = await backbone(fan, {
      range: [1500, 2000],
      balance: false,
    });
    const { branches: [{ points }] } = await continued(fan, 1500, 2000, { channels: ["fan.y"] });
    const [[own], [whole]] = [curve, points].map((each) => marked(each, "peak"));
    yield within("Peak, m", BALANCE, whole.channels["fan.y"].peakToPeak / 2, own.amplitude, 0.01);
    for (const [i, fold] of marked(points, "fold").entries()) {
      const what = `Jump ${i ? "down" : "up"}, rpm`;
      yield within(what, BALANCE, fold.value, marked(curve, "fold")[i].value, 0.002);
    }
  },
}, {
  title: "The trusted amplitude, on machines drawn at random",
  about:
    `Each curve is compared with harmonic balance over all that it marks as trusted. The estimate
    aims at 0.2 % in frequency and 1 % in amplitude; twice that is allowed, as it sees only the next terms.`,
  async *figures() {
    for (const seed of SEEDS) {
      const { points, balance } = await backbone(randomChain(seed), { modes: [1 + seed % 3] });
      const errors = points.filter(({ trusted }) => trusted).map(({ hz, amplitude }) => {
        const i = Math.max(1, balance.findIndex((each) => each.amplitude >= amplitude));
        const [a, b] = balance.slice(i - 1),
          share = (amplitude ** 2 - a.amplitude ** 2) / (b.amplitude ** 2 - a.amplitude ** 2);
        return 100 * Math.abs(hz / (a.hz + share * (b.hz - a.hz)) - 1);
      });
      yield between(`Chain ${seed}: error in frequency, %`, BALANCE, [0, 0.4], Math.max(...errors));
    }
    const balanced = edited(twoDisk, (data) => data.rotors[0].unbalances = []);
    const { branches: [, { points: cycles }] } = await continued(balanced, 2070, 2084, {
      depth: 1,
      points: 12,
      channels: ["disk.x"],
    });
    const errors = cycles.flatMap(({ value, channels, stable }) => {
      if (!stable) return [];
      const model = reduced(balanced, {}, [value]), motion = new FreeMotion(model);
      const output = model.outputs.findIndex(({ name }) => name === "disk.x");
      return motion.limitCycles().flatMap(({ amplitude }) => motion.extremesAt(amplitude, [output]))
        .map(({ min, max }) => 100 * Math.abs((max - min) / channels["disk.x"].peakToPeak - 1));
    });
    yield between("Two-disk whip, whose terms all have one sign: error in amplitude, %", BALANCE, [
      0,
      2,
    ], Math.max(...errors));
    for (const seed of SEEDS.slice(0, 4)) {
      const machine = randomFan(seed), mode = 1 + seed % 2;
      const rpm = 60 * analyseModes(machine, initialInputs(machine)).modes[mode - 1].hz;
      const { response } = await backbone(machine, {
        modes: [mode],
        range: [0.95 * rpm, 1.05 * rpm],
      });
      yield between(
        `Rotor ${seed}: mismatch of the response, %`,
        BALANCE,
        [0, 2],
        100 * (response.mismatch ?? NaN),
      );
    }
  },
}];
