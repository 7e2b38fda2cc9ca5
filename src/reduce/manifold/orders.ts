// Which terms an expansion has, and which of them resonate with a master.
import { InputError } from "../../errors.ts";
import type { Scalar } from "../../numerics/complex_vectors.ts";
import { Monomials } from "../../numerics/monomials.ts";
import { type Expansion, forcingDegree } from "./parameterise.ts";

/** A product of two series with more terms takes a tenth of a second. */
export const MOST_TERMS = 5000;
/** A term resonates if its frequency comes within this share of a master's. */
const NEAR = 0.1;
/** A direct resonance bends further than any other, and reaches this many times as far. */
const WEAKER = 3;

/** A master's frequency over the drive's at a resonance, the strongest first. */
export const RATIOS: readonly number[] = [1, 2, 1 / 2, 3, 1 / 3];

export interface Orders {
  /** The highest degree of a term, and its highest degree in the drive. */
  readonly order: number;
  readonly forcingOrder: number;
}

export function isWithin({ order, forcingOrder }: Orders, powers: readonly number[]): boolean {
  return powers.reduce((sum, power) => sum + power) <= order &&
    forcingDegree(powers) <= forcingOrder;
}

function choose(n: number, k: number): number {
  return k === 0 ? 1 : choose(n - 1, k - 1) * n / k;
}

/** The highest degree of the terms that have this degree in the drive; -1 if there are none. */
function topDegree({ order, forcingOrder }: Orders, forcing: number): number {
  if (forcing <= forcingOrder) return order + 2;
  return forcing === forcingOrder + 1 && forcingOrder > 0 ? Math.max(order, forcing) : -1;
}

/** How many `termsFor` gives. */
export function termCount(masterCount: number, orders: Orders): number {
  const variables = 2 * masterCount;
  let count = 0;
  for (let forcing = 0; topDegree(orders, forcing) >= forcing; forcing++) {
    count += (forcing + 1) * choose(topDegree(orders, forcing) - forcing + variables, variables);
  }
  return count;
}

let latest: { key: string; monomials: Monomials } | undefined;

/**
 * The terms within these orders, and those that measure their error: two degrees more, or one more
 * in the drive.
 *
 * @throws {InputError} if they are too many.
 */
export function termsFor(masterCount: number, orders: Orders): Monomials {
  const { order, forcingOrder } = orders, key = [masterCount, order, forcingOrder].join();
  if (latest?.key === key) return latest.monomials;
  const count = termCount(masterCount, orders);
  if (count > MOST_TERMS) {
    throw new InputError(
      `Order ${order} with forcing order ${forcingOrder} needs ${count} terms for these modes, ` +
        `and the limit is ${MOST_TERMS}. Give a lower --order or --forcing-order, or fewer --modes.`,
    );
  }
  const monomials = new Monomials(
    2 * masterCount + 2,
    order + 2,
    (powers) =>
      powers.reduce((sum, power) => sum + power) <= topDegree(orders, forcingDegree(powers)),
  );
  latest = { key, monomials };
  return monomials;
}

/** The term of the drive alone that turns forwards, as the masters do; -1 if there is no drive. */
export function directTerm(powers: readonly (readonly number[])[], speed: number): number {
  return powers.findIndex((each) => each.at(speed < 0 ? -1 : -2) === 1);
}

/** A term's frequency, from those of the masters and then the drive. */
export function frequencyOf(powers: readonly number[], frequencies: readonly number[]): number {
  return frequencies.reduce((sum, each, k) => sum + each * (powers[2 * k] - powers[2 * k + 1]), 0);
}

/**
 * Terms resonate that pass a master's frequency, or come near it.
 *
 * @param cases The masters' frequencies and then the drive's, at each of several places in a range.
 * @param near A share of the master's frequency.
 */
export function resonanceAmong(
  cases: readonly (readonly number[])[],
  near = NEAR,
): Expansion["isResonant"] {
  return (powers, master) => {
    const gaps = cases.map((each) => frequencyOf(powers, each) / each[master] - 1);
    return Math.min(...gaps) <= near && Math.max(...gaps) >= -near;
  };
}

/**
 * The ratio at which each master is most likely to resonate.
 *
 * @param cases As `resonanceAmong` takes them.
 * @param acts Whether anything drives a master at a ratio.
 */
export function usualRatios(
  cases: readonly (readonly number[])[],
  acts: (master: number, ratio: number) => boolean = () => true,
): number[] {
  return cases[0].slice(0, -1).map((_, k) => {
    const own = cases.map((each) => Math.abs(each[k] / each.at(-1)!));
    const gaps = RATIOS.map((ratio, i) =>
      i > 0 && !acts(k, ratio)
        ? Infinity
        : Math.max(0, Math.log(Math.min(...own) / ratio), Math.log(ratio / Math.max(...own))) *
          (i === 0 ? 1 : WEAKER)
    );
    return RATIOS[gaps.indexOf(Math.min(...gaps))];
  });
}

/** Terms resonate that turn with a master when all keep to these ratios. @param sense Of the drive. */
export function resonanceAt(ratios: readonly number[], sense: number): Expansion["isResonant"] {
  return resonanceAmong([[...ratios, sense]], 1e-9);
}

/**
 * Whether damping alone keeps a forced term from resonating with a master. Such a term is better
 * left in the map: a well damped mode's part of a response can be far larger than the whole.
 *
 * @param cases The masters' roots, at each of several places in a range.
 */
export function dampedAmong(cases: readonly (readonly Scalar[])[]): Expansion["isResonant"] {
  return (powers, master) => {
    const gaps = cases.map((roots) =>
      roots.reduce(
        (sum, { re }, k) => sum + re * (powers[2 * k] + powers[2 * k + 1]),
        -roots[master].re,
      ) /
      roots[master].im
    );
    return forcingDegree(powers) > 0 && (Math.min(...gaps) > NEAR || Math.max(...gaps) < -NEAR);
  };
}
