import { diamond, Lattice, multiples } from "../../src/signal/lattice.ts";
import { BalanceEquations } from "../../src/steady/balance/balance_equations.ts";
import { forcedMotion, overPeriods, withFreeFrequency } from "../../src/steady/balance/motion.ts";
import { operatingPoint } from "../../src/steady/operating_point.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { assertBelow, errorOverPeak } from "../support/assert.ts";
import { lawOf } from "../support/laws.ts";
import { demo, everything, unitBody } from "../support/machines.ts";

const table = {
  type: "table",
  direction: "x",
  versus: "velocity",
  points: [[-1, -3], [0, 0], [0.5, 0.2], [1, 4]],
};

/** Equations, and unknowns that are nothing like their solution. */
function trialOf(machine, size, orders, vary = (motion) => motion) {
  const model = compileModel(machine), point = operatingPoint(model, []);
  const motion = vary(forcedMotion(model, point)), lattice = new Lattice(orders, 64);
  const series = Array.from(
    { length: 2 * model.joints.length },
    (_, i) =>
      new Float64Array(lattice.terms).map((_, k) =>
        size * Math.sin(3 * (i + k) ** 2 + i + 1) / (1 + k / 4)
      ),
  );
  const guess = { lattice, series, fundamentals: motion.fundamentals };
  const equations = new BalanceEquations(model, point, { motion, lattice, reference: guess });
  return { equations, guess, at: equations.pack(guess) };
}

Deno.test("the Jacobian is the derivative of the residual, for every kind of force and of motion", () => {
  const friction = { direction: "plane", friction: 0.3, normalLoad: 1 };
  const sides = { loading: [[-2, -2], [-1, 0], [2, 2]], unloading: [[-2, -2], [1, 0], [2, 2]] };
  const bodies = [
    table,
    { type: "stop", directionDeg: 20, clearance: 0.1, stiffness: 5, damping: 2 },
    { type: "rub", radialClearance: 1, stiffness: 5, damping: 2, friction: 0.1, diameter: 20 },
    { type: "loop", direction: "x", ...sides },
    { type: "boucWen", direction: "y", stiffness: 2, beta: 1, gamma: 0.5, exponent: 2 },
    { type: "slider", stiffness: 2, ...friction },
    { type: "coulomb", ...friction },
  ];
  const cases = [
    ["two spools", everything, 6e-6, diamond(2)],
    ["a subharmonic", demo, 1e-5, multiples(4), (motion) => overPeriods(motion, 2)],
    ["whirl with unbalance", demo, 1e-5, diamond(2), (motion) => withFreeFrequency(motion, 220)],
    ...bodies.map((
      keys,
    ) => [keys.type, unitBody([keys], { w: 1.3, damping: 0.1 }), 1, multiples(3)]),
  ];
  for (const [name, machine, size, ...rest] of cases) {
    const { equations, at } = trialOf(machine, size, ...rest), { length } = at;
    const jacobian = new Float64Array(length * length);
    equations.writeJacobian(equations.evaluate(at), jacobian);
    const units = at.map((value, i) => i < equations.frequenciesAt ? size : value);
    const slopes = [...units].map((unit, column) => {
      const [up, down] = [1e-6, -1e-6].map((by) =>
        equations.evaluate(at.with(column, at[column] + by * unit)).residual
      );
      return up.map((value, row) => (value - down[row]) / 2e-6);
    });
    // Rows differ in unit, so each is held to its own size. A frequency's column is itself a difference.
    at.forEach((_, row) => {
      const written = units.map((unit, column) => unit * jacobian[row * length + column]);
      assertBelow(
        errorOverPeak(written, slopes.map((slope) => slope[row])),
        1e-5,
        `${name}, row ${row}`,
      );
    });
  }
});

Deno.test("a table's harmonics are exact: those of a quarter of a million samples", () => {
  const { equations, guess, at } = trialOf(unitBody([table], { w: 1.3 }), 1, multiples(3));
  const fine = new Lattice(multiples(3), 2 ** 18), law = lawOf(table), [x] = guess.series;
  const rate = x.map((_, i) =>
    i === 0 ? 0 : 1.3 * Math.ceil(i / 2) * (i % 2 ? x[i + 1] : -x[i - 1])
  );
  const sampled = fine.analyse(fine.synthesise(rate).map((v) => law([0, 0, v])[0]));
  // Sampling a kink costs the square of the step: 6e-10. The equations' own 64 samples would give 1e-3.
  assertBelow(errorOverPeak(equations.evaluate(at).forces[0].series[0], sampled), 1e-8);
});
