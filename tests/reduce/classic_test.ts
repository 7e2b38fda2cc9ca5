import assert from "node:assert/strict";
import { defineModel } from "../../mod.ts";
import { OVERDAMPED } from "../../src/analysis/linear/spectrum.ts";
import { RESPONSE_SIZE } from "../../src/elements/force_law.ts";
import { InputError } from "../../src/errors.ts";
import { energyTerms } from "../../src/reduce/classic/energy.ts";
import { CLASSIC_METHODS } from "../../src/reduce/classic/methods.ts";
import { classic } from "../support/backbones.ts";
import { modesOf } from "../support/linear.ts";
import { edited, twoDisk } from "../support/machines.ts";
import { published, TURN } from "../support/steady.ts";

const ALL = Object.keys(CLASSIC_METHODS), UNDAMPED = ["numerical", "geodesic"];
const CUBIC = { type: "polynomial", direction: "x", stiffness: [0, 0, 1] };

/** A unit mass whose frequencies are 1 in x and `ratio` in y. */
function body(elements, { ratio = 2.5, ...keys } = {}) {
  const stiffness = [[1, 0], [0, ratio ** 2]], points = { p: { x: 0, y: 1 } };
  return defineModel({
    structures: [{ name: "body", mass: [[1, 0], [0, 1]], stiffness, points, ...keys }],
    elements: elements.map((each, i) => ({ name: `e${i}`, at: "body:p", ...each })),
    probes: [{ name: "mass", at: "body:p" }],
  });
}

function coupling(x, y, coefficient = 0.2) {
  return { type: "polynomial", energy: [{ x, y, coefficient }] };
}

function assertRefused(methods, machine, cause, given = {}) {
  const { channel = "mass.x", advice = "Use --method manifold", ...options } = given;
  for (const method of methods) {
    assert.throws(() => classic(method, machine, 1, channel, options), (error) => {
      assert.ok(error instanceof InputError, error.stack);
      assert.match(error.message, cause);
      assert.match(error.message, new RegExp(`--method ${method} .*\\. ${advice}`));
      return true;
    }, method);
  }
}

Deno.test("each backbone method runs from rest to the amplitude, about the equilibrium, in plain data", () => {
  // The steady force moves the mass to x = 0.5, where the spring is (x - 0.5)^3 and a constant.
  const machine = body([{ ...CUBIC, stiffness: [0.75, -1.5, 1] }]);
  for (const method of ALL) {
    const wanted = { mode: 1, channel: "mass.x", amplitude: 0.1, points: 4 };
    const result = CLASSIC_METHODS[method](machine, [0.625], wanted), { points } = result;
    assert.deepEqual(JSON.parse(JSON.stringify(result)), result);
    assert.equal(points.length, 4);
    points.forEach(({ hz, min, max }, i) => {
      // Duffing's first shift, which leaves out 21 / 256 of the amplitude's fourth power.
      assert.ok(Math.abs(TURN * hz - 1 - 3 / 8 * (0.1 * i / 3) ** 2) < 1e-5, method);
      assert.ok(Math.hypot(min - 0.5 + 0.1 * i / 3, max - 0.5 - 0.1 * i / 3) < 1e-6, method);
    });
    assert.ok(result.trustedAmplitude > 0.0999);
  }
});

Deno.test("backbone methods refuse spin, cross-coupling, and an unstable equilibrium", () => {
  assertRefused(ALL, twoDisk, /spins, which gives gyroscopic terms/, { channel: "left.x" });
  for (const skew of [{ kxy: 0.1, kyx: -0.1 }, { cxy: 0.1 }]) {
    assertRefused(ALL, body([CUBIC, { type: "linear", ...skew }]), /"e1" is cross-coupled/);
  }
  assertRefused(ALL, body([CUBIC, { type: "linear", kyy: -9 }]), /statically unstable/, {
    advice: "Stiffen",
  });
});

Deno.test("backbone methods refuse the damping that they cannot hold", () => {
  assertRefused(
    UNDAMPED,
    body([CUBIC], { dampingRatio: 0.01 }),
    /damping, with a ratio of up to 0.01/,
  );
  for (const keys of [{ damping: [0, 0, 1] }, { varyingDamping: [0, 1] }]) {
    assertRefused(UNDAMPED, body([{ ...CUBIC, ...keys }]), /"e0" has nonlinear damping/);
  }
  const dashpot = { type: "linear", cxx: 0.2, cxy: 0.2, cyx: 0.2, cyy: 0.2 };
  assertRefused(["third-order"], body([CUBIC, dashpot]), /not proportional/);
});

Deno.test("backbone methods refuse laws with a corner or a memory, as the manifold solver does", () => {
  const march = { advice: "March it" };
  assertRefused(ALL, body([{ ...CUBIC, drag: 1 }]), /"e0" has no series: its drag/, march);
  const table = {
    type: "table",
    versus: "displacement",
    direction: "x",
    points: [[-1, -1], [0, 0], [1, 2]],
    corners: true,
  };
  assertRefused(ALL, body([table]), /"e0" has no series/, march);
  const friction = { type: "slider", direction: "x", stiffness: 1, friction: 1, normalLoad: 1 };
  assertRefused(ALL, body([friction]), /"e0" has states or a memory/, march);
});

Deno.test("energyTerms() finds a force's energy, and refuses a force that has none", () => {
  const termsOf = (series) => {
    const [rest, response] = [new Float64Array(2), new Float64Array(RESPONSE_SIZE)];
    const port = { name: "seal", law: { series }, patterns: [[1], [1]], rest, response };
    return energyTerms({ omega: [1], scale: 1, ports: [port], refusal: (why) => new Error(why) });
  };
  const spring = ({ x, y }) => [x.pow(2).times(y).times(-3), x.pow(3).times(-1)];
  assert.deepEqual(termsOf(spring), [[{ i: 3, j: 1, coefficient: 1 }]]);
  const swirl = ({ x, y }) => [y.pow(3), x.pow(3).times(-1)];
  assert.throws(() => termsOf(swirl), /"seal" is not conservative/);
});

Deno.test("the geodesic series refuses an energy that is not an even polynomial", () => {
  assertRefused(["geodesic"], body([CUBIC, coupling(2, 1)]), /"e1" is not even/);
  const radial = body([{ ...CUBIC, direction: "radial", stiffness: [0, 1] }]);
  const wanted = { mode: 1, channel: "mass.x", points: 3 };
  assert.throws(() => CLASSIC_METHODS.geodesic(radial, [0.3, 1], wanted), /is not a polynomial/);
});

Deno.test("backbone methods refuse an internal resonance, warn near one, and ignore a mode left still", () => {
  const smooth = ["third-order", "numerical"];
  assertRefused(smooth, body([coupling(2, 1)], { ratio: 2 }), /1:2 internal resonance/);
  assertRefused(ALL, body([coupling(3, 1)], { ratio: 3 }), /1:3 internal resonance/);
  assertRefused(ALL, body([coupling(3, 1)], { ratio: 1 }), /1:1 internal resonance/);
  assertRefused(smooth, body([CUBIC], { ratio: 1 }), /same frequency/);
  const warningsOf = (method, machine) =>
    classic(method, machine, 1, "mass.x", { amplitude: 0.05 }).warnings;
  assert.match(warningsOf("geodesic", body([CUBIC], { ratio: 1 }))[0], /plane of "mass.x"/);
  for (const method of ALL) {
    assert.match(warningsOf(method, body([coupling(3, 1)], { ratio: 3.1 }))[0], /nearly a 1:3/);
    assert.deepEqual(warningsOf(method, body([CUBIC], { ratio: 3 })), []);
  }
});

Deno.test("backbone methods refuse an amplitude beyond a fold, or beyond all swinging", async () => {
  const masses = await published("blanc-two-masses"),
    beyond = { channel: "eta1.x", amplitude: 2.5 };
  assertRefused(["numerical"], masses, /folds at an amplitude of 2.248 m/, beyond);
  const soft = body([{ ...CUBIC, stiffness: [0, 0, -1] }]);
  assertRefused(["third-order"], soft, /falls to 0 at an amplitude of 1.633 m/, { amplitude: 2 });
  assertRefused(["numerical"], soft, /manifold ends at an amplitude of 0.9/, { amplitude: 2 });
  assertRefused(["geodesic"], soft, /no motion in unison/, { amplitude: 2 });
});

Deno.test("backbone methods refuse a mode that drives a free body, and an order that they lack", () => {
  assertRefused(ALL, body([coupling(3, 1)], { ratio: 0 }), /rigid-body motion/, {
    advice: "Add a spring",
  });
  assertRefused(ALL, body([CUBIC]), /--order/, { order: 40 });
});

Deno.test("backbone methods name a wrong mode or channel", () => {
  const stopped = edited(twoDisk, (data) => {
    data.rotors[0].rpm = 0;
    data.elements = data.elements.map(({ name, at }) => ({
      name,
      at,
      type: "linear",
      kxx: 1e6,
      kyy: 2e6,
    }));
  });
  const run = (machine, mode, channel) => () => classic("third-order", machine, mode, channel);
  assert.throws(run(body([CUBIC]), 3, "mass.x"), /--modes is 3: the machine has 2 modes/);
  assert.throws(run(body([CUBIC]), 1, "mass.y"), /"mass.y" does not move in mode 1/);
  assert.throws(run(body([CUBIC]), 1, "mas.x"), /Did you mean "mass.x"/);
  assert.throws(run(stopped, 1, "left.x"), /no nonlinear force acts on mode 1/);
});

Deno.test("backbone methods number the modes as the table of modes does, with none nearly overdamped", () => {
  // The motion in y has a damping ratio of 0.999, and so a frequency of 0.11 rad/s.
  const machine = body([CUBIC, { type: "linear", cyy: 2 * 0.999 * 2.5 }]);
  assert.ok(modesOf(machine).modes[0].logDecrement > OVERDAMPED);
  const [{ hz }] = classic("third-order", machine, 1, "mass.x").points;
  assert.ok(Math.abs(TURN * hz - 1) < 1e-12);
});
