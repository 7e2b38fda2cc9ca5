// A machine reduced to one complex coordinate z for each master mode:
//
//   z_k' = sum over terms of dynamics[k] * term,     channel = Re(sum over terms of outputs * term).
//
// A term is a product of powers of z_1, z_1*, z_2, z_2*, ..., and then of f and f*, where
// f = scale e^(i angle) belongs to the drive. Each z is in metres: for small motion, the complex
// peak amplitude of its mode at the place that moves most.
import type { Signal } from "../model/channels.ts";
import { chebyshevWeights } from "../numerics/chebyshev.ts";
import type { Complex } from "../numerics/complex_solver.ts";
import { addScaled } from "../numerics/vectors.ts";

/** What a newton at a probe adds, to first order: to each z', m/s, and to each output. */
export interface Push {
  readonly rates: Complex;
  readonly outputs: Float64Array;
}

/** The coefficients at one value of the input. */
export interface Coefficients {
  readonly value: number;
  /** The greatest root sum of squares of the |z| that can be trusted, with a drive's scale of 1, m. */
  readonly trusted: number;
  /** By master, and by output: a coefficient for each term. */
  readonly dynamics: readonly Complex[];
  readonly outputs: readonly Complex[];
  /** For each probe's fx and fy. */
  readonly pushes: readonly Push[];
}

export interface Master {
  /** As `modes` counts the modes, from 1, in the middle of the range; and its frequency there. */
  readonly mode: number;
  readonly hz: number;
  /** The displacement whose amplitude z is, such as "left.x" or "main:12.y". */
  readonly place: string;
}

export interface ReducedModel {
  readonly order: number;
  readonly forcingOrder: number;
  readonly masters: readonly Master[];
  /** The rotor or load whose angle and scale make f. With none, every power of f is 0. */
  readonly drive?: string;
  /** Each term's powers. The first term is the constant, and every factor of a term is before it. */
  readonly powers: readonly (readonly number[])[];
  /** Every element's x, y, fx and fy and every probe's x and y, as `channelsOf` has them; then any of the shape. */
  readonly outputs: readonly Signal[];
  /** What the coefficients vary with: the first rotor's rpm, the others in proportion, or a load's hz. */
  readonly input?: string;
  /** At Chebyshev's points of its range, or at one value. */
  readonly nodes: readonly Coefficients[];
  readonly warnings: readonly string[];
}

function blend(weights: Float64Array, vectors: readonly Float64Array[]): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  vectors.forEach((vector, i) => addScaled(sum, weights[i], vector));
  return sum;
}

/** @param rows One for each node. */
export function blended(weights: Float64Array, rows: readonly Complex[]): Complex {
  return {
    re: blend(weights, rows.map(({ re }) => re)),
    im: blend(weights, rows.map(({ im }) => im)),
  };
}

/** The trusted amplitude has corners, so it goes in a straight line between the nodes on each side. */
export function trustedAt(nodes: readonly Coefficients[], value: number): number {
  const next = nodes.findIndex((node, i) =>
    i > 0 && (node.value - value) * (nodes[i - 1].value - value) <= 0
  );
  if (next < 0) return nodes.length === 1 ? nodes[0].trusted : 0;
  const [a, b] = [nodes[next - 1], nodes[next]];
  return a.trusted + (b.trusted - a.trusted) * (value - a.value) / (b.value - a.value);
}

/** @param value Within the range of the nodes. */
export function coefficientsAt(nodes: readonly Coefficients[], value: number): Coefficients {
  const weights = new Float64Array(nodes.length), [first] = nodes;
  chebyshevWeights(nodes.map((node) => node.value), [value], weights);
  const complex = (pick: (node: Coefficients) => Complex) => blended(weights, nodes.map(pick));
  return {
    value,
    trusted: trustedAt(nodes, value),
    dynamics: first.dynamics.map((_, k) => complex((node) => node.dynamics[k])),
    outputs: first.outputs.map((_, c) => complex((node) => node.outputs[c])),
    pushes: first.pushes.map((_, p) => ({
      rates: complex((node) => node.pushes[p].rates),
      outputs: blend(weights, nodes.map((node) => node.pushes[p].outputs)),
    })),
  };
}
