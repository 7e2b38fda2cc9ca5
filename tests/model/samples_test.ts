// Files of released formats, and those that a script writes.
import assert from "node:assert/strict";
import { createSimulation, defineModel, loadModel } from "../../mod.ts";
import { GENERATED } from "../../scripts/fixtures/generated.ts";
import { ELEMENT_TYPE_NAMES } from "../../src/elements/registry.ts";
import { launchFromBranch } from "../../src/runs/branches/branch_file.ts";
import { assertRelative } from "../support/assert.ts";
import { modesOf } from "../support/linear.ts";
import { everything } from "../support/machines.ts";
import { checked, published } from "../support/steady.ts";

Deno.test("the samples of model format 1 have every type of element, and march", async () => {
  const [each, json, bench, films, plate] = await Promise.all(
    ["-elements.toml", ".json", "-bench.toml", "-films.toml", "-electrostatic.toml"].map((end) =>
      loadModel(`tests/data/model-v1${end}`)
    ),
  );
  const types = [each, json, bench, films, plate, everything].flatMap(({ elements }) =>
    elements.map(({ type }) => type)
  );
  assert.deepEqual(new Set(types), new Set(ELEMENT_TYPE_NAMES));
  const simulation = createSimulation(each);
  simulation.step(2000);
  assert.ok(simulation.values.every(Number.isFinite) && simulation.read("pad.fx") !== 0);
  assert.equal(simulation.unconvergedSteps, 0);
  const lubricated = createSimulation(films);
  lubricated.step(100);
  assert.ok(films.elements.every(({ name }) => lubricated.read(`${name}.minimumFilm`) > 0));
});

Deno.test("the sample of rotors' parts settles as harmonic balance says, and is stable by its modes", async () => {
  const machine = await loadModel("tests/data/model-v1-rotor.toml");
  assert.equal(checked(machine).verdict, "synchronous");
  assert.equal(modesOf(machine, undefined, { count: 4 }).stable, true);
});

Deno.test("a march starts from the sample of branch format 1, on the orbit that it records", async () => {
  const path = "tests/data/branches-v1.json";
  const { points } = JSON.parse(Deno.readTextFileSync(path)).branches[0], point = points.at(-1);
  const { machine, launch } = await launchFromBranch(
    await published("cardona-duffing"),
    path,
    point.index,
  );
  const { verdict, channels } = checked(machine, launch.values, {
    orbit: launch.orbit,
    duration: 100,
  });
  assert.equal(verdict, "synchronous");
  // Harmonics are added until the orbit changes by less than this.
  assertRelative(channels["spring.x"].peakToPeak, point.channels["spring.x"].peakToPeak, 1e-3);
});

Deno.test("the generated fixtures are current", async () => {
  const plain = (machine) => JSON.stringify(machine);
  for (const [path, { model }] of Object.entries(GENERATED)) {
    assert.ok(
      plain(await loadModel(path)) === plain(defineModel(model)),
      `${path}: deno task fixtures`,
    );
  }
});
