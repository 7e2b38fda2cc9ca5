// One point of a branch: the balance with the parameter as one more unknown, held on a plane.
import { InputError } from "../../errors.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import type { BalanceEquations, Guess, Trial } from "../balance/balance_equations.ts";
import { type NewtonSystem, solveNewton } from "../balance/newton.ts";
import { balanceSystem, leastGap, pulledInside } from "../balance/solve_balance.ts";
import { type Orbit, orbitOf } from "../orbit.ts";
import type { Parametrised, Shape } from "./family.ts";

const MOST_ITERATIONS = 10, MOST_KINKED_ITERATIONS = 80;
/** The slope by the parameter is a difference over this share of it, or of its range. */
const PARAMETER_STEP = 1e-7;
/** It needs transfers of its own, so it serves this many iterations. */
const SLOPE_SERVES = 3;
/** On the parameter's last correction, as a share of its range. */
const TOLERANCE = 1e-7;
/**
 * Where the parameter makes up this share of a step, the plane is one of constant parameter. Its
 * transfers then serve every iteration, which is several times faster.
 */
const GENTLE = 0.3;

/** A place among the unknowns and the parameter, or a direction there. */
export interface Vector {
  readonly guess: Guess;
  readonly value: number;
}

/** What a step of length 1 may change: waves and means (m), a free frequency, and the parameter. */
export interface Metric {
  readonly waves: number;
  readonly means: number;
  readonly frequency: number;
  readonly value: number;
}

export interface Solution extends Vector {
  readonly orbit: Orbit;
  /** Along the branch, at a length of 1, on the side of the plane that its normal points to. */
  readonly tangent: Vector;
  /** The cosine of the angle between the two. */
  readonly alignment: number;
  readonly iterations: number;
}

export interface Aim {
  readonly shape: Shape;
  readonly harmonics: number;
  readonly metric: Metric;
  /** The plane goes through the first guess, from + ahead * normal, and lies across that. */
  readonly from: Vector;
  readonly normal: Vector;
  readonly ahead: number;
}

interface Extended {
  readonly unknowns: Float64Array;
  readonly residual: Float64Array;
  readonly equations: BalanceEquations;
  readonly inner: Trial;
}

export function flatten(equations: BalanceEquations, { guess, value }: Vector): Float64Array {
  const flat = new Float64Array(equations.size + 1);
  flat.set(equations.pack(guess));
  flat[equations.size] = value;
  return flat;
}

export function unflatten(equations: BalanceEquations, flat: Float64Array): Vector {
  return { guess: equations.unpack(flat), value: flat[equations.size] };
}

/** 1 / unit^2 for each unknown. The rigid-body modes only repeat the joints' means. */
export function weightsOf(
  { means, frequenciesAt, size }: BalanceEquations,
  metric: Metric,
): Float64Array {
  return new Float64Array(size + 1)
    .fill(metric.means ** -2, 0, means.coordinates)
    .fill(metric.waves ** -2, means.size, frequenciesAt)
    .fill(metric.frequency ** -2, frequenciesAt, size)
    .fill(metric.value ** -2, size);
}

export function lengthOf(vector: Float64Array, weights: Float64Array): number {
  return Math.sqrt(dot(vector.map((entry, i) => entry * weights[i]), vector));
}

function borderedSystem(
  family: Parametrised,
  equationsAt: (value: number) => BalanceEquations,
  first: Float64Array,
  row: Float64Array,
): [NewtonSystem<Extended>, Extended] {
  const { from, to } = family.sweep, range = Math.abs(to - from), n = first.length - 1;
  const evaluate = (unknowns: Float64Array): Extended => {
    const equations = equationsAt(unknowns[n]), inner = equations.evaluate(unknowns.subarray(0, n));
    const residual = new Float64Array(n + 1);
    residual.set(inner.residual);
    residual[n] = dot(row, unknowns.map((entry, i) => entry - first[i]));
    return { unknowns, residual, equations, inner };
  };
  const start = evaluate(first), system = balanceSystem(start.equations, start.inner);
  const slopesAt = (value: number, { unknowns, residual }: Trial): Float64Array => {
    const inwards = value < (from + to) / 2 ? 1 : -1;
    const step = inwards * PARAMETER_STEP * Math.max(Math.abs(value), range / 1000);
    const ahead = equationsAt(value + step).evaluate(unknowns).residual;
    return ahead.map((entry, i) => (entry - residual[i]) / step);
  };
  const { misfit } = system;
  let slopes: Float64Array, written = 0;
  return [{
    size: n + 1,
    evaluate,
    writeJacobian({ unknowns, equations, inner }, matrix): void {
      if (written++ % SLOPE_SERVES === 0) slopes = slopesAt(unknowns[n], inner);
      equations.writeJacobian(inner, matrix, n + 1);
      for (let i = 0; i < n; i++) matrix[i * (n + 1) + n] = slopes[i];
      matrix.set(row, n * (n + 1));
    },
    measure: (correction, at) =>
      Math.max(system.measure(correction, at), Math.abs(correction[n]) / range / TOLERANCE),
    safeFraction: (at, by) => Math.min(system.safeFraction(at, by), Math.abs(0.1 * range / by[n])),
    // A change of clearance can leave a journal outside a wall that it was inside.
    accepts: ({ equations, inner }) =>
      system.accepts(inner) &&
      equations.model.joints.every((_, j) => leastGap(equations, inner.unknowns, j) > 0),
    misfit: misfit && (({ inner }) => misfit(inner)),
  }, start];
}

/** Undefined if Newton's method does not converge there, or leaves what the model allows. */
export function correct(family: Parametrised, aim: Aim): Solution | undefined {
  const { shape, harmonics, metric, from, normal, ahead } = aim,
    value = from.value + ahead * normal.value;
  try {
    const plain = family.equations(value, shape, harmonics, from.guess), { size } = plain;
    const direction = flatten(plain, normal), weights = weightsOf(plain, metric);
    const first = flatten(plain, from).map((entry, i) => entry + ahead * direction[i]);
    first.set(pulledInside(plain, first.slice(0, size)));
    const reference = plain.unpack(first), row = direction.map((entry, i) => entry * weights[i]);
    const isGentle = Math.abs(normal.value) / metric.value >= GENTLE * lengthOf(direction, weights);
    const across = isGentle ? row.slice().fill(0, 0, size) : row, largest = maxAbs(across);
    const equationsAt = (at: number) => family.equations(at, shape, harmonics, reference);
    const [system, start] = borderedSystem(
      family,
      equationsAt,
      first,
      across.map((w) => w / largest),
    );
    const { converged, trial, jacobian, iterations } = solveNewton(
      system,
      start,
      system.misfit ? MOST_KINKED_ITERATIONS : MOST_ITERATIONS,
    );
    const tangent = new Float64Array(size + 1).fill(1, size);
    jacobian.solve(tangent);
    const length = lengthOf(tangent, weights);
    if (!converged || !Number.isFinite(length)) return;
    const orbit = orbitOf(trial.equations, trial.inner);
    return {
      orbit,
      guess: orbit.guess,
      value: trial.unknowns[size],
      tangent: unflatten(plain, tangent.map((entry) => entry / length)),
      alignment: dot(row, tangent) / length / lengthOf(direction, weights),
      iterations,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** The direction in which only the parameter changes. */
export function alongParameter(guess: Guess, value: number): Vector {
  const series = guess.series.map((each) => each.map(() => 0));
  return {
    guess: { lattice: guess.lattice, series, fundamentals: guess.fundamentals.map(() => 0) },
    value,
  };
}
