// The roots of a rotating frame as curves in its input: steps along one, and places on it.
import { generalEigen } from "../../numerics/general_eigen.ts";
import { findRoot } from "../../numerics/root.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import { type Evaluated, type NewtonSystem, solveNewton } from "../../steady/balance/newton.ts";
import type { RotatingFrame } from "./rotating_frame.ts";

/** A step changes w by this share at most, which puts forty round the circle of a resonance. */
const STRIDE = 0.08;
/** On a correction, in steps. */
const TOLERANCE = 1e-7;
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
    return at.map((_, i) => i < frame.size ? unit : this.#pitch);
  }

  /** The root on the plane through a guess that lies across `normal`; by default, at its input. */
  solve(guess: Float64Array, normal?: Float64Array): FixedPoint | undefined {
    const { frame } = this, n = frame.size, units = this.unitsAt(guess);
    const row = units.map((unit, i) => normal ? normal[i] / unit ** 2 : Number(i === n) / unit);
    const evaluate = (unknowns: Float64Array): Evaluated => {
      const residual = new Float64Array(n + 1);
      frame.rates(unknowns, residual);
      residual[n] = dot(row, unknowns.map((each, i) => each - guess[i]));
      return { unknowns, residual };
    };
    const system: NewtonSystem<Evaluated> = {
      size: n + 1,
      evaluate,
      writeJacobian: ({ unknowns, residual }, matrix) => {
        const step = DIFFERENCE * this.#pitch, ahead = new Float64Array(n);
        frame.rates(unknowns, ahead, matrix, n + 1);
        frame.rates(unknowns.with(n, unknowns[n] + step), ahead);
        ahead.forEach((each, i) => matrix[i * (n + 1) + n] = (each - residual[i]) / step);
        matrix.set(row, n * (n + 1));
      },
      measure: (correction) => maxAbs(correction.map((each, i) => each / units[i])) / TOLERANCE,
      safeFraction: (_, by) => Math.min(1, 10 / Math.abs(by[n] / units[n])),
      accepts: () => true,
    };
    const { converged, trial, jacobian } = solveNewton(system, evaluate(guess), MOST_ITERATIONS);
    const tangent = new Float64Array(n + 1).fill(1, n), at = trial.unknowns;
    jacobian.solve(tangent);
    const own = this.unitsAt(at), length = Math.hypot(...tangent.map((each, i) => each / own[i]));
    if (!converged || !Number.isFinite(length)) return;
    const slopes = new Float64Array(n * n);
    frame.rates(at, new Float64Array(n), slopes);
    const roots = generalEigen(slopes)?.values;
    if (roots === undefined) return;
    const sizes = roots.map(({ re, im }) => Math.hypot(re, im));
    const [nearest] = roots.filter(({ im }) => im > 0)
      .sort((a, b) => Math.abs(a.re) - Math.abs(b.re));
    return {
      at,
      tangent: tangent.map((each) => each / length),
      determinant: roots.reduce((all, { re, im }, i) => all * (im ? sizes[i] : re), 1),
      growing: roots.filter(({ re }) => re > NEUTRAL * maxAbs(sizes)).length,
      flutter: nearest?.re ?? 0,
    };
  }

  /** The next root along the tangent, and the share of a step that it took. */
  next({ at, tangent }: FixedPoint, longest: number): [FixedPoint, number] | undefined {
    const units = this.unitsAt(at), inSteps = (v: Float64Array) => v.map((e, i) => e / units[i]);
    const along = inSteps(tangent);
    for (let share = longest; share > SHORTEST; share /= 2) {
      const guess = at.map((each, i) => each + share * tangent[i]);
      const found = this.solve(guess, tangent);
      if (found === undefined) continue;
      const turned = inSteps(found.tangent), moved = inSteps(found.at.map((e, i) => e - guess[i]));
      const isSmooth = dot(along, turned) >= STRAIGHT * Math.hypot(...turned);
      if (isSmooth && Math.hypot(...moved) < share / 3) return [found, share];
    }
  }

  /** The root a share of the way from one to the next. */
  between(a: FixedPoint, b: FixedPoint, share: number): FixedPoint | undefined {
    const chord = b.at.map((each, i) => each - a.at[i]);
    return this.solve(a.at.map((each, i) => each + share * chord[i]), chord);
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
