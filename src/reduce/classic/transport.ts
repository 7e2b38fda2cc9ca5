// An invariant manifold, grown outwards one closed characteristic at a time until it folds: there two
// of them cross, and the slaves are no longer functions of the master's displacement and velocity.
import { halfSpan } from "../../numerics/extremes.ts";
import { findRoot } from "../../numerics/root.ts";
import { addScaled, dot, maxAbs } from "../../numerics/vectors.ts";
import { solveNewton } from "../../steady/balance/newton.ts";
import {
  type Characteristic,
  evaluateCharacteristic,
  fieldOf,
  Phases,
  writeCharacteristicJacobian,
} from "./characteristic.ts";
import { type BackbonePoint, evenlyTo, pointOf, WIDEST_SHIFT } from "./method.ts";
import type { ModalForm } from "./modal_form.ts";

export const FEWEST_RINGS = 12, FEWEST_PHASES = 16, MOST_UNKNOWNS = 1000;
const MOST_PHASES = 64, MOST_RINGS = 200, MOST_ITERATIONS = 8, TOLERANCE = 1e-8;
/** Phases are added while a last cosine is over the first share of a; the second ends the manifold. */
const RESOLVED = 1e-4, UNRESOLVED = 3e-3;
/** A step is this share of the form's scale or of a, whichever is more. */
const STEP = 0.08;
/** It is halved, down to this share, if it strays from either end's tangent by more than this cosine. */
const SHORTEST = 2 ** -7, STRAIGHT = 0.996;
/** This many times the form's scale is far from linear, even if the frequency has hardly changed. */
const FAR = 4;
/** Where the channel and a fold are looked for. */
const FINE_ANGLES = evenlyTo(Math.PI, 361);

export interface Ring extends Characteristic {
  /** To the next one out, at a length of 1. */
  readonly tangent: Float64Array;
  /** The channel at each phase, from rest, m. */
  readonly channel: Float64Array;
  readonly point: BackbonePoint;
}

export interface Fold {
  readonly ring: Ring;
  /** The master's phase, rad, and its amplitude a there. */
  readonly phase: number;
  readonly radius: number;
}

export interface Manifold {
  readonly rings: readonly Ring[];
  readonly fold?: Fold;
  /** Why it ends short of the amplitude, if that is not a fold, as a clause. */
  readonly lost?: string;
}

type Foothold = Pick<Ring, "phases" | "unknowns" | "tangent">;

/** The root mean square over the phases of the distance among the modes. */
function lengthOf({ angles }: Phases, vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector) / angles.length);
}

function normalised(phases: Phases, vector: Float64Array): Float64Array {
  const length = lengthOf(phases, vector);
  return vector.map((value) => value / length);
}

/** The ring on the plane that lies across a foothold's tangent, a step from it. */
function ringFrom(form: ModalForm, from: Foothold, step: number): Ring | undefined {
  const { phases, tangent: normal } = from, size = normal.length, { length } = phases.angles;
  const first = from.unknowns.map((value, i) => value + step * normal[i]);
  const evaluate = (unknowns: Float64Array): Characteristic => {
    const trial = evaluateCharacteristic(form, phases, unknowns);
    trial.residual[size - 1] = (dot(normal, unknowns) - dot(normal, first)) / length;
    return trial;
  };
  const { converged, trial, jacobian } = solveNewton(
    {
      size,
      evaluate,
      writeJacobian(at, matrix): void {
        writeCharacteristicJacobian(form, at, matrix);
        matrix.set(normal.map((value) => value / length), size * (size - 1));
      },
      measure: (correction, at) => maxAbs(correction) / maxAbs(at) / TOLERANCE,
      safeFraction: () => 1,
      accepts: ({ turning }) => turning.every((rate) => rate > 0),
    },
    evaluate(first),
    MOST_ITERATIONS,
  );
  if (!converged) return;
  const tangent = new Float64Array(size).with(-1, 1);
  // A large Jacobian may be from an earlier iteration.
  writeCharacteristicJacobian(form, trial, jacobian.matrix.fill(0));
  jacobian.matrix.set(normal, size * (size - 1));
  jacobian.factorise();
  jacobian.solve(tangent);
  const channel = phases.angles.map((angle, j) =>
    form.channel[0] * trial.unknowns[j] * Math.cos(angle)
  );
  form.channel.forEach((c, k) =>
    k > 0 && addScaled(channel, c, fieldOf(phases, trial.unknowns, k))
  );
  const omega = length / trial.turning.reduce((sum, rate) => sum + 1 / rate, 0);
  return {
    ...trial,
    tangent: normalised(phases, tangent),
    channel,
    point: pointOf(omega, phases.resample(channel, FINE_ANGLES).map((v) => v + form.offset)),
  };
}

/** A step that leaps a fold lands on a sheet that may be parallel, but lies to one side. */
function isOnCourse(from: Foothold, { phases, unknowns, tangent }: Ring): boolean {
  const chord = unknowns.map((value, i) => value - from.unknowns[i]);
  const least = STRAIGHT * phases.angles.length * lengthOf(phases, chord);
  return dot(chord, from.tangent) >= least && dot(chord, tangent) >= least;
}

/** How fast a grows from ring to ring, at each of the fine angles. */
function spacingOf({ phases, tangent }: Ring): Float64Array {
  return phases.resample(fieldOf(phases, tangent, 0), FINE_ANGLES);
}

function tailOf({ omega }: ModalForm, { phases, unknowns }: Ring): number {
  const tails = omega.flatMap((_, k) => phases.series(fieldOf(phases, unknowns, k)).slice(-2));
  return maxAbs(tails) / maxAbs(unknowns);
}

/** With half as many phases again, if they can be afforded. */
function finer({ omega }: ModalForm, from: Foothold): Foothold | undefined {
  const count = 2 * Math.round(0.75 * from.phases.angles.length);
  if (count > MOST_PHASES || count * omega.length > MOST_UNKNOWNS) return;
  const phases = new Phases(count);
  const [unknowns, tangent] = [from.unknowns, from.tangent].map((all) =>
    Float64Array.from([
      ...omega.flatMap((
        _,
        k,
      ) => [...from.phases.resample(fieldOf(from.phases, all, k), phases.angles)]),
      all.at(-1)!,
    ])
  );
  return { phases, unknowns, tangent: normalised(phases, tangent) };
}

/** @param amplitude The channel's, m. Without it, the manifold ends where it is far from linear. */
export function growManifold(form: ModalForm, amplitude = Infinity): Manifold {
  const phases = new Phases(FEWEST_PHASES), size = FEWEST_PHASES * form.omega.length + 1;
  const tangent = new Float64Array(size).fill(1, 0, FEWEST_PHASES).with(-1, 1), rings: Ring[] = [];
  const longest = amplitude / form.channel[0] / FEWEST_RINGS;
  let last: Foothold = {
    phases,
    unknowns: new Float64Array(size),
    tangent: normalised(phases, tangent),
  };
  for (let share = 1 / 2; rings.length < MOST_RINGS;) {
    const step = share * Math.min(longest, STEP * Math.max(form.scale, maxAbs(last.unknowns)));
    let ring = ringFrom(form, last, step);
    if (!ring || !isOnCourse(last, ring)) {
      if ((share /= 2) >= SHORTEST) continue;
      return { rings, lost: "its transport equation has no solution further out" };
    }
    const tail = tailOf(form, ring), refined = tail > RESOLVED && finer(form, last);
    if (refined) {
      last = refined;
      continue;
    }

    // Shortens the step to where a measure of the ring, which is now past 0, is 0.
    let reach = step;
    const shortened = (measure: (ring: Ring) => number, before: number): Ring => {
      const at = (length: number): number => measure(ring = ringFrom(form, last, length) ?? ring!);
      reach = findRoot(at, [0, reach], [before, measure(ring!)], 1e-6 * step);
      return ring!;
    };
    const previous = rings.at(-1), reached = previous ? halfSpan(previous.point) : 0;
    const narrowest = (each: Ring): number => Math.min(...spacingOf(each));
    const isFolded = narrowest(ring) <= 0;
    // Too few phases can make rings seem to cross.
    if (tail > (isFolded ? RESOLVED : UNRESOLVED)) {
      return { rings, lost: "its motion has too many harmonics further out" };
    }
    if (isFolded) ring = shortened(narrowest, previous ? narrowest(previous) : 1);
    if (halfSpan(ring.point) >= amplitude) {
      const end = shortened(({ point }) => halfSpan(point) - amplitude, reached - amplitude);
      return { rings: [...rings, end] };
    }
    rings.push(ring);
    if (isFolded) {
      const phase = FINE_ANGLES[spacingOf(ring).indexOf(narrowest(ring))];
      const [radius] = ring.phases.resample(fieldOf(ring.phases, ring.unknowns, 0), [phase]);
      return { rings, fold: { ring, phase, radius } };
    }
    const shift = Math.abs(Math.log(2 * Math.PI * ring.point.hz / form.omega[0]));
    const isFar = shift > Math.log(WIDEST_SHIFT) || ring.unknowns.at(-1)! > FAR * form.scale;
    if (amplitude === Infinity && isFar) return { rings };
    [last, share] = [ring, Math.min(1, 2 * share)];
  }
  return { rings, lost: `it has taken ${MOST_RINGS} steps` };
}
