import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { analyseBearing } from "../../src/analysis/bearing.ts";
import { assertMentions } from "../support/assert.ts";
import { connect } from "../support/client.ts";
import { startTask, whirl } from "../support/command.ts";
import { baseShock, csvColumns, edited, record, twoDisk } from "../support/machines.ts";
import { inTemporaryFolder } from "../support/outside.ts";

const MODEL = "fixtures/two-disk.toml";

Deno.test("bearing prints a table, or one JSON object, for a load with its unit", async () => {
  const args = ["bearing", MODEL, "left", "--load", "0.5 kN", "--rpm", "-3000"];
  const [text, json] = await Promise.all([whirl(...args), whirl(...args, "--json")]);
  const expected = analyseBearing(twoDisk, "left", 500, [-3000]);
  assert.deepEqual(JSON.parse(json.out), { ok: true, ...expected });
  assertMentions(text.out, expected.eccentricityRatio.toPrecision(4), "Sommerfeld number", "N s/m");
});

Deno.test("bad use of bearing and of run's options exits 2 and names the cause", async () => {
  const run = ["run", MODEL, "--duration", "0.1"];
  const cases = [
    [["bearing", MODEL, "middle", "--load", "1"], '"middle"', '"left", "right"'],
    [["bearing", MODEL, "left"], "--load"],
    [["bearing", MODEL, "left", "--load", "-5"], "--load is -5"],
    [["bearing", MODEL, "left", "--load", "5 kg"], "not a force"],
    [[...run, "--set", "base.ax"], "INPUT=VALUE@TIME"],
    [[...run, "--set", "base.az=1"], '"base.az"', "Did you mean"],
    [[...run, "--set", "base.ax=1@0.1"], "below --duration"],
    [[...run, "--set", "main.unbalanceScale=-1"], "from 0 to"],
    [[...run, "--cutoff", "0"], "cutoffHz is 0"],
    [[...run, "--tolerance", "1 nm"], '"held"'],
  ];
  for (const [args, ...parts] of cases) {
    const { code, out, err } = await whirl(...args);
    assert.deepEqual([code, out], [2, ""], args.join(" "));
    assertMentions(err, ...parts);
  }
});

Deno.test("run changes inputs at their times, with either method", async () => {
  for (const method of ["held", "ramp"]) {
    const flags = `--duration 0.02 --channels leftDisk.x --method ${method} ` +
      "--set base.ax=30@0.003 --set main.rpm=1600@3ms --set base.ax=0@0.01";
    const { out } = await whirl("run", "fixtures/base-shock.toml", ...flags.split(" "));
    const simulation = createSimulation(baseShock, { method }),
      expected = [simulation.read("leftDisk.x")];
    for (
      const [steps, values] of [[30, { "base.ax": 30, "main.rpm": 1600 }], [70, { "base.ax": 0 }], [
        100,
        {},
      ]]
    ) {
      expected.push(...record(simulation, ["leftDisk.x"], steps)["leftDisk.x"].slice(1));
      simulation.set(values);
    }
    assert.deepEqual(csvColumns(out)["leftDisk.x"], expected);
  }
});

Deno.test("run reports its modes, tables and counts, and keeps a table where WHIRL_CACHE says", () =>
  inTemporaryFolder(async (folder) => {
    const machine = edited(
      twoDisk,
      (data) => data.elements.forEach((element) => delete element.film),
    );
    Deno.writeTextFileSync(`${folder}/model.json`, JSON.stringify(machine));
    const run = async (cache) => {
      const { stdout } = await new Deno.Command(Deno.execPath(), {
        args: [
          "task",
          "whirl",
          "run",
          `${folder}/model.json`,
          "--duration",
          "0.01",
          "--rpm",
          "0",
          "--json",
        ],
        env: { WHIRL_CACHE: cache },
      }).output();
      return { ...JSON.parse(new TextDecoder().decode(stdout)), wallSeconds: 0 };
    };
    const files = (path) => [...Deno.readDirSync(path)].map(({ name }) => `${path}/${name}`);
    const uncached = await run("");
    assert.deepEqual([uncached.setup.modes, uncached.setup.tables.length], [28, 2]);
    assert.deepEqual([uncached.wallSteps, uncached.unconvergedSteps], [100, 0]);
    assert.deepEqual(await run(`${folder}/cache`), uncached);
    const [table] = files(`${folder}/cache`), { ino } = Deno.statSync(table);
    assert.deepEqual(await run(`${folder}/cache`), uncached);
    assert.deepEqual([files(`${folder}/cache`), Deno.statSync(table).ino], [[table], ino]);
  }));

Deno.test("the engine task serves the engine, and runs on through blade loss and new speeds", async () => {
  const server = await startTask("engine", "--port", "0");
  try {
    const client = await connect(server), [{ rate, setup, elements }] = client.messages;
    assert.ok(rate === 20_000 && setup.modes >= 934);
    assert.deepEqual(elements[0].walls, [{ x: 0, y: 0, radius: 1e-4 }]);
    await client.find((message) => message.verdict === "synchronous");
    const values = { "low.unbalanceScale": 100, "low.rpm": 9000, "high.rpm": -12_000 };
    const { step } = await client.request({ type: "set", values });
    const status = await client.find((message) =>
      message.type === "status" && message.step > step + 10_000
    );
    assert.ok(status.wallSteps > 0 && status.unconvergedSteps === 0);
    assertMentions(status.warnings.join(), "touched its wall");
  } finally {
    assert.equal((await server.stop()).code, 0);
  }
});
