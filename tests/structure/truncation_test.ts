import assert from "node:assert/strict";
import { createSimulation, loadModel } from "../../mod.ts";
import { twinSpool } from "../../scripts/fixtures/twin_spool.ts";
import { assertBelow, errorOverPeak, refusal } from "../support/assert.ts";
import { compressor, demo, record, twoDisk } from "../support/machines.ts";

const positions = (simulation) =>
  simulation.channels.filter(({ unit }) => unit === "m").map(({ name }) => name);

Deno.test("residual vectors keep statics exact, however few modes are left", () => {
  for (const machine of [demo, compressor]) {
    const [cut, whole] = [1, Infinity].map((cutoffHz) =>
      createSimulation(machine, { cutoffHz, nudge: false })
    );
    assert.ok(cut.setup.modes < whole.setup.modes / 4);
    // Round-off, in an eigenproblem that spans nine orders.
    const [a, b] = [cut, whole].map((each) => positions(each).map((name) => each.read(name)));
    assertBelow(errorOverPeak(a, b), 1e-7);
  }
});

Deno.test("the truncated march follows the whole one, more closely as the cutoff rises", () => {
  for (const machine of [demo, compressor]) {
    const [whole, ...cut] = [Infinity, 600, undefined].map((cutoffHz) => {
      const simulation = createSimulation(machine, { cutoffHz });
      return record(simulation, positions(simulation), 1000);
    });
    const [low, usual] = cut.map((series) =>
      Math.max(...Object.keys(whole).map((name) => errorOverPeak(series[name], whole[name])))
    );
    console.log(
      `errors at 600 Hz and by default: ${low.toExponential(1)}, ${usual.toExponential(1)}`,
    );
    assertBelow(usual, low);
    // The sudden unbalance strikes even the highest modes. A whole march is held to 5e-3.
    assertBelow(usual, 2e-3);
  }
});

Deno.test("the modes kept are reported, and a small rotor keeps them all", () => {
  const { modes, allModes, cutoffHz, rotors } = createSimulation(compressor).setup;
  // Fourteen elements and two unbalances; the probe shares a node with one of those.
  assert.deepEqual([allModes, cutoffHz, rotors], [224, 5000, [{
    name: "shaft",
    modes,
    residualVectors: 32,
    allModes,
  }]]);
  const small = createSimulation(twoDisk, { cutoffHz: 10 }).setup;
  assert.deepEqual([small.modes, small.cutoffHz], [28, null]);
  assert.throws(
    () => createSimulation(twoDisk, { cutoffHz: 0 }),
    refusal("cutoffHz is 0", "from 1 up"),
  );
});

Deno.test("the engine fixture is seeded, and is as large as the paper's", async () => {
  const engine = await loadModel("fixtures/engine.toml");
  assert.notDeepEqual(twinSpool({ seed: 1 }).structures, twinSpool().structures);
  assert.match(engine.name, /stand-in/);
  assert.deepEqual(engine.rotors.map(({ disks }) => disks.length), [7, 12]);
  assert.equal(engine.elements.filter(({ type }) => type === "squeezeFilm").length, 5);
  assert.ok(createSimulation(engine, { rate: 20_000 }).setup.modes >= 934);
});
