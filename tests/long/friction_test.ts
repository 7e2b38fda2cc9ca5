import assert from "node:assert/strict";
import { assertBelow, assertRelative } from "../support/assert.ts";
import { edited } from "../support/machines.ts";
import { continued, marchedCycles, published } from "../support/steady.ts";
import { peakToPeak } from "../../src/numerics/vectors.ts";

Deno.test("a sweep of rigid friction's preload goes from slip, through stick and slip, to rest", async () => {
  const machine = await published("den-hartog-friction");
  const withLoad = (normalLoad) =>
    edited(machine, (data) => {
      data.structures[0].dampingRatio = 0.015;
      Object.assign(data.elements[0], { friction: 1, normalLoad });
    });
  const { branches: [{ points }], problems } = await continued(withLoad(1), 0.1, 1.3, {
    parameter: "friction.normalLoad",
    points: 10,
  });
  assert.deepEqual([problems, points.at(-1).value], [[], 1.3]);
  const size = ({ channels }) => channels["friction.x"].peakToPeak;
  assertBelow(size(points.at(-1)), 1e-12);
  for (const point of points.filter(({ value }, i) => value < 0.8 && i % 3 === 0)) {
    const [marched] = marchedCycles(withLoad(point.value), {}, ["friction.x"], {
      cycles: 100,
      steps: 4000,
    });
    // The most that the curve's own warning allows for rough points is 10 %; these are well short of sticking.
    assertRelative(size(point), peakToPeak(marched), 0.03);
  }
});
