// A manifold along fixed directions in its masters, where each series is a polynomial in the amplitude.
import type { Complex } from "../../numerics/complex_solver.ts";
import type { Series } from "../../numerics/series.ts";
import { spread } from "../../numerics/vectors.ts";
import { zeros } from "../../numerics/zeros.ts";
import { forcingDegree, type Manifold } from "../manifold/parameterise.ts";
import type { ElementSeries } from "../outputs.ts";
import { Terms } from "../terms.ts";

const FREE_SAMPLES = 48, SAMPLES = 96;

/** The coefficients of such a polynomial. */
export type Ray = Float64Array;

/** A quantity's terms that are kept, those that are not, and those of the last two degrees that are. */
export type Parts = readonly [kept: Ray, lost: Ray, last: Ray];

export interface Sample {
  /** The real and imaginary part of each z and then of f, at an amplitude of 1. */
  readonly state: readonly number[];
  readonly places: readonly Parts[];
  /** The rate of change of the amplitude, and the real and imaginary part of each z'. */
  readonly growth: Parts;
  readonly rates: readonly Parts[];
  /** Each nonlinear element's x, y, vx, vy, fx and fy. */
  readonly elements: readonly (readonly Ray[])[];
}

export function valueOf(ray: Ray, amplitude: number): number {
  let sum = 0;
  for (let d = ray.length - 1; d >= 0; d--) sum = sum * amplitude + ray[d];
  return sum;
}

/** States with an amplitude of 1, spread over the phases and the masters' shares. */
export function directions({ modes, monomials }: Manifold): number[][] {
  const masterCount = modes.length / 2, isForced = monomials.powers.some(forcingDegree);
  const count = masterCount > 1 || isForced ? SAMPLES : FREE_SAMPLES;
  const noise = Array.from({ length: 2 * masterCount + 1 }, (_, which) => spread(count, which));
  return Array.from({ length: count }, (_, n) => {
    const shares = Array.from(
      { length: masterCount },
      (_, k) => n % 2 ? Number(k === (n >> 1) % masterCount) : noise[masterCount + k][n] + 0.51,
    );
    const size = Math.hypot(...shares);
    return [...shares.map((share) => share / size), 1].flatMap((share, k) => {
      const phase = 2 * Math.PI * (k === 0 ? n / count : noise[k - 1][n]);
      return [share * Math.cos(phase), share * Math.sin(phase)];
    });
  });
}

export function sampled(
  { monomials: { powers, degrees }, dynamics }: Manifold,
  isKept: readonly boolean[],
  places: readonly Series[],
  elements: readonly ElementSeries[],
  states: readonly number[][],
): Sample[] {
  const terms = new Terms(powers), own = dynamics.filter((_, v) => v % 2 === 0);
  const inAmplitude = degrees.map((degree, k) => degree - forcingDegree(powers[k]));
  const order = Math.max(...degrees.filter((_, k) => isKept[k]));
  /** The real part of (re + i im) times the series, but for its constant. */
  const partsOf = (series: Complex, re = 1, im = 0): Parts => {
    const [kept, lost, last] = [0, 1, 2].map(() => zeros(degrees.at(-1)! + 1));
    for (let k = 1; k < powers.length; k++) {
      const a = series.re[k] * terms.re[k] - series.im[k] * terms.im[k];
      const b = series.re[k] * terms.im[k] + series.im[k] * terms.re[k];
      (isKept[k] ? kept : lost)[inAmplitude[k]] += re * a - im * b;
      if (isKept[k] && degrees[k] >= order - 1) last[inAmplitude[k]] += re * a - im * b;
    }
    return [kept, lost, last];
  };
  const total = (rays: readonly Ray[]): Ray => rays.reduce((a, b) => a.map((v, d) => v + b[d]));
  return states.map((state) => {
    terms.evaluate(state);
    const along = own.map((series, k) => partsOf(series, state[2 * k], -state[2 * k + 1]));
    const [kept, lost, last] = [0, 1, 2].map((part) => total(along.map((each) => each[part])));
    return {
      state,
      places: places.map((series) => partsOf(series)),
      growth: [kept, lost, last],
      rates: own.flatMap((series) => [partsOf(series), partsOf(series, 0, -1)]),
      elements: elements.map(({ motion, force }) =>
        [...motion, ...force].map((series) => {
          const ray = total(partsOf(series).slice(0, 2));
          return ray.with(0, ray[0] + series.value);
        })
      ),
    };
  });
}
