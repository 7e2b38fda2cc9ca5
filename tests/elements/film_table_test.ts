import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "fast-check";
import { createSimulation } from "../../mod.ts";
import { boreOf } from "../../src/elements/film/bore.ts";
import { fieldSolver, liveSolver } from "../../src/elements/film/solvers.ts";
import { storedTable } from "../../src/elements/film/table_cache.ts";
import { TABLE_TOLERANCE, tabulate } from "../../src/elements/film/tabulate.ts";
import { assertBelow, errorOverPeak } from "../support/assert.ts";
import { between, holding, lawOf } from "../support/laws.ts";
import { edited, record, twoDisk } from "../support/machines.ts";
import { inTemporaryFolder } from "../support/outside.ts";

const film = {
  type: "journal",
  diameter: 0.1,
  length: 0.05,
  radialClearance: 1e-4,
  viscosity: 0.1,
};

Deno.test("a table is as near to its solver, anywhere in its range, as it says it is", async () => {
  for (const keys of [{}, { cavitation: "reynolds", feed: "thickest" }]) {
    const { spec } = boreOf(holding({ ...film, ...keys }).elements[0]).pads[0];
    const { solver, tableError } = liveSolver(spec, "separated", true);
    const source = fieldSolver(spec, "separated", "table");
    const force = (from, state) => {
      const response = new Float64Array(10);
      from.solve(Float64Array.from(state), response);
      return response.slice(0, 2);
    };
    assertBelow(tableError, TABLE_TOLERANCE);
    await fc.assert(
      fc.property(between(0.001, 0.95), between(0, 7), (e, angle) => {
        const state = [e, 0, Math.cos(angle), Math.sin(angle) / Math.sqrt(1 - e * e)];
        const [read, solved] = [solver, source].map((from) => force(from, state));
        const largest = Math.hypot(...force(source, [e, 0, 1, 0]));
        const error = Math.hypot(read[0] - solved[0], read[1] - solved[1]);
        // The solver's own ripple, which a table smooths, need not peak where it was measured.
        assertBelow(error / Math.max(Math.hypot(...solved), 0.02 * largest), 3 * tableError);
      }),
      { seed: 7, numRuns: 400 },
    );
  }
});

Deno.test("a force too rough for a table is refined once, and its error is reported", () => {
  const table = tabulate((state, response) => response.set([Math.sign(state[2] - 0.3), 0]));
  assert.equal(table.columns, 192);
  assert.ok(table.error > 10 * TABLE_TOLERANCE);
});

Deno.test("the force has no jump where the table hands over to the solver", () => {
  const law = lawOf(film);
  for (const e of [0.95, 0.965]) {
    const [below, above] = [-1e-9, 1e-9].map((by) =>
      law([0, -1e-4 * (e + by), 1e-4, 0, 200]).slice(0, 2)
    );
    // The force itself changes by 2 / (1 - e) times that step.
    assertBelow(errorOverPeak(below, above), 1e-6);
  }
});

Deno.test("a march on tables is reported, and follows one on the live solver", () => {
  const [tabulated, solved] = [true, false].map((table) =>
    createSimulation(
      edited(twoDisk, (data) =>
        data.elements.forEach((e) => Object.assign(e, { film: "finite", table }))),
      { start: "rest" },
    )
  );
  assert.deepEqual(tabulated.setup.tables.map(({ element }) => element), ["left", "right"]);
  assert.deepEqual(solved.setup.tables, []);
  const [a, b] = [tabulated, solved].map((each) => record(each, ["left.x"], 300, 10)["left.x"]);
  // The live grid's error in force.
  assertBelow(errorOverPeak(a, b), 2e-3);
});

Deno.test("a stored table is found by its key, and built again if the file is damaged", () =>
  inTemporaryFolder((parent) => {
    const folder = join(parent, "cache");
    let builds = 0;
    const table = { columns: 2, pitch: 0.5, coefficients: Float64Array.of(1, 2, 3), error: 1e-4 };
    const get = (key, where = folder) => storedTable(where, key, () => (builds++, table));
    assert.deepEqual([get("a"), get("a"), builds], [table, table, 1]);
    const [path] = [...Deno.readDirSync(folder)].map(({ name }) => join(folder, name));
    const good = Deno.readFileSync(path);
    for (const bad of [good.with(60, good[60] ^ 1), good.subarray(0, 45), new Uint8Array()]) {
      const before = builds;
      Deno.writeFileSync(path, bad);
      assert.deepEqual([get("a"), get("a"), builds], [table, table, before + 1]);
    }
    get("b");
    assert.equal([...Deno.readDirSync(folder)].length, 2);
    assert.deepEqual(get("a", join(path, "not a folder")), table);
  }));
