// The mode that goes unstable, reduced by itself at any speed near the threshold. With
// z = a e^(i phase) on its manifold, a' = a g(a), and each zero of g is a limit cycle.
import { grows, type Mode } from "../../analysis/linear/spectrum.ts";
import type { SpeedSweep } from "../../analysis/speed_sweep.ts";
import { brief } from "../../model/wording.ts";
import { reduceAt } from "../build.ts";
import { FreeMotion } from "../free_motion.ts";
import { followed } from "../masters.ts";
import type { ReducedModel } from "../reduced_model.ts";
import { TRUSTED_ERROR } from "../trust.ts";

export interface Cycle {
  /** Of the first rotor. */
  readonly rpm: number;
  readonly hz: number;
  /** The frequency over that speed. */
  readonly order: number;
  /** An unstable cycle parts the disturbances that die out from those that grow. */
  readonly stable: boolean;
  /** False beside a fold, where a small error in the growth is a large one in the amplitude. */
  readonly trusted: boolean;
  readonly channels: Readonly<Record<string, { peakToPeak: number; min: number; max: number }>>;
}

export interface Reduced {
  readonly rpm: number;
  readonly root: Mode;
  readonly model: ReducedModel;
  readonly motion: FreeMotion;
}

/** a dg/da, 1/s. */
export function slopeAt({ growthTerms }: FreeMotion, amplitude: number): number {
  return growthTerms.reduce((sum, each, n) => sum + 2 * n * each * amplitude ** (2 * n), 0);
}

export function cycleOf({ rpm, model, motion }: Reduced, amplitude: number): Cycle {
  const { growthTerms: terms } = motion, slope = slopeAt(motion, amplitude);
  const hz = motion.frequencyAt(amplitude) / (2 * Math.PI);
  const extremes = motion.extremesAt(amplitude, [...model.outputs.keys()]);
  // The trusted amplitude holds the error in g to a share of the slope or of g(0), whichever is more.
  const lastTerm = terms.at(-1)! * amplitude ** (2 * terms.length - 2);
  return {
    rpm,
    hz,
    order: 60 * hz / Math.abs(rpm),
    stable: slope < 0,
    trusted: Math.abs(slope) >= Math.min(Math.abs(terms[0]), Math.abs(lastTerm) / TRUSTED_ERROR),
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
    const model = reduceAt(spectrum, range.inputsAt(rpm), given);
    return typeof model === "string" ? model : { rpm, root, model, motion: new FreeMotion(model) };
  }
}
