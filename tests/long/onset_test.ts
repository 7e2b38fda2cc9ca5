import assert from "node:assert/strict";
import { connect, defineModel, loadModel } from "../../mod.ts";
import { assertMentions, assertNear, assertRelative } from "../support/assert.ts";
import { testPage } from "../support/browser.ts";
import { until, withLive } from "../support/client.ts";
import { whirl } from "../support/command.ts";
import { edited, twoDisk } from "../support/machines.ts";
import { balancedCycle, onsetOf } from "../support/onset.ts";
import { inTemporaryFolder } from "../support/outside.ts";
import { continued, marked } from "../support/steady.ts";

const slender = await loadModel("fixtures/whirl-subcritical.toml");

function stouter(viscosity) {
  return edited(slender, ({ rotors, elements }) => {
    rotors[0].shaft[0].outerDiameter = 0.06;
    for (const element of elements) element.viscosity = viscosity;
  });
}

Deno.test("onset is honest beside a lightly damped mode, where its series converges slowly", async () => {
  const { onsetRpm, cycles, warnings } = onsetOf(twoDisk, 1500, 2500), last = cycles.at(-1);
  const { channels } = await balancedCycle(twoDisk, onsetRpm, last.rpm);
  for (const [name, { peakToPeak }] of Object.entries(channels)) {
    assertRelative(last.channels[name].peakToPeak, peakToPeak, 0.02, name); // what it promises
  }
  assertMentions(warnings.join(), "Mode 1");
});

Deno.test("onset finds the fold that continuation does", async () => {
  const machine = stouter(0.015), { onsetRpm, fold, cycles } = onsetOf(machine, 6000, 8000);
  const options = { values: { "main.unbalanceScale": 0 }, depth: 1 };
  const { branches } = await continued(machine, 7070, 7120, options);
  // A fold is given if it is known to 5 % of its distance from the threshold.
  assertNear(fold.rpm, marked(branches[1].points, "fold")[0].value, 0.05 * (fold.rpm - onsetRpm));
  assert.deepEqual([cycles[0].stable, cycles.at(-1).stable], [true, false]);
});

Deno.test("onset stops trusting where a second mode goes unstable", () => {
  const [one, other] = [0.05, 0.055].map(stouter), second = onsetOf(other, 6000, 8000).onsetRpm;
  const elements = other.elements.map((each) => (
    { ...each, name: `${each.name}Too`, at: each.at.replace("main", "other") }
  ));
  const pair = defineModel({
    ...one,
    rotors: [one.rotors[0], { ...other.rotors[0], name: "other" }],
    elements: [...one.elements, ...elements],
  });
  const { onsetRpm, trusted } = onsetOf(pair, 6000, 8000, { order: 7 });
  assertMentions(trusted.limit, "second mode");
  assert.ok(trusted.to < second && trusted.to > second - 0.05 * (second - onsetRpm));
});

Deno.test("the onset command writes its text, JSON and plot", () =>
  inTemporaryFolder(async (folder) => {
    const outputs = ["svg", "json"].flatMap((kind) => ["--out", `${folder}/onset.${kind}`]);
    const { code, out } = await whirl("onset", "fixtures/whirl-subcritical.toml", ...outputs);
    const { onsetRpm, order, criticality } = JSON.parse(
      Deno.readTextFileSync(`${folder}/onset.json`),
    );
    assert.deepEqual([code, criticality, order > 0.4 && order < 0.5], [0, "subcritical", true]);
    assertMentions(
      out,
      `Onset at ${onsetRpm.toFixed(2)} rpm`,
      "balanced machine",
      "can be trusted",
    );
    assert.doesNotMatch(Deno.readTextFileSync(`${folder}/onset.svg`), /NaN|undefined/);
    const stable = await whirl(
      "onset",
      "fixtures/whirl-subcritical.toml",
      "--to",
      "4000",
      "--json",
    );
    assert.deepEqual([stable.code, JSON.parse(stable.out).onsetRpm], [0, null]);
  }));

Deno.test("the stream's margin follows the speed, and is withdrawn and found again for other oil", () =>
  withLive(slender, { rate: 2000 }, async (client, server) => {
    /** The margins from a request up to the first that passes a test. */
    const after = async (values, test) => {
      const start = client.messages.indexOf(await client.request({ type: "set", values }));
      const since = () => client.messages.slice(start).filter(({ type }) => type === "margin");
      await until(() => since().some(test), String(test));
      return since();
    };
    const usual = await client.find(({ type, state }) => type === "margin" && state === "stable");
    // Each is found to 1e-5.
    assertRelative(usual.onsetRpm, onsetOf(slender, 4000, 7000, { order: 5 }).onsetRpm, 2e-5);
    assertNear(usual.margin, 1 - 5000 / usual.onsetRpm, 1e-9);
    const faster = await after({ "main.rpm": 6000, "main.unbalanceScale": 2 }, (m) => m.margin < 0);
    assert.ok(faster.every(({ onsetRpm }) => onsetRpm === usual.onsetRpm), "no search was needed");

    const thin = edited(
      slender,
      ({ elements }) => elements.forEach((each) => each.viscosity = 0.006),
    );
    const values = { "left.viscosity": 0.006, "right.viscosity": 0.006 };
    const thinner = await after(values, ({ state }) => state === "stable");
    const withdrawn = thinner.find(({ state }) => state === "searching");
    assert.deepEqual([withdrawn.onsetRpm, withdrawn.margin], [null, null]);
    assertRelative(thinner.at(-1).onsetRpm, onsetOf(thin, 4000, 8000, { order: 5 }).onsetRpm, 2e-5);
    assert.match(await (await fetch(`${server.url}/metrics`)).text(), /^whirl_onset_rpm 70\d\d\./m);

    // A load steadies a plain bearing.
    const { onsetRpm } = thinner.at(-1);
    await after({ "disk.fy": -40 }, (margin) => margin.onsetRpm > 1.02 * onsetRpm);
    await after({ "main.rpm": -6000 }, (margin) => margin.onsetRpm < -1.02 * onsetRpm);
  }));

testPage("the page calls a margin good only while it is known and wide", async (tools) => {
  const { page, open, shows } = tools, server = await open(slender);
  const tone = () => page.getAttribute("#onset", "data-level");
  const client = await connect(server.url);
  try {
    await shows("#onset", /11 % below onset at 5652 rpm/);
    assert.equal(await tone(), "good");
    await client.set({ "main.rpm": 5400 });
    await shows("#onset", /4 % below onset/);
    assert.equal(await tone(), "alert");
    await client.set({ "main.rpm": 6000 });
    await shows("#onset", /6 % past onset/);
    assert.equal(await tone(), "danger");
    for (let force = 1; force < 20; force++) {
      await client.set({ "disk.fx": force });
      await new Promise((resolve) => setTimeout(resolve, 40));
    }
    assert.deepEqual([await tools.textOf("#onset"), await tone()], ["… finding onset", "waiting"]);
  } finally {
    client.close();
  }
});
