// A mode as a geodesic, by Adomian's decomposition (Zhang, 2005). At the energy h, a motion in unison
// runs to and fro along a curve eta(u), where u = c . eta is a reference coordinate. With forces f,
//
//   h eta'' = V eta'' + |eta'|^2 (f - (c . f) eta') / 2.
//
// The first term of the series is a straight line. Each further one is the part of the right side that
// is of the order of the last, integrated twice from 0. For an even energy every term is odd in u, and
// term n begins at u^(2 n + 1). So eta / u is a power series in two variables: one that counts the
// terms, each with its u^2, and u^2 itself.
//
// The series diverges for a coordinate that is far stiffer than the motion is fast. Such a one is left
// out of the equation above but for its energy, and deflects as if it had no mass.
import { Monomials } from "../../numerics/monomials.ts";
import { Series } from "../../numerics/series.ts";
import type { EnergyTerm } from "./energy.ts";
import { combination } from "./modal_forces.ts";

export interface Spring {
  /** Its x and y for a unit of each coordinate. */
  readonly patterns: readonly Float64Array[];
  readonly terms: readonly EnergyTerm[];
}

/** Unit masses, on springs of their own and on nonlinear ones whose energy is even. */
export interface Masses {
  readonly stiffness: readonly number[];
  readonly springs: readonly Spring[];
  /** c, for the coordinates that have mass. They come first. */
  readonly reference: Float64Array;
}

/**
 * V / u^2 and each f / u, where eta = u p.
 *
 * @param square The series of u^2.
 * @param hasEnergy If not, the energy is left at 0, which saves most of the work.
 */
export function fieldAt(
  { stiffness, springs }: Masses,
  p: readonly Series[],
  square: Series,
  hasEnergy = true,
): { energy: Series; forces: Series[] } {
  const forces = p.map((each, k) => each.times(-stiffness[k])), energy = square.constant(0);
  if (hasEnergy) p.forEach((each, k) => energy.add(each.times(forces[k]), -1 / 2));
  for (const { patterns, terms } of springs) {
    const [x, y] = patterns.map((pattern) => combination(pattern, p));
    const slopes = [square.constant(0), square.constant(0)];
    for (const { i, j, coefficient } of terms) {
      const weight = square.pow((i + j) / 2 - 1).times(coefficient);
      [i, j].forEach((power, axis) => {
        if (power === 0) return;
        const slope = weight.times(x.pow(i - 1 + axis)).times(y.pow(j - axis));
        slopes[axis].add(slope, power);
        if (hasEnergy) energy.add(slope.times(axis ? y : x), power / (i + j));
      });
    }
    forces.forEach((force, k) =>
      force.add(slopes[0], -patterns[0][k]).add(slopes[1], -patterns[1][k])
    );
  }
  return { energy, forces };
}

/** By how many powers of u^2 each term of the series may reach further than its start. */
export function reachOf(springs: readonly Spring[]): number {
  return Math.max(0, ...springs.flatMap(({ terms }) => terms.map(({ i, j }) => (i + j) / 2 - 1)));
}

/** Returns a function that gives each coordinate's factors on u, u^3, u^5 and so on. */
export function decomposition(
  count: number,
  reach: number,
): (masses: Masses, slopes: ArrayLike<number>, h: number) => Float64Array[] {
  const last = count - 1, widest = Math.max(1, reach * last);
  const monomials = new Monomials(2, last + widest, ([n, j]) => n <= last && j <= widest);
  const zero = new Series(monomials), square = zero.constant(0);
  const powers = monomials.powers.map(([n, j]) => 2 * (n + j) + 1);
  const next = monomials.powers.map(([n, j]) => monomials.indexOf([n + 1, j]));
  square.re[monomials.indexOf([0, 1])] = 1;
  const scaled = (series: Series, factor: (power: number) => number): Series => {
    const result = zero.constant(0);
    powers.forEach((power, t) => result.re[t] = factor(power) * series.re[t]);
    return result;
  };
  return (masses, slopes, h) => {
    const { stiffness, reference } = masses, moving = reference.length;
    const p = stiffness.map((_, k) => zero.constant(slopes[k] ?? 0));
    // Each pass makes one more power of u^2 right.
    const settle = (): void => {
      for (let pass = 0; moving < p.length && pass < widest; pass++) {
        const { forces } = fieldAt(masses, p, square, false);
        for (let k = moving; k < p.length; k++) p[k].add(forces[k], 1 / stiffness[k]);
      }
    };
    settle();
    for (let n = 0; n < last; n++) {
      const { energy, forces } = fieldAt(masses, p, square);
      const tangent = p.slice(0, moving).map((each) => scaled(each, (power) => power));
      const stretch = tangent.reduce((sum, each) => sum.add(each.times(each)), zero.constant(0));
      const along = combination(reference, forces.slice(0, moving));
      p.slice(0, moving).forEach((each, k) => {
        const side = energy.times(scaled(each, (power) => power * (power - 1)))
          .add(stretch.times(forces[k].minus(along.times(tangent[k]))), 1 / 2);
        powers.forEach((power, t) => {
          if (monomials.powers[t][0] !== n) return;
          each.re[next[t]] = side.re[t] / (h * (power + 1) * (power + 2));
        });
      });
      settle();
    }
    return p.map(({ re }) => {
      const factors = new Float64Array(last + widest + 1);
      powers.forEach((power, t) => factors[power >> 1] += re[t]);
      return factors;
    });
  };
}
