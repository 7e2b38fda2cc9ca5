// The one interface through which every solver sees a bearing, damper or seal.
import type { Series } from "../numerics/series.ts";
import type { Direction, Variable } from "./curve/curve_law.ts";
import type { Polyline } from "./curve/polyline.ts";
import type { Hysteresis } from "./hysteresis/move.ts";
import type { InteriorLaw } from "./interior/interior_law.ts";
import type { Wall } from "./walls.ts";

/** Slots of a motion buffer. Position (m) and velocity (m/s) are of `at` relative to `against`. */
export const X = 0, Y = 1, VX = 2, VY = 3;
/** The spin of the body on each side, rad/s; 0 for ground and structures. */
export const SPIN_AT = 4, SPIN_AGAINST = 5;
/**
 * The angle of the body on each side, rad; for a law that follows a load, ANGLE_AT is that load's.
 * PHASED is 1 if they are given. A steady solver may leave it 0, and a law that depends on them then
 * gives its mean over all angles.
 */
export const ANGLE_AT = 6, ANGLE_AGAINST = 7, PHASED = 8;
/**
 * STEP is 0 for the force at an instant. Otherwise the force is to be held for STEP seconds, over a
 * straight move at the given velocity, and the position lies LEAD (1/2, or more for numerical
 * damping) of the way along it. A contact then gives its secant force, with the tangents for a
 * fixed start.
 */
export const STEP = 9, LEAD = 10;
/** For a law with `hysteresis`: its memory (N) at an earlier position (m), each as x and y. */
export const MEMORY = 11, ANCHOR = 13;
/** For a `rigid` law: how far a unit force moves the joint in the solver's own time scale, m/N. */
export const COMPLIANCE = 15;
/** At an instant that is one of a row of samples: the time between them, s. Otherwise 0. */
export const SPACING = 16;
/** For a law that follows a load: that load's scale. It is 0 in equilibrium, where no drive acts. */
export const DRIVE_SCALE = 17;
export const MOTION_SIZE = 18;

/** Slots of a response buffer: the force on `at`, N. */
export const FX = 0, FY = 1;
/** The tangent stiffness K = -dF/du, N/m, as xx, xy, yx, yy. */
export const STIFFNESS = 2;
/** The tangent damping C = -dF/du', N s/m, as xx, xy, yx, yy. */
export const DAMPING = 6;
/**
 * If a contact is closed during the step: its stiffness, N/m, and the change of its depth over the
 * greater depth, from 0 to 1. Otherwise both are 0.
 */
export const CONTACT_STIFFNESS = 10, CONTACT_CHANGE = 11;
/** For a law with `hysteresis`: its memory at the end of the step, or at this instant. */
export const NEXT_MEMORY = 12;
export const RESPONSE_SIZE = 14;

/**
 * Slots of a running element: its four channels, the spin of `at` less that of `against` (rad/s), and
 * the torque by which it holds `at` back (N m).
 */
export const FORCE_X = 2, FORCE_Y = 3, SLIP = 4, DRAG = 5, RUNNING_SIZE = 6;

/** A flat wall, which allows position . normal <= clearance (m). */
export interface Plane {
  readonly normal: readonly number[];
  readonly clearance: number;
}

/** A resisting force made of straight lines, which harmonic balance can integrate exactly. */
export interface Measured {
  readonly direction: Direction;
  readonly versus: Variable;
  /** The force while the variable rises, and while it falls. */
  readonly loading: Polyline;
  readonly unloading: Polyline;
  /** The slope between the two, N/m; Infinity if they are one. */
  readonly reversal: number;
  /** The least and greatest value of the variable that was measured. */
  readonly range: readonly [number, number];
}

/** Motion about a state of rest, as power series. The values of the velocities are 0. */
export interface SeriesMotion {
  readonly x: Series;
  readonly y: Series;
  readonly vx: Series;
  readonly vy: Series;
  /** The motion buffer of that state, which has the spins. */
  readonly rest: Float64Array;
  /** If the law follows the drive that forces the motion: its scale times its cosine and its sine. */
  readonly phase?: readonly [cos: Series, sin: Series];
}

/** A force's x and y, N; or a clause that says why it has no series, such as "its drag has a corner at rest". */
export type SeriesForce = readonly [Series, Series] | string;

export interface ForceLaw {
  /** True when the force is exactly -K u - C u' with K and C constant at a given speed. */
  readonly linear: boolean;
  /** Solvers ask for the force only inside all of these. The origin is inside. */
  readonly walls: readonly Wall[];
  /**
   * The relative error to which a step must confirm the force. Leave it out for a law that stores
   * energy, where an error is energy gained or lost: the default is near round-off.
   */
  readonly tolerance?: number;
  /** If the force is read from a table: its measured error, as a share of the force. */
  readonly tableError?: number;
  /** The rule of its memory, if it has one. */
  readonly hysteresis?: Hysteresis;
  /** Itself, if it has states that follow equations of their own. */
  readonly states?: InteriorLaw;
  /** Set if the law has no give. A solver then meets it exactly, or supplies a COMPLIANCE. */
  readonly rigid?: "friction" | Plane;
  readonly measured?: Measured;
  /** Set for a law that is not `linear` only because it turns or has inertia. */
  readonly proportional?: boolean;
  /** Set if the law varies with the angle of its rotor or its load, which so drives the machine. */
  readonly turns?: boolean;
  /**
   * Writes a mass M, kg, as xx, xy, yx, yy. Solvers add -d(M u')/dt to the force. It may depend on
   * the speeds and angles in `motion`.
   */
  inertia?(motion: Float64Array, mass: Float64Array): void;
  /** Takes the values of its module's `inputs`, which begin at `first`. They hold until the next call. */
  tune?(inputs: Float64Array, first: number): void;
  /** What `evaluate` gives near a state of rest, as a power series. A linear law needs none. */
  series?(motion: SeriesMotion): SeriesForce;
  /** Adds its friction torque to the slot DRAG. */
  drag?(running: Float64Array): void;
  /** Writes its module's `channels`, which begin at `first` and still hold the last step's values. */
  report?(running: Float64Array, channels: Float64Array, first: number): void;
  /**
   * Overwrites all of `response` and allocates nothing. Numbers travel in buffers because a
   * floating-point argument or result is boxed on the heap whenever the call is not inlined.
   */
  evaluate(motion: Float64Array, response: Float64Array): void;
}

export function clearResponse(response: Float64Array): void {
  for (let slot = 0; slot < RESPONSE_SIZE; slot++) response[slot] = 0;
}
