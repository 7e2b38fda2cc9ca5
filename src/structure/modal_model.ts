// The compiled machine that every solver works on. It never changes, and knows no step size.
//
//   q'' + 2 zeta omega q' + omega^2 q = weight + gyroscopic + unbalance + sum of shape * force
//
// A "pattern" is a vector over all modes. As a row it reads a displacement from q; as a column it
// is the modal load of a unit force.
import type { Matrix } from "ml-matrix";
import { type ForceLaw, SPIN_AGAINST, SPIN_AT } from "../elements/force_law.ts";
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
  /** The smallest of its elements' clearances, m, and the element that has it. */
  readonly clearance: number;
  readonly tightest: number;
  /** The rotor on each side, or -1. */
  readonly rotorAt: number;
  readonly rotorAgainst: number;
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
  /** P in modal coordinates: the gyroscopic load is -Omega P y' on the x plane, +Omega P x' on y. */
  readonly polar: Matrix;
  /**
   * Unbalance load per unit of speed squared when the rotor's angle is 0 and a quarter turn, kg m.
   * At any angle it is speed^2 (cos(angle) first + sin(angle) second).
   */
  readonly unbalance: Station;
  /** Every node, from the first. */
  readonly nodes: readonly Station[];
}

export interface ModalModel {
  readonly machine: Machine;
  readonly modeCount: number;
  readonly groups: readonly ModeGroup[];
  /** Undamped natural frequency of each mode, rad/s; 0 for a rigid-body mode. */
  readonly omega: Float64Array;
  readonly dampingRatio: Float64Array;
  /** The modal load of gravity. */
  readonly weight: Float64Array;
  readonly rotors: readonly Rotor[];
  /** Every point of each structure. */
  readonly structures: readonly { modes: ModeGroup; points: readonly Station[] }[];
  readonly elements: readonly Element[];
  readonly joints: readonly Joint[];
  readonly probes: readonly Station[];
}

/** The x and y patterns of every joint and then every probe. */
export function stationPatterns(model: ModalModel): Float64Array[] {
  return [...model.joints.map((joint) => joint.station), ...model.probes].flat();
}

/** Tells a force law how fast each side of its joint turns, given each rotor's speed in rad/s. */
export function setSpins(motion: Float64Array, joint: Joint, spin: Float64Array): void {
  motion[SPIN_AT] = joint.rotorAt < 0 ? 0 : spin[joint.rotorAt];
  motion[SPIN_AGAINST] = joint.rotorAgainst < 0 ? 0 : spin[joint.rotorAgainst];
}
