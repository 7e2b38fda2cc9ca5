import { initialInputs } from "../../src/model/inputs.ts";
import { Monomials } from "../../src/numerics/monomials.ts";
import { scrambled } from "../../src/numerics/scramble.ts";
import { Series } from "../../src/numerics/series.ts";
import { reduceMachine } from "../../src/reduce/build.ts";
import { composeCubic } from "../../src/reduce/cubic/identities.ts";
import { halfSwing, reducedCurves } from "../support/forced.ts";
import { modesOf } from "../support/linear.ts";
import { edited } from "../support/machines.ts";
import { continued, marked, published, TURN } from "../support/steady.ts";
import { BALANCE, EXACT, near, PRINTED, same, within } from "./figures.ts";

const SIZE = 5, INDICES = [...Array(SIZE).keys()];

/** Seeded numbers from -1 to 1. */
function randomFrom(seed) {
  return () => scrambled(seed++) / 2 ** 31;
}

/** Each entry of a tensor, as its row, its columns and its value. No two are alike. */
function randomTensor(degree, random) {
  const columns = (n) =>
    n === 0 ? [[]] : columns(n - 1).flatMap((c) => INDICES.map((i) => [...c, i]));
  return INDICES.flatMap((row) => columns(degree).map((each) => [row, each, random()]));
}

/** The largest difference between two lists of series, over the second's largest term, in these terms. */
function difference(actual, expected, terms) {
  const largest = (of) =>
    Math.max(...expected.flatMap((each, i) => terms.map((k) => of(each, i, k))));
  return largest(({ re, im }, i, k) =>
    Math.hypot(actual[i].re[k] - re[k], actual[i].im[k] - im[k])
  ) /
    largest(({ re, im }, _, k) => Math.hypot(re[k], im[k]));
}

/** The series of a sum of random tensors by calls alone, against that by multiplying series out. */
function identityError(degrees, monomials, terms, growth = 1) {
  const random = randomFrom(1), entries = degrees.flatMap((degree) => randomTensor(degree, random));
  const args = INDICES.map(() => {
    const series = new Series(monomials);
    for (const part of [series.re, series.im]) {
      monomials.degrees.forEach((degree, k) => part[k] = degree && random() * growth ** degree);
    }
    return series;
  });
  const at = (v) => {
    const force = INDICES.map(() => 0);
    for (const [row, columns, value] of entries) {
      force[row] += columns.reduce((p, i) => p * v[i], value);
    }
    return force;
  };
  const direct = args.map((each) => each.constant(0));
  for (const [row, columns, value] of entries) {
    direct[row].add(columns.reduce((p, i) => p.times(args[i]), args[0].constant(value)));
  }
  const composed = composeCubic({ at, floor: degrees.includes(0) ? 1 : 0 }, args);
  return Math.max(
    ...terms.map((powers) => difference(composed, direct, [monomials.indexOf(powers)])),
  );
}

function reduced(machine, options) {
  return reduceMachine(machine, initialInputs(machine), options);
}

function refusalOf(machine, options) {
  try {
    reduced(machine, options);
    return "";
  } catch (error) {
    return error.message;
  }
}

/** Over every degree, the greatest difference between the models from the two sources of terms. */
function providersDiffer(machine, options) {
  const [forces, series] = ["forces", "series"].map((terms) =>
    reduced(machine, { ...options, terms })
  );
  const { powers, outputs } = series, degreeOf = (k) => powers[k].reduce((a, b) => a + b);
  const parts = (
    { nodes: [node] },
  ) => [node.dynamics, node.outputs.filter((_, c) => outputs[c].unit === "m")];
  const errors = Array.from({ length: options.order }, (_, less) => {
    const terms = [...powers.keys()].filter((k) => degreeOf(k) === less + 1);
    // A normal form with one master has no terms of even degree.
    return parts(series).map((each, i) =>
      i === 0 && less % 2 ? 0 : difference(parts(forces)[i], each, terms)
    );
  });
  return Math.max(...errors.flat());
}

export default [{
  title: "Li et al., A: terms from force evaluations alone",
  about:
    `Seeded random tensors of five coordinates, with no symmetry, act on complex series. Each term
    that real calls give is compared with the tensors multiplied out. Then whole reduced models are built
    from each source of terms, and compared degree by degree. Every tolerance is round-off.`,
  async *figures() {
    const monomials = new Monomials(3, 3);
    const identities = [
      ["Quadratic, of one complex vector", 2, [2, 0, 0]],
      ["Quadratic, of two", 2, [1, 1, 0]],
      ["Cubic, of one complex vector", 3, [3, 0, 0]],
      ["Cubic, of one twice and another", 3, [2, 1, 0]],
      ["Cubic, of three", 3, [1, 1, 1]],
    ];
    for (const [what, degree, powers] of identities) {
      yield near(`${what}: error`, EXACT, 0, identityError([degree], monomials, [powers]), 1e-14);
    }
    const deep = new Monomials(2, 5);
    const error = identityError([0, 1, 2, 3], deep, deep.powers.slice(1), 1e6);
    yield near("All degrees at once, with terms a million times apart", EXACT, 0, error, 1e-13);
    const machines = [
      ["Chain of Veraszto et al.", "veraszto-chain", 1],
      ["The same, softening and unsymmetric", "veraszto-soft-chain-flipped", 1],
      ["Two springs of Blanc et al., mode 1", "blanc-two-springs", 1],
      ["Mode 2", "blanc-two-springs", 2],
    ];
    for (const [what, name, mode] of machines) {
      const error = providersDiffer(await published(`generated/${name}`), {
        modes: [mode],
        order: 9,
      });
      yield near(`${what}: difference up to order 9`, EXACT, 0, error, 1e-10);
    }
  },
}, {
  title: "Li et al., B: forces that are not cubic are refused",
  about: `The identities would drop any higher term in silence. Each of these is added to the two
    springs of Blanc et al. but for the film and the plates, which have their own fixtures.`,
  async *figures() {
    const springs = await published("generated/blanc-two-springs"), at = "body:mass";
    const withOne = (keys) =>
      edited(springs, ({ elements }) => elements.push({ name: "it", at, ...keys }));
    const spring = (...stiffness) => withOne({ type: "polynomial", direction: "x", stiffness });
    const cases = [
      ["A cubic spring is refused", spring(0, 1, 1), false],
      ["With a fifth power 1e-9 as strong", spring(0, 1, 1, 0, 1e-9), true],
      [
        "A stop that is not touched at rest",
        withOne({ type: "stop", directionDeg: 90, clearance: 5, stiffness: 1 }),
        true,
      ],
      ["An oil film", await published("oil-whirl-onset"), true],
      ["Parallel plates", await published("generated/frangi-microbeam"), true],
    ];
    for (const [what, machine, isRefused] of cases) {
      const refusal = refusalOf(machine, { terms: "forces", order: 3, forcingOrder: 0 });
      yield same(
        what,
        EXACT,
        isRefused,
        isRefused ? /not cubic.* by .* %/.test(refusal) : refusal !== "",
      );
    }
  },
}, {
  title: "Li et al., C: a stand-in for the shell with a 1:2 resonance",
  fixture: "published/li-shell-stand-in",
  about:
    `The shell's mesh is only cited. This **stand-in** has its two roots, and a made-up coupling and
    load that give the paper's two folds and two torus points. Two masters at order 5, with terms from
    force evaluations, are compared with harmonic balance and its multipliers, to a sixtieth of the first
    mode's bandwidth of 0.6 rad/s. Two values in the paper's other examples do not follow from its own
    data: the gyroscope's Rayleigh damping gives Q = 31.8 and not 100, and the wing's root gives a
    damping ratio of 0.198 % and not 0.4 %.`,
  async *figures() {
    const machine = await published("li-shell-stand-in"),
      range = [23.3, 24.2],
      channel = "curvature.x";
    for (const [i, { hz }] of modesOf(machine).modes.entries()) {
      yield near(`Mode ${i + 1}, rad/s`, PRINTED, [149.22, 298.78][i], TURN * hz, 0.005);
    }
    const remedy = /Mode 2.*2 times.*--modes 1,2/;
    const { warnings } = reduced(machine, { modes: [1], forcingOrder: 0 });
    yield same(
      "One master, free: a warning names mode 2",
      EXACT,
      true,
      remedy.test(warnings.join()),
    );
    const refusal = refusalOf(machine, { modes: [1], range });
    yield same("One master, forced: a refusal names it", EXACT, true, remedy.test(refusal));
    const { branches: [{ points }] } = await continued(machine, ...range, { channels: [channel] });
    const options = { modes: [1, 2], range, order: 5, forcingOrder: 2, terms: "forces" };
    const curves = [points, reducedCurves(machine, channel, options).flat()];
    for (const mark of ["fold", "torus"]) {
      const found = curves.map((each) => marked(each, mark));
      yield same(`Two masters: ${mark} points`, PRINTED, 2, found[1].length);
      for (const i of [0, 1]) {
        yield near("At, rad/s", BALANCE, ...found.map((each) => TURN * each[i].value), 0.01);
      }
    }
    for (const [i, which] of ["Lower", "Upper"].entries()) {
      const sizes = curves.map((each) => 1e3 * halfSwing(marked(each, "peak")[i], channel));
      yield within(`${which} peak, mm`, BALANCE, ...sizes, 0.01);
    }
  },
}];
