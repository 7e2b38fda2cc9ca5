import { initialInputs } from "../../src/model/inputs.ts";
import { findEdge, findRoot } from "../../src/numerics/root.ts";
import { dot } from "../../src/numerics/vectors.ts";
import { reduceMachine } from "../../src/reduce/build.ts";
import { FreeMotion } from "../../src/reduce/free_motion.ts";
import { findEquilibrium } from "../../src/steady/equilibrium.ts";
import { operatingPoint } from "../../src/steady/operating_point.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { halfSwing, orbitsAt, reducedCurves } from "../support/forced.ts";
import { modesOf } from "../support/linear.ts";
import { edited, oscillator } from "../support/machines.ts";
import { continued, marked, published, TURN } from "../support/steady.ts";
import { BALANCE, EXACT, near, PRINTED, REFERENCE, same, within } from "./figures.ts";

const FIXTURE = "generated/frangi-microbeam", GAP = 1.18e-6;

/** The beam at a steady and an alternating voltage. */
async function beams() {
  const machine = await published(FIXTURE);
  return (steady, alternating = 0) =>
    edited(machine, ({ elements }) => {
      for (const each of elements.filter(({ type }) => type === "electrostatic")) {
        [each.voltage, each.alternating.voltage] = [steady, alternating];
      }
    });
}

/** At the first probe, m; or why there is no equilibrium. */
function deflection(machine) {
  const model = compileModel(machine), found = findEquilibrium(model, operatingPoint(model, []));
  return typeof found === "string" ? found : dot(model.probes[0][0], found.q);
}

/** The highest voltage below `high` at which there is an equilibrium, to a billionth of that. */
function pullIn(machineAt, high) {
  const holds = (volts) => typeof deflection(machineAt(volts)) !== "string";
  return findEdge(holds, [0, high], (a, b, tests) => tests < 30 ? (a + b) / 2 : undefined);
}

/** k in omega = omega1 (1 + k a^2), where a is the amplitude in the middle in um. */
function backboneCoefficient(machine) {
  const model = reduceMachine(machine, initialInputs(machine), { modes: [1], order: 3 });
  const { re, im } = model.nodes[0].outputs[model.outputs.findIndex((o) => o.name === "middle.x")];
  const middle = 1e6 * (Math.hypot(re[1], im[1]) + Math.hypot(re[2], im[2]));
  const [omega, rise] = new FreeMotion(model).frequencyTerms;
  return rise / omega / middle ** 2;
}

export default [{
  title: "Frangi et al. (2024), A: microbeam under a steady voltage",
  fixture: `published/${FIXTURE}`,
  about:
    `The paper has only figures, and gives no width. The reference is a separate calculation with
    60 beam elements, which 100 elements change in no digit shown. The fixture keeps three modes, which
    costs up to 0.05 %. The frequency is omega1 (1 + k a^2) at an amplitude a in the middle.`,
  async *figures() {
    const beam = await beams();
    const table = [
      [0, 0, 72.991, 0.04971],
      [1.2, 0.008073, 72.599, 0.04583],
      [1.7, 0.016385, 72.189, 0.0415],
      [4, 0.102281, 67.545, -0.03425],
    ];
    for (const [volts, sag, kHz, k] of table) {
      const machine = beam(volts), [{ hz }] = modesOf(machine).modes;
      yield within(`Frequency at ${volts} V, kHz`, REFERENCE, kHz, hz / 1000, 2e-5);
      if (volts > 0) {
        yield within("Deflection, um", REFERENCE, sag, 1e6 * deflection(machine), 1e-3);
      }
      yield within("k, 1/um^2", REFERENCE, k, backboneCoefficient(machine), 1e-3);
    }
    const k = (volts) => backboneCoefficient(beam(volts));
    const change = findRoot(k, [3, 4], [k(3), k(4)], 1e-5), limit = pullIn(beam, 8);
    yield near("Hardening turns to softening, V", REFERENCE, 3.442, change, 0.001);
    yield near("Pull-in, V", REFERENCE, 6.283, limit, 0.001);
    yield near(
      "Deflection there, over the gap",
      REFERENCE,
      0.408,
      deflection(beam(limit)) / GAP,
      0.001,
    );
    yield same(
      "At 6.29 V it is said to pull in",
      REFERENCE,
      true,
      /pulls in/.test(deflection(beam(6.29))),
    );
  },
}, {
  title: "Frangi et al. (2024), B: a rigid plate on a spring",
  about:
    `The voltage is found to 1e-9. Near a fold the deflection is then known to the square root of
    that, and the frequency to its fourth root.`,
  *figures() {
    const [hz, gap, area] = [1000, 1e-6, 1e-4];
    const plate = (voltage) =>
      oscillator(hz, 0, [{
        name: "plate",
        type: "electrostatic",
        directionDeg: 0,
        gap,
        area,
        voltage,
      }]);
    const exact = Math.sqrt(8 * (TURN * hz) ** 2 * gap ** 3 / (27 * 8.8541878128e-12 * area));
    const limit = pullIn(plate, 1.7 * exact), last = plate(limit);
    yield within("Pull-in, V", EXACT, exact, limit, 1e-8);
    yield near("Deflection there, over the gap", PRINTED, 1 / 3, deflection(last) / gap, 1e-4);
    yield near(
      "Frequency there, over that at 0 V",
      PRINTED,
      0,
      modesOf(last).modes[0].hz / hz,
      0.02,
    );
  },
}, {
  title: "Frangi et al. (2024), C: resonances of the reduced model",
  fixture: `published/${FIXTURE}`,
  about:
    `One master mode. O(p, q) has order p, and order q in the drive. The paper's curves are only
    figures, so the reference is harmonic balance of the whole fixture, and for the parametric band its
    Floquet multipliers. Amplitudes are half the peak-to-peak in the middle, to the 1 % that a trusted
    result promises. Frequencies are held to 24 Hz, a twentieth of the bandwidth. That takes higher
    orders than the paper's in three places: its O(5, 1) is not trusted up to the hardening peak, its
    O(7, 1) puts a softening fold 33 Hz too high, and its O(5, 2) is 3 % low on the parametric branch.`,
  async *figures() {
    const beam = await beams(), channel = "middle.x", tolerance = 24;
    const balance = async (machine, range, options) =>
      (await continued(machine, ...range, {
        points: 8,
        harmonics: 8,
        channels: [channel],
        ...options,
      }))
        .branches.map(({ points }) => points);
    const reduced = (machine, range, order, forcingOrder) =>
      reducedCurves(machine, channel, { modes: [1], range, order, forcingOrder });
    const cases = [
      ["Hardening", [1.2, 0.2], [72900, 73500], [5, 2], 2],
      ["Softening", [4, 0.045], [66500, 67300], [9, 2], 2],
      ["Superharmonic", [1.7, 0.7], [36000, 36300], [5, 4], 0],
    ];
    for (const [what, volts, range, orders, foldCount] of cases) {
      const machine = beam(...volts), [full] = await balance(machine, range, { stability: false });
      const curves = [full, reduced(machine, range, ...orders).flat()];
      const peaks = curves.map((points) => marked(points, "peak")[0]);
      const sizes = peaks.map((point) => 1e6 * halfSwing(point, channel));
      yield within(`${what}, O(${orders.join(", ")}): peak, um`, BALANCE, ...sizes, 0.01);
      yield near("Its frequency, Hz", BALANCE, ...peaks.map(({ value }) => value), tolerance);
      const folds = curves.map((points) => marked(points, "fold"));
      for (let i = 0; i < foldCount; i++) {
        yield near("Fold, Hz", BALANCE, ...folds.map((each) => each[i].value), tolerance);
      }
    }
    const machine = beam(1.7, 0.7), range = [143600, 144900];
    const full = await balance(machine, range, { depth: 1, harmonics: 6 });
    const edgesOf = (curves) =>
      curves.map((points) => marked(points, "period-doubling")).find(({ length }) => length === 2);
    const edges = [full, reduced(machine, range, 5, 2)].map(edgesOf);
    for (const [i, which] of ["lower", "upper"].entries()) {
      const values = edges.map((each) => each[i].value);
      yield near(`Parametric band, O(5, 2): ${which} edge, Hz`, BALANCE, ...values, tolerance);
    }
    const ends = [full, reduced(machine, range, 9, 3)].map((curves) =>
      orbitsAt(curves, range[1], channel)
    );
    for (const [i, which] of ["small", "middle", "large"].entries()) {
      const sizes = ends.map((each) => 1e6 * halfSwing(each[i], channel));
      yield within(`At 144.9 kHz, O(9, 3): ${which} orbit, um`, BALANCE, ...sizes, 0.01);
      yield same("It is stable", BALANCE, ...ends.map((each) => each[i].stable));
    }
  },
}];
