// The one interface through which every solver sees a bearing, damper or seal.

/** Slots of a motion buffer. Position (m) and velocity (m/s) are of `at` relative to `against`. */
export const X = 0, Y = 1, VX = 2, VY = 3;
/** The spin of the body on each side, rad/s; 0 for ground and structures. */
export const SPIN_AT = 4, SPIN_AGAINST = 5;
export const MOTION_SIZE = 6;

/** Slots of a response buffer: the force on `at`, N. */
export const FX = 0, FY = 1;
/** The tangent stiffness K = -dF/du, N/m, as xx, xy, yx, yy. */
export const STIFFNESS = 2;
/** The tangent damping C = -dF/du', N s/m, as xx, xy, yx, yy. */
export const DAMPING = 6;
export const RESPONSE_SIZE = 10;

export interface ForceLaw {
  /** True when the force is exactly -K u - C u' with K and C constant at a given speed. */
  readonly linear: boolean;
  /** Solvers ask for the force only at distances from the centre below this, m. May be Infinity. */
  readonly clearance: number;
  /**
   * Overwrites all of `response` and allocates nothing. Numbers travel in buffers because a
   * floating-point argument or result is boxed on the heap whenever the call is not inlined.
   */
  evaluate(motion: Float64Array, response: Float64Array): void;
}

/** A key of an element's definition that the file format allows but no solver here provides. */
export interface Unsupported {
  readonly key: string;
  /** What to say of the key in place of its value. */
  readonly state?: string;
  /** What to write instead. */
  readonly remedy: string;
}
