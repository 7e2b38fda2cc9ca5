import assert from "node:assert/strict";
import {
  createSimulation,
  defineModel,
  loadModel,
  resumeSimulation,
  SimulationError,
} from "../../mod.ts";
import { reducedFileText } from "../../src/import/reduced_file.ts";
import { Alarms } from "../../src/runs/alarms.ts";
import { assertBelow, assertNear, assertRelative, refusal } from "../support/assert.ts";
import { oscillator } from "../support/machines.ts";
import { inTemporaryFolder } from "../support/outside.ts";
import { reduced, SAMPLE, sample, samplesOf, twoMasses, wholeOf } from "../support/reduced.ts";

Deno.test("a reduced model of version 1 has its machine's channels, and starts in its equilibrium", () => {
  const simulation = createSimulation(sample), whole = createSimulation(wholeOf(sample));
  assert.deepEqual(simulation.channels.slice(0, -3), whole.channels);
  assert.deepEqual(simulation.setup.reduced.range, [7000, 7800]);
  assert.deepEqual(simulation.warnings, []);
  assert.equal(simulation.read("reduced.amplitude"), 1e-7);
  for (const each of [sample, wholeOf(sample)]) {
    const still = createSimulation(each, { nudge: false });
    still.set({ "main.unbalanceScale": 0 });
    still.step();
    // Half of the shaft's weight. The interpolation between speeds is far better than 1e-6.
    assertRelative(still.read("left.fy"), 7850 * Math.PI * 0.05 ** 2 * 0.2 * 9.80665, 1e-6);
  }
});

Deno.test("a linear reduced model follows the closed form at any rate that it accepts", () => {
  const hz = 50, zeta = 0.01, omega = 2 * Math.PI * hz, damped = omega * Math.sqrt(1 - zeta ** 2);
  const machine = reduced(oscillator(hz, zeta), { order: 1 });
  assert.throws(() => createSimulation(machine, { rate: 99 }), refusal("rate is 99", "50 Hz"));
  for (const rate of [101, 1000, 20_000]) {
    const simulation = createSimulation(machine, { rate, nudge: false });
    simulation.set({ "mass.fx": 1e6 });
    samplesOf(simulation, "mass.x", Math.round(rate / 5)).forEach((x, n) => {
      const t = (n + 1) / rate,
        wave = Math.cos(damped * t) + zeta * omega / damped * Math.sin(damped * t);
      // Ten cycles at a frequency that is 8e-7 low at most: 5e-5 rad.
      assertNear(x * omega ** 2 / 1e6, 1 - Math.exp(-zeta * omega * t) * wave, 5e-5);
    });
    assert.equal(simulation.read("reduced.stepsBeyond"), 0);
  }
});

Deno.test("a force channel is the mean over the step, however long that is", () => {
  const [coarse, fine] = [600, 12_000].map((rate) => createSimulation(sample, { rate }));
  for (const force of samplesOf(coarse, "left.fx", 20)) {
    const mean = samplesOf(fine, "left.fx", 20).reduce((a, b) => a + b) / 20;
    // Of a swing of 10 N, where the value at the step's end would be out by 3 N.
    assertNear(force, mean, 1e-5);
  }
});

Deno.test("a reduced model refuses options and inputs that it cannot honour, and goes on", () => {
  for (
    const [options, ...words] of [
      [{ start: "rest" }, 'start is "rest"', "starts in equilibrium"],
      [{ method: "ramp" }, 'method is "ramp"', SAMPLE],
      [{ cutoffHz: 500 }, "cutoffHz is 500"],
      [{ complexModes: 2 }, "complexModes is 2"],
      [{ numericalDamping: 0.01 }, "numericalDamping is 0.01"],
      [{ rpm: 6999 }, "main.rpm is 6999", "7000 to 7800 rpm"],
    ]
  ) assert.throws(() => createSimulation(sample, options), refusal(...words));
  const simulation = createSimulation(sample), twin = createSimulation(sample);
  for (
    const [values, ...words] of [
      [{ "main.rpm": 7801 }, "7000 to 7800 rpm"],
      [{ "middle.fx": 1, "base.ay": 1 }, "base.ay is 1", "main.rpm, main.unbalanceScale"],
      [{ "left.oil": 0 }, "left.oil is 0", "holds for 1 only"],
      [{ "middle.unbalance": 1e-5 }, "middle.unbalance"],
    ]
  ) assert.throws(() => simulation.set(values), refusal(...words));
  simulation.set({ "left.oil": 1, "gap.dropOut": 0 });
  assert.deepEqual(samplesOf(simulation, "left.x", 50), samplesOf(twin, "left.x", 50));
});

/** The alarms of some steps, after each of the settings in turn. */
function alarmsUnder(settings, steps, options = {}) {
  const simulation = createSimulation(sample, { rate: 1000, ...options }), heard = [];
  const alarms = new Alarms(sample, 1000, (change) => heard.push(change));
  for (const values of settings) {
    simulation.set(values);
    for (let n = 0; n < steps; n++) {
      simulation.step();
      alarms.watch(simulation.values, simulation.stepper.state.counters);
    }
  }
  return { simulation, heard: heard.filter(({ of }) => of === "reduced model") };
}

Deno.test("a scale above 1 and a large probe force each raise the alarm at once, until they go", () => {
  for (const [name, value, usual] of [["main.unbalanceScale", 1.1, 1], ["middle.fx", 7, 0]]) {
    const { simulation, heard } = alarmsUnder([{}, { [name]: value }, { [name]: usual }], 600);
    assert.deepEqual(heard.map(({ level }) => level), ["alert", "normal"]);
    assert.equal(heard[0].step, 601);
    assert.ok(heard[1].step > 1200);
    assert.match(simulation.warnings.join(), /beyond its trusted/);
  }
});

Deno.test("a small steady force, which moves the onset, raises the alarm; one that alternates does not", () => {
  assert.equal(alarmsUnder([{ "middle.fy": 2 }], 200).heard.length, 1);
  const alternating = Array.from({ length: 100 }, (_, n) => ({ "middle.fy": n % 2 ? 2 : -2 }));
  assert.deepEqual(alarmsUnder(alternating, 2).heard, []);
});

Deno.test("a probe's force is trusted until a cubic spring adds 1 % to the stiffness", () => {
  const [limit] = reduced(twoMasses({ force: 0 }), { modes: [1], order: 1 }).reduced.trustedForces;
  // The spring's place yields 4e4 / 7e8 m/N to a force there, and 3e4 / 7e8 to one at the probe.
  const shift = Math.sqrt(0.01 / (1e9 * 4e4 / 7e8));
  // The search stops within a factor of 1.1.
  assertRelative(limit, shift / (3e4 / 7e8), 0.1);
});

Deno.test("whirl raises the alarm in the step in which it passes the trusted amplitude", () => {
  const { heard: [{ level, peakToPeak }] } = alarmsUnder([{}], 4000, { rpm: 7800 });
  assert.equal(level, "alert");
  // It grows by under 0.2 % in a step.
  assertRelative(peakToPeak / 2, 1.001 * sample.reduced.trusted.at(-1), 1e-3);
});

Deno.test("a state that runs away ends the run with a named error, and the last good values", () => {
  const machine = reduced(twoMasses({ damping: -60, force: 0 }), { modes: [1], order: 3 });
  const simulation = createSimulation(machine, { rate: 1000 });
  const isRunaway = (error) =>
    error instanceof SimulationError && error.element === "reduced model" &&
    /ran away/.test(error.message);
  assert.throws(() => simulation.step(10_000), isRunaway);
  assert.throws(() => simulation.step(), isRunaway);
  assert.ok(simulation.values.every(Number.isFinite));
  assert.ok(simulation.read("reduced.stepsBeyond") > 0);
});

Deno.test("a snapshot of a reduced model goes on bit for bit", () => {
  const simulation = createSimulation(sample, { rate: 2000, rpm: 7100 });
  simulation.set({ "main.rampLimit": 500, "main.rpm": 7700, "middle.fx": 0.1 });
  simulation.step(300);
  const twin = resumeSimulation(JSON.parse(JSON.stringify(simulation.snapshot())));
  for (const each of [simulation, twin]) each.step(300);
  assert.deepEqual(twin.values, simulation.values);
  assertNear(twin.read("main.rpm"), 7250, 1e-6);
});

Deno.test("whirl appears after any time at a stable speed", () => {
  const simulation = createSimulation(sample, { rate: 520, rpm: 7000 });
  simulation.step(5200);
  assertBelow(simulation.read("reduced.amplitude"), 1e-19);
  simulation.set({ "main.rpm": 7750 });
  simulation.step(1040);
  assert.ok(simulation.read("reduced.amplitude") > 5e-6);
});

Deno.test("a reduced model's file may be laid out anew, but not edited or damaged", () =>
  inTemporaryFolder(async (folder) => {
    const path = `${folder}/model.json`, text = Deno.readTextFileSync(SAMPLE);
    const opened = (edit) => {
      const data = JSON.parse(text);
      edit(data);
      Deno.writeTextFileSync(path, JSON.stringify(data, null, 1));
      return loadModel(path);
    };
    const again = await opened((data) => {
      data.reduced = Object.fromEntries(Object.entries(data.reduced).reverse());
      data.machine.alarms.push({ of: "right", alert: "30 um" });
    });
    assert.deepEqual(again.reduced, sample.reduced);
    assert.equal(again.alarms.length, 2);
    for (
      const [edit, ...words] of [
        [(data) => data.version = 2, "version is 2", "newer Whirl"],
        [(data) => data.format = "whirl", "format", "Run reduce again"],
        [(data) => delete data.reduced, "reduced is missing"],
        [(data) => data.reduced.trusted[0] *= 2, "damaged or edited"],
        [(data) => data.reduced.coefficients.pop(), "damaged or edited"],
        [(data) => delete data.reduced.checksum, "damaged or edited"],
        [(data) => data.machine.elements[0].viscosity *= 2, "not the one that was reduced"],
      ]
    ) await assert.rejects(opened(edit), refusal(path, ...words));
    Deno.writeTextFileSync(path, text.slice(0, 9000));
    await assert.rejects(loadModel(path), refusal(path, "not valid JSON"));
    Deno.writeTextFileSync(path, reducedFileText(sample));
    assert.deepEqual(await loadModel(path), sample);
    assert.throws(() => defineModel({ ...sample, gravity: 0 }), refusal("not the one"));
  }));
