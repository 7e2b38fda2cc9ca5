// How well a reduced model's coefficients can be read between the values at which they were found.
import type { Complex } from "../../numerics/complex_solver.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { forcingDegree } from "../manifold/parameterise.ts";
import { type Coefficients, coefficientsAt, type ReducedModel } from "../reduced_model.ts";

/** Damping is a small part of a z', so an error there counts this many times. */
const IN_DYNAMICS = 20;

/** The error allowed of half of the nodes. All of them together are far better. */
const TOLERANCE = 0.01;
/** An amplitude is lowered by this factor at a time, and down to this share of the trusted one. */
const LOWERING = 0.9, LOWEST = 1e-3;

type Table = Pick<ReducedModel, "nodes" | "powers" | "outputs">;

/** Returns a function that gives a guess's error at an amplitude, as a share of the motion. */
function errorOf(
  { powers, outputs }: Table,
  node: Coefficients,
  guess: Coefficients,
): (amplitude: number) => number {
  const degrees = powers.map((each) => each.reduce((a, b) => a + b) - forcingDegree(each));
  const [own, guessed] = [node, guess].map((all) =>
    all.outputs.filter((_, c) => outputs[c].unit === "m")
  );
  const [rest, shift] = [
    own.map(({ re }) => re[0]),
    own.map(({ re }, c) => re[0] - guessed[c].re[0]),
  ];
  const atRest = maxAbs(shift) / Math.max(maxAbs(rest), 1e-6 * node.trusted) || 0;
  const frequency = Math.hypot(node.dynamics[0].re[1], node.dynamics[0].im[1]);
  return (amplitude) => {
    const weights = degrees.map((degree, k) => k > 0 ? amplitude ** degree : 0);
    // Terms have unrelated phases, so they add as squares.
    const sizeOf = (rows: readonly Complex[], less?: readonly Complex[]): number =>
      maxAbs(
        rows.map(({ re, im }, c) =>
          Math.hypot(...weights.map((weight, k) =>
            weight * Math.hypot(re[k] - (less?.[c].re[k] ?? 0), im[k] - (less?.[c].im[k] ?? 0))
          ))
        ),
      );
    const motion = sizeOf(own) + sizeOf(node.dynamics) / frequency;
    const drift = sizeOf(node.dynamics, guess.dynamics) / frequency *
      (amplitude && IN_DYNAMICS || 1);
    return Math.max(atRest, Math.max(sizeOf(own, guessed), drift) / motion || 0);
  };
}

/**
 * By node, the amplitude up to which every other node's polynomial is right at the nodes between,
 * m. It is Infinity if that is all of the trusted amplitude, and 0 if even small motion is wrong.
 */
export function readableAmplitudes(table: Table): number[] {
  const { nodes } = table, coarse = nodes.filter((_, i) => i % 2 === 0);
  const between = nodes.map((node, i) => {
    if (i % 2 === 0) return Infinity;
    const errorAt = errorOf(table, node, coefficientsAt(coarse, node.value));
    if (errorAt(0) > TOLERANCE) return 0;
    if (errorAt(node.trusted) <= TOLERANCE) return Infinity;
    for (let share = LOWERING; share > LOWEST; share *= LOWERING) {
      if (errorAt(share * node.trusted) <= TOLERANCE) return share * node.trusted;
    }
    return 0;
  });
  return between.map((_, i) => Math.min(...between.slice(Math.max(0, i - 1), i + 2)));
}
