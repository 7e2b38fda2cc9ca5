// The forces on some modes that are beyond the linear terms about an equilibrium.
import {
  DAMPING,
  type ForceLaw,
  RESPONSE_SIZE,
  STIFFNESS,
  VX,
  X,
} from "../../elements/force_law.ts";
import { gapTo } from "../../elements/walls.ts";
import type { Series } from "../../numerics/series.ts";
import { addScaled, dot } from "../../numerics/vectors.ts";

/** A nonlinear element in equilibrium. */
export interface Port {
  readonly name: string;
  readonly law: ForceLaw;
  /** Its x and y for a unit of each mode. */
  readonly patterns: readonly Float64Array[];
  /** Its law's motion and response buffers there. */
  readonly rest: Float64Array;
  readonly response: Float64Array;
}

/** The force's x and y beyond the linear terms, for a motion from rest; or why it has no series. */
export function portSeries(
  { law, rest, response }: Port,
  [x, y]: readonly Series[],
  [vx, vy]: readonly Series[],
): Series[] | string {
  const force = law.series?.({ x: x.plus(rest[X]), y: y.plus(rest[X + 1]), vx, vy, rest }) ??
    "its force is not smooth, or has no power series";
  if (typeof force === "string") return force;
  return force.map((whole, axis) => {
    const [k, c] = [STIFFNESS, DAMPING].map((at) => response.subarray(at + 2 * axis));
    const part = whole.plus(x, k[0]).add(y, k[1]).add(vx, c[0]).add(vy, c[1]);
    part.re.fill(0, 0, part.monomials.countUpTo(1));
    return part;
  });
}

export function combination(weights: ArrayLike<number>, parts: readonly Series[]): Series {
  return parts.reduce((sum, part, k) => sum.add(part, weights[k]), parts[0].constant(0));
}

/** Each port's force, for series of the modes' displacements and velocities. Its law must have one. */
export function seriesAtPorts(
  ports: readonly Port[],
  position: readonly Series[],
  velocity: readonly Series[],
): Series[][] {
  return ports.map((port) => {
    const [u, v] = [position, velocity].map((all) => port.patterns.map((p) => combination(p, all)));
    return portSeries(port, u, v) as Series[];
  });
}

/** The same, as the force on each mode. */
export function modalSeries(
  ports: readonly Port[],
  position: readonly Series[],
  velocity: readonly Series[],
): Series[] {
  const forces = seriesAtPorts(ports, position, velocity).flat();
  const patterns = ports.flatMap((port) => port.patterns);
  return position.map((each, k) =>
    forces.reduce((sum, force, p) => sum.add(force, patterns[p][k]), each.constant(0))
  );
}

/**
 * The force on each mode, from the laws themselves. It is NaN beyond a wall.
 *
 * @param slopes Gets the force's slope by each mode's displacement added, row by row.
 */
export function modalForces(
  ports: readonly Port[],
  position: Float64Array,
  velocity?: Float64Array,
  slopes?: Float64Array,
): Float64Array {
  const n = position.length, forces = new Float64Array(n), now = new Float64Array(RESPONSE_SIZE);
  for (const { law, patterns, rest, response } of ports) {
    const motion = rest.slice(), u = patterns.map((pattern) => dot(pattern, position));
    addScaled(motion, 1, u);
    if (velocity) motion.set(patterns.map((pattern) => dot(pattern, velocity)), VX);
    if (!law.walls.every((wall) => gapTo(wall, motion[X], motion[X + 1]) > 0)) {
      return forces.fill(NaN);
    }
    law.evaluate(motion, now);
    patterns.forEach((pattern, axis) => {
      let force = now[axis] - response[axis];
      for (let by = 0; by < 2; by++) {
        const k = STIFFNESS + 2 * axis + by, softening = response[k] - now[k];
        force += response[k] * u[by] + response[DAMPING + 2 * axis + by] * motion[VX + by];
        for (let i = 0; slopes && softening !== 0 && i < n; i++) {
          addScaled(slopes.subarray(i * n), softening * pattern[i], patterns[by]);
        }
      }
      addScaled(forces, force, pattern);
    });
  }
  return forces;
}
