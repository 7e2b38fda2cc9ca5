// The roots of a rotating frame as curves in its input: steps along one, and places on it.
import { generalEigen } from "../../numerics/general_eigen.ts";
import { findRoot } from "../../numerics/root.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { type Evaluated, type NewtonSystem, solveNewton } from "../../steady/balance/newton.ts";
import { zeros } from "../../numerics/zeros.ts";
import type { RotatingFrame } from "./rotating_frame.ts";

/** A step changes w by this share at most, which puts forty round the circle of a resonance. */
const STRIDE = 0.08;
/** In steps: on a correction, which leaves an error of about its square; and on a place between roots. */
const LAST_CORRECTION = 1e-3, TOLERANCE = 1e-6;
/** The slope by the input is a difference over this share of a step. */
const DIFFERENCE = 1e-5;
const MOST_ITERATIONS = 20, SHORTEST = 1e-5;
/** A step may turn the tangent by no more than the angle with this cosine. */
const STRAIGHT = 0.95;
/** Growth of under this share of the largest root is round-off. */
const NEUTRAL = 1e-9;

export interface FixedPoint {
  /** Each w, and then the input. */
  readonly at: Float64Array;
  /** In the same units, and one step long. */
  readonly tangent: Float64Array;
  /** Of the slopes of w' by w: their determinant, and how many of their roots grow. */
  readonly determinant: number;
  readonly growing: number;
  /** The real part of the complex root that is nearest to growing, or to decaying, 1/s. */
  readonly flutter: number;
}

/** a + factor b */
function plus(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const sum = zeros(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i] + factor * b[i];
  return sum;
}

/** The product of two vectors, each measured in these units. */
function overlap(a: Float64Array, b: Float64Array, units: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i] / (units[i] * units[i]);
  return sum;
}

function lengthIn(units: Float64Array, vector: Float64Array): number {
  return Math.sqrt(overlap(vector, vector, units));
}

export class FixedPoints {
  readonly frame: RotatingFrame;
  /** The input's longest step, and the amplitude (m) below which steps get no shorter. */
  readonly #pitch: number;
  readonly #floor: number;

  constructor(frame: RotatingFrame, pitch: number, floor: number) {
    this.frame = frame;
    this.#pitch = pitch;
    this.#floor = floor;
  }

  /** What one step may change each unknown by. */
  unitsAt(at: Float64Array): Float64Array {
    const { frame } = this, unit = STRIDE * Math.max(this.#floor, frame.amplitudeOf(at));
    return zeros(at.length).fill(unit).fill(this.#pitch, frame.size);
  }

  /** The root on the plane through a guess that lies across `normal`; by default, at its input. */
  solve(guess: Float64Array, normal?: Float64Array): FixedPoint | undefined {
    const { frame } = this, n = frame.size, units = this.unitsAt(guess);
    const across = normal ?? zeros(n + 1).fill(this.#pitch, n),
      moved = zeros(n + 1),
      ahead = zeros(n);
    const evaluate = (unknowns: Float64Array): Evaluated => {
      const residual = zeros(n + 1);
      frame.rates(unknowns, residual);
      residual[n] = overlap(across, plus(unknowns, -1, guess), units);
      return { unknowns, residual };
    };
    const system: NewtonSystem<Evaluated> = {
      size: n + 1,
      evaluate,
      writeJacobian: ({ unknowns, residual }, matrix) => {
        const step = DIFFERENCE * this.#pitch;
        frame.rates(unknowns, ahead, matrix, n + 1);
        for (let i = 0; i <= n; i++) {
          moved[i] = unknowns[i] + (i === n ? step : 0);
          matrix[n * (n + 1) + i] = across[i] / units[i] ** 2;
        }
        frame.rates(moved, ahead);
        for (let i = 0; i < n; i++) matrix[i * (n + 1) + n] = (ahead[i] - residual[i]) / step;
      },
      measure: (correction) => lengthIn(units, correction) / LAST_CORRECTION,
      safeFraction: (_, by) => Math.min(1, 10 / Math.abs(by[n] / units[n])),
      accepts: () => true,
    };
    const { converged, trial, jacobian } = solveNewton(system, evaluate(guess), MOST_ITERATIONS);
    const tangent = zeros(n + 1).fill(1, n), at = trial.unknowns, slopes = zeros(n * n);
    jacobian.solve(tangent);
    const length = lengthIn(this.unitsAt(at), tangent);
    if (!converged || !Number.isFinite(length)) return;
    frame.rates(at, ahead, slopes);
    const roots = generalEigen(slopes)?.values;
    if (roots === undefined) return;
    const sizes = roots.map(({ re, im }) => Math.hypot(re, im));
    const [nearest] = roots.filter(({ im }) => im > 0)
      .sort((a, b) => Math.abs(a.re) - Math.abs(b.re));
    return {
      at,
      tangent: plus(zeros(n + 1), 1 / length, tangent),
      determinant: roots.reduce((all, { re, im }, i) => all * (im ? sizes[i] : re), 1),
      growing: roots.filter(({ re }) => re > NEUTRAL * maxAbs(sizes)).length,
      flutter: nearest?.re ?? 0,
    };
  }

  /** The next root along the tangent, and the share of a step that it took. */
  next({ at, tangent }: FixedPoint, longest: number): [FixedPoint, number] | undefined {
    const units = this.unitsAt(at);
    for (let share = longest; share > SHORTEST; share /= 2) {
      const guess = plus(at, share, tangent), found = this.solve(guess, tangent);
      if (found === undefined) continue;
      const isSmooth =
        overlap(tangent, found.tangent, units) >= STRAIGHT * lengthIn(units, found.tangent);
      if (isSmooth && lengthIn(units, plus(found.at, -1, guess)) < share / 3) return [found, share];
    }
  }

  /** The root a share of the way from one to the next. */
  between(a: FixedPoint, b: FixedPoint, share: number): FixedPoint | undefined {
    const chord = plus(b.at, -1, a.at);
    return this.solve(plus(a.at, share, chord), chord);
  }

  /** Where a measure, which differs in sign at the two, is 0. */
  crossing(a: FixedPoint, b: FixedPoint, measure: (point: FixedPoint) => number): FixedPoint {
    let found = b;
    const at = (share: number): number => {
      const point = this.between(a, b, share);
      return point ? measure(found = point) : 0;
    };
    if (measure(a) === 0) return a;
    findRoot(at, [0, 1], [measure(a), measure(b)], TOLERANCE);
    return found;
  }
}
