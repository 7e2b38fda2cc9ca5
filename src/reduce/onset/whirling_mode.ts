// The mode that goes unstable, reduced by itself at any speed near the threshold. With
// z = a e^(i phase) on its manifold, a' = a g(a), and each zero of g is a limit cycle.
import { grows, type Mode } from "../../analysis/linear/spectrum.ts";
import type { SpeedSweep } from "../../analysis/speed_sweep.ts";
import { brief } from "../../model/wording.ts";
import type { Complex } from "../../numerics/complex_solver.ts";
import { findRoot } from "../../numerics/root.ts";
import { reduceAt } from "../build.ts";
import { FreeMotion } from "../free_motion.ts";
import { followed } from "../masters.ts";
import type { ReducedModel } from "../reduced_model.ts";

/**
 * The most that the last two orders may change a trusted cycle's channel by. A series whose terms
 * all have one sign can leave out twice as much as that.
 */
const LAST_CHANGE = 0.0075;
/** A channel counts as no less than this share of the largest of its unit. */
const FAINT = 0.05;
/** The laws' own forces may move a trusted cycle from the series' by this share. */
const MOST_MOVED = 0.15;
const REMEDY = "Use continue for larger cycles.";

export interface Cycle {
  /** Of the first rotor. */
  readonly rpm: number;
  readonly hz: number;
  /** The frequency over that speed. */
  readonly order: number;
  /** An unstable cycle parts the disturbances that die out from those that grow. */
  readonly stable: boolean;
  /** False if the last orders still change it, as they do beside a fold, or a film's grid moves it far. */
  readonly trusted: boolean;
  readonly channels: Readonly<Record<string, { peakToPeak: number; min: number; max: number }>>;
}

export interface Reduced {
  readonly rpm: number;
  readonly root: Mode;
  readonly model: ReducedModel & { extraGrowth(amplitude: number): number };
  readonly motion: FreeMotion;
  /** The same without its last two orders. */
  readonly rougher: FreeMotion;
}

/** a dg/da, 1/s. */
export function slopeAt({ growthTerms }: FreeMotion, amplitude: number): number {
  return growthTerms.reduce((sum, each, n) => sum + 2 * n * each * amplitude ** (2 * n), 0);
}

function rougherOf(model: ReducedModel): FreeMotion {
  const { order, powers, nodes: [at] } = model;
  const kept = (value: number, k: number): number =>
    powers[k][0] + powers[k][1] < order - 1 ? value : 0;
  const cut = ({ re, im }: Complex): Complex => ({ re: re.map(kept), im: im.map(kept) });
  return new FreeMotion(model, 0, {
    ...at,
    dynamics: at.dynamics.map(cut),
    outputs: at.outputs.map(cut),
  });
}

/** Whether the last two orders leave the series' own cycle as it is. */
export function isSettled(
  { model: { outputs }, motion, rougher }: Reduced,
  amplitude: number,
): boolean {
  const stable = slopeAt(motion, amplitude) < 0;
  const extremes = motion.extremesAt(amplitude, [...outputs.keys()]);
  const sizes = extremes.map(({ min, max }) => max - min);
  const floors = outputs.map(({ unit }) =>
    FAINT * Math.max(...sizes.filter((_, i) => outputs[i].unit === unit))
  );
  const twin = rougher.limitCycles(1.1 * amplitude).findLast((each) => each.stable === stable);
  return twin !== undefined && rougher.extremesAt(twin.amplitude, [...outputs.keys()])
    .every(({ min, max }, i) =>
      Math.abs(max - min - sizes[i]) <= LAST_CHANGE * Math.max(sizes[i], floors[i])
    );
}

/**
 * Where the laws' own forces put the series' cycle, if that is near. A film's grid errs by parts in
 * a thousand, and near the threshold that is much of the rate of growth.
 */
function byOwnLaws({ model, motion }: Reduced, amplitude: number): number | undefined {
  const growth = (size: number): number => motion.growthAt(size) + model.extraGrowth(size);
  const here = growth(amplitude), sense = here * slopeAt(motion, amplitude) < 0 ? 1 : -1;
  for (const share of [MOST_MOVED / 25, MOST_MOVED / 5, MOST_MOVED]) {
    const far = amplitude * (1 + sense * share), there = growth(far);
    if (here * there <= 0) {
      return findRoot(growth, [amplitude, far], [here, there], 1e-6 * amplitude);
    }
  }
}

/** @param inSeries The amplitude at which the series has the cycle. */
export function cycleOf(reduced: Reduced, inSeries: number): Cycle {
  const { rpm, model, motion } = reduced, stable = slopeAt(motion, inSeries) < 0;
  const moved = isSettled(reduced, inSeries) ? byOwnLaws(reduced, inSeries) : undefined;
  const amplitude = moved ?? inSeries, hz = motion.frequencyAt(amplitude) / (2 * Math.PI);
  const extremes = motion.extremesAt(amplitude, [...model.outputs.keys()]);
  return {
    rpm,
    hz,
    order: 60 * hz / Math.abs(rpm),
    stable,
    trusted: moved !== undefined,
    channels: Object.fromEntries(
      extremes.map((
        { min, max },
        i,
      ) => [model.outputs[i].name, { peakToPeak: max - min, min, max }]),
    ),
  };
}

export class WhirlingMode {
  readonly #sweep: SpeedSweep;
  readonly #order: number;
  /** The mode at each speed to which it has been followed. */
  readonly #known: Map<number, Mode>;

  /** @param root Among the sweep's at that speed. */
  constructor(sweep: SpeedSweep, rpm: number, root: Mode, order: number) {
    this.#sweep = sweep;
    this.#order = order;
    this.#known = new Map([[rpm, root]]);
  }

  /** Or why it does not stand alone there, as a sentence without its capital. */
  rootAt(rpm: number): Mode | string {
    const roots = this.#sweep.at(rpm);
    const [[, near]] = [...this.#known].sort(([a], [b]) => Math.abs(a - rpm) - Math.abs(b - rpm));
    const [root] = followed([near], roots.filter(({ im }) => im > 0));
    if (root === undefined) return this.#sweep.failureAt(rpm) ?? "the mode no longer vibrates.";
    const other = roots.find((mode) => mode !== root && grows(mode));
    if (other) return `a second mode, at ${brief(other.im / (2 * Math.PI))} Hz, is unstable too.`;
    this.#known.set(rpm, root);
    return root;
  }

  /** Or why it cannot be reduced, likewise. */
  at(rpm: number): Reduced | string {
    const { spectrum, range } = this.#sweep, root = this.rootAt(rpm);
    if (typeof root === "string") return root;
    const given = { roots: this.#sweep.at(rpm), masters: [root], order: this.#order };
    const model = reduceAt(spectrum, range.inputsAt(rpm), { ...given, remedy: REMEDY });
    if (typeof model === "string") return model;
    return { rpm, root, model, motion: new FreeMotion(model), rougher: rougherOf(model) };
  }
}
