// The equations of harmonic balance, in receptance form. With no harmonics they are the equations
// of static equilibrium. Besides those of mean_equations.ts, there are:
//
//   each harmonic, nonlinear joints   u = transfer * (f(u) + ballast * u) + response to the load
//   each free frequency               the motion is not shifted along that phase from a reference
//
// The unknowns are the means, then each moving coordinate's cosines and sines, then the frequencies.
import { type Complex, complexZeros } from "../../numerics/complex_solver.ts";
import { addScaled, dot, maxAbs } from "../../numerics/vectors.ts";
import { zeros } from "../../numerics/zeros.ts";
import { type Lattice, orderKey, type Signals } from "../../signal/lattice.ts";
import { type ModalModel, stationPatterns } from "../../structure/modal_model.ts";
import type { OperatingPoint } from "../operating_point.ts";
import { jointForce, penaltyGive, type SummedForce } from "./element_forces.ts";
import { AT_REST, type Cycle } from "./joint_forces.ts";
import { MeanEquations } from "./mean_equations.ts";
import { harmonicLoad, meanLoad, type Motion } from "./motion.ts";
import { addProduct, Transfers } from "./transfer.ts";

/** The residual's slope by a frequency is a difference over this share of it. */
const FREQUENCY_STEP = 1e-7;
/** A combination of two frequencies is kept at least this share of the first away from 0. */
const SLOWEST_HARMONIC = 1e-6;

/** A solution in a form that other lattices can take up. `series` begins with the joints'. */
export interface Guess extends Signals {
  /** rad/s */
  readonly fundamentals: readonly number[];
  readonly rigid?: ArrayLike<number>;
  /** The nonlinear joints' forces. Without them, rigid friction's `series` is taken as its w. */
  readonly forces?: readonly Float64Array[];
}

export interface Vibration {
  readonly motion: Motion;
  readonly lattice: Lattice;
  /** Fixes the phase of each free frequency. */
  readonly reference?: Signals;
}

/** The equations at one trial solution. */
export interface Trial {
  readonly unknowns: Float64Array;
  readonly residual: Float64Array;
  /** For each joint. */
  readonly forces: readonly SummedForce[];
}

export class BalanceEquations {
  readonly model: ModalModel;
  readonly point: OperatingPoint;
  readonly motion: Motion | undefined;
  readonly lattice: Lattice;
  readonly means: MeanEquations;
  readonly transfers: Transfers;
  /** Each joint's `penaltyGive`. */
  readonly gives: readonly number[];
  readonly size: number;
  /** Where the free frequencies begin among the unknowns. */
  readonly frequenciesAt: number;

  /** Where each joint coordinate's waves begin among the unknowns, or -1. */
  readonly #wavesAt: readonly number[];
  readonly #phaseRows: readonly Float64Array[];
  /** Each order's latest transfer. */
  readonly #known: Map<number, { frequency: number; columns: Complex[] }>;

  /** @param earlier Equations for the same point and motion, whose transfers serve again. */
  constructor(
    model: ModalModel,
    point: OperatingPoint,
    vibration?: Vibration,
    earlier?: BalanceEquations,
  ) {
    const { motion, lattice = AT_REST, reference } = vibration ?? {};
    const nominal = lattice.terms > 1 ? motion!.fundamentals[0] : 0;
    this.model = model;
    this.point = point;
    this.motion = motion;
    this.lattice = lattice;
    this.means = earlier?.means ?? new MeanEquations(model, meanLoad(model, point, motion));
    this.transfers = earlier?.transfers ?? new Transfers(model, point.spin, nominal);
    this.#known = earlier ? earlier.#known : new Map();
    this.gives = model.joints.map((joint) =>
      penaltyGive(model, joint, nominal * lattice.orders.length)
    );

    const { coordinates } = this.transfers, waves = lattice.terms - 1;
    this.#wavesAt = Array.from(
      { length: this.means.coordinates },
      (_, i) => coordinates.includes(i) ? this.means.size + waves * coordinates.indexOf(i) : -1,
    );
    this.frequenciesAt = this.means.size + waves * coordinates.length;
    this.size = this.frequenciesAt + (motion?.freeCount ?? 0);
    this.#phaseRows = Array.from(
      { length: motion?.freeCount ?? 0 },
      (_, free) =>
        this.#phaseRow(reference!, motion!.fundamentals.length - motion!.freeCount + free),
    );
  }

  /** The reference's derivative by one phase, at a largest entry of 1. */
  #phaseRow(reference: Signals, phase: number): Float64Array {
    const row = zeros(this.size);
    for (const i of this.transfers.coordinates) {
      const series = this.lattice.adopt(reference.series[i], reference.lattice);
      this.lattice.orders.forEach((order, h) => {
        row[this.#wavesAt[i] + 2 * h] = order[phase] * series[2 * h + 2];
        row[this.#wavesAt[i] + 2 * h + 1] = -order[phase] * series[2 * h + 1];
      });
    }
    const largest = maxAbs(row);
    return row.map((entry) => entry / largest);
  }

  pack({ lattice, series, fundamentals, rigid = [], forces = [] }: Guess): Float64Array {
    const unknowns = zeros(this.size);
    this.#wavesAt.forEach((at, i) => {
      const own = this.lattice.adopt(series[i], lattice), give = this.gives[i >> 1];
      if (give > 0 && forces[i]) addScaled(own, -give, this.lattice.adopt(forces[i], lattice));
      unknowns[i] = own[0];
      if (at >= 0) unknowns.set(own.subarray(1), at);
    });
    if (rigid.length === this.means.rigidModes.length) unknowns.set(rigid, this.means.coordinates);
    unknowns.set(
      fundamentals.slice(fundamentals.length - this.#phaseRows.length),
      this.frequenciesAt,
    );
    return unknowns;
  }

  /** A linear joint has only its mean there. */
  unpack(unknowns: Float64Array): Guess {
    return {
      lattice: this.lattice,
      series: this.#wavesAt.map((_, i) => this.#seriesOf(unknowns, i)),
      fundamentals: this.#fundamentals(unknowns),
      rigid: unknowns.slice(this.means.coordinates, this.means.size),
    };
  }

  #seriesOf(unknowns: Float64Array, coordinate: number): Float64Array {
    const series = zeros(this.lattice.terms), at = this.#wavesAt[coordinate];
    series[0] = unknowns[coordinate];
    if (at >= 0) series.set(unknowns.subarray(at, at + series.length - 1), 1);
    return series;
  }

  #fundamentals(unknowns: Float64Array): number[] {
    const all = this.motion?.fundamentals ?? [],
      free = unknowns.subarray(this.frequenciesAt, this.size);
    return [...all.slice(0, all.length - free.length), ...free];
  }

  /** Each harmonic's, rad/s. */
  frequencies(unknowns: Float64Array): Float64Array {
    const least = SLOWEST_HARMONIC * (this.motion?.fundamentals[0] ?? 0);
    return this.lattice.frequencies(this.#fundamentals(unknowns))
      .map((w) => Math.abs(w) < least ? least : w);
  }

  /** What drives a joint's elements. */
  cycle(unknowns: Float64Array, joint: number): Cycle {
    const { spin, scale, anchors } = this.point, give = this.gives[joint];
    const orbit = [0, 1].map((axis) => this.#seriesOf(unknowns, 2 * joint + axis));
    if (this.model.joints[joint].linear) {
      const mean = orbit.map((series) => series.subarray(0, 1));
      return { lattice: AT_REST, orbit: mean, frequencies: new Float64Array(), spin };
    }
    const shifted = anchors?.map((a) => a && [a[0] + give * a[2], a[1] + give * a[3], a[2], a[3]]);
    const frequencies = this.frequencies(unknowns);
    return {
      lattice: this.lattice,
      orbit,
      frequencies,
      spin,
      scale,
      anchors: shifted,
      motion: this.motion,
    };
  }

  #transfer(h: number, frequency: number): Complex[] {
    const order = this.lattice.orders[h], key = orderKey(order), known = this.#known.get(key);
    if (known?.frequency === frequency) return known.columns;
    const load = harmonicLoad(this.model, this.point, this.motion!, order);
    const columns = this.transfers.at([0, frequency], load);
    this.#known.set(key, { frequency, columns });
    return columns;
  }

  /** Every station coordinate's complex amplitude at one harmonic, as the forces would make it. */
  #response({ unknowns, forces }: Omit<Trial, "residual">, h: number, frequency: number): Complex {
    const transfer = this.#transfer(h, frequency), sum = complexZeros(transfer[0].re.length);
    addProduct(sum, transfer.at(-1)!, 1, 0);
    this.transfers.coordinates.forEach((i, column) => {
      const force = forces[i >> 1].series[i & 1], at = this.#wavesAt[i] + 2 * h;
      const ballast = this.transfers.impedances[i >> 1], k = ballast[0], c = frequency * ballast[4];
      const fRe = force[2 * h + 1], fIm = -force[2 * h + 2], give = this.gives[i >> 1];
      const uRe = unknowns[at] + give * fRe, uIm = -unknowns[at + 1] + give * fIm;
      addProduct(sum, transfer[column], fRe + k * uRe - c * uIm, fIm + k * uIm + c * uRe);
    });
    return sum;
  }

  evaluate(unknowns: Float64Array): Trial {
    const { model, gives } = this, residual = zeros(this.size);
    const forces = model.joints.map((joint, j) =>
      jointForce(model, joint, this.cycle(unknowns, j), gives[j])
    );
    const means = meanForces(forces);
    this.means.writeResidual(unknowns, means, residual);
    means.forEach((force, i) => residual[i] += gives[i >> 1] * force);
    const { coordinates } = this.transfers;
    this.frequencies(unknowns).forEach((frequency, h) => {
      if (coordinates.length === 0) return;
      const { re, im } = this.#response({ unknowns, forces }, h, frequency);
      for (const i of coordinates) {
        const at = this.#wavesAt[i] + 2 * h, force = forces[i >> 1].series[i & 1];
        residual[at] = unknowns[at] + gives[i >> 1] * force[2 * h + 1] - re[i];
        residual[at + 1] = unknowns[at + 1] + gives[i >> 1] * force[2 * h + 2] + im[i];
      }
    });
    this.#phaseRows.forEach((row, free) =>
      residual[this.frequenciesAt + free] = dot(row, unknowns)
    );
    return { unknowns, residual, forces };
  }

  /** Row by row, into a zeroed matrix whose rows are `stride` long. */
  writeJacobian(trial: Trial, matrix: Float64Array, stride = this.size): void {
    const row = (i: number): Float64Array => matrix.subarray(i * stride, i * stride + this.size);
    for (let i = 0; i < this.means.size; i++) this.means.writeOwnRow(i, row(i));
    for (let i = this.means.size; i < this.frequenciesAt; i++) matrix[i * (stride + 1)] = 1;
    const frequencies = this.frequencies(trial.unknowns);
    const transfers = this.transfers.coordinates.length === 0
      ? []
      : [...frequencies].map((frequency, h) => this.#transfer(h, frequency));
    this.model.joints.forEach(({ linear }, j) => {
      const terms = linear ? 1 : this.lattice.terms;
      const moves = (axis: number): boolean => linear || this.#wavesAt[2 * j + axis] >= 0;
      const blocks = [0, 1, 2, 3].map((entry) =>
        moves(entry >> 1) && moves(entry & 1) ? zeros(terms * terms) : undefined
      );
      trial.forces[j].addTangents(blocks);
      blocks.forEach((block, entry) => {
        if (block === undefined) return;
        const [force, motion] = [2 * j + (entry >> 1), 2 * j + (entry & 1)];
        this.#addBlock(matrix, stride, { block, terms, force, motion }, frequencies, transfers);
      });
    });
    this.#phaseRows.forEach((phaseRow, free) => {
      const at = this.frequenciesAt + free, step = FREQUENCY_STEP * trial.unknowns[at];
      const { residual } = this.evaluate(trial.unknowns.with(at, trial.unknowns[at] + step));
      row(at).set(phaseRow);
      for (let i = 0; i < this.frequenciesAt; i++) {
        matrix[i * stride + at] = (residual[i] - trial.residual[i]) / step;
      }
    });
  }

  /** Adds what one coordinate's motion does to every equation, through one coordinate's force. */
  #addBlock(
    matrix: Float64Array,
    stride: number,
    { block, terms, force, motion }:
      & { block: Float64Array }
      & Record<"terms" | "force" | "motion", number>,
    frequencies: Float64Array,
    transfers: readonly Complex[][],
  ): void {
    const give = this.gives[force >> 1], waves = this.#wavesAt[motion] - 1;
    const add = (row: number, factor: number, slopes: Float64Array): void => {
      matrix[row * stride + motion] += factor * slopes[0];
      for (let t = 1, at = row * stride + waves; t < terms; t++) {
        matrix[at + t] += factor * slopes[t];
      }
    };
    const blockRow = (term: number): Float64Array =>
      block.subarray(term * terms, (term + 1) * terms);
    this.means.byForce.forEach((byForce, i) => add(i, byForce[force], blockRow(0)));
    add(force, -give, blockRow(0));
    const { coordinates, impedances } = this.transfers, column = coordinates.indexOf(force);
    const cosine = zeros(terms), sine = zeros(terms);
    for (let h = 0; 2 * h + 1 < terms; h++) {
      const k = impedances[force >> 1][0], c = frequencies[h] * impedances[force >> 1][4];
      const a = blockRow(2 * h + 1), b = blockRow(2 * h + 2);
      // Minus the slopes of f + ballast * u, where u = w + give * f.
      for (let t = 0; t < terms; t++) {
        cosine[t] = a[t] + give * (k * a[t] + c * b[t]);
        sine[t] = b[t] + give * (k * b[t] - c * a[t]);
      }
      if (force === motion) {
        addScaled(cosine.subarray(2 * h + 1), -1, [k, c]);
        addScaled(sine.subarray(2 * h + 1), -1, [-c, k]);
      }
      if (give > 0) {
        [a, b].forEach((slopes, part) => add(this.#wavesAt[force] + 2 * h + part, -give, slopes));
      }
      const { re, im } = transfers[h][column];
      for (const i of coordinates) {
        const top = (this.#wavesAt[i] + 2 * h) * stride, real = re[i], imaginary = im[i];
        for (let t = 0; t < terms; t++) {
          const at = top + (t === 0 ? motion : waves + t);
          matrix[at] += real * cosine[t] + imaginary * sine[t];
          matrix[at + stride] += real * sine[t] - imaginary * cosine[t];
        }
      }
    }
  }

  /** The mean of every modal coordinate. */
  meanModes({ unknowns, forces }: Trial): Float64Array {
    return this.means.modes(unknowns, meanForces(forces));
  }

  /** The whole series of every station coordinate, in the order of `stationPatterns`. */
  stationSeries(trial: Trial): Float64Array[] {
    const q = this.meanModes(trial), means = meanForces(trial.forces);
    const responses = [...this.frequencies(trial.unknowns)]
      .map((frequency, h) => this.#response(trial, h, frequency));
    return stationPatterns(this.model).map((pattern, i) =>
      Float64Array.from([
        i < means.length ? trial.unknowns[i] + this.gives[i >> 1] * means[i] : dot(pattern, q),
        ...responses.flatMap(({ re, im }) => [re[i], 0 - im[i]]),
      ])
    );
  }
}

function meanForces(forces: readonly SummedForce[]): Float64Array {
  return Float64Array.from(forces.flatMap(({ series }) => [series[0][0], series[1][0]]));
}
