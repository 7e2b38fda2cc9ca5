// The exact harmonics of a measured curve or loop on a periodic motion, after Wang et al. (2022).
//
// Between the instants at which the motion reverses or passes a node, the resisting force is
// intercept + slope * s. Both factors are steps in time, whose spectra are known in closed form.
import type { Measured } from "../../elements/force_law.ts";
import { findRoot } from "../../numerics/root.ts";
import { dot } from "../../numerics/vectors.ts";
import { differentiate, fillBasis, type Lattice } from "../../signal/lattice.ts";
import type { Anchor, Cycle } from "./joint_forces.ts";
import { addTangentBlock, type JointForce } from "./tangent_block.ts";

const TURN = 2 * Math.PI;
/** rad. The force is continuous, so an error in an instant counts only as its square. */
const INSTANT_TOLERANCE = 1e-10;

interface Piece {
  /** The value of the variable at which it ends. */
  readonly end: number;
  readonly intercept: number;
  readonly slope: number;
  /** For a line across a loop: the phase at which it left a side, and d intercept / ds there. */
  readonly origin?: readonly [phase: number, gain: number];
}

type Line = Omit<Piece, "end">;

function valueOf(series: Float64Array): (phase: number) => number {
  const basis = new Float64Array(series.length);
  return (phase) => {
    fillBasis(basis, phase);
    return dot(basis, series);
  };
}

/** The phases at which the variable turns back, and the first again a period later. */
function reversals(lattice: Lattice, series: Float64Array): number[] {
  const slope = differentiate(series, lattice.frequencies([1])), slopeAt = valueOf(slope);
  const samples = lattice.synthesise(slope), pitch = TURN / lattice.count;
  const found = [...samples.keys()].flatMap((n) => {
    const ends = [samples[n], samples[(n + 1) % lattice.count]] as const;
    if (ends[0] > 0 === ends[1] > 0) return [];
    return [findRoot(slopeAt, [n * pitch, (n + 1) * pitch], ends, INSTANT_TOLERANCE)];
  });
  return found.length > 0 ? [...found, found[0] + TURN] : [0, TURN];
}

/** The pieces of a move one way, which begins on the line `across` if there is one. */
function piecesOf(measured: Measured, from: number, to: number, across?: Line): Piece[] {
  const sense = to >= from ? 1 : -1, side = sense > 0 ? measured.loading : measured.unloading;
  const pieces: Piece[] = [], last = side.segmentAt([to], 0);
  for (let i = side.segmentAt([from], 0), start = from;; i += sense) {
    const end = i === last ? to : side.nodes[sense > 0 ? i + 1 : i];
    const intercept = side.intercepts[i], slope = side.slopes[i];
    if (across !== undefined) {
      const line = across;
      const [before, after] = [start, end]
        .map((s) => sense * (intercept - line.intercept + (slope - line.slope) * s));
      const share = after >= 0 ? 1 : before > 0 ? before / (before - after) : 0;
      pieces.push({ ...line, end: start + share * (end - start) });
      if (after < 0) across = undefined;
    }
    if (across === undefined) pieces.push({ end, intercept, slope });
    if (i === last) return pieces;
    start = end;
  }
}

/** Adds the spectrum of a signal that is `height` between two phases, and otherwise 0. */
function addPulse(spectrum: Float64Array, highest: number, [a, b]: number[], height: number): void {
  spectrum[0] += height * (b - a) / TURN;
  for (let m = 1; m <= highest; m++) {
    const scale = height / (TURN * m), below = spectrum.length - 2 * m;
    spectrum[below] = spectrum[2 * m] += scale * (Math.sin(m * b) - Math.sin(m * a));
    spectrum[below + 1] = -(spectrum[2 * m + 1] += scale * (Math.cos(m * b) - Math.cos(m * a)));
  }
}

/** Each piece of one period, with the phases at which it begins and ends. */
function piecesOfPeriod(
  measured: Measured,
  lattice: Lattice,
  series: Float64Array,
  first: Line | undefined,
): [Piece, number[]][] {
  const at = valueOf(series), turns = reversals(lattice, series), timed: [Piece, number[]][] = [];
  // A loop is gone round once beforehand, so that it forgets where it began.
  for (let lap = first ? 0 : 1, across = first; lap < 2; lap++) {
    for (let run = 1; run < turns.length; run++) {
      let phase = turns[run - 1], value = at(phase);
      const stop = turns[run], to = at(stop), pieces = piecesOf(measured, value, to, across);
      for (const piece of lap === 0 ? [] : pieces) {
        const { end } = piece, began = phase;
        phase = end === to
          ? stop
          : findRoot((t) => at(t) - end, [phase, stop], [value - end, to - end], INSTANT_TOLERANCE);
        value = end;
        timed.push([piece, [began, phase]]);
      }
      const { intercept, slope, origin } = pieces.at(-1)!, gain = slope - measured.reversal;
      across &&= {
        intercept: intercept + gain * to,
        slope: measured.reversal,
        origin: origin ?? [stop, gain],
      };
    }
  }
  return timed;
}

/** The direction must be x or y, and the lattice hold every multiple up to its highest. */
export function polylineForce(
  measured: Measured,
  { lattice, orbit, frequencies }: Cycle,
  anchor: Anchor = [0, 0, 0, 0],
): JointForce {
  const { direction, versus, reversal } = measured, axis = direction === "x" ? 0 : 1;
  const { terms, count, orders: { length: highest } } = lattice,
    isSpring = versus === "displacement";
  const series = isSpring ? orbit[axis] : differentiate(orbit[axis], frequencies);
  const first: Line | undefined = reversal === Infinity
    ? undefined
    : { intercept: anchor[2 + axis] - reversal * anchor[axis], slope: reversal, origin: [0, 0] };
  const timed = piecesOfPeriod(measured, lattice, series, first);

  const [intercepts, slopes, none] = [0, 1, 2].map(() => new Float64Array(2 * count));
  for (const [{ intercept, slope }, phases] of timed) {
    addPulse(intercepts, highest, phases, intercept);
    addPulse(slopes, 2 * highest, phases, slope);
  }
  const tangent = new Float64Array(terms * terms), basis = new Float64Array(terms);
  addTangentBlock(
    tangent,
    lattice,
    frequencies,
    isSpring ? slopes : none,
    isSpring ? none : slopes,
  );
  const force = lattice.seriesOf(intercepts)
    .map((value, i) => 0 - value - dot(tangent.subarray(i * terms, (i + 1) * terms), orbit[axis]));

  for (const [{ origin }, phases] of timed) {
    if (!origin?.[1]) continue;
    addPulse(none.fill(0), highest, phases, origin[1]);
    fillBasis(basis, origin[0]);
    lattice.seriesOf(none).forEach((share, i) =>
      basis.forEach((b, j) => tangent[i * terms + j] += share * b)
    );
  }
  return {
    series: [0, 1].map((each) => each === axis ? force : new Float64Array(terms)),
    addTangents: (blocks) => blocks[3 * axis]?.forEach((_, at, block) => block[at] += tangent[at]),
  };
}
