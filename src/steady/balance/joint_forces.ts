// The time-domain half of the alternating frequency-time method: force laws along a motion.
import {
  ANCHOR,
  ANGLE_AT,
  COMPLIANCE,
  DAMPING,
  DRIVE_SCALE,
  MEMORY,
  MOTION_SIZE,
  PHASED,
  RESPONSE_SIZE,
  SPACING,
  STIFFNESS,
  VX,
  X,
} from "../../elements/force_law.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { zeros } from "../../numerics/zeros.ts";
import { differentiate, Lattice } from "../../signal/lattice.ts";
import {
  complianceOf,
  type Joint,
  type ModalModel,
  setSpins,
} from "../../structure/modal_model.ts";
import { anglesOf, type Motion } from "./motion.ts";
import { addTangentBlock, type JointForce } from "./tangent_block.ts";

/** At an instant, a rigid contact gives as its joint would at this many times the top frequency. */
const RIGID_AT_REST = 1e3;

/** Where an element with hysteresis has been (m) and what it remembered there (N): x, y, x, y. */
export type Anchor = readonly number[];

/** A motion with which to drive force laws. */
export interface Cycle {
  readonly lattice: Lattice;
  /** The series of x and of y. */
  readonly orbit: readonly Float64Array[];
  /** Each harmonic's, rad/s. */
  readonly frequencies: Float64Array;
  /** Each rotor's speed, rad/s. */
  readonly spin: Float64Array;
  /** Tells laws that follow a drive where it stands. With none, no drive acts. */
  readonly motion?: Motion;
  /** Each drive's. */
  readonly scale?: readonly number[];
  /** The time between samples, s, if jumps in a force are to be spread over them. */
  readonly spacing?: number;
  /** By element. One that has none started unloaded at the origin. */
  readonly anchors?: readonly (Anchor | undefined)[];
}

export const AT_REST: Lattice = new Lattice([]);

/**
 * The summed responses of some of a joint's elements: a row of samples for each response slot. Along
 * a motion they leave out what an element's states give.
 */
export function sampleResponses(
  model: ModalModel,
  joint: Joint,
  elements: readonly number[],
  cycle: Cycle,
): Float64Array[] {
  const { lattice, orbit, frequencies, spin, anchors, spacing = 0 } = cycle;
  const position = orbit.map((series) => lattice.synthesise(series));
  const velocity = orbit.map((series) => lattice.synthesise(differentiate(series, frequencies)));
  const rows = Array.from({ length: RESPONSE_SIZE }, () => zeros(lattice.count));
  const motion = zeros(MOTION_SIZE), response = zeros(RESPONSE_SIZE);
  setSpins(motion, joint, spin);
  motion[SPACING] = spacing;
  motion[DRIVE_SCALE] = cycle.motion ? cycle.scale?.[joint.drive] ?? 0 : 0;
  for (const element of elements) {
    const { law } = model.elements[element], anchor = anchors?.[element] ?? [0, 0, 0, 0];
    motion.set(anchor.slice(0, 2), ANCHOR);
    motion.set(anchor.slice(2), MEMORY);
    if (law.rigid) {
      motion[COMPLIANCE] = complianceOf(model, joint, RIGID_AT_REST * (maxAbs(model.omega) || 1));
    }
    const angles = law.turns ? anglesOf(cycle, joint.drive) : undefined;
    motion[PHASED] = angles ? 1 : 0;
    for (let n = 0; n < lattice.count; n++) {
      if (angles) motion[ANGLE_AT] = angles[n];
      for (let axis = 0; axis < 2; axis++) {
        motion[X + axis] = position[axis][n];
        motion[VX + axis] = velocity[axis][n];
      }
      if (law.states && lattice.terms > 1) law.states.touch(motion, response);
      else law.evaluate(motion, response);
      for (let slot = 0; slot < RESPONSE_SIZE; slot++) rows[slot][n] += response[slot];
    }
  }
  return rows;
}

/** The force whose samples `sampleResponses` gave. */
export function sampledForce(rows: readonly Float64Array[], cycle: Cycle): JointForce {
  const { lattice, frequencies } = cycle;
  return {
    series: [lattice.analyse(rows[0]), lattice.analyse(rows[1])],
    addTangents: (blocks) =>
      blocks.forEach((block, entry) => {
        if (block === undefined) return;
        const [k, c] = [STIFFNESS, DAMPING].map((at) => lattice.spectrum(rows[at + entry]));
        addTangentBlock(block, lattice, frequencies, k, c);
      }),
  };
}

/** The response of a joint's elements, or some of them, to standing still at x, y (m). */
export function staticResponse(
  model: ModalModel,
  joint: Joint,
  elements: readonly number[],
  position: ArrayLike<number>,
  spin: Float64Array,
): Float64Array {
  const orbit = [Float64Array.of(position[0]), Float64Array.of(position[1])];
  const cycle = { lattice: AT_REST, orbit, frequencies: new Float64Array(), spin };
  return Float64Array.from(sampleResponses(model, joint, elements, cycle), (row) => row[0]);
}
