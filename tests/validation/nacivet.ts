import { dot, maxAbs, peakToPeak } from "../../src/numerics/vectors.ts";
import { samplerOf } from "../../src/steady/branch/branch_point.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { edited } from "../support/machines.ts";
import {
  balanced,
  checked,
  curve,
  marchedCycles,
  marked,
  published,
  TURN,
} from "../support/steady.ts";
import {
  agreedAmplitude,
  between,
  EXACT,
  MARCH,
  near,
  REFERENCE,
  same,
  within,
} from "./figures.ts";

const HARMONICS = 21;

function amplitudeOf(orbit, name) {
  return peakToPeak(samplerOf(orbit)(name)) / 2;
}

/** The change of a periodic signal from each sample's neighbour before to the one after, halved. */
function moves(samples) {
  return samples.map((_, n) => (samples[(n + 1) % samples.length] - samples.at(n - 1)) / 2);
}

/** The energy that the modes' own damping takes in a cycle of a beam with these forces on it, J. */
function modalLoss({ structures: [{ modes }] }, hz, forces) {
  const count = forces.tip[0].length;
  const wave = (k, part) =>
    new Float64Array(count).map((_, n) => 2 / count * part(TURN * k * n / count));
  let loss = 0;
  for (let k = 1; k <= HARMONICS; k++) {
    const waves = [wave(k, Math.cos), wave(k, Math.sin)], w = TURN * k * hz;
    for (const { hz: own, dampingRatio, shape } of modes) {
      const load = waves.map((each) =>
        Object.entries(forces).reduce(
          (sum, [point, force]) => sum + dot(shape[point], force.map((part) => dot(part, each))),
          0,
        )
      );
      const c = 2 * dampingRatio * TURN * own;
      loss += c * w * w * dot(load, load) / (((TURN * own) ** 2 - w * w) ** 2 + (c * w) ** 2) /
        (2 * hz);
    }
  }
  return loss;
}

function* planeFigures(name, machine, slips) {
  const orbit = balanced(machine, 124, { harmonics: HARMONICS }), read = samplerOf(orbit);
  const both = (prefix) => ["x", "y"].map((axis) => read(prefix + axis));
  const names = ["tip.x", "tip.y"], marched = marchedCycles(machine, {}, names, { cycles: 400 });
  for (const [i, channel] of names.entries()) {
    const sizes = [marched[i], read(channel)].map((samples) => 500 * peakToPeak(samples));
    yield within(`${name}: ${channel}, mm`, MARCH, ...sizes, 0.001);
  }
  const force = both("damper.f"), { length } = force[0];
  const largest = maxAbs(force[0].map((fx, n) => Math.hypot(fx, force[1][n])));
  const what = "Largest friction force, N";
  yield slips ? near(what, EXACT, 150, largest, 1e-9) : between(what, EXACT, [0, 150], largest);
  // The slip is the damper's motion less its spring's.
  const slip = both("damper.").map((u, axis) =>
    moves(u.map((at, n) => at + force[axis][n] / 2.4e7))
  );
  const path = slip[0].reduce((sum, dx, n) => sum + Math.hypot(dx, slip[1][n]), 0);
  const friction = -dot(force[0], slip[0]) - dot(force[1], slip[1]);
  if (slips) {
    yield within("Friction's work over 150 N x the slip", EXACT, 1, friction / (150 * path), 0.001);
  }
  const tip = ["fx", "fy"].map((key) =>
    new Float64Array(length).map((_, n) =>
      machine.loads[0].forces.reduce(
        (sum, each) => sum + each[key] * Math.cos(TURN * (n / length + each.phaseDeg / 360)),
        0,
      )
    )
  );
  const work = both("tip.").reduce((sum, u, axis) => sum + dot(tip[axis], moves(u)), 0);
  const loss = 150 * path + modalLoss(machine, 124, { tip, damper: force });
  yield within("Work in over energy lost", EXACT, 1, work / loss, 0.001);
}

export default [{
  title: "Nacivet et al. (2003), A: rigid Coulomb friction",
  fixture: "published/den-hartog-friction",
  about:
    `The paper's dynamic Lagrangians on Den Hartog's oscillator. The force is a square wave, whose
    series converges slowly, so 21 harmonics are allowed 3 %.`,
  async *figures() {
    const machine = await published("den-hartog-friction"), hz = 0.8 / TURN;
    const exact = Math.sqrt(1 / 0.36 ** 2 - (0.3 * Math.tan(Math.PI / 1.6) / 0.8) ** 2);
    const found = [5, 21, 85].map((harmonics) =>
      amplitudeOf(balanced(machine, hz, { harmonics }), "friction.x")
    );
    yield within("Amplitude, 21 harmonics", EXACT, exact, found[1], 0.03);
    const [few, more, most] = found.map((size) => Math.abs(size - exact));
    yield same("The error falls from 5 to 21 to 85", EXACT, true, few > more && more > most);
    const automatic = agreedAmplitude(checked(machine), "friction.x");
    yield within("Amplitude from check", EXACT, exact, automatic, 0.005);
  },
}, {
  title: "Nacivet et al. (2003), B: beam with friction in a line",
  fixture: "published/generated/nacivet-beam",
  about: `The reference's march and balance agree to 0.1 %; 1 % allows for fewer harmonics. At the
    paper's 124 Hz this stand-in sticks, so slip is tested at 45 and 33.5 Hz.`,
  async *figures() {
    const machine = await published("generated/nacivet-beam");
    yield near(
      "First mode when free, Hz",
      REFERENCE,
      33.53,
      compileModel(machine).omega[0] / TURN,
      0.01,
    );
    const options = { values: { "drive.scale": 1e-3 }, stability: false, points: 5 };
    const [peak] = marked(await curve(machine, 53, 55, options), "peak");
    yield near("Its peak when stuck, Hz", REFERENCE, 54.25, peak.value, 0.02);
    const cases = [
      [45, { "damper.x": 0.1998, "tip.x": 1.458 }],
      [33.5, { "damper.x": 3.753, "tip.x": 27.59 }],
      [124, { "damper.x": 0.00454, "damper.fx": 109 }],
    ];
    for (const [hz, expected] of cases) {
      const result = checked(machine, { "drive.hz": hz }, { rate: 40_000 });
      for (const [name, size] of Object.entries(expected)) {
        const [unit, factor] = name.endsWith("fx") ? ["N", 1] : ["mm", 1e3];
        const found = factor * agreedAmplitude(result, name);
        yield within(`${name} at ${hz} Hz, ${unit}`, REFERENCE, size, found, 0.01);
      }
    }
  },
}, {
  title: "Nacivet et al. (2003), C: beam with friction in a plane",
  fixture: "published/generated/nacivet-plane-beam",
  about:
    `The tip force is (50 sin, 500 sin) along a line, (50 sin, 50 cos) round a circle, under which this
    stand-in sticks, or (50 sin, 500 cos) round an ellipse. Friction does all the work that it can only if it opposes the slip. 0.1 % allows for 21 harmonics, and for
    slip that is read from differences of samples.`,
  async *figures() {
    const machine = await published("generated/nacivet-plane-beam");
    const withSecond = (force) =>
      edited(machine, (data) => Object.assign(data.loads[0].forces[1], force));
    yield* planeFigures("Line", machine, true);
    yield* planeFigures("Circle", withSecond({ fy: 50, phaseDeg: 0 }), false);
    yield* planeFigures("Ellipse", withSecond({ phaseDeg: 0 }), true);
    const found = 1e3 *
      amplitudeOf(balanced(withSecond({ fy: 0 }), 45, { harmonics: HARMONICS }), "tip.x");
    yield within("No y force: tip.x at 45 Hz, mm", REFERENCE, 1.458, found, 0.01);
  },
}, {
  title: "Nacivet et al. (2003), D: ring of 36 beams",
  fixture: "published/generated/nacivet-mistuned-ring",
  about:
    `The paper's magnification of 1.44 cannot be tested, as it gives neither its beams nor its random
    draw. The ring is solved with 21 harmonics at 32 Hz, where the dampers slip. A sector's neighbours
    act on the first harmonic as a spring of 2 k (1 - cos 30 degrees); the sector here has that spring
    at every harmonic, for which 1 % allows.`,
  async *figures() {
    const names = Array.from({ length: 36 }, (_, i) => `tip${i}.x`);
    const sizes = (orbit) => names.map((name) => 1e3 * amplitudeOf(orbit, name));
    const tuned = await published("generated/nacivet-tuned-ring");
    const ring = balanced(tuned, 32, { harmonics: HARMONICS }), read = samplerOf(ring);
    const sector = edited(tuned, (data) => {
      for (const list of [data.structures, data.probes, data.loads[0].forces]) list.length = 1;
      const spring = { against: "ground", kxx: 9000 * (1 - Math.cos(Math.PI / 6)) };
      data.elements = [data.elements[0], { ...data.elements[1], ...spring }];
    });
    const alone = 1e3 * amplitudeOf(balanced(sector, 32, { harmonics: HARMONICS }), names[0]);
    yield within(
      "Tuned: largest tip, against a sector, mm",
      EXACT,
      alone,
      Math.max(...sizes(ring)),
      0.01,
    );
    const [first, fourth] = [0, 3].map((i) => read(names[i])), quarter = first.length / 4;
    const gap = maxAbs(fourth.map((u, n) => u - first.at(n - quarter))) / peakToPeak(first);
    yield near("Three beams on lag a quarter cycle, share", EXACT, 0, gap, 1e-4);

    const mistuned = await published("generated/nacivet-mistuned-ring");
    const solved = sizes(balanced(mistuned, 32, { harmonics: HARMONICS }));
    const marched = marchedCycles(mistuned, {}, names, { cycles: 150, steps: 500 })
      .map((samples) => 500 * peakToPeak(samples));
    yield within(
      "Mistuned: largest tip, mm",
      MARCH,
      Math.max(...marched),
      Math.max(...solved),
      0.01,
    );
    yield near(
      "Worst of the 36 tips, share",
      MARCH,
      0,
      maxAbs(solved.map((u, i) => u / marched[i] - 1)),
      0.01,
    );
  },
}];
