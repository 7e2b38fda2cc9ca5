// A hysteretic element on a periodic motion. Its memory is carried from sample to sample, from the
// value that comes back after a period, and its derivatives are carried along with it.
import {
  BY_END,
  BY_START,
  BY_Z,
  GRIP,
  type Hysteresis,
  MOVE_END,
  MOVE_SIZE,
  MOVE_START,
  Z_END,
  Z_START,
} from "../../elements/hysteresis/move.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { fillBasis } from "../../signal/lattice.ts";
import type { Anchor, Cycle } from "./joint_forces.ts";
import type { JointForce } from "./tangent_block.ts";

const MOST_LAPS = 30;
/** The memory has come back when it is this close, as a share of its peak. */
const CLOSED = 1e-12;
/** If a lap forgets less than this share of where it began, the element never slips. */
const NEVER_SLIPS = 1e-9;

export interface Path {
  /** Move n, of MOVE_SIZE numbers, goes from sample n to the next. The last goes from the anchor. */
  readonly moves: Float64Array;
  /** The x and y memory at each sample, N. */
  readonly memory: readonly Float64Array[];
  /** (I - what a lap keeps of its first memory)^-1 as xx, xy, yx, yy, unless it keeps all. */
  readonly closing: readonly number[] | undefined;
}

/** @param grip The stiffness that stands in for a rigid contact's, N/m. */
export function followPath(
  rule: Hysteresis,
  [x, y]: readonly Float64Array[],
  anchor: Anchor = [0, 0, 0, 0],
  grip = 0,
): Path {
  const count = x.length, moves = new Float64Array((count + 1) * MOVE_SIZE);
  const memory = [new Float64Array(count), new Float64Array(count)];
  const move = new Float64Array(MOVE_SIZE);
  move[GRIP] = grip;
  move.set([anchor[2], anchor[3], anchor[0], anchor[1], x[0], y[0]], Z_START);
  rule.advance(move);
  moves.set(move, count * MOVE_SIZE);
  let closing: number[] | undefined;
  for (let lap = 0; lap < MOST_LAPS; lap++) {
    let xx = 1, xy = 0, yx = 0, yy = 1;
    for (let n = 0; n < count; n++) {
      for (let axis = 0; axis < 2; axis++) {
        memory[axis][n] = move[Z_START + axis] = move[Z_END + axis];
        move[MOVE_START + axis] = move[MOVE_END + axis];
      }
      move[MOVE_END] = x[(n + 1) % count];
      move[MOVE_END + 1] = y[(n + 1) % count];
      rule.advance(move);
      moves.set(move, n * MOVE_SIZE);
      const topLeft = move[BY_Z] * xx + move[BY_Z + 1] * yx;
      const topRight = move[BY_Z] * xy + move[BY_Z + 1] * yy;
      yx = move[BY_Z + 2] * xx + move[BY_Z + 3] * yx;
      yy = move[BY_Z + 2] * xy + move[BY_Z + 3] * yy;
      xx = topLeft;
      xy = topRight;
    }
    const determinant = (1 - xx) * (1 - yy) - xy * yx;
    closing = Math.abs(determinant) > NEVER_SLIPS
      ? [1 - yy, xy, yx, 1 - xx].map((entry) => entry / determinant)
      : undefined;
    const gap = [0, 1].map((axis) => move[Z_END + axis] - memory[axis][0]);
    if (maxAbs(gap) <= CLOSED * maxAbs(memory.map(maxAbs))) break;
    for (let axis = 0; closing && lap > 0 && axis < 2; axis++) {
      move[Z_END + axis] = memory[axis][0] + closing[2 * axis] * gap[0] +
        closing[2 * axis + 1] * gap[1];
    }
  }
  return { moves, memory, closing };
}

/** Carries the memory's derivative by one wave of one axis round a lap, and returns its last. */
function carry(
  { moves }: Path,
  wave: Float64Array,
  axis: number,
  [x, y]: readonly number[],
  [xs, ys]: readonly Float64Array[],
): number[] {
  for (let n = 0, at = 0; n < wave.length; n++, at += MOVE_SIZE) {
    const from = wave[n], to = wave[n + 1 < wave.length ? n + 1 : 0];
    xs[n] = x;
    ys[n] = y;
    x = moves[at + BY_Z] * x + moves[at + BY_Z + 1] * y + moves[at + BY_START + axis] * from +
      moves[at + BY_END + axis] * to;
    y = moves[at + BY_Z + 2] * xs[n] + moves[at + BY_Z + 3] * y +
      moves[at + BY_START + 2 + axis] * from + moves[at + BY_END + 2 + axis] * to;
  }
  return [x, y];
}

/** The lattice must be periodic, and hold every multiple up to its highest. */
export function pathForce(path: Path, { lattice }: Cycle): JointForce {
  const { terms, count } = lattice, { closing, moves } = path;
  const addTangents: JointForce["addTangents"] = (blocks) => {
    const waves = Array.from({ length: terms }, () => new Float64Array(count));
    const basis = new Float64Array(terms), changes = [waves[0].slice(), waves[0].slice()];
    for (let n = 0; n < count; n++) {
      fillBasis(basis, 2 * Math.PI * n / count);
      for (let term = 0; term < terms; term++) waves[term][n] = basis[term];
    }
    for (const axis of [0, 1].filter((each) => blocks[3 * each])) {
      waves.forEach((wave, term) => {
        const [x, y] = carry(path, wave, axis, [0, 0], changes);
        const first = [0, 2].map((row) =>
          closing === undefined
            ? moves[count * MOVE_SIZE + BY_END + row + axis] * wave[0]
            : closing[row] * x + closing[row + 1] * y
        );
        carry(path, wave, axis, first, changes);
        changes.forEach((change, row) => {
          const block = blocks[2 * row + axis];
          if (block === undefined) return;
          lattice.analyse(change).forEach((value, i) => block[i * terms + term] += value);
        });
      });
    }
  };
  const series = path.memory.map((samples) => lattice.analyse(samples).map((z) => 0 - z));
  return { series, addTangents };
}
