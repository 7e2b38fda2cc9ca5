import assert from "node:assert/strict";
import { analyseModes } from "../../src/analysis/modes.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { extremesOf } from "../../src/steady/branch/free_orbits.ts";
import { freeBranch } from "../support/free_orbits.ts";
import { edited, onLinearBearings, unitBody } from "../support/machines.ts";
import { published, TURN } from "../support/steady.ts";

function assertShare(found, expected, share) {
  assert.ok(Math.abs(found / expected - 1) <= share, `${found} is not ${expected}`);
}

/** Its second mode is x'' + 2 x + cube x^3 = 0. */
function duffing(cube, keys = {}, body = {}) {
  return unitBody([{ type: "polynomial", direction: "x", stiffness: [1, 0, cube], ...keys }], body);
}

Deno.test("freeOrbits() gives Duffing's frequency as the elliptic integral does, leaving out the load", () => {
  const { orbits, stopped } = freeBranch(duffing(1), 2, "mass.x", 2);
  assert.equal(stopped, undefined);
  assertShare(orbits.at(-1).max, 2, 1e-7);
  orbits.forEach(({ hz, max }, i) => {
    const slowness = (t) => (2 + max ** 2 * (1 + Math.sin(t) ** 2) / 2) ** -0.5;
    // The first harmonic left out, the ninth, is under 1e-5 of the motion, and acts by its square.
    assertShare(1 / hz, 4 * integrate(slowness, TURN / 4, 8), 1e-6);
    assert.ok(max - (orbits[i - 1]?.max ?? 0) <= 1.1 * 2 / 8);
  });
});

Deno.test("freeOrbits() whirls a spinning rotor as linear bearings of the secant stiffness do", () => {
  const [k, cube, radius] = [1e6, 1e13, 3e-4];
  const rotor = edited(onLinearBearings({}), (data) => {
    const spring = { type: "polynomial", direction: "radial", stiffness: [k, 0, cube] };
    data.elements = data.elements.map(({ name, at }) => ({ name, at, ...spring }));
    data.gravity = 0;
  });
  const names = rotor.elements.map(({ name }) => `${name}.x`);
  for (const mode of [1, 2]) {
    const { hz, orbit } = freeBranch(rotor, mode, names[0], radius).orbits.at(-1);
    const secant = onLinearBearings({}, (data) =>
      data.elements.forEach((element, e) => {
        element.kxx = element.kyy = k + cube * extremesOf(orbit, names[e]).max ** 2;
      }));
    // A circle's force is exactly the secant's. Its radius is read from samples, to 5e-6.
    assertShare(hz, analyseModes(secant, initialInputs(secant)).modes[mode - 1].hz, 1e-5);
  }
});

Deno.test("freeOrbits() keeps a linear machine at its own frequency", () => {
  const { orbits } = freeBranch(unitBody([{ type: "linear", kxx: 3 }]), 2, "mass.x", 1);
  assert.ok(orbits.length >= 8);
  for (const { hz } of orbits) assertShare(TURN * hz, 2, 1e-9);
});

Deno.test("freeOrbits() leaves an electrode's alternating voltage out, with its mean pull", async () => {
  const beam = edited(await published("generated/frangi-microbeam"), (data) => {
    for (const mode of data.structures[0].modes) mode.dampingRatio = 0;
  });
  const [{ hz }] = freeBranch(beam, 1, "middle.x", 1e-10, { points: 1, harmonics: 2 }).orbits;
  // That pull would lower the frequency by 7e-5, and this amplitude raises it by under 1e-9.
  assertShare(hz, analyseModes(beam, initialInputs(beam)).modes[0].hz, 1e-7);
});

Deno.test("freeOrbits() says why it stops short", () => {
  const { orbits, stopped } = freeBranch(duffing(-2), 2, "mass.x", 1.5);
  assert.match(stopped, /short of 1.5 m.*frequency falls under 25 %/);
  assert.ok(orbits.at(-1).max > 0.99 && orbits.at(-1).max < 1); // The saddle is at 1.
  const lossy = freeBranch(duffing(1, { damping: [0, 0, 0.01] }), 2, "mass.x", 1);
  assert.match(lossy.stopped, /gains or loses energy/);
});

Deno.test("freeOrbits() refuses a damped mode, and a channel that is still or unknown", () => {
  assert.throws(() => freeBranch(duffing(1, {}, { damping: 0.1 }), 2, "mass.x", 1), /undamped/);
  assert.throws(() => freeBranch(duffing(1), 2, "mass.y", 1), /"mass.y" does not move/);
  assert.throws(() => freeBranch(duffing(1), 2, "mas.x", 1), /Did you mean "mass.x"/);
});
