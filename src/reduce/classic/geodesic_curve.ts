// The geodesic that ends at a given amplitude: it meets the surface V = h there, at right angles.
// Coordinates are in units in which the channel ends at 1, and the master's linear frequency is 1.
import { Monomials } from "../../numerics/monomials.ts";
import { integrate } from "../../numerics/quadrature.ts";
import { Series } from "../../numerics/series.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import { type Evaluated, solveNewton } from "../../steady/balance/newton.ts";
import { type decomposition, fieldAt, type Masses } from "./adomian.ts";
import { combination } from "./modal_forces.ts";

const MOST_ITERATIONS = 12, TOLERANCE = 1e-9, DIFFERENCE = 1e-7;
/** The period's integrand is smooth, and this many panels of five points give it to 1e-9. */
const PANELS = 3;
const NUMBER = new Series(new Monomials(1, 0));

export interface Geodesic extends Evaluated {
  /** The energy h, the slope at the origin of each slave that has mass, and the u at which it ends. */
  readonly unknowns: Float64Array;
  /** Each coordinate's factors on u, u^3, u^5 and so on. */
  readonly curve: readonly Float64Array[];
}

/** The curve's place and slope at u, and the energy and the forces there. */
export function placeOn(masses: Masses, curve: Geodesic["curve"], u: number) {
  const sum = (factors: Float64Array, isSlope: boolean): number =>
    factors.reduceRight((total, each, n) => total * u * u + each * (isSlope ? 2 * n + 1 : 1), 0);
  const overU = curve.map((factors) => NUMBER.constant(sum(factors, false)));
  const { energy, forces } = fieldAt(masses, overU, NUMBER.constant(u * u));
  return {
    position: Float64Array.from(overU, ({ value }) => value * u),
    tangent: curve.map((factors) => sum(factors, true)),
    energy: energy.value * u * u,
    forces: forces.map(({ value }) => value * u),
  };
}

/** Undefined if Newton's method does not converge from the guess. */
export function solveGeodesic(
  masses: Masses,
  series: ReturnType<typeof decomposition>,
  channel: Float64Array,
  guess: Float64Array,
): Geodesic | undefined {
  const { reference, stiffness } = masses, size = guess.length;
  const evaluate = (unknowns: Float64Array): Geodesic => {
    const slopes = unknowns.slice(0, -1).with(0, 0), h = unknowns[0];
    slopes[0] = 1 - dot(reference, slopes);
    const curve = series(masses, slopes, h);
    const { position, tangent, energy, forces } = placeOn(masses, curve, unknowns[size - 1]);
    const along = dot(reference, forces);
    const residual = unknowns.map((_, k) => (forces[k] - along * tangent[k]) / (1 + stiffness[k]));
    [residual[0], residual[size - 1]] = [energy - h, dot(channel, position) - 1];
    return { unknowns, residual, curve };
  };
  const { converged, trial } = solveNewton(
    {
      size,
      evaluate,
      writeJacobian({ unknowns, residual }, matrix): void {
        unknowns.forEach((value, j) => {
          evaluate(unknowns.with(j, value + DIFFERENCE)).residual
            .forEach((ahead, i) => matrix[i * size + j] = (ahead - residual[i]) / DIFFERENCE);
        });
      },
      measure: (correction) => maxAbs(correction) / TOLERANCE,
      safeFraction: () => 1,
      accepts: ({ unknowns, residual }) => unknowns[0] > 0 && maxAbs(residual) < 1e3 * TOLERANCE,
    },
    evaluate(guess),
    MOST_ITERATIONS,
  );
  return converged ? trial : undefined;
}

/** From the energy that is left for motion along the curve. NaN if it stalls. */
export function frequencyOn(masses: Masses, { curve, unknowns }: Geodesic): number {
  const end = unknowns.at(-1)!, h = placeOn(masses, curve, end).energy;
  const slowness = (angle: number): number => {
    const { energy, tangent } = placeOn(masses, curve, end * Math.sin(angle));
    return end * Math.cos(angle) * Math.sqrt(dot(tangent, tangent) / (2 * (h - energy)));
  };
  return Math.PI / 2 / integrate(slowness, Math.PI / 2, PANELS);
}

/** The factors of the reference's own acceleration c . f along the curve, as many as the curve has. */
export function accelerationOn(masses: Masses, { curve }: Geodesic): Float64Array {
  const square = new Series(new Monomials(1, curve[0].length - 1));
  square.re[1] = 1;
  const overU = curve.map((re) => square.constant(0).add({ re, im: square.im }));
  const { forces } = fieldAt(masses, overU, square), { reference } = masses;
  return combination(reference, forces.slice(0, reference.length)).re;
}
