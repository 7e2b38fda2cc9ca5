// The compiled machine that every solver works on. It knows no step size, and never changes
// but for its laws' own inputs, which `tuneLaws` sets.
//
//   q'' + 2 zeta omega q' + omega^2 q = weight + base + gyroscopic + unbalance + loads + shapes * forces
//
// A "pattern" is a vector over all modes. As a row it reads a displacement from q; as a column it
// is the modal load of a unit force.
import type { Matrix } from "../deps/matrix.ts";
import {
  ANGLE_AGAINST,
  ANGLE_AT,
  DRIVE_SCALE,
  type ForceLaw,
  PHASED,
  SPIN_AGAINST,
  SPIN_AT,
} from "../elements/force_law.ts";
import type { Wall } from "../elements/walls.ts";
import type { Machine } from "../model/schema.ts";

/** The x and y patterns of a place, or of one place relative to another. */
export type Station = readonly [Float64Array, Float64Array];

export interface Element {
  readonly name: string;
  readonly law: ForceLaw;
  /** Index into `joints`. */
  readonly joint: number;
}

/** A pair of places with elements between them. They share two unknowns, however many they are. */
export interface Joint {
  readonly station: Station;
  /** Indices into the model's `elements`. */
  readonly elements: readonly number[];
  readonly linear: boolean;
  /** Its elements' walls. */
  readonly walls: readonly (Wall & { readonly element: number })[];
  /** The rotor on each side, or -1. */
  readonly rotorAt: number;
  readonly rotorAgainst: number;
  /** Among the rotors and then the loads: the one whose angle its laws follow, or -1. */
  readonly drive: number;
  /** Motion beyond this counts as divergence, m. */
  readonly farthest: number;
}

/** A range of modes that the same places see: one plane of a rotor, or a structure. */
export interface ModeGroup {
  readonly first: number;
  readonly count: number;
}

export interface Rotor {
  readonly xPlane: ModeGroup;
  readonly yPlane: ModeGroup;
  /** How many of each plane's modes, the last ones, are residual vectors. */
  readonly residualCount: number;
  /** P in modal coordinates: the gyroscopic load is -Omega P y' on the x plane, +Omega P x' on y. */
  readonly polar: Matrix;
  /**
   * Unbalance load per unit of speed squared when the rotor's angle is 0 and a quarter turn, kg m.
   * At any angle it is speed^2 (cos(angle) first + sin(angle) second).
   */
  readonly unbalance: Station;
  /** The same for a bow, whose load does not grow with speed. */
  readonly bow?: Station;
  /** Every node, from the first. */
  readonly nodes: readonly Station[];
  /** For each mode of a plane, every node's deflection and tilt. */
  readonly shapes: readonly Float64Array[];
}

export interface Structure {
  readonly modes: ModeGroup;
  readonly points: readonly Station[];
  /** The lowest frequency of a mode that only gives flexibility, as all above it do, rad/s. */
  readonly residual: number;
}

export interface ModalModel {
  readonly machine: Machine;
  /** Above this a rotor's modes may have given way to residual vectors. */
  readonly cutoffHz: number;
  readonly modeCount: number;
  readonly groups: readonly ModeGroup[];
  /** Undamped natural frequency of each mode, rad/s; 0 for a rigid-body mode. */
  readonly omega: Float64Array;
  readonly dampingRatio: Float64Array;
  /** The modal load of gravity. */
  readonly weight: Float64Array;
  /** The modal loads of a unit acceleration of the ground. All motion is relative to the ground. */
  readonly base: Station;
  readonly rotors: readonly Rotor[];
  readonly structures: readonly Structure[];
  /** The machine's own, and then those inside its bodies, which have no channels. */
  readonly elements: readonly Element[];
  /** The nonlinear ones come first. */
  readonly joints: readonly Joint[];
  readonly probes: readonly Station[];
  /** Each harmonic load at the angles 0 and a quarter turn. */
  readonly loads: readonly Station[];
}

/** The x and y patterns of every joint and then every probe. */
export function stationPatterns(model: ModalModel): Float64Array[] {
  return [...model.joints.map((joint) => joint.station), ...model.probes].flat();
}

/** The two patterns of each rotor's unbalance, and then of each harmonic load. */
export function drivePatterns(model: ModalModel): Station[] {
  return [...model.rotors.map((rotor) => rotor.unbalance), ...model.loads];
}

/** All of `drivePatterns`, then the base's two, the weight, and the two of each bow. */
export function loadPatterns(model: ModalModel): Float64Array[] {
  const bows = model.rotors.flatMap(({ bow }) => bow ?? []);
  return [...drivePatterns(model).flat(), ...model.base, model.weight, ...bows];
}

/** A smooth measure of how far a unit force moves a joint at about this frequency (rad/s), m/N. */
export function complianceOf(model: ModalModel, joint: Joint, frequency: number): number {
  return Math.max(
    ...joint.station.map((pattern) =>
      pattern.reduce(
        (sum, shape, i) => sum + shape ** 2 / (model.omega[i] ** 2 + frequency ** 2),
        0,
      )
    ),
  );
}

/** The lowest natural frequency above 0, rad/s; Infinity if there is none. */
export function slowestMode({ omega }: ModalModel): number {
  return Math.min(...omega.filter((each) => each > 0));
}

/** Whether some force may have a corner, as any but a film's or a linear one may. */
export function hasKinks({ elements }: ModalModel): boolean {
  return elements.some(({ law }) => isKinked(law));
}

/** Whether every force is in proportion to the motion, though it may vary with a rotor's angle. */
export function isProportional({ elements }: ModalModel): boolean {
  return elements.every(({ law }) => law.linear || law.proportional);
}

export function isKinked(law: ForceLaw): boolean {
  return !law.linear && !law.proportional && law.walls.length === 0;
}

/** Whether some law follows a drive's angle, as the parts of a rotor that are not round do. */
export function hasTurningLaws({ elements, joints }: ModalModel, drive: number): boolean {
  return elements.some(({ law, joint }) => law.turns && joints[joint].drive === drive);
}

export function nonlinearJointCount(model: ModalModel): number {
  return model.joints.filter((joint) => !joint.linear).length;
}

/** Tells a force law how fast each side of its joint turns, given each rotor's speed in rad/s. */
export function setSpins(motion: Float64Array, joint: Joint, spin: Float64Array): void {
  motion[SPIN_AT] = joint.rotorAt < 0 ? 0 : spin[joint.rotorAt];
  motion[SPIN_AGAINST] = joint.rotorAgainst < 0 ? 0 : spin[joint.rotorAgainst];
}

/** Tells it how far each side has turned, given each drive's angle in rad and its scale. */
export function setAngles(
  motion: Float64Array,
  joint: Joint,
  angles: Float64Array,
  scales?: Float64Array,
): void {
  motion[ANGLE_AT] = joint.drive < 0 ? 0 : angles[joint.drive];
  motion[DRIVE_SCALE] = joint.drive < 0 || scales === undefined ? 0 : scales[joint.drive];
  motion[ANGLE_AGAINST] = joint.rotorAgainst < 0 ? 0 : angles[joint.rotorAgainst];
  motion[PHASED] = 1;
}

/** Gives each element the values of its own inputs. @param firsts As `InputLayout.tunings`. */
export function tuneLaws(
  { elements }: ModalModel,
  firsts: readonly number[],
  inputs: Float64Array,
): void {
  for (let e = 0; e + 1 < firsts.length; e++) elements[e].law.tune?.(inputs, firsts[e]);
}
