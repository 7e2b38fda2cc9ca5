import assert from "node:assert/strict";
import { discretise } from "../../src/march/discrete_model.ts";
import { Marcher } from "../../src/march/marcher.ts";
import { SPLIT_STEPS } from "../../src/march/state.ts";
import { twinKernel } from "../../src/march/sweep_twin.ts";
import { startAtRest } from "../../src/runs/start.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { assertBelow, errorOverPeak } from "../support/assert.ts";
import { demo, edited, everything, oscillator, twoDisk } from "../support/machines.ts";

function prepared(machine, rate = 10_000) {
  const model = compileModel(machine);
  return [discretise(model, rate), startAtRest(model, machine.rotors.map(({ rpm }) => rpm))];
}

function march(marcher, steps) {
  for (let n = 0; n < steps; n++) marcher.step();
  return [...marcher.state.all];
}

Deno.test("the SIMD kernel and its TypeScript twin march alike", () => {
  for (const machine of [twoDisk, demo, everything]) {
    const [discrete, start] = prepared(machine);
    const [simd, twin] = [undefined, twinKernel].map((kernel) =>
      new Marcher(discrete, start, kernel)
    );
    for (const marcher of [simd, twin]) {
      marcher.state.inputs[machine.rotors.length] = 50;
      march(marcher, 500);
    }
    // They add in different orders, so round-off differs: and if it did not, they would be one.
    assert.notDeepEqual(simd.state.modes, twin.state.modes);
    for (const part of ["modes", "position", "freeMove"]) {
      assertBelow(errorOverPeak(simd.state[part], twin.state[part]), 1e-9, part);
    }
  }
});

Deno.test("a copied state goes on bit for bit in another marcher, through splits and speed changes", () => {
  const [discrete, start] = prepared(
    edited(demo, (data) => data.rotors[0].unbalances[0].amount *= 60),
    2000,
  );
  const original = new Marcher(discrete, start), other = new Marcher(discrete, start);
  march(original, 100);
  original.state.inputs[0] = 5200;
  march(original, 100);
  other.state.inputs[0] = -800;
  march(other, 37);
  other.restore(original.state.all.slice());
  const splitsBefore = original.state.counters[SPLIT_STEPS];
  assert.deepEqual(march(other, 300), march(original, 300));
  assert.ok(original.state.counters[SPLIT_STEPS] > splitsBefore);
});

Deno.test("a decayed mode becomes exactly zero, never a slow subnormal number", () => {
  const marcher = new Marcher(...prepared(oscillator(1000, 0.5)));
  marcher.state.inputs[0] = 1;
  march(marcher, 10);
  marcher.state.inputs[0] = 0;
  march(marcher, 1000);
  assert.ok(marcher.state.modes.every((value) => value === 0));
});
