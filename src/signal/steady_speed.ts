// When a speed counts as held, for the checks and for the dashboard alike.

/** A speed that a drive or a ramp moves by less than this share of itself counts as held. */
export const STEADY_SPEED = 1e-5;
