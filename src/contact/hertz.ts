// Hertz's solution for two elastic bodies pressed together at a point.
//
// With K and E the complete elliptic integrals of the contact ellipse, whose axes are in the ratio
// k, the relative curvatures A >= B satisfy A / B = (k^2 E - K) / (K - E), and the load is
//
//   pi k modulus sqrt(8 E / (9 (A + B) K^3)) depth^1.5.
import { findEdge } from "../numerics/root.ts";

/** K and E for an ellipse whose long axis is `ratio` times its short one, by Gauss's means. */
function ellipticIntegrals(ratio: number): [first: number, second: number] {
  let a = 1, b = 1 / ratio, deficit = (1 - b * b) / 2;
  for (let weight = 1; weight < 256; weight *= 2) {
    deficit += weight * ((a - b) / 2) ** 2;
    [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  }
  return [Math.PI / (2 * a), Math.PI / (2 * a) * (1 - deficit)];
}

/** The ellipse's long axis over its short one, for the relative curvatures in its two planes. */
function axisRatio(curvatures: readonly [number, number]): number {
  const wanted = Math.max(...curvatures) / Math.min(...curvatures), roundest = 1 + 1e-6;
  const isTooRound = (ratio: number): boolean => {
    const [first, second] = ellipticIntegrals(ratio);
    return (ratio * ratio * second - first) / (first - second) < wanted;
  };
  return findEdge(
    isTooRound,
    [roundest, roundest * wanted],
    (low, high, tests) => tests < 60 ? Math.sqrt(low * high) : undefined,
  );
}

/**
 * The load over depth^1.5, N/m^1.5.
 *
 * @param curvatures In each principal plane, the sum of the two bodies' curvatures, 1/m.
 * @param modulus The contact modulus: E / (2 (1 - poisson^2)) for two like bodies, Pa.
 */
export function hertzStiffness(curvatures: readonly [number, number], modulus: number): number {
  const ratio = axisRatio(curvatures), [first, second] = ellipticIntegrals(ratio);
  const sum = curvatures[0] + curvatures[1];
  return Math.PI * ratio * modulus * Math.sqrt(8 * second / (9 * sum * first ** 3));
}

export interface HertzEllipse {
  /** The semi-axes in the planes of the first curvature and of the second, m. */
  readonly a: number;
  readonly b: number;
  /** At the centre, Pa. */
  readonly pressure: number;
  /** How far the bodies approach, m. */
  readonly depth: number;
}

/** The dry contact under a load (N), with the other arguments as `hertzStiffness` takes them. */
export function hertzEllipse(
  curvatures: readonly [number, number],
  modulus: number,
  load: number,
): HertzEllipse {
  const ratio = axisRatio(curvatures), [, second] = ellipticIntegrals(ratio);
  const sum = curvatures[0] + curvatures[1];
  const short = Math.cbrt(3 * second * load / (Math.PI * ratio * modulus * sum));
  const [a, b] = curvatures[0] >= curvatures[1] ? [short, ratio * short] : [ratio * short, short];
  const depth = (load / hertzStiffness(curvatures, modulus)) ** (2 / 3);
  return { a, b, pressure: 1.5 * load / (Math.PI * a * b), depth };
}
