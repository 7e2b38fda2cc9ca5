// All the damped modes of a machine, at any speeds, in one set of coordinates.
import { InputError } from "../../errors.ts";
import { sourceOf } from "../../model/machine.ts";
import { nodeCount } from "../../model/places.ts";
import type { Machine } from "../../model/schema.ts";
import { brief } from "../../model/wording.ts";
import { dot } from "../../numerics/vectors.ts";
import { operatingPoint, underInputs } from "../../steady/operating_point.ts";
import { compileModel } from "../../structure/compile.ts";
import { structureModes } from "../../structure/structure_modes.ts";
import { ownRootTest } from "./element_states.ts";
import { isIsotropic, turningRoots } from "./harmonics.ts";
import { Lengthwise, type LengthwiseKind } from "./lengthwise.ts";
import { Coordinates, linearise, tangentsOf } from "./linearise.ts";
import { type Root, rootsOf } from "./roots.ts";

/** A dense eigenproblem of twice this size takes half a minute. */
const MOST_COORDINATES = 800;
/** And one of twice this size, under a second. */
const SUGGESTED = 150;
/** A root with a greater log decrement than this dies within a fraction of a cycle. */
export const OVERDAMPED = 30;
/** A log decrement under this is round-off. */
const NEUTRAL = 1e-7;
/** A root is good up to this share of the cutoff. */
export const TRUSTED = 1 / 2;
/** The cutoff, over the highest frequency wanted: if it can be afforded, and at the least. */
const GENEROUS = 16, FRUGAL = 3;

export interface Mode extends Root {
  readonly kind: "lateral" | LengthwiseKind;
  /** For a rotor that is not round on bearings that are not: as `TurningRoot` has it. */
  readonly spill?: number;
}

export function logDecrement({ re, im }: Root): number {
  const decrement = -2 * Math.PI * re / im;
  return Math.abs(decrement) < NEUTRAL ? 0 : decrement;
}

export function vibrates(mode: Root): boolean {
  return mode.im > 0 && Math.abs(logDecrement(mode)) < OVERDAMPED;
}

export function grows(mode: Root): boolean {
  return mode.re > 0 && logDecrement(mode) !== 0;
}

/** How many lateral coordinates the whole machine has. */
export function fullSize(machine: Machine): number {
  return machine.rotors.reduce((sum, rotor) => sum + 4 * nodeCount(rotor), 0) +
    machine.structures.reduce((sum, _, i) => sum + structureModes(machine, i).omega.length, 0);
}

export function coordinatesOf(machine: Machine, cutoffHz: number): Coordinates {
  return new Coordinates(compileModel(machine, cutoffHz), cutoffHz);
}

export function requireAffordable({ model, omega }: Coordinates, times = 1): void {
  if (times * omega.length <= MOST_COORDINATES) return;
  const fitting = omega.toSorted((a, b) => a - b)[Math.floor(SUGGESTED / times)] / (2 * Math.PI);
  throw new InputError(
    `${sourceOf(model.machine)}: this analysis needs ${
      Math.round(times * omega.length)
    } coordinates, and ` +
      `the limit is ${MOST_COORDINATES}. Ask for less, or give a cutoff such as --cutoff ${
        brief(fitting, 2)
      }. ` +
      "The commands run, check and continue have no such limit.",
  );
}

export function noEquilibrium(machine: Machine, inputs: readonly number[], why: string): string {
  const speed = machine.rotors.length > 0 ? ` at ${brief(inputs[0], 6)} rpm` : "";
  return `there is no equilibrium${speed} to linearise about: ${why}`;
}

/** Whether most of a root's motion is in modes of structures that only give flexibility. */
function isResidual(coordinates: Coordinates, { shape }: Root): boolean {
  const { structures, omega } = coordinates.model;
  if (structures.every(({ residual }) => residual === Infinity)) return false;
  const [re, im] = [shape.re, shape.im].map((part) => coordinates.expand(part));
  let share = 0;
  for (const { modes: { first, count }, residual } of structures) {
    for (let i = first; i < first + count; i++) {
      if (omega[i] >= residual) share += re[i] ** 2 + im[i] ** 2;
    }
  }
  return share > (dot(re, re) + dot(im, im)) / 2;
}

export class Spectrum {
  readonly coordinates: Coordinates;
  /** Infinity if nothing has been dropped. */
  readonly cutoffHz: number;
  readonly lengthwise: readonly Lengthwise[];

  constructor(coordinates: Coordinates, lengthwise: readonly Lengthwise[]) {
    const { model, omega } = coordinates;
    this.coordinates = coordinates;
    this.cutoffHz = omega.length < fullSize(model.machine) ? model.cutoffHz : Infinity;
    this.lengthwise = lengthwise;
  }

  /**
   * The roots by rising damped frequency, or why there are none.
   *
   * @param limit Those beyond it are left out unless they grow, 1/s. By default, those too near the cutoff.
   */
  at(inputs: readonly number[], limit = TRUSTED * 2 * Math.PI * this.cutoffHz): Mode[] | string {
    const { coordinates } = this, { model } = coordinates;
    const point = operatingPoint(...underInputs(model, inputs));
    const tangents = tangentsOf(model, point);
    if (typeof tangents === "string") return noEquilibrium(model.machine, inputs, tangents);
    requireAffordable(coordinates);
    const linearised = linearise(coordinates, point.spin, tangents), { system } = linearised;
    let lateral: Omit<Mode, "kind">[];
    if (linearised.turning === undefined) lateral = rootsOf(system, limit);
    else {
      const isExact = isIsotropic(system, model.rotors.map(({ xPlane }) => xPlane));
      requireAffordable(coordinates, isExact ? 3 : 5);
      lateral = turningRoots(linearised, isExact ? 1 : 2)
        .map((root) => isExact ? { ...root, spill: 0 } : root);
    }
    const isOwn = ownRootTest(tangents.impedances?.flatMap((each) => each ?? []) ?? []);
    const cut = (part: Float64Array): Float64Array => part.subarray(0, coordinates.omega.length);
    return [
      ...lateral.filter((root) => grows(root) || !(isOwn(root) || isResidual(coordinates, root)))
        .map((root): Mode => (
          { ...root, shape: { re: cut(root.shape.re), im: cut(root.shape.im) }, kind: "lateral" }
        )),
      ...this.lengthwise.flatMap((each) =>
        each.rootsAt(point.spin).map((root) => ({ ...root, kind: each.kind }))
      ),
    ].filter((mode) =>
      grows(mode) || (mode.kind === "lateral" ? Math.hypot(mode.re, mode.im) : mode.im) <= limit
    )
      .sort((a, b) => a.im - b.im);
  }
}

export interface Wanted {
  /** How many modes that vibrate, at each of these sets of inputs. */
  readonly count: number;
  readonly cases: readonly (readonly number[])[];
  /** Up to this many coordinates cost little enough. */
  readonly cheap: number;
  /** All modes up to this are wanted too. */
  readonly leastHz?: number;
  /** In place of a cutoff that suits the modes wanted. */
  readonly cutoffHz?: number;
}

/** If covering a frequency takes more than `most` coordinates, a cutoff that does not. */
export function affordableCutoff(machine: Machine, hz: number, most: number): number | undefined {
  if (fullSize(machine) <= most) return;
  const { omega } = coordinatesOf(machine, FRUGAL * hz);
  if (omega.length <= most) return;
  const residual = omega.filter((w) => w > 2 * Math.PI * FRUGAL * hz).length;
  return omega.toSorted((a, b) => a - b)[Math.max(most - residual, most >> 1)] / (2 * Math.PI);
}

export function spectrumFor(machine: Machine, wanted: Wanted): Spectrum {
  const { count, cases, leastHz = 0 } = wanted;
  const isRound = machine.rotors.every(({ shaft, disks, cracks = [] }) =>
    !shaft.some((run) => Array.isArray(run.section?.secondMoment)) &&
    !disks.some((disk) => Array.isArray(disk.diametralInertia)) && cracks.every((c) => c.breathing)
  );
  const cheap = wanted.cheap / (isRound ? 1 : 3);
  const lengthwise = (["torsional", "axial"] as const)
    .map((kind) => new Lengthwise(machine, kind, Math.max(60, 2 * count)));
  const given = wanted.cutoffHz ?? (fullSize(machine) <= cheap ? Infinity : undefined);
  if (given !== undefined) return new Spectrum(coordinatesOf(machine, given), lengthwise);

  // Too few coordinates only raise the frequencies, so the cutoff rises until it is well above them.
  for (let cutoffHz = Math.max(10, FRUGAL * leastHz);;) {
    const spectrum = new Spectrum(coordinatesOf(machine, cutoffHz), lengthwise);
    const tops = cases.map((inputs) => spectrum.at(inputs, Infinity)).flatMap((all) => {
      if (typeof all === "string") return [];
      const modes = all.filter(vibrates).slice(0, count);
      return modes.length < count ? Infinity : modes.map(({ re, im }) => Math.hypot(re, im));
    });
    const topHz = Math.max(leastHz, ...tops.map((top) => top / (2 * Math.PI)));
    if (spectrum.cutoffHz === Infinity || tops.length === 0) return spectrum;
    if (cutoffHz < FRUGAL * topHz) {
      cutoffHz = Math.min(4 * cutoffHz, 1.1 * FRUGAL * topHz);
      continue;
    }
    for (let factor = GENEROUS; factor * topHz > cutoffHz; factor /= 1.5) {
      const coordinates = coordinatesOf(machine, factor * topHz);
      if (coordinates.omega.length <= cheap) return new Spectrum(coordinates, lengthwise);
    }
    return spectrum;
  }
}
