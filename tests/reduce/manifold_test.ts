import assert from "node:assert/strict";
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/series.ts";
import { dot, spread } from "../../src/numerics/vectors.ts";
import { termsFor } from "../../src/reduce/manifold/orders.ts";
import { seriesOf } from "../../src/reduce/manifold/parameterise.ts";
import { Terms } from "../../src/reduce/terms.ts";
import { assertBelow, assertNear, assertRelative, refusal } from "../support/assert.ts";
import { firstOrder, manifoldOf, plateOnSpring } from "../support/manifolds.ts";

Deno.test("parameterise() gives Duffing's frequency as the elliptic integral's series has it", () => {
  const duffing = firstOrder(
    [[1, 0], [0, 1]],
    [[0, 1], [-1, 0]],
    ([u]) => [u.constant(0), u.pow(3).times(-1)],
  );
  const manifold = manifoldOf(duffing, 1, { order: 11 }), { monomials, position } = manifold;
  const terms = new Terms(monomials.powers).evaluate([0.3, 0, 0, 0]);
  const peak = terms.real(seriesOf(monomials, position, duffing.patterns[0]));
  // The period is 4 K(m) / sqrt(1 + peak^2), and K is pi / 2 over an arithmetic-geometric mean.
  let [a, b] = [Math.sqrt(1 + peak ** 2), Math.sqrt(1 + peak ** 2 / 2)];
  for (let i = 0; i < 6; i++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  // The first term left out is of order 0.3^14 = 5e-8.
  assertRelative(terms.imaginary(manifold.dynamics[0]) / 0.3, a, 1e-7, "frequency");
  assertNear(terms.real(manifold.dynamics[0]), 0, 1e-14, "growth");
});

Deno.test("parameterise() keeps an algebraic unknown on its constraint", () => {
  const system = plateOnSpring(0.1), { monomials, position } = manifoldOf(system, 1, { order: 7 });
  const [u, , psi] = system.patterns.map((pattern) => seriesOf(monomials, position, pattern));
  const voltage = psi.plus(Math.sqrt(0.1)).times(u.times(-1).plus(0.9));
  // Every term but the constant cancels, to round-off in coefficients of up to 100.
  for (const part of [voltage.re.subarray(1), voltage.im]) {
    assertBelow(Math.max(...part.map(Math.abs)), 1e-11);
  }
});

/** Two oscillators near 1:2, a real root and a constraint, all coupled without symmetry. */
function tangled() {
  const noise = (which, size) => (row, i) =>
    row.map((v, j) => v + size * spread(36, which)[6 * i + j]);
  const zeros = () => Array(6).fill(0);
  const b = Array.from({ length: 6 }, (_, i) => zeros().with(i, 1)).map(noise(1, 0.02)).with(
    5,
    zeros(),
  );
  const a = [
    [0, 1, 0, 0, 0, 0],
    [-1, -0.05, 0, 0, 0, 0],
    [0, 0, 0, 2, 0, 0],
    [0, 0, -2, -0.1, 0, 0],
    [0, 0, 0, 0, -3, 0],
    [0, 0, 0, 0, 0, -1],
  ].map(noise(2, 0.04));
  const forces = (y, rate, [cos, sin]) =>
    y.map((each, i) =>
      each.times(y[(i + 1) % 6]).add(y[0].plus(1).pow(-2).plus(y[0], 2))
        .add(rate[(i + 2) % 6].times(y[5].plus(y[2])))
        .add(cos.times(y[i % 2]), 0.3).add(i % 2 ? cos : sin, 0.05)
    );
  return { a, b, system: firstOrder(b, a, forces) };
}

Deno.test("parameterise() leaves an error in the equations of motion that falls as its order says", () => {
  const { a, b, system } = tangled(), frequency = 1.02, point = new Monomials(1, 0);
  const number = (value) => new Series(point).plus(value);
  for (const order of [1, 3]) {
    const { monomials, position, dynamics } = manifoldOf(system, 2, {
      order,
      forcingOrder: order + 2,
      frequency,
    });
    assert.ok(dynamics[2].im[monomials.indexOf([2, 0, 0, 0, 0, 0])], "the 1:2 term is kept");
    const map = system.patterns.map((pattern) => seriesOf(monomials, position, pattern));
    const terms = new Terms(monomials.powers);
    const read = (state) => map.map((series) => terms.evaluate(state).real(series));
    const residual = (size) => {
      const state = [0.6, -0.3, 0.02, 0.01, 0.8, 0.5].map((each) => size * each), y = read(state);
      const flow = [0, 2].flatMap((v) => [terms.real(dynamics[v]), terms.imaginary(dynamics[v])])
        .concat(-frequency * state[5], frequency * state[4]);
      // y' by a fourth-order difference along the reduced flow, so that V is not relied on.
      const [p, q, r, s] = [-2, -1, 1, 2].map((n) =>
        read(state.map((v, i) => v + n * 1e-3 * flow[i]))
      );
      const rate = y.map((_, i) => (p[i] - 8 * q[i] + 8 * r[i] - s[i]) / 12e-3);
      const force = system.forces(y.map(number), rate.map(number), state.slice(4).map(number));
      return Math.hypot(...y.map((_, i) => dot(b[i], rate) - dot(a[i], y) - force[i].value + 1));
    };
    // The terms go two degrees beyond the order. The degree after the next bends the slope a little.
    assertNear(Math.log2(residual(0.02) / residual(0.01)), order + 3, 0.15, "slope");
  }
});

Deno.test("termsFor() refuses more terms than can be solved for", () => {
  assert.throws(
    () => termsFor(4, { order: 15, forcingOrder: 3 }),
    refusal("terms", "lower --order"),
  );
});
