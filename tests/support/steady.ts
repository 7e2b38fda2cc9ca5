// Steady states, reached as the commands reach them.
import assert from "node:assert/strict";
import { createSimulation, loadModel } from "../../mod.ts";
import { FASTEST_RATE } from "../../src/march/rates.ts";
import { planContinuation } from "../../src/runs/branches/continuation.ts";
import { resolveSettings } from "../../src/runs/settings.ts";
import { settle } from "../../src/runs/settle.ts";
import { createMarcher } from "../../src/runs/marchers.ts";
import { steadyRate } from "../../src/runs/steady_rate.ts";
import { firstGuess } from "../../src/steady/branch/departure.ts";
import { Family } from "../../src/steady/branch/family.ts";
import { usualParameter } from "../../src/steady/branch/parameter.ts";
import { Tracer } from "../../src/steady/branch/tracer.ts";
import { fewestHarmonics } from "../../src/steady/find_orbit.ts";

export const TURN = 2 * Math.PI;

export function published(name) {
  return loadModel(`fixtures/published/${name}.toml`);
}

export function sweepOf(machine, from, to, { parameter = usualParameter(machine), values } = {}) {
  // The rate sets the cutoff of a rotor's modes, and otherwise only bounds a load's frequency.
  const options = machine.rotors.length > 0 ? {} : { rate: FASTEST_RATE };
  const { inputs, cutoffHz } = resolveSettings(machine, options, { values });
  return { machine, inputs, parameter, from, to, cutoffHz };
}

export function continued(machine, from, to, options = {}) {
  const { parameter, values, ...rest } = options;
  const usual = { points: 30, stability: true, depth: 0, workers: 1 };
  return planContinuation(sweepOf(machine, from, to, { parameter, values }), {
    ...usual,
    ...rest,
  })();
}

/** The points of the one branch that crosses a range. */
export async function curve(...args) {
  const { branches, problems } = await continued(...args);
  assert.deepEqual([branches.length, problems], [1, []]);
  return branches[0].points;
}

export function marked(points, mark) {
  return points.filter((point) => point.mark === mark).sort((a, b) => a.value - b.value);
}

/** The forced orbit at a frequency (Hz), solved from rest with no march. */
export function balanced(machine, hz, { values, harmonics } = {}) {
  const family = new Family(sweepOf(machine, hz, 1.1 * hz, { values }));
  const { model, forced } = family.at(hz), guess = firstGuess(family, harmonics);
  const [shape, options] = [{ periods: 1, hz }, { points: 1, harmonics }];
  const found = guess && new Tracer(family, shape, options, fewestHarmonics(model, forced), 0)
    .fixed({ guess, value: hz }, hz, 1);
  assert.ok(found?.orbit, found?.why);
  return found.orbit;
}

/** The verdict once the march has settled. */
export function checked(machine, values = {}, { duration, orbit, ...options } = {}) {
  const { inputs } = resolveSettings(machine, {}, { values });
  const rate = steadyRate({ machine, inputs });
  const settings = resolveSettings(machine, { rate, ...options }, { values, orbit });
  return settle(createMarcher(machine, settings), { duration, isDisturbed: settings.nudge });
}

/** The named channels over the last cycles of a march under the load "drive". */
export function marchedCycles(machine, values, names, { cycles, steps = 1000, kept = 1 }) {
  const hz = values["drive.hz"] ?? machine.loads[0].hz;
  const simulation = createSimulation(machine, { rate: steps * hz, start: "rest" });
  simulation.set(values);
  simulation.step((cycles - kept) * steps);
  const series = names.map(() => new Float64Array(kept * steps));
  for (let n = 0; n < kept * steps; n++) {
    names.forEach((name, i) => series[i][n] = simulation.read(name));
    simulation.step();
  }
  return series;
}
