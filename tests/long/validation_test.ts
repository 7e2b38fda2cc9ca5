import { createSimulation, loadModel } from "../../mod.ts";
import { TABLE_TOLERANCE } from "../../src/elements/film/tabulate.ts";
import { assertBelow, errorOverPeak } from "../support/assert.ts";
import { edited, record, twoDisk } from "../support/machines.ts";

function worstError(simulations, count, interval) {
  const names = simulations[0].channels.filter(({ unit }) => unit === "m").map(({ name }) => name);
  const [a, b] = simulations.map((each) =>
    record(each, names, count, Math.round(each.rate * interval))
  );
  return Math.max(...names.map((name) => errorOverPeak(a[name], b[name])));
}

Deno.test("the engine lifts off its walls as the ramped force on every mode has it", async () => {
  const engine = await loadModel("fixtures/engine.toml");
  const error = worstError(
    [
      createSimulation(engine, { rate: 20_000 }),
      createSimulation(engine, { rate: 20_000, method: "ramp", cutoffHz: Infinity }),
    ],
    600,
    1e-4,
  );
  console.log(`ten turns: ${error.toExponential(1)} of the peak`);
  // What a whole march is held to.
  assertBelow(error, 5e-3);
});

Deno.test("tables from the two-dimensional solvers march as that from the separated form does", () => {
  for (const [cavitation, solver] of [["reynolds", "full"], ["gumbel", "pgd"]]) {
    const simulations = ["separated", solver].map((solver) =>
      createSimulation(
        edited(twoDisk, (data) =>
          data.elements.forEach((e) =>
            Object.assign(e, { film: "finite", cavitation, solver })
          )),
        { start: "rest" },
      )
    );
    assertBelow(simulations[1].setup.tables[0].error, TABLE_TOLERANCE);
    // The two forms agree to about 1e-3 in force.
    assertBelow(worstError(simulations, 300, 1e-3), 2e-3, solver);
  }
});
