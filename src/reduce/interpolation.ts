// How well a reduced model's coefficients can be read between the values at which they were found.
import type { Complex } from "../numerics/complex_solver.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { forcingDegree } from "./manifold/parameterise.ts";
import { type Coefficients, coefficientsAt, type ReducedModel } from "./reduced_model.ts";

/** Damping is a small part of a z', so an error there counts this many times. */
const IN_DYNAMICS = 20;

/** An amplitude is lowered by this factor at a time, and down to this share of the greatest. */
const LOWERING = 0.85, LOWEST = 1e-3;

type Table = Pick<ReducedModel, "nodes" | "powers" | "outputs">;

/** The greatest amplitude at which `halfTableError` is within a tolerance, m; 0 if there is none. */
export function readableAmplitude(table: Table, tolerance: number): number {
  const greatest = maxAbs(table.nodes.map(({ trusted }) => trusted));
  for (let limit = greatest; limit > LOWEST * greatest; limit *= LOWERING) {
    if (halfTableError(table, limit) <= tolerance) return limit;
  }
  return 0;
}

/**
 * The error of every other node's polynomial at the nodes between, as a share of the motion.
 *
 * @param limit On the trusted amplitude, m.
 */
export function halfTableError({ nodes, powers, outputs }: Table, limit = Infinity): number {
  const coarse = nodes.filter((_, i) => i % 2 === 0);
  const inAmplitude = powers.map((each) => each.reduce((a, b) => a + b) - forcingDegree(each));
  const errorAt = (node: Coefficients): number => {
    const guess = coefficientsAt(coarse, node.value);
    const moving = (all: Coefficients) => all.outputs.filter((_, c) => outputs[c].unit === "m");
    const frequency = Math.hypot(node.dynamics[0].re[1], node.dynamics[0].im[1]);
    // The forced motion alone, and then all at the trusted amplitude.
    const errors = [0, Math.min(limit, node.trusted)].map((amplitude) => {
      const sizeOf = (rows: readonly Complex[], less?: readonly Complex[]): number =>
        maxAbs(
          rows.map(({ re, im }, c) =>
            inAmplitude.reduce((sum, degree, k) =>
              sum + Number(k > 0) * amplitude ** degree *
                Math.hypot(re[k] - (less?.[c].re[k] ?? 0), im[k] - (less?.[c].im[k] ?? 0)), 0)
          ),
        );
      const motion = sizeOf(moving(node)) + sizeOf(node.dynamics) / frequency;
      const drift = sizeOf(node.dynamics, guess.dynamics) / frequency;
      return Math.max(sizeOf(moving(node), moving(guess)), drift * (amplitude ? IN_DYNAMICS : 1)) /
          motion || 0;
    });
    const [rest, guessed] = [node, guess].map((all) => moving(all).map(({ re }) => re[0]));
    const shift = maxAbs(rest.map((each, c) => each - guessed[c]));
    return Math.max(...errors, shift / Math.max(maxAbs(rest), 1e-6 * node.trusted) || 0);
  };
  return maxAbs(nodes.filter((_, i) => i % 2 === 1).map(errorAt));
}
