// Damped modes about the running equilibrium.
import { InputError } from "../errors.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import { instability, linearWarnings } from "./linear/doubts.ts";
import { type BodyShape, shapeOf, type Whirl, whirlOf } from "./linear/mode_shapes.ts";
import { grows, logDecrement, type Mode, spectrumFor, vibrates } from "./linear/spectrum.ts";

export const USUAL_MODES = 12, MOST_MODES = 200;
/** One eigenproblem of this many coordinates takes a second or two. */
export const CHEAP = 260;

export interface ModeFigures {
  /** The damped frequency, and the root's modulus over 2 pi. */
  readonly hz: number;
  readonly naturalHz: number;
  readonly logDecrement: number;
  readonly dampingRatio: number;
  readonly kind: Mode["kind"];
  readonly whirl: Whirl;
}

export interface ModesResult {
  readonly name: string;
  /** Each rotor's speed. */
  readonly rpm: readonly number[];
  /** Null if the whole model was solved. */
  readonly cutoffHz: number | null;
  /** Whether no root grows, listed or not. */
  readonly stable: boolean;
  readonly modes: readonly (ModeFigures & { readonly shape: readonly BodyShape[] })[];
  readonly warnings: readonly string[];
}

export function figuresOf(mode: Mode, whirl: Whirl): ModeFigures {
  const modulus = Math.hypot(mode.re, mode.im), decrement = logDecrement(mode);
  return {
    hz: mode.im / (2 * Math.PI),
    naturalHz: modulus / (2 * Math.PI),
    logDecrement: decrement,
    dampingRatio: decrement && -mode.re / modulus,
    kind: mode.kind,
    whirl,
  };
}

/**
 * The first `count` modes that vibrate, and any nearly overdamped roots among them.
 *
 * @param inputs As `initialInputs` gives them.
 */
export function analyseModes(
  machine: Machine,
  inputs: readonly number[],
  { count = USUAL_MODES, cutoffHz }: { count?: number; cutoffHz?: number } = {},
): ModesResult {
  const spectrum = spectrumFor(machine, { count, cases: [inputs], cheap: CHEAP, cutoffHz });
  const roots = spectrum.at(inputs);
  if (typeof roots === "string") throw new InputError(`${sourceOf(machine)}: ${roots}`);
  // A pair of equal frequencies is not parted.
  const top = (1 + 1e-7) * (roots.filter(vibrates)[count - 1]?.im ?? Infinity);
  const modes = roots.filter(({ im }) => im > 0 && im <= top);
  return {
    name: machine.name,
    rpm: inputs.slice(0, machine.rotors.length),
    cutoffHz: spectrum.cutoffHz < Infinity ? spectrum.cutoffHz : null,
    stable: !roots.some(grows),
    modes: modes.map((mode) => ({
      ...figuresOf(mode, whirlOf(spectrum, mode, inputs)),
      shape: shapeOf(spectrum, mode),
    })),
    warnings: [
      ...linearWarnings(machine, [inputs], modes),
      ...instability(roots, spectrum.cutoffHz),
    ],
  };
}
