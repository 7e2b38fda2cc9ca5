import { defineModel } from "../../mod.ts";
import { dampingTable } from "../../scripts/fixtures/generated.ts";
import { linearisationError } from "../../src/elements/curve/coarseness.ts";
import { edited } from "../support/machines.ts";
import { checked, continued, curve, marked, published, TURN } from "../support/steady.ts";
import { agreedAmplitude, amplitudeAt, near, PRINTED, REFERENCE, same, within } from "./figures.ts";

/** A curve between two frequencies in rad/s, with its values in those. */
async function response(machine, from, to, options) {
  const points = await curve(machine, from / TURN, to / TURN, options);
  return points.map((point) => ({ ...point, value: TURN * point.value }));
}

function highest(points, name) {
  return points.reduce((a, b) => amplitudeAt(b, name) > amplitudeAt(a, name) ? b : a);
}

function* folds(points, source, expected, compare, tolerance) {
  const found = marked(points, "fold");
  for (const [i, w] of expected.entries()) {
    yield compare(`Fold ${i + 1}, w`, source, w, found[i]?.value, tolerance);
  }
}

/** The marked points at which the curve turns unstable or stable again. */
function changesOfStability(points) {
  const plain = points.filter(({ mark }) => !mark);
  return plain.slice(1).flatMap((after, i) =>
    after.stable === plain[i].stable ? [] : [points[plain[i].index + 1].value]
  ).sort((a, b) => a - b);
}

export default [{
  title: "Wang et al. (2022), A: polynomial damping",
  fixture: "published/wang-polynomial-damping",
  about:
    `The printed ends of the two unstable ranges agree with a separate program to 0.002, and that has
    four decimals. The outer two are torus points, just short of their folds.`,
  async *figures() {
    const points = await response(await published("wang-polynomial-damping"), 0.8, 1.2);
    const changes = changesOfStability(points);
    yield same("Changes of stability", PRINTED, 4, changes.length);
    for (const [i, w] of [0.985, 0.991, 1.009, 1.015].entries()) {
      yield near(`Change ${i + 1}, w`, PRINTED, w, changes[i], 0.002);
    }
    yield* folds(points, REFERENCE, [0.9849, 0.9921, 1.0078, 1.015], near, 1e-4);
    const peak = highest(points, "damper.x");
    yield near("Peak, w", REFERENCE, 0.9985, peak.value, 5e-4);
    yield within("Peak amplitude", REFERENCE, 0.6968, amplitudeAt(peak, "damper.x"), 0.001);
  },
}, {
  title: "Wang et al. (2022), B: the same damping as a table",
  fixture: "published/generated/wang-damping-table",
  about:
    `The errors have two or three digits. The paper's response error of 4.82 % is not reproduced; the
    peak must be within its limit of 5 %.`,
  async *figures() {
    const error = (segments) =>
      linearisationError(defineModel(dampingTable(segments).model).elements[0].points);
    yield within("Linearisation error, 32 segments", PRINTED, 1.4e-3, error(32), 0.01);
    yield within("The same, 20 segments", REFERENCE, 3.53e-3, error(20), 0.01);
    yield within("The same, 50 segments", REFERENCE, 5.75e-4, error(50), 0.01);
    const machine = await published("generated/wang-damping-table");
    const peak = highest(await response(machine, 0.8, 1.2, { stability: false }), "damper.x");
    yield within("Peak amplitude", REFERENCE, 0.6968, amplitudeAt(peak, "damper.x"), 0.05);
  },
}, {
  title: "Wang et al. (2022), C: bilinear hysteresis",
  fixture: "published/wang-bilinear-hysteresis",
  about: `The reference is a time sweep in steps of 0.002, good to 1 %. Each amplitude is that of
    harmonic balance, with a march agreeing.`,
  async *figures() {
    const machine = await published("wang-bilinear-hysteresis");
    yield* folds(await response(machine, 2.5, 3.3), PRINTED, [2.903, 3.112], near, 0.002);
    const [upper, lower] = await Promise.all(
      [2.5, 3.3].map(async (from) => {
        const { branches } = await continued(machine, from / TURN, 3 / TURN);
        return branches[0].points.at(-1).orbit;
      }),
    );
    const cases = [[2, 0.405], [2.5, 0.639], [3, 2.155, upper], [3, 0.1429, lower]];
    for (const [w, expected, orbit] of cases) {
      const result = checked(machine, { "drive.hz": w / TURN }, { orbit });
      const what = `Amplitude at w = ${w}${orbit ? orbit === upper ? ", upper" : ", lower" : ""}`;
      yield within(what, REFERENCE, expected, agreedAmplitude(result, "loop.x"), 0.01);
    }
  },
}, {
  title: "Wang et al. (2022), D: Bouc-Wen",
  fixture: "published/wang-bouc-wen",
  about:
    `The reference is a march from rest, good to 1 %. The zero-force points of the paper's Table 1
    do not follow from its equation, and are not tested.`,
  async *figures() {
    const machine = await published("wang-bouc-wen");
    for (const [gamma, row] of [[0.5, [1.072, 2.619, 1.589]], [-0.5, [0.646, 0.883, 1.372]]]) {
      const variant = edited(machine, (data) => data.elements[0].gamma = gamma);
      for (const [i, w] of [0.6, 0.8, 1].entries()) {
        const found = agreedAmplitude(checked(variant, { "drive.hz": w / TURN }), "loop.x");
        yield within(`Amplitude at w = ${w}, gamma = ${gamma}`, REFERENCE, row[i], found, 0.01);
      }
    }
  },
}, {
  title: "Wang et al. (2022), E: isolator",
  fixture: "published/wang-isolator",
  about: "The reference has nine harmonics, and is good to 0.5 %.",
  async *figures() {
    const points = await response(await published("wang-isolator"), 0.4, 1.4, { points: 250 });
    yield* folds(points, REFERENCE, [1.1496, 1.2035], within, 0.005);
    const low = points.filter(({ value }) => value < 0.53);
    for (
      const [name, among, w, size] of [["Peak", points, 1.198, 5.134], [
        "2X peak",
        low,
        0.496,
        0.994,
      ]]
    ) {
      const peak = highest(among, "mount.x");
      yield within(`${name}, w`, REFERENCE, w, peak.value, 0.005);
      yield within(`${name} amplitude`, REFERENCE, size, amplitudeAt(peak, "mount.x"), 0.005);
    }
  },
}, {
  title: "Wang et al. (2022), F: hysteretic tuned damper",
  fixture: "published/wang-tuned-damper",
  about:
    `It softens, and then hardens. The reference is a time sweep in steps of 0.005, good to 2 %.`,
  async *figures() {
    const machine = await published("wang-tuned-damper");
    for (const [f, w, size] of [[0.05, 0.97, 0.527], [0.2, 0.915, 1.334], [0.8, 1.02, 6.61]]) {
      const options = { values: { "drive.scale": f }, stability: false, points: 10 };
      const peak = highest(await response(machine, 0.8, 1.15, options), "loop.x");
      yield within(`Peak at f = ${f}, w`, REFERENCE, w, peak.value, 0.02);
      yield within("Its amplitude", REFERENCE, size, amplitudeAt(peak, "loop.x"), 0.02);
    }
  },
}, {
  title: "Wang et al. (2022), G: one-mass energy sink",
  fixture: "published/wang-energy-sink",
  about: "The reference is good to 0.5 %.",
  async *figures() {
    const points = await response(await published("wang-energy-sink"), 0.5, 1.6);
    const peaks = marked(points, "peak").slice(-2);
    for (const [i, [w, size]] of [[0.918, 1.33], [1.305, 0.489]].entries()) {
      yield within(`Peak ${i + 1}, w`, REFERENCE, w, peaks[i].value, 0.005);
      yield within("Its amplitude", REFERENCE, size, amplitudeAt(peaks[i], "link.x"), 0.005);
    }
    yield same("Stable from 0.5 to 1.6", REFERENCE, true, points.every(({ stable }) => stable));
  },
}, {
  title: "Wang et al. (2022), H: two-mass energy sink",
  fixture: "published/wang-two-mass-sink",
  about: `The printed folds move by several per cent with the number of harmonics. The reference has
    nine, and is good to 0.5 %.`,
  async *figures() {
    const points = await response(await published("wang-two-mass-sink"), 0.35, 1.4);
    yield* folds(points, REFERENCE, [0.3905, 0.6595, 1.1036, 1.1159], within, 0.005);
    yield* folds(points, PRINTED, [0.403, 0.67, 1.109, 1.12], within, 0.04);
  },
}];
