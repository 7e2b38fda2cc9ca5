// The roots of rotors on films whose states are projected, against those with every state kept.
import assert from "node:assert/strict";
import { loadModel } from "../../mod.ts";
import { linearise, restOf, tangentsOf } from "../../src/analysis/linear/linearise.ts";
import { rootsOf } from "../../src/analysis/linear/roots.ts";
import { coordinatesOf, grows, logDecrement } from "../../src/analysis/linear/spectrum.ts";
import { analyseModes } from "../../src/analysis/modes.ts";
import { impedanceOf } from "../../src/elements/interior/impedance.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { dot } from "../../src/numerics/vectors.ts";
import { operatingPoint, underInputs } from "../../src/steady/operating_point.ts";
import { assertRelative } from "../support/assert.ts";
import { motionOf } from "../support/films.ts";

for (const [name, speeds] of [["gas-foil", [150, 300, 400]], ["housing", [60, 300]]]) {
  const machine = await loadModel(`fixtures/films/${name}.toml`);

  Deno.test(`${name}: no high mode grows at a low speed`, () => {
    for (const rpm of speeds) {
      const { stable, warnings } = analyseModes(machine, initialInputs(machine, [rpm]));
      assert.ok(stable, `${rpm} rpm: ${warnings}`);
    }
  });

  Deno.test(`${name}: every lightly damped mode is damped as with all of the film's states`, () => {
    const coordinates = coordinatesOf(machine, Infinity), { model } = coordinates;
    const point = operatingPoint(...underInputs(model, initialInputs(machine, [speeds[0]])));
    const tangents = tangentsOf(model, point), { q } = restOf(model, point);
    const impedances = model.elements.map(({ law, joint }) => {
      const position = model.joints[joint].station.map((pattern) => dot(pattern, q));
      return impedanceOf(law.states.solver, motionOf(position, point.spin[0]), true);
    });
    assert.ok(impedances[0].lag.length > 2 * tangents.impedances[0].lag.length);
    const [few, all] = [tangents, { ...tangents, impedances }].map((each) =>
      rootsOf(linearise(coordinates, point.spin, each).system)
    );
    assert.deepEqual(all.filter(grows), []);
    const light = all.filter((root) => root.im > 0 && logDecrement(root) < 1);
    assert.ok(light.length >= 12 && light.some(({ im }) => im > 2 * Math.PI * 15e3));
    for (const root of light) {
      const away = ({ re, im }) => Math.hypot(re - root.re, im - root.im);
      const [nearest] = few.toSorted((a, b) => away(a) - away(b));
      // The films are the only damping, and are kept to 2 % at the frequencies that are tried.
      assertRelative(nearest.re, root.re, 0.02);
    }
  });
}
