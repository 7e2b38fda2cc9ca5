// The forced response of a reduced model over its range: every curve of periodic orbits within the
// trusted amplitude, be it joined to the ends of the range or not.
import type { Extremes } from "../../numerics/extremes.ts";
import { findPeak } from "../../numerics/root.ts";
import { maxAbs, spread } from "../../numerics/vectors.ts";
import type { Mark } from "../../steady/branch/branch_point.ts";
import { directTerm } from "../manifold/orders.ts";
import type { ReducedModel } from "../reduced_model.ts";
import { TRUSTED_ERROR } from "../trust/amplitude.ts";
import { type FixedPoint, FixedPoints } from "./fixed_points.ts";
import { type Drive, RotatingFrame } from "./rotating_frame.ts";

/** Curves are looked for at this many values of the input, from this many guesses a master. */
const SEARCHES = 9, GUESSES = 6;
/** Two roots at one input are one orbit if their amplitudes are within this share of a step. */
const SAME = 1e-3;
/** A rise of under this share above both neighbours is round-off. */
const LEVEL = 1e-9;
/** Another resonance may pump a mode with this share of what would make it grow. */
const SAFE_PUMPING = 0.5;
const GOLDEN_STEPS = 10, MOST_STEPS = 5000, MOST_CURVES = 24;

export interface ResponseOptions extends Drive {
  /** Indices into the model's outputs. The first has its peaks marked. */
  readonly outputs: readonly number[];
  /** The fewest steps across the range. */
  readonly points: number;
  /** A curve ends at this many times the trusted amplitude. */
  readonly reach?: number;
}

export interface ResponsePoint {
  readonly value: number;
  readonly mark: Mark | null;
  /** Within the reduced model. */
  readonly stable: boolean;
  /** The root sum of squares of the masters' amplitudes, m. */
  readonly amplitude: number;
  /** Why it cannot be trusted: its size, or a resonance at another ratio. */
  readonly doubt: "amplitude" | "resonance" | null;
  readonly extremes: readonly Extremes[];
}

export interface Response {
  readonly ratios: readonly number[];
  readonly periods: number;
  readonly curves: readonly (readonly ResponsePoint[])[];
  /** The values at which a curve could be followed no further, or one was left out. */
  readonly lost: readonly number[];
}

type Marked = FixedPoint & { readonly mark?: Mark };

class Search {
  readonly curves: Marked[][] = [];
  readonly lost: number[] = [];
  readonly #roots: FixedPoints;
  readonly #frame: RotatingFrame;
  readonly #ends: readonly number[];
  readonly #reach: number;

  constructor(roots: FixedPoints, reach: number) {
    const { nodes } = roots.frame.model;
    this.#roots = roots;
    this.#frame = roots.frame;
    this.#ends = [nodes[0].value, nodes.at(-1)!.value];
    this.#reach = reach;
  }

  /** Follows any curve that passes this value and is not yet known. */
  lookAt(value: number): void {
    const frame = this.#frame, { size } = frame, [low, high] = this.#ends;
    if (!(value >= low && value <= high)) return;
    const centre = new Float64Array(size + 1).fill(value, size), count = GUESSES * size / 2;
    const known = this.curves.flatMap((curve) => this.#passing(curve, value));
    for (let n = 0; n <= count; n++) {
      const direction = spread(size, n), radius = frame.trustedAt(centre) * n / count;
      const guess = centre.slice();
      guess.set(direction.map((each) => each * radius / Math.hypot(...direction)));
      const found = this.#roots.solve(guess);
      if (!found || this.#excess(found) > 0 || known.some((k) => this.#isSame(k, found))) continue;
      if (this.curves.length === MOST_CURVES) return void this.lost.push(value);
      const [ahead, isClosed] = this.#trace(found);
      const [behind] = isClosed
        ? [[]]
        : this.#trace({ ...found, tangent: found.tangent.map((each) => -each) });
      this.curves.push([...behind.reverse(), found, ...ahead]);
      known.push(found, ...this.#passing(this.curves.at(-1)!, value));
    }
  }

  #valueOf = ({ at }: FixedPoint): number => at[this.#frame.size];

  #excess = ({ at }: FixedPoint): number =>
    this.#frame.amplitudeOf(at) - this.#reach * this.#frame.trustedAt(at);

  /** A subharmonic orbit is several roots, a cycle of the drive apart, so phases do not count. */
  #isSame(a: FixedPoint, b: FixedPoint): boolean {
    const [unit] = this.#roots.unitsAt(a.at);
    return this.#frame.ratios.every((_, k) => {
      const [p, q] = [a, b].map(({ at }) => Math.hypot(at[2 * k], at[2 * k + 1]));
      return Math.abs(p - q) <= SAME * unit;
    });
  }

  #passing(curve: readonly FixedPoint[], value: number): FixedPoint[] {
    const gapOf = (point: FixedPoint): number => this.#valueOf(point) - value;
    return curve.flatMap((point, i) =>
      gapOf(point) === 0
        ? point
        : i > 0 && gapOf(point) * gapOf(curve[i - 1]) < 0
        ? this.#roots.crossing(curve[i - 1], point, gapOf)
        : []
    );
  }

  /** The marked root between two, if there is one. */
  #event(a: FixedPoint, b: FixedPoint): Marked | undefined {
    const roots = this.#roots, { size, periods } = this.#frame;
    const slope = ({ tangent }: FixedPoint): number => tangent[size];
    const turns = slope(a) * slope(b) < 0, flips = a.determinant * b.determinant < 0;
    const junction = periods === 2 ? "period-doubling" : "branch-point";
    if (turns) return { ...roots.crossing(a, b, slope), mark: flips ? "fold" : junction };
    if (flips) return { ...roots.crossing(a, b, (each) => each.determinant), mark: junction };
    if (Math.abs(a.growing - b.growing) !== 2 || a.flutter * b.flutter >= 0) return;
    return { ...roots.crossing(a, b, (each) => each.flutter), mark: "torus" };
  }

  /** The roots beyond a first one, and whether they come back to it. */
  #trace(first: FixedPoint): [Marked[], boolean] {
    const roots = this.#roots, { size } = this.#frame, [low, high] = this.#ends;
    const traced: Marked[] = [], start = this.#valueOf(first);
    for (let last = first, share = 1;;) {
      const step = roots.next(last, Math.min(1, 2 * share));
      if (step === undefined || traced.length > MOST_STEPS) {
        this.lost.push(this.#valueOf(last));
        break;
      }
      let next = step[0], isOver = false;
      const end = Math.max(low, Math.min(high, this.#valueOf(next)));
      if (end !== this.#valueOf(next)) {
        if (this.#valueOf(last) === end) break;
        const near = roots.crossing(last, next, (each) => this.#valueOf(each) - end);
        [next, isOver] = [{ ...near, at: near.at.with(size, end) }, true];
      }
      if (this.#excess(next) > 0) [next, isOver] = [roots.crossing(last, next, this.#excess), true];
      const event = this.#event(last, next);
      if (event) traced.push(event);
      // Beyond such a turn lies the mirror image of the way here.
      if (event?.mark !== "fold" && last.tangent[size] * next.tangent[size] < 0) break;
      const [again] = last === first ? [] : this.#passing([last, next], start);
      if (again && this.#isSame(again, first)) return [[...traced, again], true];
      traced.push(next);
      if (isOver) break;
      [last, share] = step;
    }
    return [traced, false];
  }
}

/** The curve, with a marked root wherever a size is greatest. */
function withPeaks(
  roots: FixedPoints,
  curve: Marked[],
  sizeOf: (at: FixedPoint) => number,
): Marked[] {
  const sizes = curve.map(sizeOf), result = [...curve];
  for (let i = curve.length - 2; i > 0; i--) {
    if (!(sizes[i] > (1 + LEVEL) * Math.max(sizes[i - 1], sizes[i + 1]))) continue;
    const rootAt = (place: number): FixedPoint | undefined =>
      roots.between(curve[i], curve[place < 0 ? i - 1 : i + 1], Math.abs(place));
    const sizeAt = (place: number): number => sizeOf(rootAt(place) ?? curve[i]);
    const top = findPeak(sizeAt, [-1, 0, 1], sizes[i], (_, tests) => tests === GOLDEN_STEPS);
    result.splice(top < 0 ? i : i + 1, 0, { ...rootAt(top) ?? curve[i], mark: "peak" });
  }
  return result;
}

/** @param model With a drive and a range. */
export function responseOf(model: ReducedModel, options: ResponseOptions): Response {
  const { nodes, powers } = model, { outputs, points, reach = 1.2 } = options;
  const frame = new RotatingFrame(model, options), [low, high] = [nodes[0], nodes.at(-1)!];
  const pitch = (high.value - low.value) / points;
  // Steps stop shrinking at the amplitude that the drive would hold if it were slow.
  const direct = directTerm(powers, options.speed * low.value);
  const held = maxAbs(
    nodes.flatMap(({ dynamics }) =>
      dynamics.map(({ re, im }, k) =>
        options.scale * Math.hypot(re[direct], im[direct]) /
        Math.hypot(re[1 + 2 * k], im[1 + 2 * k])
      )
    ),
  );
  const floor = Math.min(held || Infinity, maxAbs(nodes.map(({ trusted }) => trusted)) / 10);
  const roots = new FixedPoints(frame, pitch, floor), search = new Search(roots, reach);
  for (let n = 0; n < SEARCHES; n++) {
    search.lookAt(n < SEARCHES - 1 ? low.value + n * points * pitch / (SEARCHES - 1) : high.value);
  }
  for (const { at, mark } of search.curves.flat()) {
    if (mark !== "period-doubling" && mark !== "branch-point") continue;
    for (const side of [-1, -0.1, 0.1, 1]) search.lookAt(at[frame.size] + side * pitch);
  }

  const seen = new Map<FixedPoint, Extremes[]>();
  const extremesOf = (point: FixedPoint): Extremes[] =>
    seen.get(point) ?? seen.set(point, frame.extremesAt(point.at, outputs)).get(point)!;
  const sizeOf = (point: FixedPoint): number => extremesOf(point)[0].max - extremesOf(point)[0].min;
  const described = (point: Marked): ResponsePoint => {
    const { at, mark = null, growing } = point, amplitude = frame.amplitudeOf(at);
    const motion = Math.max(
      amplitude,
      model.outputs[outputs[0]].unit === "m" ? sizeOf(point) / 2 : 0,
    );
    const neglected = frame.neglected(at);
    return {
      value: at[frame.size],
      mark,
      stable: growing === 0,
      amplitude,
      doubt: amplitude > frame.trustedAt(at)
        ? "amplitude"
        : neglected.motion > TRUSTED_ERROR * motion || neglected.pumping > SAFE_PUMPING
        ? "resonance"
        : null,
      extremes: extremesOf(point),
    };
  };
  return {
    ratios: frame.ratios,
    periods: frame.periods,
    lost: search.lost,
    curves: search.curves.map((curve) => withPeaks(roots, curve, sizeOf).map(described)),
  };
}
