// Frequency against amplitude by any of the methods, the forced response, and harmonic balance beside both.
import { InputError } from "../../errors.ts";
import { signalFinder } from "../../model/channels.ts";
import { inputLayout } from "../../model/inputs.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Machine } from "../../model/schema.ts";
import { halfSpan } from "../../numerics/extremes.ts";
import { brief, quote, spanOf } from "../../model/wording.ts";
import { type Backbone, backboneOf, resonanceLocus } from "../../reduce/backbone/curves.ts";
import { responseOf } from "../../reduce/backbone/response.ts";
import { reduceMachine, type ReduceOptions } from "../../reduce/build.ts";
import { CLASSIC_METHODS } from "../../reduce/classic/methods.ts";
import { modeOf } from "../../reduce/course.ts";
import { channelPlaces, liveliestPlace, motionAt } from "../../reduce/masters.ts";
import { FreeMotion } from "../../reduce/free_motion.ts";
import { directTerm } from "../../reduce/manifold/orders.ts";
import { coefficientsAt, type ReducedModel } from "../../reduce/reduced_model.ts";
import { parameterOf } from "../../steady/branch/parameter.ts";
import { orbitChannels } from "../../steady/orbit_channels.ts";
import { forcedBalance, freeBalance, UNDAMPED, type Whole } from "./balance.ts";
import type { BackboneResult, ForcedResponse } from "./result.ts";

export const METHODS: readonly string[] = ["manifold", ...Object.keys(CLASSIC_METHODS)];
/** A channel that moves less than this share of the mode's liveliest place does not show it. */
const STILL = 1e-6;

export interface BackboneOptions extends ReduceOptions {
  readonly method: string;
  readonly channel?: string;
  /** The backbone's greatest half peak-to-peak, m. */
  readonly amplitude?: number;
  readonly points: number;
  readonly balance: boolean;
}

type Reduced =
  & Backbone
  & Pick<BackboneResult, "mode" | "modes" | "channel" | "details" | "warnings">
  & { inputs: readonly number[]; response?: Omit<ForcedResponse, "balance" | "mismatch"> };

function refusal(machine: Machine, why: string): InputError {
  return new InputError(`${sourceOf(machine)}: ${why}`);
}

/** The channel that was asked for, or else the displacement that a mode moves most. */
function channelFor(
  machine: Machine,
  inputs: readonly number[],
  mode: number,
  { channel, cutoffHz }: BackboneOptions,
): string {
  const { coordinates, root } = modeOf(machine, inputs, mode, cutoffHz);
  const places = channelPlaces(coordinates.model), liveliest = liveliestPlace(coordinates, root);
  const [largest, ...sizes] = [liveliest, ...places].map((each) =>
    motionAt(coordinates, root, each)
  );
  if (channel !== undefined) signalFinder(orbitChannels(machine), "channel")(channel);
  // A probe comes after the elements, and is preferred to one that moves as much.
  const chosen = channel === undefined
    ? sizes.findLastIndex((size) => size >= (1 - 1e-9) * Math.max(...sizes))
    : places.findIndex(({ name }) => name === channel);
  if (sizes[chosen] > STILL * largest) return places[chosen].name;
  throw refusal(
    machine,
    `${channel === undefined ? "no channel is" : `--channel ${quote(channel)} is not`} a ` +
      `displacement that mode ${mode} moves. It moves most at ${quote(liveliest.name)}: name a ` +
      "probe or an element there.",
  );
}

function forcedResponse(
  machine: Machine,
  inputs: readonly number[],
  model: ReducedModel,
  { master, output, points, ratios }: Pick<BackboneOptions, "points" | "ratios"> & {
    master: number;
    output: number;
  },
  warnings: string[],
): Reduced["response"] {
  const { all, drives } = inputLayout(machine), input = model.input!;
  const drive = drives.find(({ name }) => name === model.drive)!;
  const { unit } = all.find(({ name }) => name === input)!;
  const atOne = parameterOf({ machine, inputs }, unit === "rpm" ? "rpm" : input).at(1).inputs;
  const speed = atOne[drive.speed] * drive.unit;
  const found = responseOf(model, { speed, scale: 1, ratios, outputs: [output], points });
  const [large, foreign] = ["amplitude", "resonance"].map((cause) =>
    found.curves.flat().filter(({ doubt }) => doubt === cause).map(({ value }) => value)
  );
  if (large.length > 0 || found.curves.length === 0) {
    warnings.push(
      `The response passes the trusted amplitude${
        large.length > 0 ? ` at ${spanOf(large)} ${unit}` : ""
      }` +
        ", and is followed only a little beyond it. Try a higher --order, or use continue.",
    );
  }
  if (found.lost.length > 0) {
    warnings.push(
      `A curve of the response could not be followed at ${
        spanOf(found.lost)
      } ${unit}, and is incomplete. Use continue there.`,
    );
  }
  if (foreign.length > 0) {
    warnings.push(
      `The response is not trusted at ${spanOf(foreign)} ${unit}, where a master resonates at ` +
        "another multiple of the drive. Give that part a range of its own.",
    );
  }
  return {
    input,
    unit,
    from: model.nodes[0].value,
    to: model.nodes.at(-1)!.value,
    forcingOrder: model.forcingOrder,
    ratios: found.ratios,
    curves: found.curves.map((curve) =>
      curve.map(({ value, mark, stable, doubt, extremes: [extremes] }) => (
        { value, amplitude: halfSpan(extremes), ...extremes, mark, stable, trusted: doubt === null }
      ))
    ),
    locus: new FreeMotion(model, master).isAlone
      ? resonanceLocus(model, { master, output, speed, ratio: found.ratios[master] })
      : [],
  };
}

function byManifold(machine: Machine, given: readonly number[], options: BackboneOptions): Reduced {
  const { range, points, amplitude: wanted, ratios } = options;
  const model = reduceMachine(machine, given, {
    ...options,
    ...!range && { forcingOrder: 0, isOrbitOnly: true },
  });
  if (range && model.drive === undefined) {
    throw refusal(
      machine,
      "--from and --to are for a forced response, and nothing drives this machine. Add an " +
        "unbalance or a load, or leave them out.",
    );
  }
  const { nodes, masters, order } = model, warnings = [...model.warnings];
  const middle = coefficientsAt(nodes, (nodes[0].value + nodes.at(-1)!.value) / 2);
  // The drive is in a master's dynamics only where it turns with that master.
  const drives = middle.dynamics.map(({ re, im }) =>
    Math.hypot(
      ...[-1, 1].map((sense) => directTerm(model.powers, sense)).flatMap((t) => [re[t], im[t]]),
    ) || 0
  );
  const master = options.modes ? 0 : drives.lastIndexOf(Math.max(...drives));
  const isOfSpeed = range && model.input === `${machine.rotors[0]?.name}.rpm`,
    { mode } = masters[master];
  const inputs = isOfSpeed
    ? parameterOf({ machine, inputs: given }, "rpm").at(middle.value).inputs
    : given;
  const channel = channelFor(machine, inputs, mode, options);
  const output = model.outputs.findIndex(({ name }) => name === channel);
  const motion = new FreeMotion(model, master, middle);
  const backbone = backboneOf(motion, output, { points, wanted });
  if (!motion.isAlone) {
    warnings.push(
      `Mode ${mode} passes its energy to another master, so it has no backbone of its own.` +
        (range ? "" : " Give --from and --to for the forced response of both."),
    );
  } else if (backbone.points.at(-1)!.amplitude < (1 - 1e-6) * wanted!) {
    warnings.push(
      `The backbone ends short of ${brief(wanted!)} m, far beyond the trusted amplitude of ` +
        `${brief(backbone.trustedAmplitude)} m. Try a higher --order.`,
    );
  }
  return {
    ...backbone,
    ...!(motion.isAlone && motion.trusted > 0) && { points: [] },
    inputs,
    mode,
    modes: masters.map((each) => each.mode),
    channel,
    details: { order, states: 2 * masters.length },
    response: range &&
      forcedResponse(machine, given, model, { master, output, points, ratios }, warnings),
    warnings,
  };
}

function byClassic(machine: Machine, inputs: readonly number[], options: BackboneOptions): Reduced {
  const { method, modes = [1], range, terms, forcingOrder, ratios } = options;
  const foreign = Object.entries({ from: range, terms, "forcing-order": forcingOrder, ratios })
    .find(([, value]) => value !== undefined)?.[0] ?? (modes.length > 1 && "modes with several");
  if (foreign) {
    throw new InputError(
      `--${foreign} is for --method manifold. The method ${method} gives the backbone of one mode.`,
    );
  }
  const [mode] = modes, { amplitude, points, order, cutoffHz } = options;
  const channel = channelFor(machine, inputs, mode, options);
  const found = CLASSIC_METHODS[method as keyof typeof CLASSIC_METHODS](
    machine,
    inputs,
    { mode, channel, amplitude, points, order, cutoffHz },
  );
  const limit = (1 + 1e-9) * found.trustedAmplitude;
  return {
    ...found,
    points: found.points.map((point) => (
      { amplitude: halfSpan(point), ...point, trusted: halfSpan(point) <= limit }
    )),
    inputs,
    mode,
    modes,
    channel,
  };
}

/** @throws {InputError} if the machine is outside the method's assumptions. */
export async function analyseBackbone(
  machine: Machine,
  given: readonly number[],
  options: BackboneOptions,
): Promise<BackboneResult> {
  const { method, cutoffHz, points, onProgress } = options;
  const { inputs, response, ...reduced } = (method === "manifold" ? byManifold : byClassic)(
    machine,
    given,
    options,
  );
  const warnings = [...reduced.warnings], none = { balance: null, mismatch: null };
  const warn = (warning: string): void => void warnings.push(warning);
  const whole: Whole = { machine, inputs, channel: reduced.channel, cutoffHz, warn };
  const free = options.balance
    ? freeBalance(whole, reduced.mode, reduced, method !== "manifold")
    : none;
  const hasSubharmonics = response?.ratios.some((ratio) => ratio < 1) ?? false;
  // Nothing bounds an undamped resonance, and harmonic balance would follow it for minutes.
  const isBounded = reduced.points.length === 0 ||
    !reduced.points.every(({ logDecrement }) => Math.abs(logDecrement ?? 1) < UNDAMPED);
  if (options.balance && response && !isBounded) {
    warn(
      "The mode has no damping, so the response is not compared with harmonic balance. Add some, or use continue.",
    );
  }
  const forced = options.balance && response && isBounded
    ? await forcedBalance(whole, response, { points, hasSubharmonics }, (_, at) => onProgress?.(at))
    : none;
  return {
    name: machine.name,
    method,
    rpm: inputs.slice(0, machine.rotors.length),
    ...reduced,
    ...free,
    response: response ? { ...response, ...forced } : null,
    warnings,
  };
}
