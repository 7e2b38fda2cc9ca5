// The C source of a reduced model, compiled by the real compiler, against the TypeScript march.
import assert from "node:assert/strict";
import { createSimulation, SimulationError } from "../../mod.ts";
import { cSource } from "../../src/reduce/running/c_source.ts";
import { assertBelow } from "../support/assert.ts";
import { inTemporaryFolder, testWithProgram } from "../support/outside.ts";
import { reduced, sample, twoMasses, wholeOf } from "../support/reduced.ts";

const STRICT = ["-std=c99", "-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"];
const OK = 0, BAD_INPUT = 1, RAN_AWAY = 2;

/** Reads a row of inputs for each step, and writes the status, the flag and the outputs. */
function driver(fields, start) {
  return `#include <stdio.h>
#define RIG_DECLARE_ONLY
#include "rig.c"
static rig_model m;
int main(void) {
  double in[${fields.length + 1}], out[2];
  if (rig_start(&m, ${start})) return 1;
  if (rig_start(&m, ${start.with(0, 1)}) != RIG_BAD_INPUT) return 2;
  if (!freopen("in", "rb", stdin) || !freopen("out", "wb", stdout)) return 3;
  while (fread(in, sizeof in, 1, stdin) == 1) {
    ${fields.map((field, i) => `m.${field} = in[${i + 1}];`).join(" ")}
    out[0] = rig_step(&m);
    out[1] = m.beyond_trust;
    fwrite(out, sizeof out, 1, stdout);
    fwrite(m.output, sizeof m.output, 1, stdout);
  }
  return 0;
}
`;
}

/**
 * Marches both, and returns the statuses and flags that were seen.
 *
 * @param inputs By field of the C model: the input's name, and its value at a step.
 */
async function compare(cc, machine, channels, { rate, steps, speed }, inputs) {
  const fields = Object.keys(inputs), seen = new Set();
  const rows = Array.from({ length: steps }, (_, n) => fields.map((field) => inputs[field][1](n)));
  await inTemporaryFolder((folder) => {
    const run = (program, ...args) => {
      const { code, stderr } = new Deno.Command(program, { args, cwd: folder }).outputSync();
      assert.deepEqual([code, new TextDecoder().decode(stderr)], [0, ""]);
    };
    const source = cSource(machine, "rig", channels);
    assert.doesNotMatch(source, /#include|[^\n -~]/);
    Deno.writeTextFileSync(`${folder}/rig.c`, source);
    Deno.writeTextFileSync(`${folder}/main.c`, driver(fields, speed ? [rate, speed] : [rate]));
    const given = Float64Array.from(rows.flatMap((row) => [0, ...row]));
    Deno.writeFileSync(`${folder}/in`, new Uint8Array(given.buffer));
    run(cc, "-Wall", "-Werror", "-c", "rig.c");
    run(cc, ...STRICT, "main.c", "rig.c", "-o", "rig");
    run(`${folder}/rig`);
    const out = new Float64Array(Deno.readFileSync(`${folder}/out`).buffer);
    const width = 2 + channels.length, simulation = createSimulation(machine, { rate });
    assert.equal(out.length, steps * width);

    const [errors, peaks] = [0, 1].map(() => channels.map(() => 0));
    rows.forEach((row, n) => {
      let status = OK;
      try {
        simulation.set(Object.fromEntries(fields.map((field, i) => [inputs[field][0], row[i]])));
        simulation.step();
      } catch (error) {
        status = error instanceof SimulationError ? RAN_AWAY : BAD_INPUT;
      }
      const isBeyond = Number(simulation.read("reduced.trustUsed") > 1);
      if (out[n * width] !== status || out[n * width + 1] !== isBeyond) assert.fail(`step ${n}`);
      seen.add(`${status} ${isBeyond}`);
      channels.forEach((name, c) => {
        errors[c] = Math.max(errors[c], Math.abs(out[n * width + 2 + c] - simulation.read(name)));
        peaks[c] = Math.max(peaks[c], Math.abs(simulation.read(name)));
      });
    });
    channels.forEach((name, c) => assertBelow(errors[c] / peaks[c], 1e-12, name));
  });
  return [...seen].sort();
}

testWithProgram("cc", "C follows a whirling rotor to 1e-12, as every input changes", async (cc) => {
  const channels = ["left.x", "left.fy", "right.y", "middle.x", "right.fx"], steps = 100_000;
  const speedAt = (n) =>
    n % 50_000 === 777
      ? 7801
      : n < 20_000
      ? 7000
      : n < 40_000
      ? 7800
      : 7600 + 150 * Math.sin(n / 9000);
  const seen = await compare(cc, sample, channels, { rate: 5000, steps, speed: 7200 }, {
    speed: ["main.rpm", speedAt],
    scale: [
      "main.unbalanceScale",
      (n) => n % 70_000 < 69_000 ? 0.6 + 0.4 * Math.cos(n / 3000) : 1.2,
    ],
    "force[RIG_IN_MIDDLE_FX]": ["middle.fx", (n) => Math.sin(n / 3)],
    "force[RIG_IN_MIDDLE_FY]": ["middle.fy", (n) => n % 60_000 < 59_000 ? 0 : 3],
  });
  assert.deepEqual(seen, ["0 0", "0 1", "1 0"]);
});

testWithProgram("cc", "C follows two masters at one frequency, whatever the names", async (cc) => {
  const whole = twoMasses({ hz: 16 }), name = "*/ ??/ $@ µ \\";
  const probes = [{ name, at: "body:first" }, { name: `${name}!`, at: "body:second" }];
  const machine = reduced(wholeOf(whole, { name, probes }), { modes: [1, 2], order: 3 });
  const channels = [`${name}.x`, `${name}!.x`, "spring.fx"];
  await compare(cc, machine, channels, { rate: 500, steps: 20_000 }, {
    scale: ["shaker.scale", (n) => n % 3000 / 3000],
    "force[2]": [`${name}!.fx`, (n) => Math.sin(n / 2) / 10],
  });
});

testWithProgram("cc", "C with no input runs away in the same step", async (cc) => {
  const whole = wholeOf(twoMasses({ damping: -60, force: 0 }), { probes: [] });
  const machine = reduced(whole, { modes: [1, 2], order: 1 });
  const seen = await compare(cc, machine, ["spring.x"], { rate: 1000, steps: 3000 }, {});
  assert.deepEqual(seen, ["0 0", "0 1", "2 1"]);
});
