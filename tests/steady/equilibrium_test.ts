import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import {
  assertBelow,
  assertNear,
  assertRelative,
  errorOverPeak,
  refusal,
} from "../support/assert.ts";
import { edited, everything, onLinearBearings, twoDisk } from "../support/machines.ts";

const SHAFT_MASS = 7810 * 1.5 * Math.PI * 0.025 ** 2;

Deno.test("bearing loads follow the lever rule, on films and on very stiff springs", () => {
  for (const machine of [twoDisk, onLinearBearings({ kxx: 1e20, kyy: 1e20 })]) {
    const simulation = createSimulation(machine, { nudge: false });
    assertRelative(
      simulation.read("left.fy"),
      9.80665 * (SHAFT_MASS / 2 + 32.59 * 2 / 3 + 51.53 / 3),
      1e-10,
    );
    assertNear(simulation.read("left.fx"), 0, 1e-8);
  }
});

Deno.test("a march without unbalance ends where the equilibrium is, on three bearings too", () => {
  const threeBearings = edited(
    twoDisk,
    (data) => data.elements.push({ ...data.elements[0], name: "middle", at: "main:3" }),
  );
  for (const source of [threeBearings, everything]) {
    const machine = edited(source, (data) => data.rotors.forEach((rotor) => rotor.unbalances = []));
    const equilibrium = createSimulation(machine, { nudge: false });
    const dropped = createSimulation(machine, { start: "rest", numericalDamping: 0.3, rate: 2000 });
    dropped.step(40_000);
    const positions = (simulation) =>
      simulation.values.filter((_, i) => simulation.channels[i].unit === "m");
    // Numerical damping acts on velocity only; it has taken the transient to round-off.
    assertBelow(errorOverPeak(positions(dropped), positions(equilibrium)), 1e-7);
  }
});

Deno.test("the nudge is a tenth of a micrometre at most, and the same every time", () => {
  const [still, nudged, again] = [false, true, true].map((nudge) =>
    createSimulation(twoDisk, { nudge })
  );
  const moved = Math.abs(nudged.read("disk.y") - still.read("disk.y"));
  assert.ok(moved > 1e-8 && moved <= 1e-7, `moved ${moved}`);
  assert.deepEqual(nudged.values, again.values);
});

Deno.test("a weightless rotor needs nothing to hold it, and one with no side support rests centred", () => {
  const floating = edited(twoDisk, (data) => {
    data.gravity = 0;
    data.elements.forEach((element) => element.type = "squeezeFilm");
  });
  assertBelow(Math.abs(createSimulation(floating).read("disk.y")), 1.1e-7);
  const simulation = createSimulation(onLinearBearings({ kyy: 1e6 }), { nudge: false });
  assertNear(simulation.read("left.x"), 0, 1e-15);
  assertRelative(simulation.read("left.y"), -494.3e-6, 1e-4);
});

Deno.test("a machine with no equilibrium is refused, with the remedy", () => {
  const cases = [
    [edited(twoDisk, (data) => data.elements.pop()), {}],
    [edited(twoDisk, (data) => data.elements = []), {}],
  ];
  for (const [machine, options] of cases) {
    assert.throws(
      () => createSimulation(machine, options),
      refusal("no static equilibrium", "--start rest"),
    );
  }
});

Deno.test("a rigid-body mode that was exported with a tiny frequency acts as one with none", () => {
  const [exact, exported] = [0, 1e-6].map((hz) =>
    createSimulation(
      edited(everything, (data) => {
        data.structures[0].modes[1].hz = hz;
        data.elements.push({ name: "foot", type: "linear", at: "casing:rear", kyy: 1e8 });
      }),
      { nudge: false },
    ).values.slice(0, 2)
  );
  // The mode's own stiffness is 1e-17 of the foot's.
  assertBelow(errorOverPeak(exported, exact), 1e-10);
});

Deno.test("a vertical rotor rests centred in lobed bores, and in dampers under a supply pressure", () => {
  const lobed = { bore: "lobed", pads: 3, preload: 0.5 };
  for (const keys of [lobed, { type: "squeezeFilm" }, { type: "squeezeFilm", bore: "grooved" }]) {
    const machine = edited(twoDisk, (data) => {
      data.gravity = 0;
      data.elements.forEach((e) => Object.assign(e, { film: "finite", supplyPressure: 3e5 }, keys));
    });
    assertBelow(Math.abs(createSimulation(machine, { nudge: false }).read("left.x")), 1e-7);
  }
});
