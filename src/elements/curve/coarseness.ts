// How coarsely a table samples a smooth curve: equation 1 of Wang et al. (2022), the RMS over the
// segments of arc / chord - 1. The curve is not known, so quintics through the points stand for it.
import { peakToPeak } from "../../numerics/vectors.ts";
import { brief } from "../../model/wording.ts";
import type { Points } from "./polyline.ts";

/** In the paper's one calibration, this much gave an error of 5 % in the response. */
const COARSEST = 1.4e-3;
/** The measure depends on the axes' units, so the table is drawn at that case's height by width. */
const ASPECT = 1.3096;
const ARC_PIECES = 32;

function through(points: Points, at: number): number {
  return points.reduce(
    (sum, [own, force]) =>
      sum +
      points.reduce((p, [other]) => other === own ? p : p * (at - other) / (own - other), force),
    0,
  );
}

export function linearisationError(points: Points): number {
  const [width, height] = [0, 1].map((axis) => peakToPeak(points.map((point) => point[axis])));
  if (height === 0) return 0;
  const length = (along: number, up: number): number =>
    Math.hypot(along / width, ASPECT * up / height);
  const squares = points.slice(1).map(([to, force], i) => {
    const first = Math.max(0, Math.min(i - 2, points.length - 6));
    const near = points.slice(first, first + 6), [from, before] = points[i];
    const piece = (to - from) / ARC_PIECES;
    let arc = 0;
    for (let n = 0; n < ARC_PIECES; n++) {
      arc += length(piece, through(near, from + (n + 1) * piece) - through(near, from + n * piece));
    }
    return (arc / length(to - from, force - before) - 1) ** 2;
  });
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
}

/** A sentence if the table under this key is too coarse. */
export function* coarsenessDoubts(key: string, points: Points): Generator<string> {
  const error = linearisationError(points);
  if (error <= COARSEST) return;
  yield `${key} is coarse for a smooth curve (linearisation error ${brief(error, 3)}, above ` +
    `${COARSEST}), so amplitudes may be 5 % off or more. Add points where it bends, or write ` +
    "corners = true if its corners are real.";
}
