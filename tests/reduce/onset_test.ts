import assert from "node:assert/strict";
import { loadModel } from "../../mod.ts";
import { assertMentions, assertRelative, refusal } from "../support/assert.ts";
import { edited, onLinearBearings } from "../support/machines.ts";
import { onsetOf } from "../support/onset.ts";

const slender = await loadModel("fixtures/whirl-subcritical.toml"), QUICK = { points: 4, order: 5 };

Deno.test("analyseOnset() gives the mirror image for the other sense, and ends with its range", () => {
  const [ahead, back] = [1, -1].map((sense) => onsetOf(slender, sense * 5620, sense * 6000, QUICK));
  assert.deepEqual([back.criticality, back.trusted.from], ["subcritical", -5620]);
  assertMentions(back.trusted.limit, "range of speeds");
  const sizes = [ahead, back].map(({ cycles }) => cycles.at(-1).channels["left.x"].peakToPeak);
  assertRelative(...sizes, 1e-6); // only the equilibrium's tolerance parts them
  assertRelative(back.order, ahead.order, 1e-6);
});

Deno.test("analyseOnset() keeps the threshold and says why there is no amplitude", () => {
  const linear = onLinearBearings({
    kxx: 1e6,
    kyy: 1e6,
    cxx: 300,
    cyy: 300,
    rpm: [0, 9000],
    kxy: [0, 2e5],
    kyx: [0, -2e5],
  });
  const sticking = edited(
    slender,
    ({ elements }) =>
      elements.push({
        name: "brush",
        type: "slider",
        at: "main:1",
        stiffness: 1e4,
        direction: "plane",
        friction: 0.1,
        normalLoad: 10,
      }),
  );
  for (const [machine, words] of [[linear, "Every element is linear"], [sticking, '"brush"']]) {
    const { onsetRpm, criticality, reason, cycles } = onsetOf(machine, 1000, 8000, QUICK);
    assert.deepEqual([onsetRpm > 1000, criticality, cycles], [true, null, []]);
    assertMentions(reason, words);
  }
  assert.throws(() => onsetOf(slender, 1000, 8000, { order: 4 }), refusal("--order is 4", "odd"));
});
