// What the main thread and its two workers say to each other.
import { InputError, messageOf, SimulationError } from "../errors.ts";
import type { Machine } from "../model/schema.ts";
import type { Settings } from "../runs/settings.ts";
import type { Plan } from "../scenario/plan.ts";
import type { SetupReport } from "../structure/setup.ts";
import type { News, Reply } from "./director.ts";
import type { Pacing } from "./pacer.ts";
import type { RingMemory } from "./ring.ts";
import type { ShapeMemory } from "./shape_ring.ts";

/** The first message to either worker. */
export interface Setup {
  readonly machine: Machine;
  /** The model's file, for messages. */
  readonly source: string;
  readonly settings: Settings;
  readonly ring: RingMemory;
}

export interface MarchSetup extends Setup {
  readonly pacing: Pacing;
  /** Takes each `Change`, if the run is recorded. */
  readonly journal?: MessagePort;
  /** The recording whose inputs it plays. */
  readonly replay?: string;
  readonly plan?: Plan;
}

/** The marching thread never returns to its event loop, so it looks in its port when a flag is up. */
export interface Mailbox {
  readonly commands: MessagePort;
  readonly flags: Int32Array;
}

/** Slots of the flags. EAGER is up while some client wants every batch at once. */
export const MAIL = 0, STOP = 1, EAGER = 2, FLAG_COUNT = 3;

export interface Started {
  readonly warnings: readonly string[];
  readonly report: SetupReport;
  readonly shapes: ShapeMemory;
}

export type MarchNews =
  | News
  | { readonly type: "started" } & Started
  | { readonly type: "batch" }
  | { readonly type: "reply"; readonly reply: Reply }
  | { readonly type: "refused" | "failed"; readonly error: PackedError };

/** Inputs in the order of `inputsOf`, and the step from which they have acted. */
export interface HeldInputs {
  readonly inputs: readonly number[];
  readonly firstStep: number;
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
