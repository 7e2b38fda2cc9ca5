// The rigid bounds of a film or an air gap, and how a solver keeps its trial positions inside them.

/** A circle that the position across an element cannot pass. Lengths are in m. */
export interface Wall {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  /** The surfaces touch when the gap is below this. */
  readonly roughness: number;
  /** Makes it a flat wall that attracts, at `radius` from the origin along this unit vector. */
  readonly electrode?: readonly number[];
}

/** A unit vector, rounded so that one along an axis has no part along the other. */
export function normalTowards(degrees: number): number[] {
  return [Math.cos, Math.sin].map((part) =>
    Math.round(1e15 * part(degrees * Math.PI / 180)) / 1e15
  );
}

/** A gap under this share of the radius is lost in round-off. No metal bears the load it takes. */
export const THINNEST_GAP = 1e-7;
/** One Newton step may use up at most this share of the gap that is left. */
const MOST_OF_THE_GAP = 0.8;

/** m; negative beyond the wall. */
export function gapTo(wall: Wall, x: number, y: number): number {
  if (wall.electrode) return wall.radius - x * wall.electrode[0] - y * wall.electrode[1];
  return wall.radius - Math.sqrt((x - wall.x) * (x - wall.x) + (y - wall.y) * (y - wall.y));
}

/**
 * Lowers `move[4]`, a fraction of the move, until that much of it leaves a safe gap.
 *
 * @param move x, y (inside the wall), then the proposed dx, dy, all in m; then the fraction.
 */
export function limitMove(move: Float64Array, wall: Wall): void {
  const x = move[0] - wall.x, y = move[1] - wall.y, dx = move[2], dy = move[3];
  if (wall.electrode) {
    const nx = wall.electrode[0], ny = wall.electrode[1], closing = dx * nx + dy * ny;
    const spare = Math.max(0, wall.radius * (1 - THINNEST_GAP / 2) - x * nx - y * ny);
    if (closing * move[4] > MOST_OF_THE_GAP * spare) move[4] = MOST_OF_THE_GAP * spare / closing;
    return;
  }
  // Most moves end well clear of the wall, and need no square root to show it.
  const surely = MOST_OF_THE_GAP * wall.radius * (1 - THINNEST_GAP);
  if ((x + dx) * (x + dx) + (y + dy) * (y + dy) < surely * surely) return;
  const offset = Math.sqrt(x * x + y * y);
  const spare = Math.max(0, wall.radius * (1 - THINNEST_GAP / 2) - offset);
  const reach = offset + MOST_OF_THE_GAP * spare;
  const room = (reach - offset) * (reach + offset);
  const length2 = dx * dx + dy * dy;
  const outward = x * dx + y * dy;
  if (length2 + 2 * outward <= room) return;
  // The positive root of |u + t d| = reach, in whichever form does not cancel.
  const root = Math.sqrt(outward * outward + length2 * room);
  const fraction = outward > 0 ? room / (root + outward) : (root - outward) / length2;
  if (fraction < move[4]) move[4] = fraction;
}
