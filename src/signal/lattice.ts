// A signal of one or two fundamental frequencies, as a series [a0, a1, b1, a2, b2, ...] that stands
// for a0 + sum of a_h cos(k_h . phases) + b_h sin(k_h . phases), over a list of orders k_h.
//
// Samples lie on one line that winds round both phases. Each order then falls in one bin of an
// ordinary FFT, so two frequencies need nothing that one does not.
import { maxAbs, powerOfTwoFrom } from "../numerics/vectors.ts";
import { zeros } from "../numerics/zeros.ts";
import { fftOfSize, transform } from "./fft.ts";

/** How many times each fundamental goes into a harmonic. */
export type Order = readonly [number, number];

/** Of an order and its negative, which are one harmonic, the one that lattices list. */
export function upright([k1, k2]: Order): Order {
  return k2 > 0 || (k2 === 0 && k1 > 0) ? [k1, k2] : [0 - k1, 0 - k2];
}

/** A number that no other order has. */
export function orderKey(order: Order): number {
  return order[0] + 2 ** 16 * order[1];
}

/** The first `count` multiples of the first fundamental. */
export function multiples(count: number): Order[] {
  return Array.from({ length: count }, (_, k) => [k + 1, 0]);
}

/** All orders with |k1| + |k2| up to `reach`, the lowest first. */
export function diamond(reach: number): Order[] {
  return multiples(reach).flatMap(([sum]) =>
    Array.from({ length: 2 * sum }, (_, i): Order => [sum - i, sum - Math.abs(sum - i)])
  );
}

export class Lattice {
  readonly orders: readonly Order[];
  /** The length of a series, and the number of samples. */
  readonly terms: number;
  readonly count: number;
  /** Each harmonic's bin, which may be negative. */
  readonly bins: Int32Array;
  readonly #index: ReadonlyMap<number, number>;

  /**
   * At eight samples to the shortest wave only harmonics seven times higher can alias. Two phases
   * get half as many each.
   *
   * @param windings How often the line goes round each phase. By default it covers both evenly.
   */
  constructor(orders: readonly Order[], leastCount = 2, windings?: Order) {
    const [high1, high2] = [0, 1].map((axis) => maxAbs(orders.map((order) => order[axis])));
    const even = Math.max(4 * high1 + 1, 2 * Math.floor(Math.sqrt(leastCount) / 2) - 1);
    const [first, second] = windings ?? [1, even];
    this.orders = orders;
    this.terms = 2 * orders.length + 1;
    this.bins = Int32Array.from(orders, ([k1, k2]) => k1 * first + k2 * second);
    const needed = high2 > 0 && !windings ? even * (4 * high2 + 1) : 8 * maxAbs(this.bins);
    this.count = powerOfTwoFrom(Math.max(2, leastCount, needed));
    this.#index = new Map(orders.map((order, h) => [orderKey(order), h]));
  }

  get isPeriodic(): boolean {
    return this.orders.every(([, k2]) => k2 === 0);
  }

  /** -1 if the lattice lacks it. */
  indexOf(order: Order): number {
    return this.#index.get(orderKey(order)) ?? -1;
  }

  /** Each harmonic's frequency, which may be negative, in the unit of the fundamentals. */
  frequencies([first = 0, second = 0]: readonly number[]): Float64Array {
    return Float64Array.from(this.orders, ([k1, k2]) => k1 * first + k2 * second);
  }

  synthesise(series: Float64Array): Float64Array {
    const { count, bins } = this, spectrum = zeros(2 * count);
    spectrum[0] = series[0];
    for (let h = 0; h < bins.length; h++) {
      const at = 2 * (-bins[h] & (count - 1));
      spectrum[at] += series[2 * h + 1];
      spectrum[at + 1] -= series[2 * h + 2];
    }
    const complex = zeros(2 * count), samples = zeros(count);
    fftOfSize(count).transform(complex, spectrum);
    for (let n = 0; n < count; n++) samples[n] = complex[2 * n];
    return samples;
  }

  /** The mean of sample * e^(-i bin phase) for every bin, real and imaginary parts in turn. */
  spectrum(samples: Float64Array): Float64Array {
    const sums = transform(samples, this.count);
    for (let i = 0; i < sums.length; i++) sums[i] /= this.count;
    return sums;
  }

  seriesOf(spectrum: Float64Array): Float64Array {
    const { count, bins } = this, series = zeros(this.terms);
    series[0] = spectrum[0];
    for (let h = 0; h < bins.length; h++) {
      const at = 2 * (bins[h] & (count - 1));
      series[2 * h + 1] = 2 * spectrum[at];
      series[2 * h + 2] = -2 * spectrum[at + 1];
    }
    return series;
  }

  /** The inverse of `synthesise`. */
  analyse(samples: Float64Array): Float64Array {
    return this.seriesOf(this.spectrum(samples));
  }

  /** A series of another lattice, less the harmonics that this one lacks. */
  adopt(series: ArrayLike<number>, from: Lattice): Float64Array {
    const adopted = zeros(this.terms);
    adopted[0] = series[0];
    from.orders.forEach((order, h) => {
      const at = 2 * this.indexOf(order) + 1;
      if (at < 0) return;
      adopted[at] = series[2 * h + 1];
      adopted[at + 1] = series[2 * h + 2];
    });
    return adopted;
  }
}

/** The time derivative of a series whose harmonics have these frequencies, rad/s. */
export function differentiate(series: Float64Array, frequencies: Float64Array): Float64Array {
  const slope = zeros(series.length);
  for (let h = 0; h < frequencies.length; h++) {
    slope[2 * h + 1] = frequencies[h] * series[2 * h + 2];
    slope[2 * h + 2] = -frequencies[h] * series[2 * h + 1];
  }
  return slope;
}

/** The peak amplitude of one harmonic. */
export function amplitudeOf(series: ArrayLike<number>, harmonic: number): number {
  return Math.hypot(series[2 * harmonic + 1], series[2 * harmonic + 2]);
}

/** Writes 1, cos(phase), sin(phase), cos(2 phase), ...: a periodic series' value is their dot. */
export function fillBasis(basis: Float64Array, phase: number): void {
  const cos = Math.cos(phase), sin = Math.sin(phase);
  basis[0] = 1;
  for (let k = 1, cosK = cos, sinK = sin; 2 * k < basis.length; k++) {
    basis[2 * k - 1] = cosK;
    basis[2 * k] = sinK;
    cosK = basis[2 * k - 1] * cos - basis[2 * k] * sin;
    sinK = basis[2 * k] * cos + basis[2 * k - 1] * sin;
  }
}

/** Several signals on one lattice. */
export interface Signals {
  /** A peak-to-peak below this is as good as none. */
  readonly least?: number;
  readonly lattice: Lattice;
  readonly series: readonly Float64Array[];
}

/** For each signal of `a`, the largest difference from that of `b` at any phases. */
export function largestDifferences(a: Signals, b: Signals): number[] {
  const extra = b.lattice.orders.filter((order) => a.lattice.indexOf(order) < 0);
  const both = new Lattice([...a.lattice.orders, ...extra], 32);
  return a.series.map((series, i) => {
    const other = both.adopt(b.series[i], b.lattice);
    return maxAbs(both.synthesise(both.adopt(series, a.lattice).map((v, term) => v - other[term])));
  });
}

/** The largest coefficient of any signal, leaving out the means. */
export function largestWave({ series }: Pick<Signals, "series">): number {
  return maxAbs(series.map((each) => maxAbs(each.subarray(1))));
}
