// A march at one step, as JSON that is enough to go on from.
//
// The state is in the coordinates of one modal basis. A release whose basis differs, if only in a
// sign, would misread it, so the motion is also kept in the machine's own terms.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { z } from "../deps/zod.ts";
import { InputError } from "../errors.ts";
import { Marcher } from "../march/marcher.ts";
import { type MarchState, STEPS } from "../march/state.ts";
import type { Stepper } from "../march/stepper.ts";
import { channelsOf } from "../model/channels.ts";
import { list, named, pureNumber, text, wholeNumber } from "../model/fields.ts";
import { inputsOf, namedInputs } from "../model/inputs.ts";
import { sourceOf } from "../model/machine.ts";
import { parsedBy } from "../model/parsed_by.ts";
import { quote } from "../model/wording.ts";
import { stationPatterns } from "../structure/modal_model.ts";
import { bodyMotions, setBodyMotions } from "./body_motion.ts";
import type { Settings } from "./settings.ts";

export const SNAPSHOT_FORMAT = "whirl-snapshot";

const base64 = text.regex(/^[\w+/]*={0,2}$/, { error: "it is damaged. Take the snapshot again." });

const schema = z.object({
  format: z.literal(SNAPSHOT_FORMAT, { error: "this is not a snapshot. Name one." }),
  version: z.literal(1, { error: "this release reads version 1. Use a newer Whirl." }),
  step: wholeNumber(0),
  model: named(z.unknown()),
  /** Those of a simulation, with "all" for a cutoff of Infinity; and the inputs that it began with. */
  options: named(z.unknown()),
  startInputs: named(pureNumber()),
  channels: list(text),
  inputs: list(text),
  basis: text,
  /** Little-endian float64: the state's parts, and what `bodyMotions` gives. */
  state: named(base64),
  bodies: list(base64),
}, { error: "this is not a snapshot. Name one." });

/**
 * Plain data, to be kept as JSON. Only `step` and `model` are meant to be read.
 *
 * @example
 * ```ts
 * await Deno.writeTextFile("settled.json", JSON.stringify(simulation.snapshot()));
 * ```
 */
export type Snapshot = z.output<typeof schema>;

/** These are in the coordinates of the basis, or follow from it. */
const MODAL_PARTS = ["modes", "freeMove", "position", "velocity", "contactRate", "momentum"];

export function checkedSnapshot(data: unknown, source: string): Snapshot {
  return parsedBy(schema, data, source);
}

function encoded(values: Float64Array): string {
  return Buffer.from(values.slice().buffer).toString("base64");
}

function partsOf({ all: _, reduced, ...parts }: MarchState): [string, Float64Array][] {
  return Object.entries(reduced.length > 0 ? { ...parts, reduced } : parts);
}

function basisOf(stepper: Stepper): string {
  if (!(stepper instanceof Marcher)) return stepper.model.machine.reduced!.checksum;
  const { discrete, model, state } = stepper;
  const hash = createHash("sha256"), stations = stationPatterns(model);
  const complex = "basis" in discrete
    ? [discrete.basis.roots, ...stations.map(discrete.basis.right)].map((each) => each.flat())
    : [];
  const sizes = [state.modes.length, state.freeMove.length];
  for (const values of [sizes, model.omega, model.weight, ...stations, ...complex]) {
    hash.update(new Uint8Array(Float64Array.from(values, (value) => value + 0).buffer));
  }
  return hash.digest("hex").slice(0, 32);
}

export function isResumable({ method, reduction, orbit }: Settings): boolean {
  return method === "held" && !(reduction && orbit);
}

/** @throws {InputError} for a march that cannot be resumed. */
export function requireResumable(settings: Settings): void {
  if (isResumable(settings)) return;
  const what = settings.method === "held"
    ? "complex modes from a point of a branch"
    : 'the method "ramp"';
  throw new InputError(`A march on ${what} has no snapshots or recordings. Leave one of them out.`);
}

export function snapshotOf(stepper: Stepper, settings: Settings): Snapshot {
  requireResumable(settings);
  const { rate, numericalDamping, cutoffHz, reduction, start, nudge } = settings;
  const { state, model: { machine } } = stepper;
  return {
    format: SNAPSHOT_FORMAT,
    version: 1,
    step: state.counters[STEPS],
    model: JSON.parse(JSON.stringify(machine)),
    options: machine.reduced ? { rate } : {
      rate,
      numericalDamping,
      cutoffHz: cutoffHz === Infinity ? "all" : cutoffHz,
      // Only complex modes depend on the start. Any machine can be set up at rest.
      ...reduction ? { ...reduction, start, nudge } : { start: "rest" },
    },
    startInputs: namedInputs(machine, settings.inputs),
    channels: channelsOf(machine).map(({ name }) => name),
    inputs: inputsOf(machine).map(({ name }) => name),
    basis: basisOf(stepper),
    state: Object.fromEntries(partsOf(state).map(([part, values]) => [part, encoded(values)])),
    bodies: stepper instanceof Marcher && !reduction ? bodyMotions(stepper).map(encoded) : [],
  };
}

/**
 * Puts a marcher of the snapshot's model and options in its state.
 *
 * @returns Whether it will go on bit for bit, and not only to round-off.
 */
export function resume(marcher: Stepper, snapshot: Snapshot): boolean {
  const { state, model: { machine } } = marcher, isExact = snapshot.basis === basisOf(marcher);
  const damaged = (key: string): InputError =>
    new InputError(
      `${sourceOf(machine)}: ${
        quote(key)
      } is damaged, or does not fit the model. Take the snapshot again.`,
    );
  const decoded = (key: string, given = ""): Float64Array => {
    const bytes = Uint8Array.from(Buffer.from(given, "base64"));
    const values = new Float64Array(bytes.buffer, 0, bytes.length >> 3);
    if (bytes.length % 8 > 0 || !values.every((value) => Math.abs(value) < 1e100)) {
      throw damaged(key);
    }
    return values;
  };
  const names: Record<string, [readonly string[], { name: string }[]]> = {
    channels: [snapshot.channels, channelsOf(machine)],
    inputs: [snapshot.inputs, inputsOf(machine)],
  };
  for (const [part, values] of partsOf(state)) {
    const saved = decoded(`state.${part}`, snapshot.state[part]);
    if (part in names) {
      const [then, now] = names[part];
      if (then.length !== saved.length) throw damaged(part);
      now.forEach(({ name }, i) => values[i] = saved[then.indexOf(name)] ?? values[i]);
    } else if (saved.length === values.length) values.set(saved);
    else if (part === "memory" && !isExact) {
      values.set(saved.slice(0, Math.min(values.length, 2 * machine.elements.length)));
    } else if (isExact || !MODAL_PARTS.includes(part)) throw damaged(`state.${part}`);
  }
  if (state.counters[STEPS] !== snapshot.step) throw damaged("step");
  if (!isExact) {
    const motions = snapshot.bodies.map((each) => decoded("bodies", each));
    if (!(marcher instanceof Marcher && setBodyMotions(marcher, motions))) throw damaged("basis");
    marcher.followModes();
  }
  return isExact;
}
