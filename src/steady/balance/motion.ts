// The frequencies of a steady motion, and where each rotor and load stands among them.
import { type Complex, complexZeros } from "../../numerics/complex_solver.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { type Lattice, type Order, orderKey, upright } from "../../signal/lattice.ts";
import {
  drivePatterns,
  hasTurningLaws,
  type ModalModel,
  type Station,
} from "../../structure/modal_model.ts";
import type { OperatingPoint } from "../operating_point.ts";

/** Speeds whose ratio is this close to a whole number are taken to be geared. */
const GEARED = 1e-9;
/** A drive at a higher multiple of another than this gets a fundamental of its own. */
const HIGHEST_GEARING = 8;

export interface Motion {
  /** None, one or two, rad/s. The phases are these times the time. */
  readonly fundamentals: readonly number[];
  /** How many of them, the last ones, no drive sets: they are unknowns. */
  readonly freeCount: number;
  /** Each drive's angle is its `angles` at time 0 (rad) plus order . phases, if it excites. */
  readonly driveOrders: readonly (Order | undefined)[];
  readonly angles: readonly number[];
}

/** A drive's loads, each as its size and its patterns at the angles 0 and a quarter turn. */
function loadsOf(model: ModalModel, point: OperatingPoint, drive: number): [number, Station][] {
  const rotor = model.rotors.at(drive), scale = point.scale[drive];
  const own: [number, Station] = [
    rotor ? scale * point.spin[drive] ** 2 : scale,
    drivePatterns(model)[drive],
  ];
  return rotor?.bow ? [own, [1, rotor.bow]] : [own];
}

/** The drives that turn and have a load, a shaft that is not round, or a voltage to turn. */
function excitingDrives(model: ModalModel, point: OperatingPoint): number[] {
  return [...point.spin.keys()].filter((drive) =>
    point.spin[drive] !== 0 &&
    (hasTurningLaws(model, drive) && (drive < model.rotors.length || point.scale[drive] !== 0) ||
      loadsOf(model, point, drive).some(([size, patterns]) =>
        size !== 0 && patterns.some((p) => p.some(Boolean))
      ))
  );
}

/** The motion that the drives alone would cause. It may have too many fundamentals to solve for. */
export function forcedMotion(model: ModalModel, point: OperatingPoint): Motion {
  const speedOf = (drive: number): number => Math.abs(point.spin[drive]);
  const drives = excitingDrives(model, point);
  const gearing = (drive: number, to: number): number => {
    const ratio = speedOf(drive) / to, whole = Math.round(ratio);
    return Math.abs(ratio - whole) <= GEARED && whole <= HIGHEST_GEARING ? whole : 0;
  };
  const slowest: number[] = [];
  for (const drive of drives.toSorted((a, b) => speedOf(a) - speedOf(b))) {
    if (!slowest.some((each) => gearing(drive, each))) slowest.push(speedOf(drive));
  }
  const fundamentals = [...new Set(drives.map((d) => slowest.find((each) => gearing(d, each))!))];
  const driveOrders = [...point.spin].map((spin, drive): Order | undefined => {
    if (!drives.includes(drive)) return;
    const which = fundamentals.findIndex((each) => gearing(drive, each));
    const times = Math.sign(spin) * gearing(drive, fundamentals[which]);
    return which === 0 ? [times, 0] : [0, times];
  });
  return { fundamentals, freeCount: 0, driveOrders, angles: driveOrders.map(() => 0) };
}

/** The same motion, seen over `periods` periods of its only fundamental. */
export function overPeriods(motion: Motion, periods: number): Motion {
  return {
    ...motion,
    fundamentals: [motion.fundamentals[0] / periods],
    driveOrders: motion.driveOrders.map((order) => order && [order[0] * periods, 0]),
  };
}

export function withFreeFrequency(motion: Motion, frequency: number): Motion {
  const fundamentals = [...motion.fundamentals, frequency];
  return { ...motion, fundamentals, freeCount: motion.freeCount + 1 };
}

/** The orders that carry a load. */
export function loadedOrders({ driveOrders }: Motion): Order[] {
  return driveOrders.flatMap((order) => order ? [upright(order)] : []);
}

/** The modal load at one harmonic, if there is any. */
export function harmonicLoad(
  model: ModalModel,
  point: OperatingPoint,
  { driveOrders, angles }: Motion,
  [k1, k2]: Order,
): Complex | undefined {
  let load: Complex | undefined;
  driveOrders.forEach((order, drive) => {
    const sense = [1, -1].find((each) => order?.[0] === each * k1 && order[1] === each * k2);
    if (sense === undefined) return;
    load ??= complexZeros(model.modeCount);
    for (const [size, [first, second]] of loadsOf(model, point, drive)) {
      const cos = size * Math.cos(angles[drive]), sin = size * Math.sin(angles[drive]);
      addScaled(load.re, cos, first);
      addScaled(load.re, sin, second);
      addScaled(load.im, sense * sin, first);
      addScaled(load.im, -sense * cos, second);
    }
  });
  return load;
}

/** The steady modal load, with that of any harmonic load or bow that has stopped at its angle. */
export function meanLoad(model: ModalModel, point: OperatingPoint, motion?: Motion): Float64Array {
  const load = point.steadyLoad.slice();
  motion?.angles.forEach((angle, drive) => {
    if (point.spin[drive] !== 0) return;
    for (const [size, [first, second]] of loadsOf(model, point, drive)) {
      addScaled(load, size * Math.cos(angle), first);
      addScaled(load, size * Math.sin(angle), second);
    }
  });
  return load;
}

/**
 * A drive's angle at each sample of a lattice, rad. Undefined if it turns and the motion does not
 * follow it. With no motion, a drive that stands still is at its angle 0.
 */
export function anglesOf(
  { spin, motion, lattice }: { spin: Float64Array; motion?: Motion; lattice: Lattice },
  drive: number,
): Float64Array | undefined {
  const samples = new Float64Array(lattice.count).fill(motion?.angles[drive] ?? 0);
  if (spin[drive] === 0) return samples;
  const order = motion?.driveOrders[drive], key = order && orderKey(upright(order));
  const harmonic = lattice.orders.findIndex((each) => orderKey(each) === key);
  if (harmonic < 0) return;
  const step = 2 * Math.PI * Math.sign(spin[drive]) * lattice.bins[harmonic] / lattice.count;
  return samples.map((angle, n) => angle + n * step);
}
