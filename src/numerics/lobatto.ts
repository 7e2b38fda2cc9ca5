// Polynomials through the Gauss-Lobatto points of 0 to 1, which include both ends.
import { integrate } from "./quadrature.ts";

/** Each matrix is square, row by row, and acts on the values at the points. */
export interface Lobatto {
  readonly places: Float64Array;
  readonly weights: Float64Array;
  /** Gives the integral from 0 to each point. */
  readonly integral: Float64Array;
  /** Gives the slope at each point. */
  readonly slope: Float64Array;
  /** The integrals of the products of the basis polynomials' slopes. */
  readonly stiffness: Float64Array;
}

/** Legendre's polynomials of this degree and of the one below. */
function legendre(degree: number, x: number): [number, number] {
  let below = 1, value = x;
  for (let k = 2; k <= degree; k++) {
    [below, value] = [value, ((2 * k - 1) * x * value - (k - 1) * below) / k];
  }
  return [value, below];
}

/** The polynomial that is 1 at `places[which]` and 0 at the others. */
export function lagrange(places: ArrayLike<number>, which: number, x: number): number {
  let product = 1;
  for (let j = 0; j < places.length; j++) {
    if (j !== which) product *= (x - places[j]) / (places[which] - places[j]);
  }
  return product;
}

export function lobatto(count: number): Lobatto {
  const degree = count - 1;
  const roots = new Float64Array(count).map((_, k) => {
    let x = -Math.cos(Math.PI * k / degree);
    for (let step = 0; step < 30; step++) {
      const [value, below] = legendre(degree, x);
      x -= (x * value - below) / (count * value);
    }
    return x;
  });
  const heights = roots.map((x) => legendre(degree, x)[0]), places = roots.map((x) => (1 + x) / 2);
  const weights = heights.map((height) => 1 / (degree * count * height ** 2));
  const square = (entry: (i: number, j: number) => number): Float64Array =>
    new Float64Array(count * count).map((_, at) => entry(Math.floor(at / count), at % count));
  const slope = square((i, j) => {
    if (i !== j) return heights[i] / heights[j] / (places[i] - places[j]);
    return (i === 0 ? -1 : i === degree ? 1 : 0) * degree * count / 2;
  });
  return {
    places,
    weights,
    integral: square((i, j) => integrate((x) => lagrange(places, j, x), places[i], count)),
    slope,
    stiffness: square((i, j) =>
      weights.reduce(
        (sum, weight, k) => sum + weight * slope[k * count + i] * slope[k * count + j],
        0,
      )
    ),
  };
}
