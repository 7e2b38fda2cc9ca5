// The amplitude up to which a reduced model can be trusted. The terms of the next orders stand for
// all that it leaves out, and the elements' own laws catch what no series can see, such as a wall.
import { FX, RESPONSE_SIZE, X } from "../elements/force_law.ts";
import { gapTo } from "../elements/walls.ts";
import type { Complex } from "../numerics/complex_solver.ts";
import { reading } from "../numerics/complex_vectors.ts";
import { findLimit } from "../numerics/root.ts";
import type { Series } from "../numerics/series.ts";
import { maxAbs, spread } from "../numerics/vectors.ts";
import { zeros } from "../numerics/zeros.ts";
import { setAngles } from "../structure/modal_model.ts";
import type { MachineSystem } from "./machine_system.ts";
import { directTerm } from "./manifold/orders.ts";
import { forcingDegree, type Manifold } from "./manifold/parameterise.ts";
import type { ElementSeries } from "./outputs.ts";
import { Terms } from "./terms.ts";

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
const FREE_SAMPLES = 24, SAMPLES = 96;

/** Along one direction, a series is a polynomial in the amplitude. These are its coefficients. */
type Ray = Float64Array;

/** A quantity's terms that are kept, those that are not, and those of the last two degrees that are. */
type Parts = readonly [kept: Ray, lost: Ray, last: Ray];

interface Sample {
  readonly angle: number;
  readonly places: readonly Parts[];
  /** The rate of change of the amplitude, and the real and imaginary part of each z'. */
  readonly growth: Parts;
  readonly rates: readonly Parts[];
  /** Each nonlinear element's x, y, vx, vy, fx and fy. */
  readonly elements: readonly (readonly Ray[])[];
}

function valueOf(ray: Ray, amplitude: number): number {
  let sum = 0;
  for (let d = ray.length - 1; d >= 0; d--) sum = sum * amplitude + ray[d];
  return sum;
}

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

/** States with an amplitude of 1, spread over the phases and the masters' shares. */
function directions(masterCount: number, isForced: boolean): number[][] {
  const count = masterCount > 1 || isForced ? SAMPLES : FREE_SAMPLES;
  const noise = Array.from({ length: 2 * masterCount + 1 }, (_, which) => spread(count, which));
  return Array.from({ length: count }, (_, n) => {
    const shares = Array.from(
      { length: masterCount },
      (_, k) => n % 2 ? Number(k === (n >> 1) % masterCount) : noise[masterCount + k][n] + 0.51,
    );
    const size = Math.hypot(...shares);
    return [...shares.map((share) => share / size), 1].flatMap((share, k) => {
      const phase = 2 * Math.PI * (k === 0 ? n / count : noise[k - 1][n]);
      return [share * Math.cos(phase), share * Math.sin(phase)];
    });
  });
}

function sampled(
  { monomials: { powers, degrees }, dynamics }: Manifold,
  isKept: readonly boolean[],
  places: readonly Series[],
  elements: readonly ElementSeries[],
): Sample[] {
  const terms = new Terms(powers), own = dynamics.filter((_, v) => v % 2 === 0);
  const inAmplitude = degrees.map((degree, k) => degree - forcingDegree(powers[k]));
  /** The real part of (re + i im) times the series, but for its constant. */
  const order = Math.max(...degrees.filter((_, k) => isKept[k]));
  const partsOf = (series: Complex, re = 1, im = 0): Parts => {
    const [kept, lost, last] = [0, 1, 2].map(() => zeros(degrees.at(-1)! + 1));
    for (let k = 1; k < powers.length; k++) {
      const a = series.re[k] * terms.re[k] - series.im[k] * terms.im[k];
      const b = series.re[k] * terms.im[k] + series.im[k] * terms.re[k];
      (isKept[k] ? kept : lost)[inAmplitude[k]] += re * a - im * b;
      if (isKept[k] && degrees[k] >= order - 1) last[inAmplitude[k]] += re * a - im * b;
    }
    return [kept, lost, last];
  };
  const total = (rays: readonly Ray[]): Ray => rays.reduce((a, b) => a.map((v, d) => v + b[d]));
  return directions(own.length, powers.some(forcingDegree)).map((state) => {
    terms.evaluate(state);
    const along = own.map((series, k) => partsOf(series, state[2 * k], -state[2 * k + 1]));
    const [kept, lost, last] = [0, 1, 2].map((part) => total(along.map((each) => each[part])));
    return {
      angle: Math.atan2(state.at(-1)!, state.at(-2)!),
      places: places.map((series) => partsOf(series)),
      growth: [kept, lost, last],
      rates: own.flatMap((series) => [partsOf(series), partsOf(series, 0, -1)]),
      elements: elements.map(({ motion, force }) =>
        [...motion, ...force].map((series) => {
          const ray = total(partsOf(series).slice(0, 2));
          return ray.with(0, ray[0] + series.value);
        })
      ),
    };
  });
}

/** Returns a function that gives how far the laws' own forces move each z' from the series', m/s. */
function lawMisfit(
  { coordinates, drive }: MachineSystem,
  { modes }: Manifold,
  elements: readonly ElementSeries[],
): (sample: Sample, amplitude: number) => number {
  const { model } = coordinates, response = new Float64Array(RESPONSE_SIZE);
  const angles = new Float64Array(model.rotors.length + model.loads.length);
  const scales = angles.map((_, d) => Number(d === drive?.index));
  const motions = elements.map(({ element }) => element.rest.slice());
  const gains = elements.map(({ element }) =>
    coordinates.joints[element.joint].map((pattern) =>
      modes.filter((_, v) => v % 2 === 0).map(({ left }) => reading(pattern, left))
        .flatMap(({ re, im }) => [re, im])
    )
  );
  const rates = new Float64Array(modes.length);
  return (sample, amplitude) => {
    rates.fill(0);
    for (const [e, { element: { law, joint } }] of elements.entries()) {
      const motion = motions[e], rays = sample.elements[e];
      for (let i = 0; i < 4; i++) motion[X + i] = valueOf(rays[i], amplitude);
      if (!law.walls.every((wall) => gapTo(wall, motion[X], motion[X + 1]) > wall.roughness)) {
        return Infinity;
      }
      if (drive) {
        setAngles(motion, model.joints[joint], angles.with(drive.index, sample.angle), scales);
      }
      law.evaluate(motion, response);
      gains[e].forEach((gain, axis) => {
        const misfit = response[FX + axis] - valueOf(rays[4 + axis], amplitude);
        gain.forEach((each, i) => rates[i] += each * misfit);
      });
    }
    return Math.hypot(...rates);
  };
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
 * @param isKept By term, whether the reduced model has it.
 */
export function trustedAmplitude(
  system: MachineSystem,
  manifold: Manifold,
  isKept: readonly boolean[],
  { places, elements }: { places: readonly Series[]; elements: readonly ElementSeries[] },
): number {
  const nonlinear = elements.filter(({ element }) => !element.isLinear);
  const samples = sampled(manifold, isKept, places, nonlinear);
  const misfitOf = lawMisfit(system, manifold, nonlinear);
  const frequency = Math.min(...manifold.modes.map(({ re, im }) => Math.hypot(re, im)));
  const most = (of: (sample: Sample) => number): number => maxAbs(samples.map(of));
  const forcing = most(({ growth: [kept] }) => kept[0]);
  const moves = samples.flatMap((each) => each.places),
    rates = samples.flatMap((each) => each.rates);
  const growths = samples.map((each) => each.growth);
  const holds = (amplitude: number): boolean => {
    const motion = maxAbs(moves.map(([kept]) => valueOf(kept, amplitude)));
    // A steady amplitude is off by the error in its growth over the slope of that.
    const growth = most(({ growth: [kept] }) =>
      maxAbs([kept[1] * amplitude, valueOf(kept.map((each, d) => each * (d - 1)), amplitude)])
    );
    const turning = frequency * amplitude;
    return errorIn(moves, amplitude) <= TRUSTED_ERROR * motion &&
      errorIn(growths, amplitude) <= TRUSTED_ERROR * growth + SLOWEST_GROWTH * turning &&
      errorIn(rates, amplitude) <= TRUSTED_FREQUENCY_ERROR * turning + TRUSTED_ERROR * forcing &&
      most((sample) => misfitOf(sample, amplitude)) <=
        TRUSTED_ERROR * (frequency * Math.max(amplitude, motion) + forcing);
  };
  // A small motion may fail where a larger one holds. That does no harm if it is by round-off, or
  // if the drive keeps the masters above it.
  const largest = maxAbs(places.map(({ value }) => value));
  const least = Math.max(
    ROUND_OFF * Math.max(largest, 1e-2),
    forcedAmplitude(system, manifold) / 2,
  );
  let first = SMALLEST;
  while (first <= least && !holds(first)) first *= STEP;
  return first > least ? 0 : findLimit(holds, [first, LARGEST_AMPLITUDE], STEP, BISECTIONS);
}
