// What the manifold solver reduces: motion y about an equilibrium, with
//
//   M y'' + C y' + K y = sum over ports p of patterns[p] f_p(position, velocity, drive).
//
// M and C may be singular, and no matrix need be symmetric. So with M = 0 this is the first-order
// system B y' = A y + F, whose rows of zeros in B are algebraic; and a mechanical system need not be
// doubled in size.
import type { LinearSystem } from "../../analysis/linear/system.ts";
import type { Series } from "../../numerics/series.ts";

/** A drive's scale times the cosine and the sine of its angle. */
export type Phase = readonly [cos: Series, sin: Series];

/**
 * The force at each port, given each one's patterns[p] . y and its rate, which are 0 in equilibrium.
 * Its constant, and its terms that are linear in those two, are ignored: they are in the matrices.
 */
export type PortForces = (
  position: readonly Series[],
  velocity: readonly Series[],
  drive: Phase | undefined,
) => readonly Series[];

export interface NonlinearSystem {
  readonly linear: LinearSystem;
  readonly patterns: readonly Float64Array[];
  readonly forces: PortForces;
}
