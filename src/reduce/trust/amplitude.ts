// The amplitude up to which a reduced model can be trusted. The terms of the next orders stand for
// all that it leaves out, and the elements' own laws catch what no series can see, such as a wall.
import { findLimit } from "../../numerics/root.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import type { MachineSystem } from "../machine_system.ts";
import { directTerm } from "../manifold/orders.ts";
import type { Manifold } from "../manifold/parameterise.ts";
import type { Laws } from "./laws.ts";
import { type Parts, type Sample, valueOf } from "./rays.ts";

/** The errors allowed: in displacement and in the rate of growth; and in frequency. */
export const TRUSTED_ERROR = 0.01, TRUSTED_FREQUENCY_ERROR = 0.002;
/** An error in the rate of growth under this share of the frequency never counts. */
export const SLOWEST_GROWTH = 1e-6;
/** A linear machine is trusted up to here, m. */
export const LARGEST_AMPLITUDE = 1e3;
/** Where the search starts, m, and its steps. */
const SMALLEST = 1e-13, STEP = 1.3, BISECTIONS = 6;
/** A greater ratio of one pair of degrees to the one before is more likely chance. */
const SLOWEST_RATIO = 0.6;
/** A motion under this share of the deflection at rest, or of a centimetre, may be lost in it. */
const ROUND_OFF = 1e-8;

/**
 * The largest error in any of these. Where the lost terms have the sign of the last ones, so will
 * those after them, and their ratios rise as the series nears its limit.
 */
function errorIn(all: readonly Parts[], amplitude: number): number {
  let largest = 0, overlap = 0, square = 0;
  for (const parts of all) {
    const lost = valueOf(parts[1], amplitude), last = valueOf(parts[2], amplitude);
    largest = Math.max(largest, Math.abs(lost));
    overlap += lost * last;
    square += last * last;
  }
  return largest / (1 - Math.max(0, Math.min(SLOWEST_RATIO, overlap / square || 0))) ** 2;
}

/** What the rate of change of the amplitude is measured against, m/s: its linear part, or its bend. */
export function growthScale(samples: readonly Sample[], amplitude: number): number {
  // A steady amplitude is off by the error in its growth over the slope of that.
  return maxAbs(
    samples.map(({ growth: [kept] }) =>
      maxAbs([kept[1] * amplitude, valueOf(kept.map((each, d) => each * (d - 1)), amplitude)])
    ),
  );
}

/** The amplitude at which the drive holds the masters if the machine is linear, m. */
function forcedAmplitude(
  { drive }: MachineSystem,
  { monomials, modes, dynamics }: Manifold,
): number {
  if (drive === undefined) return 0;
  const term = directTerm(monomials.powers, drive.frequency), speed = Math.abs(drive.frequency);
  const sizes = modes.map(({ re, im }, v) =>
    Math.hypot(dynamics[v].re[term], dynamics[v].im[term]) / Math.hypot(re, im - speed) || 0
  );
  return Math.min(LARGEST_AMPLITUDE, Math.hypot(...sizes.filter((_, v) => v % 2 === 0)));
}

/**
 * In m, as the root sum of squares of the |z|. It is 0 if the drive alone is too strong.
 *
 * @param deflection The largest at rest, m.
 */
export function trustedAmplitude(
  system: MachineSystem,
  manifold: Manifold,
  { samples, laws, deflection }: { samples: readonly Sample[]; laws: Laws; deflection: number },
): number {
  const frequency = Math.min(...manifold.modes.map(({ re, im }) => Math.hypot(re, im)));
  const most = (of: (sample: Sample) => number): number => maxAbs(samples.map(of));
  const forcing = most(({ growth: [kept] }) => kept[0]);
  const moves = samples.flatMap((each) => each.places),
    rates = samples.flatMap((each) => each.rates);
  const growths = samples.map((each) => each.growth);
  const holds = (amplitude: number): boolean => {
    const motion = maxAbs(moves.map(([kept]) => valueOf(kept, amplitude)));
    const growth = growthScale(samples, amplitude);
    const turning = frequency * amplitude;
    return errorIn(moves, amplitude) <= TRUSTED_ERROR * motion &&
      errorIn(growths, amplitude) <= TRUSTED_ERROR * growth + SLOWEST_GROWTH * turning &&
      errorIn(rates, amplitude) <= TRUSTED_FREQUENCY_ERROR * turning + TRUSTED_ERROR * forcing &&
      most((sample) => Math.hypot(...laws.misfit(sample, amplitude))) <=
        TRUSTED_ERROR * (frequency * Math.max(amplitude, motion) + forcing);
  };
  // A small motion may fail where a larger one holds. That does no harm if it is by round-off, or
  // if the drive keeps the masters above it.
  const least = Math.max(
    ROUND_OFF * Math.max(deflection, 1e-2),
    forcedAmplitude(system, manifold) / 2,
  );
  let first = SMALLEST;
  while (first <= least && !holds(first)) first *= STEP;
  return first > least ? 0 : findLimit(holds, [first, LARGEST_AMPLITUDE], STEP, BISECTIONS);
}
