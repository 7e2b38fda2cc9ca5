// A nonlinear normal mode of an undamped, unforced machine: the periodic orbits that grow out of a
// linear mode, by harmonic balance with the frequency unknown, followed round any fold.
import { InputError } from "../../errors.ts";
import { sourceOf } from "../../model/machine.ts";
import { brief, percent, quote } from "../../model/wording.ts";
import type { Complex } from "../../numerics/complex_solver.ts";
import { type Extremes, extremesAmong, halfSpan } from "../../numerics/extremes.ts";
import { findRoot } from "../../numerics/root.ts";
import { dot } from "../../numerics/vectors.ts";
import { largestWave, multiples } from "../../signal/lattice.ts";
import { hasTurningLaws, type ModalModel } from "../../structure/modal_model.ts";
import { MeanEquations } from "../balance/mean_equations.ts";
import { findEquilibrium } from "../equilibrium.ts";
import { FEWEST_HARMONICS, latticeFor } from "../find_orbit.ts";
import type { OperatingPoint } from "../operating_point.ts";
import { fineLattice, type Orbit } from "../orbit.ts";
import { channelSampler, displacementOf } from "../orbit_channels.ts";
import { FreeFamily } from "./free_family.ts";
import type { Traced } from "./refine.ts";
import { type Foothold, sizeForStep, Tracer } from "./tracer.ts";

/** A damping ratio above this, of the mode or of the trial damper, is not round-off or sampling. */
const CONSERVED = 1e-4;
/** A channel with under this share of the mode's largest modal amplitude, for its pattern, is still. */
const STILL = 1e-7;
/** The branch ends below this share of the linear frequency, or of the largest amplitude so far. */
const SLOWEST = 0.25, SHRUNK = 0.05;
/** It also ends where some joint moves this many times further than it would in the linear mode. */
const OUTGROWN = 30;
const MOST_STEPS = 400;
/** On the place of an orbit between two others, as a share of the step. */
const PLACE_TOLERANCE = 1e-7;

/** A root s of the linearised machine, 1/s, with its shape in the model's own modes. */
export interface LinearRoot {
  readonly re: number;
  readonly im: number;
  readonly shape: Complex;
}

export interface FreeOptions {
  /** A displacement's name. */
  readonly channel: string;
  /** The channel's greatest half peak-to-peak, m. */
  readonly amplitude: number;
  /** The fewest orbits up to that. There are more where the branch bends. */
  readonly points: number;
  /** By default they are added until each orbit stops changing. */
  readonly harmonics?: number;
  /**
   * A round machine at rest has both circular orbits and straight ones, and their frequencies differ.
   * If this is set, only the part of the shape that is in phase with the channel is taken.
   */
  readonly isStraight?: boolean;
}

/** Its extremes are the chosen channel's, m. */
export interface FreeOrbit extends Extremes {
  readonly hz: number;
  readonly orbit: Orbit;
}

export interface FreeOrbits {
  /** In their order along the branch, from a small one. */
  readonly orbits: readonly FreeOrbit[];
  /** A sentence, if the branch ends short of the amplitude. */
  readonly stopped?: string;
  /** Solves for every orbit between the first and the last at which a measure passes through 0. */
  where(measure: (orbit: FreeOrbit) => number): FreeOrbit[];
}

/** Of any displacement or force. */
export function extremesOf(orbit: Orbit, channel: string): Extremes {
  return extremesAmong(channelSampler(orbit, fineLattice(orbit))(channel));
}

/** The branch's tracer, and its start in equilibrium, along the linear mode at the whole amplitude. */
function departure(
  given: ModalModel,
  point: OperatingPoint,
  root: LinearRoot,
  { channel, amplitude, points, harmonics, isStraight }: FreeOptions,
): [Tracer, Foothold] {
  const refusal = (why: string) => new InputError(`${sourceOf(given.machine)}: ${why}`);
  const turning = given.rotors.findIndex((_, r) => point.spin[r] !== 0 && hasTurningLaws(given, r));
  if (turning >= 0) {
    throw refusal(
      `rotor ${quote(given.machine.rotors[turning].name)} is not round, and drives the machine ` +
        "as it turns, so there are no free orbits. Stop it, with --rpm 0.",
    );
  }
  const ratio = -root.re / Math.hypot(root.re, root.im);
  if (Math.abs(ratio) > CONSERVED) {
    throw refusal(
      `the mode's damping ratio is ${brief(ratio, 2)}, and only an undamped machine has free ` +
        "orbits. Take the damping and cross-coupling out, or use --method manifold.",
    );
  }
  const { station, axis } = displacementOf(given, channel), { re, im } = root.shape;
  const inMode = (pattern: Float64Array): number[] => [dot(pattern, re), dot(pattern, im)];
  const [a, b] = inMode(station[axis]), own = a * a + b * b, norm = dot(re, re) + dot(im, im);
  if (!(own > STILL ** 2 * norm * dot(station[axis], station[axis]))) {
    throw refusal(`${quote(channel)} does not move in this mode. Choose a channel that does.`);
  }
  const rest = findEquilibrium(given, point);
  if (typeof rest === "string") throw refusal(`there is no equilibrium to swing about: ${rest}`);

  const critical = 2 * root.im * norm / Math.hypot(...station.flatMap(inMode)) ** 2;
  const family = new FreeFamily(given, point, station, critical), { model } = family;
  const patterns = model.joints.flatMap((joint) => joint.station);
  const lattice = latticeFor(model, multiples(1));
  // The channel starts at its peak.
  const waves = patterns.map(inMode).map(([c, d]) =>
    Float64Array.of(0, c * a + d * b, isStraight ? 0 : c * b - d * a).map((v) =>
      v * amplitude / own
    )
  );
  const guess = {
    lattice,
    series: patterns.map((pattern) => Float64Array.of(dot(pattern, rest.q), 0, 0)),
    fundamentals: [root.im],
    rigid: new MeanEquations(model, point.steadyLoad).rigidModes.map((mode) => rest.q[mode]),
  };
  const shape = { periods: 0, hz: root.im / (2 * Math.PI) };
  const size = sizeForStep(largestWave({ series: waves }) / points);
  const tangent = { guess: { lattice, series: waves, fundamentals: [0] }, value: 0 };
  return [
    new Tracer(family, shape, { points: 1, harmonics }, FEWEST_HARMONICS, size),
    { guess, value: 0, tangent },
  ];
}

/**
 * Unbalance, bows and loads are left out; weight and steady forces stay.
 *
 * @throws {InputError} if the mode is damped or grows, or the channel is not one that it moves.
 */
export function freeOrbits(
  model: ModalModel,
  point: OperatingPoint,
  root: LinearRoot,
  options: FreeOptions,
): FreeOrbits {
  const { channel, amplitude, points } = options;
  const [tracer, start] = departure(model, point, root, options), traced: Traced[] = [];
  const read = ({ orbit }: Traced): FreeOrbit => (
    { hz: orbit.motion.fundamentals[0] / (2 * Math.PI), ...extremesOf(orbit, channel), orbit }
  );
  const crossing = (a: Traced, b: Traced, measure: (orbit: FreeOrbit) => number) => {
    const [before, after] = [a, b].map((each) => measure(read(each)));
    if (after === 0) return b;
    if (before * after >= 0) return;
    let found: Traced | undefined;
    const at = (share: number): number => {
      found = tracer.between(a, b, share);
      return found ? measure(read(found)) : 0;
    };
    findRoot(at, [0, 1], [before, after], PLACE_TOLERANCE);
    return found;
  };
  const whyNot = (next: Traced, largest: number): string | undefined => {
    if (Math.abs(next.value) > CONSERVED) {
      return "the machine gains or loses energy there, as with a damping ratio of " +
        brief(-next.value, 2);
    }
    if (read(next).hz < SLOWEST * tracer.shape.hz) {
      return `its frequency falls under ${percent(SLOWEST)} of the linear one`;
    }
    if (
      halfSpan(read(next)) < SHRUNK * largest ||
      largestWave(next.guess) > OUTGROWN * largestWave(start.tangent.guess)
    ) return "the motion has passed to other modes, which the channel hardly sees";
    if (traced.length >= MOST_STEPS + 2 * points) return `it has taken ${traced.length} steps`;
  };

  let why: string | undefined, reached = 0, largest = 0;
  while (largest < amplitude) {
    const last = traced.at(-1), next = tracer.next(last ?? start);
    why = "why" in next ? next.cause ?? next.why : whyNot(next, largest);
    if ("why" in next || why !== undefined) break;
    const size = halfSpan(read(next));
    const end = last && crossing(last, next, (orbit) => halfSpan(orbit) - amplitude) || next;
    // A step may be a little over its nominal length.
    const parts = Math.ceil(
      Math.abs(Math.min(size, amplitude) - reached) * points / amplitude - 0.1,
    );
    for (let part = 1; last && part < parts; part++) {
      const inner = tracer.between(last, end, part / parts);
      if (inner) traced.push(inner);
    }
    traced.push(end);
    [reached, largest] = [size, Math.max(largest, size)];
  }
  return {
    orbits: traced.map(read),
    stopped: why &&
      `The free orbits reach an amplitude of ${brief(largest)} m at ${quote(channel)}, short of ` +
        `${brief(amplitude)} m. The branch ends at ${brief(reached)} m: ${why}.`,
    where: (measure) =>
      traced.slice(1).flatMap((b, i) => crossing(traced[i], b, measure) ?? []).map(read),
  };
}
