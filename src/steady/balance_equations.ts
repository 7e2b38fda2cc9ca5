// The equations of harmonic balance, in receptance form. With no harmonics they are the equations
// of static equilibrium.
//
//   mean motion of every joint     u0 = flexibility f0 + sag + rigid-body shapes * r
//   each rigid-body mode    omega^2 r = shape . f0 + load
//   harmonic k, nonlinear joints   uk = condensed receptance * fk + unbalance response
//
// The unknowns y = [u0, r, u1, u2, ...] and the forces f(y) share one layout, so that all three
// lines read A y - B f(y) - c = 0 with constant A, B and c.
import { Matrix, pseudoInverse } from "ml-matrix";
import { DAMPING, STIFFNESS } from "../elements/force_law.ts";
import { addScaled, dot, maxAbs } from "../numerics/vectors.ts";
import { analyse } from "../signal/harmonics.ts";
import { type ModalModel, stationPatterns } from "../structure/modal_model.ts";
import { jointsThatAre, slotsOf } from "./condense.ts";
import {
  type Cycle,
  forceDerivatives,
  type Orbit,
  sampleCountFor,
  sampleResponses,
} from "./joint_forces.ts";
import type { OperatingPoint } from "./operating_point.ts";

/**
 * A spring on each rigid-body mode, in the Jacobian alone, 1/s^2. It changes no solution, but lets
 * Newton's method leave a body where it is along a direction in which nothing holds or pushes it.
 */
const RIGID_BODY_SHIFT = 1e-4;

/**
 * A mode slower than this is solved for as a rigid-body one is, rad/s. Finite-element programs give
 * such modes tiny frequencies, and their flexibility 1 / omega^2 would drown all the rest.
 */
const NEARLY_RIGID_BODY = 1;

export interface Excitation {
  /** rad/s */
  readonly frequency: number;
  /** From `condensedHarmonic`, for each harmonic from the first. */
  readonly transfers: readonly Matrix[];
}

/** The equations at one trial solution. */
export interface Trial {
  readonly unknowns: Float64Array;
  readonly residual: Float64Array;
  readonly forces: Float64Array;
  /** For each joint, as `sampleResponses` gives them. */
  readonly responses: readonly Float64Array[][];
}

/** The entries of a matrix row that are not zero. */
type SparseRow = readonly (readonly [column: number, value: number])[];

export class BalanceEquations {
  readonly model: ModalModel;
  readonly size: number;
  /** The modes with little or no stiffness. Their unknowns follow the joints' means. */
  readonly rigidModes: readonly number[];
  /** For each joint and axis, where each term of its series lies among the unknowns. */
  readonly slots: readonly (readonly number[][])[];

  readonly #point: OperatingPoint;
  readonly #frequency: number;
  readonly #meanSize: number;
  readonly #transfers: readonly Matrix[];
  readonly #rows: { a: SparseRow; b: SparseRow; c: number }[] = [];

  constructor(model: ModalModel, point: OperatingPoint, excitation?: Excitation) {
    this.model = model;
    this.#point = point;
    this.#frequency = excitation?.frequency ?? 0;
    this.#meanSize = 2 * model.joints.length;
    this.rigidModes = [...model.omega.keys()].filter((mode) =>
      model.omega[mode] < NEARLY_RIGID_BODY
    );
    this.#transfers = [...excitation?.transfers ?? []];

    const nonlinear = jointsThatAre(model, "nonlinear");
    const firstHarmonic = this.#meanSize + this.rigidModes.length;
    this.slots = model.joints.map((joint, j) =>
      [0, 1].map((axis) => {
        const waves = joint.linear ? 0 : 2 * this.#transfers.length;
        const slot = (_: unknown, wave: number): number =>
          firstHarmonic + 2 * (wave * nonlinear.length + nonlinear.indexOf(j)) + axis;
        return [2 * j + axis, ...Array.from({ length: waves }, slot)];
      })
    );
    this.#addMeanRows();
    for (const transfer of this.#transfers) this.#addHarmonicRows(transfer, nonlinear);
    this.size = this.#rows.length;
  }

  /** The deflection of the flexible modes under a steady modal load. */
  #deflect(load: Float64Array): Float64Array {
    const { omega } = this.model;
    return load.map((value, mode) =>
      omega[mode] < NEARLY_RIGID_BODY ? 0 : value / omega[mode] ** 2
    );
  }

  #addMeanRows(): void {
    const patterns = stationPatterns(this.model).slice(0, this.#meanSize);
    patterns.forEach((pattern, i) => {
      const deflection = this.#deflect(pattern);
      const rigid = this.rigidModes.map((mode, r) => [this.#meanSize + r, -pattern[mode]] as const);
      this.#rows.push({
        a: [[i, 1], ...rigid],
        b: patterns.map((other, j) => [j, dot(deflection, other)]),
        c: dot(deflection, this.#point.steadyLoad),
      });
    });
    for (const mode of this.rigidModes) {
      const b = patterns.map((pattern, j) => [j, pattern[mode]] as const);
      const a = [[this.#rows.length, this.model.omega[mode] ** 2] as const];
      this.#rows.push({ a, b, c: this.#point.steadyLoad[mode] });
    }
  }

  #addHarmonicRows(transfer: Matrix, nonlinear: readonly number[]): void {
    const first = this.#rows.length;
    for (const slot of slotsOf(nonlinear, transfer.rows / 2)) {
      const row = transfer.getRow(slot);
      const b = row.slice(0, -1).map((value, j) => [first + j, value] as const);
      this.#rows.push({ a: [[this.#rows.length, 1]], b, c: row[row.length - 1] });
    }
  }

  /** A joint's series as the unknowns hold it: the mean alone, for a linear joint. */
  orbitOf(unknowns: Float64Array, joint: number): Orbit {
    const [x, y] = this.slots[joint].map((slots) => Float64Array.from(slots, (i) => unknowns[i]));
    return [x, y];
  }

  #cycle(unknowns: Float64Array, joint: number): Cycle {
    const orbit = this.orbitOf(unknowns, joint);
    return { orbit, frequency: this.#frequency, spin: this.#point.spin };
  }

  evaluate(unknowns: Float64Array): Trial {
    const forces = new Float64Array(this.size);
    const responses = this.model.joints.map((joint, j) => {
      const cycle = this.#cycle(unknowns, j);
      const count = sampleCountFor(cycle.orbit[0]);
      const rows = sampleResponses(this.model, joint, joint.elements, cycle, count);
      this.slots[j].forEach((slots, axis) =>
        analyse(rows[axis], (slots.length - 1) / 2).forEach((f, term) => forces[slots[term]] = f)
      );
      return rows;
    });
    const times = (row: SparseRow, vector: Float64Array): number =>
      row.reduce((sum, [column, value]) => sum + value * vector[column], 0);
    const residual = Float64Array.from(
      this.#rows,
      ({ a, b, c }) => times(a, unknowns) - times(b, forces) - c,
    );
    return { unknowns, residual, forces, responses };
  }

  /** Row by row. */
  writeJacobian({ unknowns, responses }: Trial, matrix: Float64Array): void {
    const tangent = this.#rows.map(() => new Float64Array(this.size));
    this.slots.forEach((slots, j) =>
      forceDerivatives(responses[j], this.#cycle(unknowns, j), (force, motion, term, series) => {
        series.forEach((value, i) => tangent[slots[force][i]][slots[motion][term]] = value);
      })
    );
    this.#rows.forEach(({ a, b }, i) => {
      const row = matrix.subarray(i * this.size, (i + 1) * this.size).fill(0);
      for (const [column, value] of a) row[column] = value;
      for (const [column, value] of b) addScaled(row, -value, tangent[column]);
      if (a[0][1] === 0) row[i] += RIGID_BODY_SHIFT;
    });
  }

  /**
   * The net load left on each rigid-body mode, and the largest of the loads that went into any.
   *
   * @param stray Adds to those what each film would give if it were this much further off, m.
   */
  imbalance(trial: Trial, stray = 0): { net: Float64Array; gross: number } {
    const { unknowns, residual, responses } = trial;
    const from = this.#meanSize, to = from + this.rigidModes.length;
    const peak = (slot: number): number => {
      const rows = responses[slot >> 1], isFilm = this.model.joints[slot >> 1].walls.length > 0;
      const stiffness = isFilm ? maxAbs(rows.slice(STIFFNESS, DAMPING).map(maxAbs)) : 0;
      return maxAbs(rows[slot & 1]) + stray * stiffness;
    };
    const gross = this.#rows.slice(from, to).map(({ a: [[own, stiffness]], b, c }) => {
      const others = Math.abs(c) + Math.abs(stiffness * unknowns[own]);
      return b.reduce((sum, [slot, shape]) => sum + Math.abs(shape) * peak(slot), others);
    });
    return { net: residual.subarray(from, to), gross: maxAbs(gross) };
  }

  /** The solution's unknowns, with the bodies moved rigidly towards these means of the stations. */
  movedTowards(trial: Trial, means: readonly number[]): Float64Array {
    const unknowns = trial.unknowns.slice();
    if (this.rigidModes.length === 0) return unknowns;
    const shapes = stationPatterns(this.model).map((row) =>
      this.rigidModes.map((mode) => row[mode])
    );
    const offsets = this.stationSeries(trial).map(([mean], i) => means[i] - mean);
    pseudoInverse(new Matrix(shapes), 1e-9).mmul(Matrix.columnVector(offsets)).to1DArray()
      .forEach((move, r) => unknowns[this.#meanSize + r] += move);
    return unknowns;
  }

  /** The mean of every modal coordinate. */
  meanModes({ unknowns, forces }: Trial): Float64Array {
    const load = this.#point.steadyLoad.slice();
    const patterns = stationPatterns(this.model);
    for (let i = 0; i < this.#meanSize; i++) addScaled(load, forces[i], patterns[i]);
    const q = this.#deflect(load);
    this.rigidModes.forEach((mode, r) => q[mode] = unknowns[this.#meanSize + r]);
    return q;
  }

  /** The whole series of every station coordinate, in the order of `stationPatterns`. */
  stationSeries(trial: Trial): Float64Array[] {
    const q = this.meanModes(trial);
    const patterns = stationPatterns(this.model);
    let next = this.#meanSize + this.rigidModes.length;
    const harmonics = this.#transfers.map((transfer) => {
      const forces = trial.forces.subarray(next, next += transfer.columns - 1);
      return transfer.mmul(Matrix.columnVector([...forces, 1])).to1DArray();
    });
    return patterns.map((pattern, i) =>
      Float64Array.of(
        i < this.#meanSize ? trial.unknowns[i] : dot(pattern, q),
        ...harmonics.flatMap((parts) => [parts[i], parts[patterns.length + i]]),
      )
    );
  }
}
