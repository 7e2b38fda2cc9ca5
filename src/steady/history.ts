// The marched motion that a check looks at: two spans of whole turns, one after the other.
import { channelsOf, signalFinder } from "../model/channels.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import { type MarchedSpan, splitSpan } from "./marched_span.ts";

/** A span is never shorter. */
const FEWEST_TURNS = 4;
/** Steps are skipped as long as this many samples a turn are left. */
const SAMPLES_PER_TURN = 256;
const MOST_FITTED_HARMONICS = 64;

/** A march whose inputs have been constant for a while. */
export interface History {
  /** Steps a second. */
  readonly rate: number;
  /** In the order of `inputsOf`. */
  readonly inputs: readonly number[];
  /** The step from which these inputs have acted. */
  readonly firstStep: number;
  readonly lastStep: number;
  /** How many steps, back from the last, can be read. */
  readonly depth: number;
  /** A channel's values at rising steps. Channels are in the order of `channelsOf`. */
  read(channel: number, steps: Float64Array): Float64Array;
}

export interface SpanPlan {
  readonly turns: number;
  /** The steps that both spans together reach back. */
  readonly steps: number;
  readonly stepsPerTurn: number;
  /** Steps from one sample to the next. */
  readonly stride: number;
  /** How many harmonics the samples can tell apart. */
  readonly harmonics: number;
}

/** Spans that are each at least `seconds` long. */
export function planSpans(rate: number, rpm: number, seconds: number): SpanPlan {
  const stepsPerTurn = 60 * rate / Math.abs(rpm);
  const turns = Math.max(FEWEST_TURNS, Math.ceil(seconds * rate / stepsPerTurn));
  // An even stride would turn ringing at half the rate into an offset.
  const stride = 1 + 2 * Math.max(0, Math.floor((stepsPerTurn / SAMPLES_PER_TURN - 1) / 2));
  const harmonics = Math.min(MOST_FITTED_HARMONICS, Math.floor(stepsPerTurn / stride / 2) - 1);
  return { turns, steps: 2 * Math.ceil(turns * stepsPerTurn), stepsPerTurn, stride, harmonics };
}

export interface Spans {
  readonly earlier: MarchedSpan;
  readonly later: MarchedSpan;
  /** Each rotor's angle when the phase is 0, if it turns as fast as the phase does, rad. */
  readonly angles: readonly number[];
}

/** The spans hold every station coordinate, and their phase follows the rotor `reference`. */
export function readSpans(
  model: ModalModel,
  history: History,
  reference: number,
  { turns, steps, stepsPerTurn, stride, harmonics }: SpanPlan,
): Spans {
  const { machine } = model;
  const find = signalFinder(channelsOf(machine), "channel");
  const stations = [
    ...model.joints.map((joint) => model.elements[joint.elements[0]]),
    ...machine.probes,
  ];
  const channels = stations.flatMap(({ name }) => [find(`${name}.x`), find(`${name}.y`)]);
  const angleChannels = machine.rotors.map(({ name }) => find(`${name}.angle`));
  const sense = history.inputs.map(Math.sign);

  const spanEndingAt = (last: number): MarchedSpan => {
    const count = Math.floor(turns * stepsPerTurn / stride) + 1;
    const at = new Float64Array(count).map((_, n) => last - (count - 1 - n) * stride);
    const phases = history.read(angleChannels[reference], at).map((a) => sense[reference] * a);
    return splitSpan(
      phases,
      channels.map((channel) => history.read(channel, at)),
      turns,
      harmonics,
    );
  };
  const { lastStep } = history;
  const last = angleChannels.map((channel) => history.read(channel, Float64Array.of(lastStep))[0]);
  return {
    earlier: spanEndingAt(lastStep - steps / 2),
    later: spanEndingAt(lastStep),
    angles: last.map((angle, rotor) => angle - sense[rotor] * sense[reference] * last[reference]),
  };
}
