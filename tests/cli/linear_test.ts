// The linear analyses and `import`, as a user runs them.
import assert from "node:assert/strict";
import { createSimulation, loadModel } from "../../mod.ts";
import { assertMentions, assertRelative } from "../support/assert.ts";
import { startTask, whirl } from "../support/command.ts";
import { SAMPLES } from "../support/fe_samples.ts";
import { inTemporaryFolder, testWithPeers } from "../support/outside.ts";
import { ASSORTED, compressorOnFilms } from "../support/ross.ts";
import { checked } from "../support/steady.ts";

Deno.test("each analysis gives a table, JSON and a plot, in which users' text stays text", () =>
  inTemporaryFolder(async (folder) => {
    const model = `${folder}/m.toml`, marked = '<script>&"';
    const text = Deno.readTextFileSync("fixtures/two-disk.toml");
    Deno.writeTextFileSync(
      model,
      text.replace(/^name = .*/m, `name = '${marked}'`).replace('"disk"', `'${marked}'`).replace(
        '"left"',
        "'<b>'",
      ),
    );
    for (
      const [args, heading, key] of [
        [["describe"], "load if rigid", "rotors"],
        [["modes", "--rpm", "-1200"], "log decrement", "modes"],
        [["campbell", "--to", "3000", "--points", "8"], "Unstable from", "criticalSpeeds"],
        [["response", "--points", "30", "--at", `${marked},4`], "amplification factor", "places"],
        [["backbone", "--order", "3", "--channel", `${marked}.x`], "trusted up to", "points"],
      ]
    ) {
      const { code, out } = await whirl(
        args[0],
        model,
        ...args.slice(1),
        "--out",
        `${folder}/a.svg`,
        "--out",
        `${folder}/a.json`,
      );
      assert.equal(code, 0);
      assertMentions(out, heading);
      assert.ok(JSON.parse(Deno.readTextFileSync(`${folder}/a.json`))[key].length > 0);
      const plot = Deno.readTextFileSync(`${folder}/a.svg`);
      assertMentions(plot, "&#60;script&#62;&#38;&#34;", "<path");
      assert.doesNotMatch(plot + out, /NaN|undefined|Infinity/);
      assert.doesNotMatch(plot, /<script|<b>/);
    }
  }));

Deno.test("modes --json is one object with the contract's fields", async () => {
  const { out } = await whirl("modes", "fixtures/two-disk.toml", "--json"),
    { modes } = JSON.parse(out);
  assert.ok(modes.length >= 12 && modes.every(({ hz }, i) => i === 0 || hz >= modes[i - 1].hz));
  for (const { logDecrement, kind, whirl } of modes) {
    assert.ok(
      Number.isFinite(logDecrement) && /^(lateral|torsional|axial)$/.test(kind) &&
        typeof whirl === "string",
    );
  }
});

Deno.test("bad options of an analysis exit with 2 and a remedy", async () => {
  for (
    const [args, ...words] of [
      [["modes", "--out", "a.png"], ".svg"],
      [["campbell", "--from", "900", "--to", "-900"], "same sense"],
      [["response", "--at", "dsik"], '"disk"'],
      [["response", "--unbalance", "40=1e-4"], "nodes 0 to 6"],
    ]
  ) {
    const { code, err } = await whirl(args[0], "fixtures/two-disk.toml", ...args.slice(1));
    assert.equal(code, 2);
    assertMentions(err, ...words);
  }
});

Deno.test("import writes a model, lists what it left, and keeps a file that was edited", () =>
  inTemporaryFolder(async (folder) => {
    const [ross, f06, out] = ["r.json", "c.f06", "m.toml"].map((name) => `${folder}/${name}`);
    Deno.writeTextFileSync(ross, JSON.stringify(ASSORTED));
    Deno.writeTextFileSync(f06, SAMPLES["a.f06"]);
    const first = await whirl(
      "import",
      ross,
      "--out",
      out,
      "--rpm",
      "900",
      "--unbalance",
      "1=20 g*mm@45",
    );
    const written = Deno.readTextFileSync(out), [rotor] = (await loadModel(out)).rotors;
    for (const text of [first.out, written]) assertMentions(text, '"pinion" is left out');
    assert.deepEqual([rotor.rpm, rotor.unbalances], [900, [{
      node: 1,
      amount: 2e-5,
      phaseDeg: 45,
    }]]);

    const second = await whirl(
      "import",
      f06,
      "--out",
      out,
      "--point",
      "top=2",
      "--mass-unit",
      "t",
      "--json",
    );
    assert.equal(Deno.readTextFileSync(JSON.parse(second.out).kept), written);
    assertRelative(
      (await loadModel(out)).structures[0].modes[0].shape.top[0],
      2 / Math.sqrt(6000),
      1e-11,
    );
    assert.equal((await whirl("import", ross, "--out", ross)).code, 2);
  }));

testWithPeers(
  "ross",
  "ROSS's compressor streams as it is, and settles on the films of the docs",
  async (folder) => {
    const server = await startTask(
      "whirl",
      "serve",
      `${folder}/compressor_example.json`,
      "--port",
      "0",
      "--unbalance",
      "29=500 g*mm",
    );
    const socket = new WebSocket(`${server.url.replace("http", "ws")}/stream`, "whirl.v1");
    socket.binaryType = "arraybuffer";
    socket.onopen = () =>
      socket.send(JSON.stringify({ type: "subscribe", channels: ["Disk 4.x"] }));
    const samples = await new Promise((resolve) =>
      socket.onmessage = ({ data }) => data.byteLength > 32 && resolve(new Float64Array(data, 16))
    );
    await new Promise((resolve) => (socket.onclose = resolve, socket.close()));
    assertMentions((await server.stop()).err, "gives no speed");
    assert.ok(samples[0] !== samples[1] && Math.abs(samples[0]) < 1e-4);

    const machine = await compressorOnFilms(folder);
    assert.deepEqual(createSimulation(machine).warnings, []);
    assert.equal(checked(machine).verdict, "synchronous");
  },
);
