// Small systems for the manifold solver, and machines reduced as the commands reduce them.
import { rootsOf } from "../../src/analysis/linear/roots.ts";
import { modalSystem } from "../../src/analysis/linear/system.ts";
import { Matrix } from "../../src/deps/matrix.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { entryOf, inverse, scaled } from "../../src/numerics/complex_vectors.ts";
import { reduceMachine } from "../../src/reduce/build.ts";
import { resonanceAmong, termsFor } from "../../src/reduce/manifold/orders.ts";
import { parameterise } from "../../src/reduce/manifold/parameterise.ts";
import { analyseBackbone } from "../../src/runs/backbone/backbone.ts";

/** B y' = A y + F(y, y', drive). */
export function firstOrder(b, a, forces) {
  const n = a.length;
  return {
    linear: {
      ...modalSystem(Array(n).fill(1)),
      mass: new Matrix(n, n),
      damping: new Matrix(b),
      stiffness: new Matrix(a).mul(-1),
    },
    patterns: a.map((_, i) => new Float64Array(n).fill(1, i, i + 1)),
    forces,
  };
}

/** On its lowest modes, each scaled so that z is its amplitude in the first unknown. */
export function manifoldOf(system, count, { order, forcingOrder = 0, frequency = 0 }) {
  const masters = rootsOf(system.linear).filter(({ im }) => im > 0).sort((a, b) => a.im - b.im)
    .slice(0, count)
    .map((root) => ({ ...root, shape: scaled(root.shape, inverse(entryOf(root.shape, 0), 0.5)) }));
  return parameterise(system, {
    monomials: termsFor(count, { order, forcingOrder }),
    masters,
    frequency,
    isResonant: resonanceAmong([[...masters.map(({ im }) => im), frequency]]),
  });
}

/** u'' + u = psi^2 with psi (1 - u) = V, about u = `rest`, in the unknowns u, u' and psi. */
export function plateOnSpring(rest) {
  const psi = Math.sqrt(rest);
  return firstOrder(
    [[1, 0, 0], [0, 1, 0], [0, 0, 0]],
    [[0, 1, 0], [-1, 0, 2 * psi], [psi, 0, rest - 1]],
    ([u, , p]) => [u.constant(0), p.times(p), p.times(u)],
  );
}

export function reduced(machine, options = {}, inputs = []) {
  return reduceMachine(machine, initialInputs(machine, inputs), options);
}

export function backbone(machine, options = {}, inputs = []) {
  const usual = { method: "manifold", points: 30, balance: true };
  return analyseBackbone(machine, initialInputs(machine, inputs), { ...usual, ...options });
}
