// One straight move of a hysteretic element, as its rule sees it. Pairs are x then y.

/** Slots in: the memory at the start (N), and the positions at the two ends (m). */
export const Z_START = 0, MOVE_START = 2, MOVE_END = 4;
/** In: the stiffness with which a solver stands in for a rigid contact, N/m. */
export const GRIP = 6;
/** Out: the memory at the end, and its derivatives by the three pairs, as xx, xy, yx, yy. */
export const Z_END = 7, BY_Z = 9, BY_START = 13, BY_END = 17;
export const MOVE_SIZE = 21;

export interface Hysteresis {
  /** Overwrites all that is out, and allocates nothing. */
  advance(move: Float64Array): void;
}

export function clearMove(move: Float64Array): void {
  for (let slot = Z_END; slot < MOVE_SIZE; slot++) move[slot] = 0;
}
