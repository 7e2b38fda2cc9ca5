import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { peakToPeak } from "../../src/numerics/vectors.ts";
import { assertMentions, assertRelative } from "../support/assert.ts";
import { connect } from "../support/client.ts";
import { startTask, whirl } from "../support/command.ts";
import { csvColumns, edited } from "../support/machines.ts";
import { inTemporaryFolder } from "../support/outside.ts";
import { published } from "../support/steady.ts";

const DEMO = "fixtures/demo.toml", DUFFING = "fixtures/published/cardona-duffing.toml";
const words = (text) => text.split(" ");

Deno.test("check prints the contract's fields, and exits 0 for a verdict of no", async () => {
  const { code, out } = await whirl("check", DEMO, "--rpm", "-4500", "--json"),
    result = JSON.parse(out);
  assert.deepEqual([code, result.verdict, result.order], [0, "synchronous", 1]);
  assert.ok(
    result.mismatch < 0.02 && result.largestMultiplier < 1 &&
      result.channels["driveEnd.fy"].peakToPeak > 0,
  );
  const no = await whirl(
    "check",
    DEMO,
    ...words("--rpm 9000 --set main.unbalanceScale=0 --no-nudge"),
  );
  assert.equal(no.code, 0);
  assert.match(no.out, /^unstable: /);
});

Deno.test("continue writes one curve as CSV, JSON and SVG, with users' text as text", () =>
  inTemporaryFolder(async (folder) => {
    const machine = edited(await published("cardona-duffing"), (data) => {
      data.name = "<b>a & b</b>";
      data.elements[0].name = "=spring";
    });
    Deno.writeTextFileSync(`${folder}/model.json`, JSON.stringify(machine));
    const outs = ["csv", "json", "svg"].map((end) => `${folder}/curve.${end}`);
    const { code, out } = await whirl(
      "continue",
      `${folder}/model.json`,
      ...words("--from 0.1 --to 0.7 --points 10"),
      ...outs.flatMap((path) => ["--out", path]),
    );
    assert.equal(code, 0);
    assert.match(out, /fold .* 0\.2005/);
    const [csv, json, svg] = outs.map((path) => Deno.readTextFileSync(path));
    const [{ points }] = JSON.parse(json).branches;
    assert.deepEqual(
      csvColumns(csv)["'=spring.x.peakToPeak"],
      points.map(({ channels }) => channels["=spring.x"].peakToPeak),
    );
    assertMentions(svg, "stroke-dasharray", "fold", "peak-to-peak");
    assert.doesNotMatch(svg, /<b>|NaN|undefined/);
  }));

Deno.test("run and serve start on a point of a branch, with no transient", () =>
  inTemporaryFolder(async (folder) => {
    const file = `${folder}/whirl.json`, range = "--from 7300 --to 7600 --points 3 --harmonics 8";
    await whirl("continue", DEMO, ...words(`${range} --set main.unbalanceScale=0.1 --out`), file);
    const point = JSON.parse(Deno.readTextFileSync(file)).branches[0].points.at(-1);
    assert.equal(point.stable, false);
    const from = ["--from-branch", file, "--point", String(point.index)];
    const { out } = await whirl(
      "run",
      DEMO,
      ...from,
      ...words("--no-nudge --duration 0.02 --rate 50000"),
    );
    const columns = csvColumns(out);
    assert.equal(columns["main.rpm"].at(-1), 7600);
    // The step's error is 1e-4, and grows for under three turns.
    assertRelative(
      peakToPeak(columns["driveEnd.x"]),
      point.channels["driveEnd.x"].peakToPeak,
      2e-3,
    );
    const served = await startTask("whirl", "serve", DEMO, "--port", "0", ...from);
    try {
      const { values } = await (await connect(served)).find(({ type }) => type === "hello");
      assert.deepEqual([values["main.rpm"], values["main.unbalanceScale"]], [7600, 0.1]);
    } finally {
      await served.stop();
    }
  }));

Deno.test("continue spreads rigid walls over threads with the task's permissions", async () => {
  const flags = words("--from 70 --to 90 --points 8 --samples 128 --json --workers");
  const [one, two] = await Promise.all(
    ["1", "2"].map((count) =>
      whirl("continue", "fixtures/published/generated/meingast-blade.toml", ...flags, count)
    ),
  );
  assert.equal(JSON.parse(two.out).branches[0].points.length, 9);
  assert.equal(one.out, two.out);
});

Deno.test("bad input to check and continue exits 2 with its cause, and writes nothing", () =>
  inTemporaryFolder(async (folder) => {
    const sample = "--from-branch tests/data/branches-v1.json";
    const cases = [
      [`continue ${DEMO} --from 1 --to 1`, "two different ends"],
      [`continue ${DEMO} --from 1 --to 2 --out ${folder}/a.csv --out ${folder}/no/b.csv`, "folder"],
      [`continue ${DEMO} --from 1 --to 2 --out a.png`, ".svg"],
      [`check ${DUFFING} ${sample}`, "--point"],
      [`check ${DUFFING} ${sample} --point 99`, "give one from 0"],
      [`check ${DEMO} ${sample} --point 0`, "drive.hz"],
      [`check fixtures/published/wang-isolator.toml ${sample} --point 0`, "not a motion of"],
      [`check ${DUFFING} --from-branch tests/data/model-v1.json --point 0`, "continue wrote"],
    ];
    await Promise.all(cases.map(async ([line, cause]) => {
      const { code, err } = await whirl(...words(line));
      assert.equal(code, 2, line);
      assertMentions(err, cause);
    }));
    assert.ok(!existsSync(`${folder}/a.csv`));
  }));
