import assert from "node:assert/strict";
import * as fc from "fast-check";
import { assertBelow, assertNear, assertRelative, errorOverPeak } from "../support/assert.ts";
import { lawOf, motions as motionsUpTo, underLoad } from "../support/laws.ts";

const film = {
  type: "journal",
  diameter: 0.1,
  length: 0.03,
  radialClearance: 1e-4,
  viscosity: 0.1,
  film: "short",
};

const respond = (keys, motion) => lawOf({ ...film, ...keys })(motion);
const motions = motionsUpTo(0.95).map((motion) => [...motion, 0]);
const cavitations = fc.constantFrom("gumbel", "none");

Deno.test("the short film's force is the integral of its pressure", async () => {
  await fc.assert(
    fc.property(motions, cavitations, (motion, cavitation) => {
      const [x, y, vx, vy, spin] = motion, points = 8000, force = [0, 0];
      for (let i = 0; i < points; i++) {
        const cos = Math.cos(2 * Math.PI * i / points), sin = Math.sin(2 * Math.PI * i / points);
        const gap = 1e-4 - x * cos - y * sin;
        const source = spin / 2 * (x * sin - y * cos) - vx * cos - vy * sin;
        // p = 6 mu source (z^2 - L^2 / 4) / h^3, integrated along the axis.
        const load = -0.1 * 0.03 ** 3 * source / gap ** 3;
        if (load < 0 && cavitation === "gumbel") continue;
        [cos, sin].forEach((normal, axis) =>
          force[axis] -= load * normal * 0.05 * 2 * Math.PI / points
        );
      }
      // The trapezium rule is second order at the edges of the cavity: (2 pi / 8000)^2 and a margin.
      assertBelow(errorOverPeak(respond({ cavitation }, motion).slice(0, 2), force), 2e-5);
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("the short film's tangents are the derivatives of its force", async () => {
  await fc.assert(
    fc.property(motions, cavitations, (motion, cavitation) => {
      const response = respond({ cavitation }, motion);
      for (const [first, at, nudge] of [[0, 2, 1e-10], [2, 6, 1e-8]]) {
        const slopes = [0, 1].flatMap((force) =>
          [first, first + 1].map((slot) => {
            const [up, down] = [nudge, -nudge].map((by) =>
              respond({ cavitation }, motion.with(slot, motion[slot] + by))
            );
            return -(up[force] - down[force]) / (2 * nudge);
          })
        );
        // Central differences over a millionth of the range lose about eight digits to round-off.
        assertBelow(errorOverPeak(response.slice(at, at + 4), slopes), 1e-5);
      }
    }),
    { seed: 2, numRuns: 200 },
  );
});

Deno.test("a squeeze film in a circular orbit has the textbook coefficients, whatever the spin", () => {
  const e = 0.6, whirl = 200, scale = 0.1 * 0.05 * 0.03 ** 3 / 1e-12, speed = e * 1e-4 * whirl;
  const motion = [e * 1e-4, 0, 0, speed, 900, 50];
  const [radial, tangential] = respond({ type: "squeezeFilm" }, motion);
  assertRelative(radial, -scale * speed * 2 * e / (1 - e * e) ** 2, 1e-13);
  assertRelative(tangential, -scale * speed * Math.PI / 2 / (1 - e * e) ** 1.5, 1e-13);
  const full = respond({ type: "squeezeFilm", cavitation: "none" }, motion);
  assertNear(full[0], 0, 1e-10);
  assertRelative(full[1], 2 * tangential, 1e-13);
});

Deno.test("a journal feels the sum of its two surfaces' speeds", () => {
  const place = [3e-5, -4e-5, 0, 0];
  assert.deepEqual(respond({}, [...place, 100, 200]), respond({}, [...place, 300, 0]));
  assert.deepEqual(respond({}, [...place, 250, -250]).slice(0, 2), [0, 0]);
});

Deno.test("a film at rest in the centre has no force and finite damping", () => {
  const response = respond({}, [0, 0, 0, 0, 0, 0]);
  const damping = Math.PI / 2 * 0.1 * 0.05 * 0.03 ** 3 / 1e-12;
  assertBelow(errorOverPeak(response, [0, 0, 0, 0, 0, 0, damping, 0, 0, damping]), 1e-14);
});

Deno.test("equilibrium follows Ocvirk's load curve from a light load to a very heavy one", () => {
  for (const e of [0.001, 0.3, 0.9, 0.99, 0.999]) {
    const load = 0.1 * 50 * Math.PI * 0.05 * 0.03 ** 3 / (4 * 1e-8) *
      e * Math.sqrt(Math.PI ** 2 * (1 - e * e) + 16 * e * e) / (1 - e * e) ** 2;
    const found = underLoad({ ...film, roughness: 1e-8 }, load, 1500);
    const attitude = Math.atan(Math.PI * Math.sqrt(1 - e * e) / (4 * e));
    // Newton's method stops at a correction of 1e-8.
    assertRelative(found.eccentricityRatio, e, 1e-8);
    assertNear(found.attitudeDeg * Math.PI / 180, attitude, 1e-8);
  }
});
