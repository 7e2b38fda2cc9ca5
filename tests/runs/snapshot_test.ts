import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  createSimulation,
  InputError,
  loadModel,
  resumeSimulation,
  SimulationError,
} from "../../mod.ts";
import { assertBelow, assertMentions, errorOverPeak, refusal } from "../support/assert.ts";
import { bench, edited, everything, record, twoDisk } from "../support/machines.ts";

const throughText = (simulation) => JSON.parse(JSON.stringify(simulation.snapshot()));
const finite = (keys) =>
  edited(
    twoDisk,
    ({ elements }) => elements.forEach((each) => Object.assign(each, { film: "finite", ...keys })),
  );

Deno.test("a run resumed from a snapshot is the run itself, bit for bit, whatever it remembers", async () => {
  const faults = {
    "seal.radialClearance": 2e-5,
    "left.supplyPressure": 1e5,
    "pump.rpm": 300,
    "exciter.iTop": 3,
    "disk.unbalance": 1e-3,
  };
  for (
    const [machine, options, values, steps = 700] of [
      [bench, {}, faults],
      [everything, { numericalDamping: 0.001, cutoffHz: Infinity }, {}],
      [await loadModel("tests/data/model-v1-rotor.toml"), {}, { "train.rpm": 2500 }],
      [finite({ cavitation: "reynolds", bore: "lobed", preload: 0.3 }), {}, {
        "main.unbalanceScale": 30,
      }],
      [finite({ cavitation: "reynolds", solver: "full", table: false }), { start: "rest" }, {}, 15],
      [finite({ solver: "pgd", table: false }), { start: "rest" }, {}, 15],
      [twoDisk, { complexModes: 8, rpm: 1700 }, { "main.unbalanceScale": 2 }],
    ]
  ) {
    const original = createSimulation(machine, options);
    original.set(values);
    original.step(steps);
    const twin = resumeSimulation(throughText(original));
    for (let n = 0; n < steps; n++) {
      assert.deepEqual(twin.values, original.values, `${machine.name}, step ${n}`);
      for (const each of [original, twin]) each.step();
    }
    assert.deepEqual(twin.snapshot().state, original.snapshot().state);
  }
});

Deno.test("a snapshot in other modes goes on from the same motion, and says so", () => {
  const original = createSimulation(bench), names = ["disk.x", "cap.y", "prox.volts", "main.rpm"];
  original.step(500);
  const snapshot = throughText(original);
  // As a release would find it whose modes are not these.
  const twin = resumeSimulation({
    ...snapshot,
    basis: "other",
    state: { ...snapshot.state, modes: "", freeMove: "", position: "" },
  });
  const [a, b] = [twin, original].map((each) => record(each, names, 500));
  for (const name of names) assertBelow(errorOverPeak(a[name], b[name]), 1e-7);
  assertMentions(twin.warnings.join(), "not bit for bit");
});

Deno.test("a damaged snapshot is refused with its key, and none crashes or marches to NaN", async () => {
  const snapshot = throughText(createSimulation(bench));
  assert.throws(() => resumeSimulation({ ...snapshot, version: 2 }), refusal("newer Whirl"));
  assert.throws(() => resumeSimulation({ ...snapshot, step: 5 }), refusal('"step" is damaged'));
  assert.throws(
    () => resumeSimulation({ ...snapshot, state: { ...snapshot.state, modes: "AAAA" } }),
    refusal("state.modes"),
  );
  assert.throws(() => createSimulation(twoDisk, { method: "ramp" }).snapshot(), refusal('"ramp"'));
  const text = JSON.stringify(snapshot), first = text.indexOf('"options"');
  await fc.assert(
    fc.property(
      fc.integer({ min: first, max: text.length - 1 }),
      fc.constantFrom(..."A/f9e-"),
      (at, letter) => {
        try {
          const simulation = resumeSimulation(
            JSON.parse(text.slice(0, at) + letter + text.slice(at + 1)),
          );
          simulation.step(3);
          assert.ok(simulation.values.every(Number.isFinite));
        } catch (error) {
          if (
            ![SyntaxError, InputError, SimulationError].some((kind) => error instanceof kind)
          ) throw error;
        }
      },
    ),
    { seed: 6, numRuns: 150 },
  );
});
