import assert from "node:assert/strict";
import { loadModel } from "../../mod.ts";
import { inputRanges } from "../../src/live/input_ranges.ts";
import { inputLayout } from "../../src/model/inputs.ts";
import { inputChecker } from "../../src/runs/settings.ts";
import { until, withLive } from "../support/client.ts";
import { demo, edited } from "../support/machines.ts";
import { reduced, sample, twoMasses } from "../support/reduced.ts";

const engine = await loadModel("fixtures/engine.toml");

Deno.test("an input's range is exactly what the server takes", () => {
  const cases = [
    [demo],
    [demo, { reduction: {} }],
    [edited(demo, ({ rotors }) => rotors[0].drive = { torque: 1 })],
    [engine],
    [twoMasses()],
    [sample],
    [reduced(twoMasses(), { order: 3 })],
    [reduced(twoMasses(), { order: 3, range: [14, 15] })],
  ];
  for (const [machine, more] of cases) {
    const { all } = inputLayout(machine);
    const settings = { rate: 5000, inputs: all.map(({ initial }) => initial), ...more };
    const ranges = inputRanges(machine, settings), check = inputChecker(machine, settings);
    const past = (value, sense) => value + sense * 1e-9 * (Math.abs(value) || 1);
    for (const { name, initial } of all) {
      const { low = initial, high = initial } = ranges[name] ?? {};
      for (const value of name in ranges ? [low, high] : []) check({ [name]: value });
      for (const value of [past(low, -1), past(high, 1)]) {
        assert.throws(() => check({ [name]: value }), Error, `${name} = ${value}`);
      }
    }
  }
});

Deno.test("a reduced model's hello has its ranges, and its metrics its alarm", () =>
  withLive(sample, { mode: "lockstep", rate: 2000 }, async (client, server) => {
    const [{ ranges, faults }] = client.ofType("hello");
    assert.deepEqual(ranges["main.rpm"], { low: 7000, high: 7800 });
    assert.deepEqual(faults.map(({ kind }) => kind), ["dropOut"]);
    const shows = async (level) =>
      (await (await fetch(`${server.url}/metrics`)).text()).split("\n")
        .includes(`whirl_alarm_level{place="reduced model"} ${level}`);
    assert.ok(await shows(0));
    await client.request({ type: "step", count: 10, values: { "middle.fx": 20 } });
    await until(() => shows(1), "the alert in the metrics");
  }));
