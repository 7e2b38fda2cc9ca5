import { fineLattice } from "../../src/steady/orbit.ts";
import { channelSampler } from "../../src/steady/orbit_channels.ts";
import { classic } from "../support/backbones.ts";
import { freeBranch } from "../support/free_orbits.ts";
import { published, TURN } from "../support/steady.ts";
import { near, PRINTED, REFERENCE, within } from "./figures.ts";

/** The series at an amplitude, with polynomials in the reference u itself. */
function seriesAt(machine, mode, channel, amplitude, order) {
  const { details, points } = classic("geodesic", machine, mode, channel, { amplitude, order });
  return {
    energy: details.energy,
    omega: TURN * points.at(-1).hz,
    shape: (name) => details.shape[name].map((factor, n) => factor / amplitude ** (2 * n + 1)),
    oscillator: details.oscillator.map((factor, n) => factor / amplitude ** (2 * n)),
  };
}

/** The largest difference between two odd polynomials' terms at u, over the first's linear term. */
function gap(printed, found, u) {
  const gaps = printed.map((factor, n) => Math.abs(factor - found[n]) * u ** (2 * n));
  return Math.max(...gaps) / Math.abs(printed[0]);
}

/** By harmonic balance: the orbit of a row of masses that has the energy h. */
function trueMode(machine, mode, [reference, other], near, cube, h) {
  const names = machine.probes.map(({ name }) => `${name}.x`).filter((name) => /^x\d/.test(name));
  // An orbit starts at rest, and passes the origin a quarter of a period later.
  const energyOf = ({ orbit }) => {
    const x = names.map((name) => channelSampler(orbit, orbit.lattice)(name)[0]);
    return [...x, 0].reduce((sum, each, i) => sum + (each - (x[i - 1] ?? 0)) ** 2 / 2, 0) +
      cube * x[0] ** 4 / 4;
  };
  const [{ orbit, hz, max }] = freeBranch(machine, mode, reference, 1.05 * near, {
    points: 3,
    harmonics: 15,
  })
    .where((each) => energyOf(each) - h);
  const fine = fineLattice(orbit, 16384), beside = fine.count / 4 + 1;
  const [u, x] = [reference, other].map((name) => channelSampler(orbit, fine)(name)[beside]);
  return { slope: x / u, max, omega: TURN * hz };
}

/** The references have six decimals, and are the mode's own. */
function* trueFigures(title, [slope, max, omega], found, series) {
  yield near(`${title}: true slope`, REFERENCE, slope, found.slope, 1e-6);
  yield near(`${title}: true amplitude`, REFERENCE, max, found.max, 1e-6);
  yield near(`${title}: true w`, REFERENCE, omega, found.omega, 1e-6);
  yield within(`${title}: the series' w`, REFERENCE, omega, series.omega, 0.01);
}

// deno-fmt-ignore
const TWO_MASSES = [
  { h: 1, mode: 1, max: 1.022283479, exact: [0.827827, 1.016539, 1.065907],
    x1: [0.8174918014, 0.0461153894, 0.0036575128, 0.0007712539, -0.0044021603, 0.0001445457, -0.156026666e-5] },
  { h: 1, mode: 2, max: 0.5511812782, exact: [-1.062475, 0.55355, 1.751501],
    x1: [-1.070706302, -0.0261883699, -0.0045975704, -0.0078638712, 0.1452059425, -0.0032813377, 2.196999165e-5] },
  { h: 3, mode: 1, max: 1.806758063, exact: [0.666462, 1.791105, 1.128984],
    x1: [0.6527160761, 0.0227358719, 0.0009071058, 0.595081636e-4, -0.7898780689e-4, 0.1406169847e-5, -0.7466173435e-8] },
  { h: 3, mode: 2, max: 0.8486280685, exact: [-1.21965, 0.86383, 1.79967],
    x1: [-1.253650016, -0.0408346429, -0.0038603627, -0.002294722, 0.0175055657, -0.0005047968, 0.4221805517e-5] },
];

// deno-fmt-ignore
const FOUR_MASSES = [
  { max: 0.5675187856, slopes: [1.768595637, 0.9453675745], exact: [1.49857, 0.567495, 0.624611],
    x2: [1.52955328, 0.5264011867, 0.173262781, 0.084211887, 0.6738555034, 0.286871147, 0.02864469946] },
  { max: 0.5040802619, slopes: [-0.6122097864, -1.021722089], exact: [0.652054, 0.504629, 1.182807],
    x2: [0.6553822099, -0.01981219933, -0.00095996516, -0.00409812468, 0.1122482289, 0.01752191178, 0.0007109880997] },
  { max: 0.3736857474, slopes: [-0.6238747751, 0.9924507463], exact: [-0.602078, 0.373449, 1.62097],
    x2: [-0.60021718, 0.0072301124, 0.00234120461, 0.0105257157, -0.4126884838, -0.03029564654, -0.00057616887] },
  { max: 0.1963277966, slopes: [1.609022582, -0.9937461995], exact: [-1.61219, 0.196236, 1.902376],
    x2: [-1.611493199, 0.01448099628, 0.0170242355, 0.262046692, -38.3056787, -2.040748273, -0.02792797937] },
];

export default [{
  title: "Zhang (2005), A: two masses, by the geodesic series",
  fixture: "published/zhang-two-masses",
  about:
    `The printed digits belong to the series of four terms, and not to the mode, whose true values
    are from harmonic balance. The series is given the printed amplitude, and must return the energy h.
    A polynomial's gap is the largest difference of any term at that amplitude, over the linear term.`,
  async *figures() {
    const machine = await published("zhang-two-masses");
    for (const { h, mode, max, exact, x1 } of TWO_MASSES) {
      const title = `h = ${h}, mode ${mode}`, series = seriesAt(machine, mode, "x2.x", max);
      const oscillator = x1.map((factor, n) => (n === 0 ? 2 : 0) - factor);
      yield within(`${title}: energy`, PRINTED, h, series.energy, 1e-6);
      yield near(`${title}: slope`, PRINTED, x1[0], series.shape("x1.x")[0], 1e-6);
      yield near(`${title}: gap of x1`, PRINTED, 0, gap(x1, series.shape("x1.x"), max), 1e-6);
      yield near(
        `${title}: gap of the oscillator`,
        PRINTED,
        0,
        gap(oscillator, series.oscillator, max),
        1e-6,
      );
      yield* trueFigures(
        title,
        exact,
        trueMode(machine, mode, ["x2.x", "x1.x"], max, 0.5, h),
        series,
      );
    }
  },
}, {
  title: "Zhang (2005), B: four masses, by the geodesic series",
  fixture: "published/zhang-four-masses",
  about: "The same comparisons, at h = 0.5.",
  async *figures() {
    const machine = await published("zhang-four-masses");
    for (const [m, { max, slopes, exact, x2 }] of FOUR_MASSES.entries()) {
      const title = `Mode ${m + 1}`, series = seriesAt(machine, m + 1, "x1.x", max);
      yield within(`${title}: energy`, PRINTED, 0.5, series.energy, 1e-6);
      for (const [i, slope] of [x2[0], ...slopes].entries()) {
        yield near(
          `${title}: slope of x${i + 2}`,
          PRINTED,
          slope,
          series.shape(`x${i + 2}.x`)[0],
          1e-6,
        );
      }
      yield near(`${title}: gap of x2`, PRINTED, 0, gap(x2, series.shape("x2.x"), max), 1e-6);
      yield* trueFigures(
        title,
        exact,
        trueMode(machine, m + 1, ["x1.x", "x2.x"], max, 0.25, 0.5),
        series,
      );
    }
  },
}, {
  title: "Zhang (2005), C: a modal coordinate as the geodesic's reference",
  fixture: "published/zhang-two-masses",
  about:
    `Three terms, at h = 3. The first amplitude is printed to six digits, so its energy holds to
    five.`,
  async *figures() {
    const machine = await published("zhang-two-masses");
    for (
      const [mode, channel, max, slopes] of [
        [1, "together.x", 2.21003, [0.55764767, 0.856565888]],
        [2, "opposed.x", 1.3682345, [0.78971492, -0.62449864]],
      ]
    ) {
      const series = seriesAt(machine, mode, channel, max, 3);
      yield within(`Mode ${mode}: energy`, PRINTED, 3, series.energy, 1e-5);
      for (const [i, slope] of slopes.entries()) {
        yield near(
          `Mode ${mode}: slope of x${i + 1}`,
          PRINTED,
          slope,
          series.shape(`x${i + 1}.x`)[0],
          1e-6,
        );
      }
    }
  },
}];
