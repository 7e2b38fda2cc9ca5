import assert from "node:assert/strict";
import { defineModel, loadModel } from "../../mod.ts";
import { analyseModes } from "../../src/analysis/modes.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { maxAbs } from "../../src/numerics/vectors.ts";
import { FreeMotion } from "../../src/reduce/free_motion.ts";
import { coefficientsAt } from "../../src/reduce/reduced_model.ts";
import {
  assertBelow,
  assertMentions,
  assertNear,
  assertRelative,
  refusal,
} from "../support/assert.ts";
import { edited, oscillator } from "../support/machines.ts";
import { reduced } from "../support/manifolds.ts";
import { published, TURN } from "../support/steady.ts";

const whirling = await published("oil-whirl-onset"),
  fan = await loadModel("fixtures/hardening.toml");
const cubic = { name: "spring", type: "polynomial", direction: "x", stiffness: [0, 0, 1] };

/** Modes at 1 and `second` rad/s, with the energy x^2 y between them. */
function coupled(second, energy = [{ x: 2, y: 1, coefficient: 1 }]) {
  const modes = [1, second].map((w, i) => ({ hz: w / TURN, shape: { point: [1 - i, i] } }));
  return defineModel({
    structures: [{ name: "body", modes }],
    elements: [{ name: "spring", type: "polynomial", at: "body:point", energy }],
  });
}

Deno.test("reduceMachine() has the root that modes finds, at any speed within its range", () => {
  const { nodes } = reduced(whirling, { range: [7000, 8000], order: 3 });
  const { re, im } = coefficientsAt(nodes, 7123).dynamics[0];
  const [mode] = analyseModes(whirling, initialInputs(whirling, [7123])).modes
    .toSorted((a, b) => a.logDecrement - b.logDecrement).filter(({ hz }) => hz < 100);
  // Half the nodes are within 5e-4 of the root, and all of them within about the square of that.
  assertRelative(im[1] / TURN, mode.hz, 1e-6, "frequency");
  assertNear(-TURN * re[1] / im[1], mode.logDecrement, 1e-5, "log decrement");
});

Deno.test("reduceMachine() gives the mirror image at a negative speed", () => {
  const [ahead, astern] = [7700, -7700].map((rpm) => new FreeMotion(reduced(whirling, {}, [rpm])));
  const [[a], [b]] = [ahead, astern].map((motion) =>
    motion.extremesAt(motion.limitCycles()[0].amplitude, [0])
  );
  assertRelative(-b.min, a.max, 1e-7, "x");
  assertRelative(-b.max, a.min, 1e-7, "x");
});

Deno.test("a steady push moves a reduced model as Hooke's law says, through masters and slaves", () => {
  const machine = defineModel({
    structures: [{
      name: "chain",
      mass: [[1, 0], [0, 2]],
      stiffness: [[5, -2], [-2, 2]],
      damping: [[0.3, 0], [0, 0]],
      points: { end: { x: 1 } },
    }],
    probes: [{ name: "end", at: "chain:end" }],
  });
  const [{ dynamics: [root], outputs: [x], pushes: [{ rates, outputs }] }] = reduced(machine).nodes;
  const square = root.re[1] ** 2 + root.im[1] ** 2;
  const re = -(rates.re[0] * root.re[1] + rates.im[0] * root.im[1]) / square;
  const im = -(rates.im[0] * root.re[1] - rates.re[0] * root.im[1]) / square;
  assertRelative(2 * (x.re[1] * re - x.im[1] * im) + outputs[0], 1 / 3 + 1 / 2, 1e-9, "compliance");
});

Deno.test("an element's force in a reduced model is its law's force at that motion", () => {
  const { nodes: [{ outputs: [x, , fx] }], powers } = reduced(
    oscillator(1, 0, [{ ...cubic, stiffness: [3, 0, 5] }]),
    { modes: [2] },
  );
  const at = ({ re }) =>
    re.reduce((sum, c, k) => sum + c * 0.1 ** (powers[k][0] + powers[k][1]), 0);
  // Terms of the ninth degree are left out.
  assertRelative(at(fx), -3 * at(x) - 5 * at(x) ** 3, 1e-9, "force");
});

Deno.test("a slave near a resonance is named with its remedy, and one at it is refused", () => {
  const near = reduced(coupled(2.02), { modes: [1] }), far = reduced(coupled(2.6), { modes: [1] });
  assertMentions(near.warnings[0], "Mode 2", "2 times mode 1", "--modes 1,2");
  assert.deepEqual(far.warnings, []);
  assertBelow(near.nodes[0].trusted, far.nodes[0].trusted / 10, "trusted amplitude");
  assert.throws(() => reduced(coupled(2), { modes: [1] }), refusal("mode 2", "--modes 1,2"));
  const both = reduced(coupled(2), { modes: [1, 2] });
  assert.deepEqual([0, 1].map((k) => new FreeMotion(both, k).isAlone), [false, true]);
});

Deno.test("the trust ends before the masters pump a slave at half their frequency", () => {
  const machine = edited(coupled(2), (data) => data.structures[0].modes[0].dampingRatio = 0.01);
  const { warnings, nodes: [{ trusted }] } = reduced(machine, { modes: [2] });
  assertMentions(warnings[0], "Mode 1", "may make it grow", "--modes 1,2");
  // x'' + 0.02 x' + (1 + 2 y) x = 0 grows from y = 0.02. The margin is 30 %, and the search's step 6 %.
  assertRelative(trusted, 0.7 * 0.02, 0.07, "trusted amplitude");
});

Deno.test("a slave at a resonance that nothing drives does no harm", () => {
  const { warnings, nodes } = reduced(coupled(3, [{ x: 4, y: 0, coefficient: 1 }]), { modes: [1] });
  assert.deepEqual(warnings, []);
  assert.equal(maxAbs(nodes[0].outputs[1].re), 0);
});

Deno.test("the trusted amplitude ends where a magnetic bearing touches down, which no series sees", () => {
  const bearing = {
    name: "magnet",
    type: "magnetic",
    ...{ airGap: 1e-3, turns: 100, poleArea: 1e-4, biasCurrent: 1, maxCurrent: 2 },
    touchdown: { diameter: 0.02, stiffness: 1e8 },
  };
  const trustedWith = (radialClearance) =>
    reduced(oscillator(100, 0.01, [{ ...bearing, radialClearance }]), { modes: [1] }).nodes[0]
      .trusted;
  // The search ends within 0.4 %.
  assertRelative(trustedWith(5e-5), 5e-5, 0.01, "trusted amplitude");
  assertBelow(3e-4, trustedWith(9e-4), "the series' own limit");
});

Deno.test("a mode that grows is the usual master, and is named if it is left out", () => {
  const { masters: [{ mode }] } = reduced(whirling, { order: 3 });
  const other = reduced(whirling, { order: 3, modes: [mode + 1] });
  assertMentions(other.warnings.join(), `Mode ${mode} is left out, but grows`);
});

Deno.test("reduceMachine() says what it cannot reduce, and what to do", () => {
  const rub = { name: "seal", type: "rub", radialClearance: 1, stiffness: 1, diameter: 1 };
  const load = { name: "shaker", hz: 9, forces: [{ at: "main:7", fx: 1 }] };
  const cases = [
    [oscillator(1, 0, [rub]), {}, ['"seal"', "not smooth", "continue"]],
    [oscillator(1, 0, [{ ...cubic, drag: 1 }]), {}, ['"spring"', "drag"]],
    [oscillator(1, 0, [cubic, { name: "pull", type: "linear", kyy: -99 }]), {}, [
      "statically unstable",
    ]],
    [whirling, { terms: "forces" }, ['"left"', "not cubic"]],
    [oscillator(1, 0, [cubic]), { modes: [3] }, ["--modes is 3", "2 modes"]],
    [oscillator(1, 0, [cubic]), { modes: [1, 1] }, ["different modes"]],
    [oscillator(1, 0, [cubic]), { order: 2.5 }, ["--order is 2.5", "whole number"]],
    [oscillator(1, 0, [cubic]), { range: [1, 2] }, ["no rotor or load"]],
    [fan, { range: [-100, 100] }, ["one side of 0"]],
    [fan, { range: [100, 200], isSpeedHeld: true }, ["--rpm"]],
    [edited(fan, (data) => data.loads = [load]), {}, ['"main" and "shaker"', "--forcing-order 0"]],
  ];
  for (const [machine, options, parts] of cases) {
    assert.throws(() => reduced(machine, options), refusal(...parts));
  }
});
