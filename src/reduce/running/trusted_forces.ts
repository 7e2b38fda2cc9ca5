// How hard a probe may be pushed. A reduced model takes such a force to first order, which holds for
// as long as the whole machine's equilibrium moves in proportion to it, and its roots stay put.
import { inputLayout, LARGEST_FORCE } from "../../model/inputs.ts";
import { UNLIMITED } from "../../model/reduced.ts";
import type { Machine } from "../../model/schema.ts";
import type { Scalar } from "../../numerics/complex_vectors.ts";
import { findEdge } from "../../numerics/root.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";
import { findEquilibrium } from "../../steady/equilibrium.ts";
import { operatingPoint } from "../../steady/operating_point.ts";
import { isProportional, type ModalModel } from "../../structure/modal_model.ts";
import { SLOWEST_GROWTH, TRUSTED_ERROR, TRUSTED_FREQUENCY_ERROR } from "../trust/amplitude.ts";

/** The shift is in proportion to a force of this share of the one that is tried. */
const SMALL = 1 / 16;
/** The search narrows the force to this factor, and gives up at this force, N. */
const CLOSE = 1.1, LEAST = 1e-20;

/** For each probe's fx and fy, in either sense, N. */
export function trustedForces(model: ModalModel, inputs: readonly number[]): number[] {
  const { forces } = inputLayout(model.machine);
  const stations = model.joints.filter(({ linear }) => !linear).flatMap(({ station }) => station);
  const placesUnder = (input: number, force: number): number[] | undefined => {
    const found = findEquilibrium(model, operatingPoint(model, inputs.with(input, force)));
    return typeof found === "string" ? undefined : stations.map((each) => dot(each, found.q));
  };
  return model.probes.flat().map((_, p) => {
    if (isProportional(model)) return UNLIMITED;
    const input = forces + p, rest = placesUnder(input, 0);
    if (rest === undefined) return LEAST;
    const holds = (size: number): boolean =>
      [size, -size].every((force) => {
        const far = placesUnder(input, force), near = far && placesUnder(input, SMALL * force);
        if (far === undefined || near === undefined) return false;
        const shift = far.map((place, i) => place - rest[i]);
        const departure = shift.map((each, i) => each - (near[i] - rest[i]) / SMALL);
        // A shift that is lost in the error of the equilibrium says nothing.
        return maxAbs(departure) <= TRUSTED_ERROR * maxAbs(shift) + 1e-7 * maxAbs(rest);
      });
    let low = 1, high = 1;
    if (holds(1)) { while (high < LARGEST_FORCE && holds(high *= 8)) low = high; }
    else while (low > LEAST && !holds(low /= 8)) high = low;
    return findEdge(holds, [low, high], (a, b) => b > CLOSE * a ? Math.sqrt(a * b) : undefined);
  });
}

/**
 * Returns a function from the masters' roots to each steady force that may act, N. A limit cycle goes
 * as the square root of the rate of growth, which may therefore be out by twice the usual error.
 *
 * @param cases Inputs at which to find how a force shifts the roots; the worst shift is taken for all.
 * @param sizes As `trustedForces` gives them.
 * @param rootsAt Gives the roots that are nearest to some, if there is an equilibrium.
 */
export function trustedSteadyForces(
  machine: Machine,
  cases: readonly { inputs: readonly number[]; roots: readonly Scalar[] }[],
  sizes: readonly number[],
  rootsAt: (inputs: readonly number[], near: readonly Scalar[]) => Scalar[] | undefined,
): (roots: readonly Scalar[]) => readonly number[] {
  if (sizes.every((size) => size === UNLIMITED)) return () => sizes;
  const { forces } = inputLayout(machine);
  const shifts = cases.map(({ inputs, roots }) => {
    const free = rootsAt(inputs, roots)!;
    return sizes.map((size, p) =>
      (rootsAt(inputs.with(forces + p, size), free) ?? free.map(() => ({ re: NaN, im: NaN })))
        .map(({ re, im }, k) => ({ re: re - free[k].re, im: im - free[k].im }))
    );
  });
  return (roots) =>
    sizes.map((size, p) => {
      const excess = maxAbs(shifts.flatMap((each) =>
        roots.flatMap(({ re, im }, k) => [
          each[p][k].re / (2 * TRUSTED_ERROR * Math.abs(re) + SLOWEST_GROWTH * im),
          each[p][k].im / (TRUSTED_FREQUENCY_ERROR * im),
        ])
      ));
      return size / Math.max(1, excess) || LEAST;
    });
}
