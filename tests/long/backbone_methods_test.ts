// Each method's own estimate of its error, against harmonic balance.
import assert from "node:assert/strict";
import { classic, frequencyError } from "../support/backbones.ts";
import { edited, twoDisk } from "../support/machines.ts";
import { published } from "../support/steady.ts";

const ALL = ["third-order", "numerical", "geodesic"], SMOOTH = ALL.slice(0, 2);

/** A shaft at rest, on cubic supports that are stiffer in y. */
const shaft = edited(twoDisk, (data) => {
  data.elements = data.elements.flatMap(({ name, at }) => [
    { name, at, type: "polynomial", direction: "radial", stiffness: [1e6, 0, 1e13] },
    { name: `${name}Y`, at, type: "linear", kyy: 5e5 },
  ]);
  [data.gravity, data.rotors[0].rpm] = [0, 0];
});

for (
  const [name, mode, channel, methods, leastShift] of [
    ["blanc-two-masses", 1, "ground.x", ALL, 0.1],
    ["zhang-two-masses", 2, "x2.x", ALL, 0.015],
    ["generated/blanc-two-springs", 2, "mass.y", SMOOTH, 0.05],
    ["generated/veraszto-chain", 1, "mode.x", SMOOTH, 0.01],
    ["a shaft", 1, "left.x", ALL, 0.01],
  ]
) {
  Deno.test(`backbone methods hold to about 1 % up to their trusted amplitude, on ${name}`, async () => {
    const machine = name === "a shaft" ? shaft : await published(name);
    for (const method of methods) {
      const options = machine === shaft && method === "numerical" ? { amplitude: 1.5e-4 } : {};
      const { points, trustedAmplitude } = classic(method, machine, mode, channel, options);
      const last = points.at(-1), error = frequencyError(machine, mode, channel, last);
      assert.ok(Math.abs((last.max - last.min) / 2 / trustedAmplitude - 1) < 1e-9, method);
      // The estimate is itself only good to a tenth or so.
      assert.ok(Math.abs(error) < 0.012, `${method} is off by ${error}`);
      // A method that trusted next to nothing would pass the test above.
      const shift = Math.abs(last.hz / points[0].hz - 1);
      assert.ok(shift > leastShift && shift > 1.5 * Math.abs(error), `${method} shifts ${shift}`);
    }
  });
}

Deno.test("on round supports the geodesic series gives the straight orbit, and not the circle", () => {
  const round = edited(shaft, (data) => {
    data.elements = data.elements.filter(({ type }) => type === "polynomial");
  });
  const { points } = classic("geodesic", round, 1, "left.y", { amplitude: 5e-5, order: 3 });
  const shift = points.at(-1).hz / points[0].hz - 1;
  const [straight, circle] = [true, false].map((isStraight) =>
    1 - frequencyError(round, 1, "left.y", points.at(-1), { isStraight }) / shift
  );
  // A cubic spring's fundamental is 3/4 of its peak force on a line, and all of it on a circle.
  // The next order is a few times the shift, which is 0.4 %.
  assert.ok(Math.abs(straight - 1) < 0.02, `${straight}`);
  assert.ok(Math.abs(circle - 4 / 3) < 0.02, `${circle}`);
});
