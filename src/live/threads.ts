// What the main thread and its two workers say to each other.
import { InputError, messageOf, SimulationError } from "../errors.ts";
import type { Machine } from "../model/schema.ts";
import type { Settings } from "../runs/settings.ts";
import type { SetupReport } from "../runs/setup.ts";
import type { Check } from "./protocol.ts";
import type { RingMemory } from "./ring.ts";

/** The first message to either worker. */
export interface Setup {
  readonly machine: Machine;
  /** The model's file, for messages. */
  readonly source: string;
  readonly settings: Settings;
  readonly ring: RingMemory;
}

export interface MarchSetup extends Setup {
  readonly mailbox: SharedArrayBuffer;
}

export type MarchNews =
  | { readonly type: "started"; readonly warnings: readonly string[]; readonly report: SetupReport }
  | { readonly type: "inputsTaken"; readonly step: number }
  | { readonly type: "failed"; readonly error: PackedError };

/** Inputs in the order of `inputsOf`, and the step from which they have acted. */
export interface HeldInputs {
  readonly inputs: readonly number[];
  readonly firstStep: number;
}

export interface CheckNews {
  readonly check: Check;
  /** As in the request, so that a check overtaken by a change of input can be told. */
  readonly firstStep: number;
}

/** A worker's own global scope, as far as it is used. */
export interface WorkerScope<In, Out> {
  onmessage: (event: { data: In }) => void;
  postMessage(message: Out): void;
}

/** An error loses its class and fields on the way between threads, unless it is packed. */
export interface PackedError {
  readonly message: string;
  readonly input?: boolean;
  readonly at?: readonly [time: number, element: string];
}

export function packError(error: unknown): PackedError {
  const message = messageOf(error);
  if (error instanceof SimulationError) return { message, at: [error.time, error.element] };
  return { message, input: error instanceof InputError };
}

export function unpackError({ message, input, at }: PackedError): Error {
  if (at !== undefined) return new SimulationError(message, ...at);
  return input ? new InputError(message) : new Error(message);
}
