// Keeps a solver's trial positions inside an element's clearance.

/** A film thinner than this share of its clearance has collapsed: 10 nm in 100 um. */
export const THINNEST_FILM = 1e-4;
/** One Newton step may use up at most this share of the gap that is left. */
const MOST_OF_THE_GAP = 0.8;

/**
 * Lowers `move[4]`, a fraction of the move, until that much of it leaves a safe gap.
 *
 * @param move x, y (inside the clearance), then the proposed dx, dy, all in m; then the fraction.
 */
export function limitMove(move: Float64Array, wall: { readonly clearance: number }): void {
  const x = move[0], y = move[1], dx = move[2], dy = move[3];
  const offset = Math.sqrt(x * x + y * y);
  const reach = offset + MOST_OF_THE_GAP * (wall.clearance - offset);
  const room = (reach - offset) * (reach + offset);
  const length2 = dx * dx + dy * dy;
  const outward = x * dx + y * dy;
  if (length2 + 2 * outward <= room) return;
  // The positive root of |u + t d| = reach, in whichever form does not cancel.
  const root = Math.sqrt(outward * outward + length2 * room);
  const fraction = outward > 0 ? room / (root + outward) : (root - outward) / length2;
  if (fraction < move[4]) move[4] = fraction;
}
