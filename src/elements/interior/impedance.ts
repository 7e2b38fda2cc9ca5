// How an element with states answers small motions u e^(s t) about a steady state, as a few states z:
//
//   (I + (s - shift) lag) z + input(s) u = 0,   F = direct(s) u + (s - shift) output z.
//
// They are the element's own, projected on its responses over the whole band in which a machine has
// modes. A projection that is right only near the shaft's speed can feed the higher modes energy.
import { type Complex, complexSolver, complexZeros } from "../../numerics/complex_solver.ts";
import { type Eigenvalue, generalEigen } from "../../numerics/general_eigen.ts";
import { addScaled, dot, maxAbs } from "../../numerics/vectors.ts";
import { SPIN_AGAINST, SPIN_AT, STEP, VX, X } from "../force_law.ts";
import type { InteriorSolver } from "./interior_solver.ts";

/** A direction that keeps under this share of its length is in the space already. */
const DEPENDENT = 1e-10;
/** The first projection is on this many vectors of the Krylov space at the shift, and the band's responses. */
const MOMENTS = 40;
/** Fewer states serve if their coefficients are this close at these multiples of the shift, */
const TOLERANCE = 2e-4, NEAR = [1e-3, 0.25, 0.5, 1, 2, 5, 15];
/** and this close to the size of the damping from there up to this, rad/s, in steps of this ratio. */
const FAR_TOLERANCE = 0.02, HIGHEST = 1e7, SPACING = 3;
/** What follows the motion at once is given this lag, so that every pole is finite, s. */
const LEAST_LAG = 1e-12;
/** The shift is the speed, but no less than this, rad/s. */
const LEAST_SHIFT = 10;

export interface Impedance {
  /** 1/s */
  readonly shift: number;
  /** Row by row, s. */
  readonly lag: readonly Float64Array[];
  /** For x and y at s = shift, and then their slopes by s: a column of inputs, and the x and y force. */
  readonly input: readonly Float64Array[];
  readonly direct: readonly Float64Array[];
  /** For the x and y force. */
  readonly output: readonly Float64Array[];
}

/** The states for a unit motion of x, and of y, at a frequency (rad/s). */
function statesAt({ shift, lag, input }: Impedance, frequency: number): Complex[] {
  const order = lag.length, matrix = complexZeros(order * order);
  lag.forEach((row, i) => {
    for (let j = 0; j < order; j++) {
      matrix.re[i * order + j] = Number(i === j) - shift * row[j];
      matrix.im[i * order + j] = frequency * row[j];
    }
  });
  const solve = complexSolver(matrix);
  return [0, 1].map((axis) => {
    const z = complexZeros(order);
    addScaled(z.re, -1, input[axis]);
    addScaled(z.re, shift, input[2 + axis]);
    addScaled(z.im, -frequency, input[2 + axis]);
    solve(z);
    return z;
  });
}

/** The stiffness and damping at a frequency above 0 (rad/s), each as xx, xy, yx, yy. */
export function coefficientsAt(
  impedance: Impedance,
  frequency: number,
  states = statesAt(impedance, frequency),
): number[] {
  const { shift, direct, output } = impedance, terms: number[] = [];
  states.forEach((z, axis) => {
    for (const row of [0, 1]) {
      const re = direct[2 + axis][row] + dot(output[row], z.re), im = dot(output[row], z.im);
      terms[2 * row + axis] = shift * re + frequency * im - direct[axis][row];
      terms[4 + 2 * row + axis] = shift * im / frequency - re;
    }
  });
  return terms;
}

/** The roots of its states with the journal held still, 1/s. */
export function polesOf({ shift, lag }: Impedance): Eigenvalue[] {
  if (lag.length === 0) return [];
  const found = generalEigen(Float64Array.from(lag.flatMap((row) => [...row])));
  return found?.values.map(({ re, im }) => {
    const square = re * re + im * im;
    return { re: shift - re / square, im: im / square };
  }) ?? [];
}

/** Adds what is new in a vector to an orthonormal basis, and returns whether anything is. */
function extend(basis: Float64Array[], given: Float64Array): boolean {
  const vector = given.slice(), before = Math.sqrt(dot(vector, vector));
  for (const other of [...basis, ...basis]) addScaled(vector, -dot(other, vector), other);
  const length = Math.sqrt(dot(vector, vector));
  if (!(length > DEPENDENT * before)) return false;
  basis.push(vector.map((value) => value / length));
  return true;
}

function projected(whole: Impedance, basis: readonly Float64Array[]): Impedance {
  const onBasis = (vector: Float64Array) => Float64Array.from(basis, (each) => dot(each, vector));
  const lagged = basis.map((each) => Float64Array.from(whole.lag, (row) => dot(row, each)));
  return {
    ...whole,
    lag: basis.map((row) => Float64Array.from(lagged, (column) => dot(row, column))),
    input: whole.input.map(onBasis),
    output: whole.output.map(onBasis),
  };
}

/** rad/s */
function bandOf(shift: number): number[] {
  const band = NEAR.map((times) => times * shift);
  while (SPACING * band.at(-1)! < HIGHEST) band.push(SPACING * band.at(-1)!);
  return band;
}

/** Takes in the response at whichever frequency is worst, until none is bad and no pole grows. */
function fewest(whole: Impedance): Impedance {
  const band = bandOf(whole.shift), basis: Float64Array[] = [];
  const states = band.map((frequency) => statesAt(whole, frequency));
  const stiffnesses = (terms: number[], f: number): number[] =>
    terms.map((term, i) => i < 4 ? term : term * band[f]);
  const truth = band.map((w, f) => stiffnesses(coefficientsAt(whole, w, states[f]), f));
  const allowed = truth.map((terms, f) =>
    Math.max(
      TOLERANCE * maxAbs(terms),
      f < NEAR.length ? 0 : FAR_TOLERANCE * maxAbs(terms.slice(4)),
    )
  );
  for (const untaken = new Set(band.keys()); untaken.size > 0 && basis.length < whole.lag.length;) {
    const part = projected(whole, basis);
    const errors = band.map((w, f) => {
      if (!untaken.has(f)) return 0;
      const terms = stiffnesses(coefficientsAt(part, w), f);
      return maxAbs(terms.map((term, i) => term - truth[f][i])) / (allowed[f] || 1);
    });
    if (maxAbs(errors) <= 1 && polesOf(part).every(({ re }) => re < 0)) return part;
    const [worst] = [...untaken].sort((a, b) => errors[b] - errors[a]);
    untaken.delete(worst);
    for (const { re, im } of states[worst]) [re, im].forEach((each) => extend(basis, each));
  }
  return whole;
}

/** The responses at s = shift to x and y, and their slopes by s. It leaves the solver at that shift. */
function drivenAt(solver: InteriorSolver, motion: Float64Array, shift: number): Float64Array[] {
  solver.interior.gains.fill(shift);
  solver.interior.assemble(motion);
  return [0, 1, 2, 3].map((column) => {
    const change = new Float64Array(4), axis = column & 1;
    [change[X + axis], change[VX + axis]] = column < 2 ? [1, shift] : [0, 1];
    solver.respond(change);
    return solver.response.slice();
  });
}

/**
 * Undefined if there is no steady state at the motion's position and spins.
 *
 * @param isWhole Whether to keep every state of the element, which is slow.
 */
export function impedanceOf(
  solver: InteriorSolver,
  given: Float64Array,
  isWhole = false,
): Impedance | undefined {
  const { interior } = solver, { size } = interior, motion = given.slice();
  if (!solver.settle(motion)) return;
  const shift = Math.max(LEAST_SHIFT, Math.abs(motion[SPIN_AT] + motion[SPIN_AGAINST]));
  motion[STEP] = motion[VX] = motion[VX + 1] = 0;
  interior.start.set(interior.stored);
  const far = bandOf(shift).slice(NEAR.length - 2)
    .flatMap((rate) => drivenAt(solver, motion, rate).slice(0, 2));
  const driven = drivenAt(solver, motion, shift), basis: Float64Array[] = [];
  // An unknown that stores nothing, such as the pressure of oil, is no state.
  const statesOf = (vector: Float64Array): Float64Array =>
    interior.slopes.map((slope, i) => slope === 0 ? 0 : vector[i]);
  for (const queue = [...driven]; queue.length > 0 && basis.length < MOMENTS;) {
    if (extend(basis, statesOf(queue.shift()!))) queue.push(solver.lagOf(basis.at(-1)!));
  }
  for (const vector of far) extend(basis, statesOf(vector));
  for (let i = 0; isWhole && i < size; i++) {
    extend(basis, statesOf(new Float64Array(size).with(i, 1)));
  }
  const lagged = basis.map((vector) => solver.lagOf(vector));
  const first = {
    shift,
    lag: basis.map((row, i) =>
      Float64Array.from(lagged, (column, j) => dot(row, column) + (i === j ? LEAST_LAG : 0))
    ),
    input: driven.map((column) => Float64Array.from(basis, (row) => dot(row, column))),
    direct: driven.map((column) => column.slice(size)),
    output: [0, 1].map((row) => Float64Array.from(lagged, (column) => column[size + row])),
  };
  return isWhole ? first : fewest(first);
}
