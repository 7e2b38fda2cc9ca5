import { inverse, product } from "../../src/numerics/complex_vectors.ts";
import { halfSpan } from "../../src/numerics/extremes.ts";
import { FreeMotion } from "../../src/reduce/free_motion.ts";
import { extremesOf } from "../../src/steady/branch/free_orbits.ts";
import { classic, frequencyError, reducedMode } from "../support/backbones.ts";
import { halfSwing, orbitsAt, reducedCurves } from "../support/forced.ts";
import { freeBranch, omegaAtMax } from "../support/free_orbits.ts";
import { edited } from "../support/machines.ts";
import { balanced, curve, marked, published, TURN } from "../support/steady.ts";
import { BALANCE, between, EXACT, near, PRINTED, REFERENCE, same, within } from "./figures.ts";

function formulas(machine, channel, options) {
  return classic("third-order", machine, 1, channel, options);
}

/**
 * What the manifold solver adds to the root for each amplitude squared of a channel's fundamental. With
 * damping that depends on the fundamental's own cubic term, which the formulas take as 0.
 */
function solverShift(machine, channel) {
  const model = reducedMode(machine, 1, 3), { growthTerms, frequencyTerms } = new FreeMotion(model);
  const { re, im } =
    model.nodes[0].outputs[model.outputs.findIndex(({ name }) => name === channel)];
  const fundamental = (n) => {
    const [k, twin] = [[n + 1, n], [n, n + 1]].map(([a, b]) =>
      model.powers.findIndex((p) => p[0] === a && p[1] === b && !p.slice(2).some(Boolean))
    );
    return { re: re[k] + re[twin], im: im[k] - im[twin] };
  };
  const linear = fundamental(0), ratio = product(fundamental(1), inverse(linear));
  const square = linear.re ** 2 + linear.im ** 2;
  return {
    decay: -(growthTerms[1] + 2 * growthTerms[0] * ratio.re) / square,
    frequency: (frequencyTerms[1] + 2 * growthTerms[0] * ratio.im) / square,
  };
}

/** The factors on x^2, x^3 and x v^2: as printed, and to five digits. */
const CHAINS = [
  ["chain-flipped", "Hardening, flipped", [8.27e-5, 3.14e-4, -6.22e-5], [
    8.2707e-5,
    3.143e-4,
    -6.2177e-5,
  ]],
  ["soft-chain-flipped", "Softening, flipped", [-1.65e-4, -7.69e-4, -2.49e-4], []],
  ["chain", "Hardening, as written", [], [0, 3.3347e-4, -3.8462e-4]],
  ["soft-chain", "Softening, as written", [], [0, -6.9261e-4, -1.53846e-3]],
];
const TERMS = [["xx", "x^2"], ["xxx", "x^3"], ["xvv", "x x'^2"]];

export default [{
  title: "Veraszto (2020), A: chain of twelve masses, by the third-order formulas",
  fixture: "published/generated/veraszto-chain",
  about:
    `The chain as written is symmetric, so its oscillator has no x^2, and the printed one **cannot be
    reproduced** from it. It is reproduced with the last spring's quadratic term flipped, and no damping.
    Tolerances are half of the last digit.`,
  async *figures() {
    const damped = formulas(await published("generated/veraszto-damped-chain"), "mode.x");
    yield near("Factor on x'", PRINTED, 0.000581, damped.details.oscillator.v, 5e-7);
    yield near("Factor on x", PRINTED, 0.058116, damped.details.oscillator.x, 5e-7);
    for (const [name, title, printed, fine] of CHAINS) {
      const { oscillator } =
        formulas(await published(`generated/veraszto-${name}`), "mode.x").details;
      for (const [source, values, digits] of [[PRINTED, printed, 3], [REFERENCE, fine, 5]]) {
        for (const [t, value] of values.entries()) {
          const half = value ? 5 * 10 ** (Math.floor(Math.log10(Math.abs(value))) - digits) : 1e-12;
          yield near(`${title}: ${TERMS[t][1]}`, source, value, oscillator[TERMS[t][0]], half);
        }
      }
    }
    const chain = await published("generated/veraszto-chain");
    const { details, warnings } = formulas(chain, "mode.x");
    yield near("Backbone coefficient", REFERENCE, 5.0714e-4, details.backboneCoefficient, 5e-9);
    yield same("Warns of a mode at 1.985 times", EXACT, true, /1:2 .* 1.985 times/.test(warnings));
    const branch = freeBranch(chain, 1, "mode.x", 1.1, { points: 3 });
    for (const [x, w] of [[0.5, 0.2412006], [1, 0.2415897]]) {
      yield near(`Harmonic balance: w at x = ${x}`, REFERENCE, w, omegaAtMax(branch, x), 5e-8);
    }
  },
}, {
  title: "Veraszto (2020), B: two damped masses, and the same near a resonance",
  fixture: "published/veraszto-two-masses",
  about: `The paper has only figures. The references have six digits. The slave is y = w11 x^2 +
    2 w12 x x' + w22 x'^2.`,
  async *figures() {
    const [far, close] = await Promise.all(
      ["two-masses", "near-resonance"].map(async (name) =>
        formulas(await published(`veraszto-${name}`), "masses.x")
      ),
    );
    for (
      const [title, { details: { slaves: [slave] } }, values] of [
        ["", far, { w11: -3.20532e-3, w12: 1.63731e-4, w22: 2.4661e-4 }],
        ["Near resonance: ", close, { w11: -0.999975, w12: 0.0993787, w22: 0.990062 }],
      ]
    ) {
      for (const [key, value] of Object.entries(values)) {
        // The fixture's y has a mass of 0.375.
        yield within(title + key, REFERENCE, value, slave[key] / Math.sqrt(0.375), 5e-6);
      }
    }
    for (
      const [key, term, value] of [
        ["xxx", "x^3", 0.0198077],
        ["xxv", "x^2 x'", 0.0200196],
        ["xvv", "x x'^2", 1.47966e-5],
      ]
    ) yield within(`Factor on ${term}`, REFERENCE, value, far.details.oscillator[key], 5e-6);
    yield same("Warnings", EXACT, 0, far.warnings.length);
    yield same("Near resonance: warns", PRINTED, true, /1:2 .* 2.01 times/.test(close.warnings));
  },
}, {
  title: "Veraszto (2020), C: Timoshenko beam, stand-in",
  fixture: "published/generated/veraszto-beam",
  about:
    `The paper only cites its element and supports, and its backbone is a figure, so this beam is a
    **stand-in** of the same size and material, against Whirl's harmonic balance. At 1 mm the next order
    is a thousandth of the shift. The printed times of 197 s and 0.07 s are not compared.`,
  async *figures() {
    const beam = await published("generated/veraszto-beam");
    const { points, trustedAmplitude } = formulas(beam, "middle.x");
    // Euler and Bernoulli's, which shear and rotary inertia lower by 1 % and three elements raise.
    const slender = (3.9266 / 1.2) ** 2 * 0.04 * Math.sqrt(90e9 / 7850 / 12) / TURN;
    yield within(
      "First frequency against a slender beam's, Hz",
      EXACT,
      slender,
      points[0].hz,
      0.02,
    );
    const shift = ({ hz }) => hz - points[0].hz;
    const small = formulas(beam, "middle.x", { amplitude: 1e-3 }).points.at(-1);
    const full = freeBranch(beam, 1, "middle.x", 1e-3, { points: 2 }).orbits.at(-1);
    yield within("Its shift at 1 mm, Hz", EXACT, shift(full), shift(small), 2e-3);
    yield between("Trusted amplitude, over the depth", EXACT, [0.25, 1], trustedAmplitude / 0.04);
    const error = frequencyError(beam, 1, "middle.x", points.at(-1));
    yield near("Error of the frequency there", EXACT, 0, error, 0.01);
  },
}, {
  title: "Veraszto (2020), D: the manifold solver against the third-order formulas",
  fixture: "published/generated/veraszto-chain-flipped",
  about:
    `The two share only the force laws and the linear matrices, so they agree to round-off, which a
    near resonance or a stiff beam magnifies. Figures are for each amplitude squared of the channel.`,
  async *figures() {
    for (
      const [title, name, channel] of [
        ...CHAINS.map(([name, title]) => [title, `generated/veraszto-${name}`, "mode.x"]),
        ["Beam", "generated/veraszto-beam", "middle.x"],
        ["Two springs", "generated/blanc-two-springs", "mass.x"],
        ["Damped chain", "generated/veraszto-damped-chain", "mode.x"],
        ["Two damped masses", "veraszto-two-masses", "masses.x"],
      ]
    ) {
      const machine = await published(name), { details } = formulas(machine, channel);
      const { frequency, decay } = solverShift(machine, channel),
        unit = details.channelPerUnit ** 2;
      yield within(`${title}: w`, EXACT, details.backboneCoefficient / unit, frequency, 1e-8);
      const { x: k, v, xx, xxx, xvv } = details.oscillator;
      if (v > 0) {
        yield within(`${title}: decay`, EXACT, details.decayCoefficient / unit, decay, 1e-8);
      }
      if (title !== "Two springs") continue;
      const printed = (9 * xxx * k - 10 * xx ** 2 + 3 * xvv * k ** 2) / (24 * k ** 1.5);
      yield within(`${title}: w, by equation 43 itself`, EXACT, printed / unit, frequency, 1e-8);
    }
  },
}, {
  title: "Veraszto (2020), E: forced response of the damped chain",
  fixture: "published/generated/veraszto-damped-chain",
  about:
    `The paper's curves are only a figure, so the reference is harmonic balance of all twelve masses.
    Its force of 0.0013 is put on the first mode. Mode 2 has 1.985 times the frequency, so with one master
    **only the flanks are trusted** at that force. The peak is compared at a twentieth of it. Amplitudes are held
    to the 1 % that a trusted result promises, and frequencies to a fiftieth of the bandwidth of 0.00058 rad/s.`,
  async *figures() {
    const chain = await published("generated/veraszto-damped-chain"), channel = "mode.x";
    for (
      const [title, square, cube, flank] of [["Hardening", 0.05, 0.8, 0.25], [
        "Softening",
        -0.1,
        -2,
        0.23,
      ]]
    ) {
      const driven = (fx) =>
        edited(chain, (data) => {
          for (const each of data.elements) each.stiffness = [0, square, cube];
          data.loads = [{ name: "drive", hz: 0.038, forces: [{ at: "chain:mode", fx }] }];
        });
      const reduced = (machine, range) =>
        reducedCurves(machine, channel, { modes: [1], range, order: 5 });
      const strong = driven(0.0013), hz = flank / TURN;
      const [point] = orbitsAt(reduced(strong, [hz, 1.005 * hz]), hz, channel);
      const full = halfSpan(extremesOf(balanced(strong, hz, { harmonics: 4 }), channel));
      const what = `${title}: amplitude at ${flank} rad/s`;
      yield within(what, BALANCE, full, halfSwing(point, channel), 0.01);
      yield same("It is trusted", EXACT, true, point.doubt === null);
      const weak = driven(0.0013 / 20), range = [0.2405 / TURN, 0.2416 / TURN];
      const options = { points: 4, harmonics: 4, channels: [channel], stability: false };
      const peaks = [await curve(weak, ...range, options), reduced(weak, range).flat()]
        .map((points) => marked(points, "peak")[0]);
      const sizes = peaks.map((point) => halfSwing(point, channel));
      yield within("Peak under the weak force", BALANCE, ...sizes, 0.01);
      yield near(
        "Its frequency, rad/s",
        BALANCE,
        ...peaks.map(({ value }) => TURN * value),
        1.2e-5,
      );
      yield same("It is trusted", EXACT, true, peaks[1].doubt === null);
    }
  },
}];
