import { loadModel } from "../../mod.ts";
import { spectrumFor } from "../../src/analysis/linear/spectrum.ts";
import { analyseModes } from "../../src/analysis/modes.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { findRoot } from "../../src/numerics/root.ts";
import { reduceAt } from "../../src/reduce/build.ts";
import { FreeMotion } from "../../src/reduce/free_motion.ts";
import { edited } from "../support/machines.ts";
import { balancedCycle, onsetOf, Whirler } from "../support/onset.ts";
import { published } from "../support/steady.ts";
import { BALANCE, between, MARCH, near, REFERENCE, same, within } from "./figures.ts";

const CLEARANCE = 1e-4, RPM = Math.PI / 30;
/** By nu: half the peak-to-peak of x at orders 3, 5 and 9 and by shooting, and the whirl ratio. */
const CYCLES = [
  [2.55, [0.07559, 0.07707, 0.077027], 0.077027, 0.514082],
  [2.58, [0.16547, 0.19202, 0.18503], 0.18519, 0.512477],
];

/** The fixture is at nu = 2.55. Viscosity times speed is held, and with it sigma. */
function atNu(machine, nu) {
  return edited(machine, ({ rotors, elements }) => {
    rotors[0].rpm *= nu / 2.55;
    for (const element of elements) element.viscosity *= 2.55 / nu;
  });
}

/** The least damped mode's manifold at the machine's own speed. */
function reduced(machine, order) {
  const inputs = initialInputs(machine);
  const spectrum = spectrumFor(machine, { count: 4, cases: [inputs], cheap: 99 });
  const roots = spectrum.at(inputs), spin = inputs[0] * RPM;
  const [master] = roots.filter(({ im }) => im > 0 && im < spin).sort((a, b) => b.re - a.re);
  const model = reduceAt(spectrum, inputs, { roots, masters: [master], order });
  const x = model.outputs.findIndex(({ name }) => name === "middle.x");
  return { model, spin, x, motion: new FreeMotion(model) };
}

/** Where the least log decrement that `modes` gives is 0. */
function thresholdOfModes(machine, ends) {
  const least = (rpm) =>
    Math.min(
      ...analyseModes(machine, initialInputs(machine, [rpm]), { count: 4 }).modes
        .filter(({ kind }) => kind === "lateral").map(({ logDecrement }) => logDecrement),
    );
  return findRoot(least, ends, ends.map(least), 1e-3);
}

function sizeOf({ channels }) {
  return channels["disk.y"].peakToPeak;
}

/** The march's own threshold must be far nearer to the true one than the speed is. */
function whirlerAt(machine, cycle, onsetRpm) {
  return new Whirler(machine, cycle, Math.abs(cycle.rpm / onsetRpm - 1) < 1.5e-3 ? 800 : 400);
}

async function* common(machine, { onsetRpm, cycles }) {
  const expected = thresholdOfModes(machine, [0.95 * onsetRpm, 1.04 * onsetRpm]);
  yield within("Onset by modes, rpm", REFERENCE, expected, onsetRpm, 1e-3);
  const last = cycles.at(-1),
    { channels, orbit } = await balancedCycle(machine, onsetRpm, last.rpm);
  const errors = Object.entries(channels)
    .map(([name, { peakToPeak }]) => Math.abs(last.channels[name].peakToPeak / peakToPeak - 1));
  yield near("Last cycle against continue, worst channel", BALANCE, 0, Math.max(...errors), 0.02);
  yield within("Its frequency, Hz", BALANCE, orbit.hz, last.hz, 2e-3);
}

export default [{
  title: "Onset of oil whirl on its manifold",
  fixture: "published/oil-whirl-onset",
  about:
    `Lengths are in clearances and time in radians of the shaft. Sigma is held, by a viscosity that
    falls as nu rises. The references for each order are from another program's series, and have four
    or five digits. The shaft is not quite rigid, and near the onset 1e-5 in nu is 0.06 % in amplitude.`,
  async *figures() {
    const machine = await published("oil-whirl-onset"), perNu = machine.rotors[0].rpm / 2.55;
    const onsetAt = (nu) => onsetOf(atNu(machine, nu), 7000, 8000, { points: 3, order: 5 });
    const gap = (nu) => onsetAt(nu).onsetRpm / perNu - nu, ends = [2.53, 2.55];
    const hopf = findRoot(gap, ends, ends.map(gap), 1e-7), { order, criticality } = onsetAt(hopf);
    yield near("Hopf point, nu", REFERENCE, 2.541731, hopf, 1e-5);
    yield near("Whirl ratio", REFERENCE, 0.51464, order, 2e-6);
    yield same("Criticality", REFERENCE, "supercritical", criticality);
    const { model, spin, x, motion } = reduced(atNu(machine, hopf), 3);
    const { re, im } = model.nodes[0].outputs[x];
    const unit = CLEARANCE ** 2 / spin / ((re[1] + re[2]) ** 2 + (im[1] - im[2]) ** 2);
    yield near("Cubic coefficient, real", REFERENCE, -0.083753, unit * motion.growthTerms[1], 5e-6);
    yield near("Imaginary", REFERENCE, 0.124917, unit * motion.frequencyTerms[1], 5e-6);
    for (const [nu, sizes, shot, ratio] of CYCLES) {
      const cycleAt = (order) => {
        const { motion, spin, x } = reduced(atNu(machine, nu), order);
        const [{ amplitude }] = motion.limitCycles(CLEARANCE / 2);
        const [{ min, max }] = motion.extremesAt(amplitude, [x]);
        return { size: (max - min) / 2 / CLEARANCE, ratio: motion.frequencyAt(amplitude) / spin };
      };
      for (const [i, order] of [3, 5, 9].entries()) {
        const what = `Half peak-to-peak of x at nu = ${nu}, order ${order}`;
        yield within(what, REFERENCE, sizes[i], cycleAt(order).size, 2e-4);
      }
      const highest = cycleAt(15);
      yield within("Order 15 against shooting", REFERENCE, shot, highest.size, 2e-4);
      yield near("Its whirl ratio", REFERENCE, ratio, highest.ratio, 2e-6);
    }
  },
}, {
  title: "Supercritical onset of a flexible rotor",
  fixture: "whirl-supercritical",
  about:
    `On finite films. At each speed of the curve the balanced rotor is set whirling 8 to 20 % too wide,
    and marched until it has settled. The last is also marched from its equilibrium.`,
  async *figures() {
    const machine = await loadModel("fixtures/whirl-supercritical.toml");
    const onset = onsetOf(machine, 4000, 9000), { onsetRpm, cycles } = onset;
    yield same("Criticality", MARCH, "supercritical", onset.criticality);
    yield* common(machine, onset);
    const settled = (whirler, { rpm }) => {
      // About the time in which a departure from the cycle halves.
      const stretch = Math.ceil(Math.max(50, 0.15 / (rpm / onsetRpm - 1)));
      for (
        let before = 0, size = whirler.size();;
        [before, size] = [size, whirler.after(stretch)]
      ) {
        if (Math.abs(size / before - 1) < 1e-3) return 1e6 * size;
      }
    };
    for (const cycle of cycles) {
      const whirler = whirlerAt(machine, cycle, onsetRpm), size = 1e6 * sizeOf(cycle);
      whirler.releasedAt(1.2 * sizeOf(cycle), 0, 0.1);
      const what = `disk.y at ${cycle.rpm.toFixed(0)} rpm, µm peak-to-peak`;
      yield within(what, MARCH, settled(whirler, cycle), size, 0.02);
    }
    const last = cycles.at(-1), marched = settled(whirlerAt(machine, last, onsetRpm), last);
    yield within("The last, from equilibrium", MARCH, marched, 1e6 * sizeOf(last), 0.02);
  },
}, {
  title: "Subcritical onset of a flexible rotor",
  fixture: "whirl-subcritical",
  about:
    `On short films. At each speed of the curve the balanced rotor is brought to within 2 % of the
    unstable cycle from each side, and let go. The smaller whirl must shrink and the larger grow. The
    marched size is where a line through the two has no growth.`,
  async *figures() {
    const machine = await loadModel("fixtures/whirl-subcritical.toml");
    const onset = onsetOf(machine, 4000, 9000), { onsetRpm, cycles } = onset;
    yield same("Criticality", MARCH, "subcritical", onset.criticality);
    yield* common(machine, onset);
    let bracketed = 0, sides;
    for (const cycle of cycles) {
      const watched = Math.round(Math.max(2, Math.min(40, 0.1 / (1 - cycle.rpm / onsetRpm))));
      sides = [0.993, 1.007].map((share) => {
        const whirler = whirlerAt(machine, cycle, onsetRpm);
        const size = whirler.releasedAt(share * sizeOf(cycle), Math.min(10, watched));
        return { whirler, size, growth: Math.log(whirler.after(watched) / size) };
      });
      const [low, high] = sides, isNear = ({ size }) => Math.abs(size / sizeOf(cycle) - 1) <= 0.02;
      if (low.growth < 0 && high.growth > 0 && sides.every(isNear)) bracketed++;
      const marched = low.size - low.growth * (high.size - low.size) / (high.growth - low.growth);
      const what = `disk.y at ${cycle.rpm.toFixed(0)} rpm, µm peak-to-peak`;
      yield within(what, MARCH, 1e6 * marched, 1e6 * sizeOf(cycle), 0.02);
    }
    yield same("Cycles that are bracketed", MARCH, cycles.length, bracketed);
    const [inside, outside] = sides.map(({ whirler, size }) => whirler.after(300) / size);
    yield between("At the last, the smaller whirl dies to this share", MARCH, [0, 0.001], inside);
    yield between("The larger jumps by this factor", MARCH, [1.5, 10], outside);
  },
}];
