// Reduced models against the march of their whole machines, and through the commands and the server.
import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { peakToPeak } from "../../src/numerics/vectors.ts";
import { assertBelow, assertMentions, assertRelative, refusal } from "../support/assert.ts";
import { testPage } from "../support/browser.ts";
import { reached, until, withLive } from "../support/client.ts";
import { whirl } from "../support/command.ts";
import { inTemporaryFolder } from "../support/outside.ts";
import { reduced, SAMPLE, sample, samplesOf, twoMasses, wholeOf } from "../support/reduced.ts";

/** What a reduced model promises within its trusted amplitude, as a share of the peak-to-peak. */
const TRUSTED = 0.01;

/** Each channel's next samples after `prepare`, from the reduced model and from the whole machine. */
function bothOf(machine, options, prepare, channels, steps = 1500) {
  const [rough, fine] = [machine, wholeOf(machine)].map((each) => {
    const simulation = createSimulation(each, options);
    prepare(simulation);
    const rows = Array.from(
      { length: steps },
      () => (simulation.step(), channels.map((name) => simulation.read(name))),
    );
    if (each.reduced) assert.equal(simulation.read("reduced.stepsBeyond"), 0);
    return channels.map((_, c) => rows.map((row) => row[c]));
  });
  return channels.map((name, c) => [name, rough[c], fine[c]]);
}

function assertFollows(pairs, share = TRUSTED) {
  for (const [name, rough, fine] of pairs) {
    const error = Math.max(...rough.map((value, n) => Math.abs(value - fine[n])));
    assertBelow(error / peakToPeak(fine), share, name);
  }
}

const AT_LEFT = ["left.x", "left.y", "left.fx", "left.fy", "middle.y", "gap.volts"];

Deno.test("a reduced rotor follows the whole one's unbalance response, step by step", () => {
  const prepare = (simulation) => {
    simulation.set({ "main.unbalanceScale": 0.7 });
    simulation.step(20_000);
  };
  assertFollows(bothOf(sample, { rpm: 7050 }, prepare, AT_LEFT));
});

Deno.test("a reduced rotor settles on the whole one's limit cycle", () => {
  // The phase of a free oscillation is its own.
  const pairs = bothOf(sample, { rpm: 7680 }, (each) => each.step(120_000), AT_LEFT, 3000);
  for (const [name, rough, fine] of pairs) {
    assertRelative(peakToPeak(rough), peakToPeak(fine), TRUSTED, name);
  }
  assert.ok(peakToPeak(pairs[0][2]) > 30e-6, "it whirls");
});

for (
  const [what, values] of [
    ["a ramp of speed", { "main.rampLimit": 1000, "main.rpm": 7400 }],
    ["a step of speed", { "main.rpm": 7100 }],
    ["a force at a probe", { "middle.fy": 0.5 }],
  ]
) {
  Deno.test(`a reduced rotor follows the whole one through ${what}`, () => {
    const prepare = (simulation) => {
      simulation.step(15_000);
      simulation.set(values);
      // The modes that are left out follow at once, and the machine's within a cycle.
      simulation.step(150);
    };
    assertFollows(bothOf(sample, { rpm: 7000 }, prepare, AT_LEFT));
  });
}

Deno.test("two masters follow two masses through a change of frequency and a push", () => {
  const machine = reduced(twoMasses({ force: 1 }), { modes: [1, 2], range: [12, 20] });
  const prepare = (simulation) => {
    simulation.step(30_000);
    simulation.set({ "shaker.hz": 16.2, "tip.fx": 0.5 });
  };
  const channels = ["spring.x", "tip.x", "spring.fx"];
  const pairs = bothOf(machine, {}, prepare, channels, 10_000);
  assertFollows(pairs);
  const [[, linear]] = bothOf(
    reduced(twoMasses({ force: 1, cubic: 0 }), { modes: [1, 2], range: [12, 20], order: 1 }),
    {},
    prepare,
    channels,
    10_000,
  );
  assert.throws(() => assertFollows([["linear", linear, pairs[0][2]]], 5 * TRUSTED));
});

Deno.test("a second rotor keeps in proportion to the first, and drives the reduced model", () => {
  const whole = wholeOf(sample), [main] = whole.rotors;
  const twin = (def) => ({ ...def, name: `${def.name}2`, at: def.at.replace("main", "other") });
  const bearings = whole.elements.map(({ name, at }) => (
    { name, at, type: "linear", kxx: 4e6, kyy: 6e6, cxx: 500, cyy: 500 }
  ));
  const machine = reduced(
    wholeOf(whole, {
      rotors: [{ ...main, rpm: 3000, unbalances: [] }, { ...main, name: "other", rpm: -4500 }],
      elements: [...bearings, ...bearings.map(twin)],
    }),
    { range: [2000, 3000], order: 1 },
  );
  const simulation = createSimulation(machine, { rpm: 2400 });
  assert.equal(simulation.read("other.rpm"), -3600);
  assert.throws(() => simulation.set({ "other.rpm": -4000 }), refusal("proportion to main.rpm"));
  const prepare = (each) => {
    each.set({ "main.rpm": 2600, ...!each.setup.reduced && { "other.rpm": -3900 } });
    each.step(10_000);
    assert.equal(each.read("other.rpm"), -3900);
  };
  assertFollows(bothOf(machine, {}, prepare, ["left2.x", "left2.fy"]));
});

Deno.test("reduce writes a file that run marches, records and replays, and that others take whole", () =>
  inTemporaryFolder(async (folder) => {
    const [model, record, scenario] = ["m.json", "r.mcap", "s.toml"].map((n) => `${folder}/${n}`);
    const made = await whirl(
      ...["reduce", "fixtures/published/oil-whirl-onset.toml", "--from", "7700", "--to", "7900"],
      ...["--order", "5", "--out", model, "--json"],
    );
    const { states, order, masters, start, nodes } = JSON.parse(made.out);
    assert.deepEqual([made.code, states, order, masters[0].mode, start], [0, 2, 5, 1, 7800]);

    const run = await whirl(
      ...["run", model, "--duration", "3", "--rate", "1000", "--record", record, "--json"],
    );
    assert.ok(JSON.parse(run.out).channels["reduced.amplitude"].max > nodes.at(-1).trusted);
    assertMentions(run.err, "beyond its trusted amplitude");
    assert.equal((await whirl("replay", record)).code, 0);

    Deno.writeTextFileSync(
      scenario,
      'model = "m.json"\noptions = { rate = 1000 }\n' +
        '[[timeline]]\nhold = 0.5\nexpect = [{ alarm = "none" }]\n' +
        '[[timeline]]\nhold = 3\nexpect = [{ alarm = "alert" }]\n',
    );
    assertMentions((await whirl("run", scenario)).out, "2 of 2 expectations met");

    assertMentions((await whirl("modes", model)).err, "uses the whole machine");
    for (
      const [args, ...words] of [
        [
          ["run", model, "--duration", "1", "--unbalance", "1=1e-5"],
          "--unbalance",
          "reduced model",
        ],
        [["reduce", model, "--channels", "left.x"], "--out FILE.c"],
        [["reduce", model, "--from", "7000"], "go together"],
      ]
    ) {
      const { code, err } = await whirl(...args);
      assert.equal(code, 2);
      assertMentions(err, ...words);
    }
  }));

Deno.test("a served reduced model streams what it marches, refuses bad inputs and raises its alarm", () =>
  withLive(
    sample,
    { mode: "lockstep", rate: 2000, modbus: { port: 0 } },
    async (client, server) => {
      const [hello] = client.ofType("hello");
      assert.deepEqual(hello.alarms, { left: "normal", "reduced model": "normal" });
      await client.request({ type: "subscribe", channels: ["left.x"] });
      const refused = await client.request({ type: "set", values: { "main.rpm": 9000 } });
      assertMentions(refused.message, "7000 to 7800 rpm");
      await client.request({ type: "step", count: 400 });
      await reached(client, 400);
      const expected = samplesOf(createSimulation(sample, { rate: 2000 }), "left.x", 400);
      assert.deepEqual(client.samples().slice(-400).map(([, x]) => x), expected);

      // The bearing is at the first node. Shapes are rounded to a picometre.
      const { steps, rotors: [{ x }] } = (await client.request({ type: "shapes" })).shapes;
      steps.forEach((step, n) => assertBelow(Math.abs(x[n][0] - expected[step - 1]), 1e-12));

      await client.request({ type: "step", count: 10, values: { "middle.fx": 20 } });
      const { of, level, step } = await client.find(({ type }) => type === "alarm");
      assert.deepEqual([of, level, step], ["reduced model", "alert", 401]);

      // Input register 2 has the worst level.
      const port = Number(server.modbus.split(":")[1]), answer = new Uint8Array(11);
      using bridge = await Deno.connect({ hostname: "127.0.0.1", port });
      await until(async () => {
        await bridge.write(Uint8Array.of(0, 1, 0, 0, 0, 6, 1, 4, 0, 2, 0, 1));
        await bridge.read(answer);
        return answer[10] === 1;
      }, "the alert over Modbus");
    },
  ));

Deno.test("the live check holds a reduced model against the whole machine's harmonic balance", async () => {
  const crude = reduced(wholeOf(sample), { range: [7600, 7800], order: 3, forcingOrder: 1 });
  for (
    const [machine, rpm, verdict] of [[sample, 7000, "synchronous"], [crude, 7750, "mismatch"]]
  ) {
    await withLive(machine, { mode: "lockstep", rpm, rate: 5000 }, async (client) => {
      await client.request({ type: "step", count: 50_000 });
      const check = await client.find(({ type, step }) => type === "check" && step === 50_000);
      assert.equal(check.verdict, verdict, check.reason);
      if (verdict === "mismatch") assertMentions(check.reason, "reduce it again at a higher order");
      assert.doesNotMatch(check.reason, /step rate/);
    });
  }
});

testPage(
  "the dashboard says how much of a reduced model's trust is in use, and offers only what it takes",
  async ({ open, shows, page, press, textOf }) => {
    const folder = Deno.env.get("WHIRL_SCREENSHOTS");
    const shoot = (name) => folder && page.screenshot({ path: `${folder}/reduced-${name}.png` });
    await open(sample, { rpm: 7200, rate: 5000 });
    await shows("#verdict", /synchronous/);
    const [within] = await shows("#trust", /^✓ reduced model, (\d+) % of its limit/);
    await shows("#reduced", /2 states and order 7, for main.rpm = 7000 to 7800/);
    assert.ok(within > 0 && within <= 100);
    assert.deepEqual(
      await page.locator("#groups legend").allTextContents(),
      ["Run", "Speed", "Sweep", "Unbalance", "Faults"],
    );
    assert.equal(await page.getByLabel("Added unbalance", { exact: true }).isVisible(), false);
    await shoot("within");

    const slider = page.getByLabel("main speed");
    await slider.press("Home");
    await shows("#speeds", /7000 rpm/);
    await slider.press("End");
    await shows("#speeds", /7800 rpm/);
    const [beyond] = await shows("#trust", /^▲ reduced model, (\d+) % of its limit/);
    assert.ok(beyond > 100);
    await shows("#alarm", /alert at/);
    await shows("#warnings", /beyond its trusted amplitude/);
    await shows("#reduced", /do not rely/);
    await shoot("beyond");
    await press("Coast down");
    await shows("#speeds", /77\d\d rpm/);
    assert.equal(await textOf("#problem"), "");
  },
);

Deno.test("reduce writes an existing reduced model as C, without reducing it again", () =>
  inTemporaryFolder(async (folder) => {
    const { code, out } = await whirl("reduce", SAMPLE, "--out", `${folder}/rig.c`);
    assert.equal(code, 0);
    assertMentions(out, "2 states", "main.rpm = 7000 to 7800");
    assertMentions(Deno.readTextFileSync(`${folder}/rig.c`), "int rig_step(rig_model *m)");
  }));
