// The stream's messages, shared by the server and its clients. docs/stream.md describes them.
import type { FilmField } from "../analysis/film_field.ts";
import type { Signal } from "../model/channels.ts";
import type { SensorDef } from "../model/bench_schema.ts";
import type { RotorSection } from "../model/rotor_section.ts";
import type { AlarmChange, AlarmLevel } from "../runs/alarms.ts";
import type { Fault } from "../runs/faults.ts";
import type { Snapshot } from "../runs/snapshot.ts";
import type { Happening, Outcome } from "../scenario/player.ts";
import type { CheckResult } from "../steady/verdict/verdict.ts";
import type { SetupReport } from "../structure/setup.ts";

export const STREAM_PATH = "/stream";
export const SUBPROTOCOL = "whirl.v1";

export const MODES = ["paced", "lockstep", "free"] as const;

export type Mode = typeof MODES[number];

export interface RunState {
  readonly paused: boolean;
  readonly timeScale: number;
  /** Whether some client has control. */
  readonly controlled: boolean;
  /** The file that is being written, if any is. */
  readonly recording?: string;
  /** The step that a replay is hurrying to, if it is. */
  readonly seeking?: number;
}

export type Alarm = { readonly type: "alarm" } & AlarmChange;

export interface Timeout {
  readonly type: "timeout";
  readonly step: number;
  readonly values: Readonly<Record<string, number>>;
}

/** What a client that comes late is told of. */
export type RunEvent =
  | Alarm
  | Timeout
  | Happening
  | { readonly type: "finished"; readonly step: number } & Outcome;

/** The rotors' deflections at these steps. */
export interface Shapes {
  readonly steps: readonly number[];
  /** For each step, at each of these nodes, m. */
  readonly rotors: readonly { nodes: readonly number[]; x: number[][]; y: number[][] }[];
}

export interface Film extends FilmField {
  /** The least of the newest steps, m, and the time that those span, s. */
  readonly leastFilm: number;
  readonly leastFilmOver: number;
}

export interface Percentiles {
  readonly p50: number;
  readonly p99: number;
  readonly max: number;
}

/**
 * The server's first message.
 *
 * @example
 * ```ts
 * console.log(client.hello.rate, client.hello.channels);
 * ```
 */
export interface Hello extends RunState {
  readonly type: "hello";
  readonly rate: number;
  readonly mode: Mode;
  readonly channels: readonly Signal[];
  readonly inputs: readonly Signal[];
  /** By name, for each input that can be changed by itself: the least and greatest value taken. */
  readonly ranges: Readonly<Record<string, { readonly low: number; readonly high: number }>>;
  /** These can be subscribed to as well, but are of the server and not of the machine. */
  readonly timingChannels: readonly Signal[];
  /** Whether this client may only watch, and whether the inputs are a recording's. */
  readonly viewOnly: boolean;
  readonly replay: boolean;
  /** Whether it obeys `record`. */
  readonly canRecord: boolean;
  /** The model's name; and a text that is another for each start and each reset. */
  readonly name: string;
  readonly run: string;
  /** The newest step, and the inputs' values by name: now, and as the run began. */
  readonly step: number;
  readonly values: Readonly<Record<string, number>>;
  readonly startValues: Readonly<Record<string, number>>;
  readonly rotors: readonly { name: string; rpm: number; section: RotorSection }[];
  readonly elements: readonly {
    name: string;
    type: string;
    at: string;
    against: string;
    radialClearance?: number;
    /** A film's, m. */
    length?: number;
    /** Circles that a journal stays inside, m. */
    walls?: readonly { x: number; y: number; radius: number }[];
  }[];
  readonly probes: readonly { name: string; at: string }[];
  /** The level of each place that has limits, and of a reduced model. */
  readonly alarms: Readonly<Record<string, AlarmLevel>>;
  readonly limits: readonly { of: string; alert: number; danger?: number; delay: number }[];
  /** The last hundred of this run. */
  readonly events: readonly RunEvent[];
  readonly faults: readonly Fault[];
  readonly sensors: readonly SensorDef[];
  readonly setup: SetupReport;
}

export interface Status extends RunState {
  readonly type: "status";
  readonly step: number;
  readonly overruns: number;
  readonly splitSteps: number;
  readonly unconvergedSteps: number;
  readonly wallSteps: number;
  readonly stepMicroseconds: Percentiles;
  readonly lateMicroseconds: Percentiles;
  /** How often inputs have timed out, and their present values. */
  readonly timeouts: number;
  readonly values: Readonly<Record<string, number>>;
  readonly alarms: Hello["alarms"];
  /** The step of the last change of an input. */
  readonly heldSince: number;
  readonly clients: number;
  /** In a replay: the steps of the recording, as far as it has been read. */
  readonly recorded?: { readonly from: number; readonly to: number };
  readonly warnings: readonly string[];
}

export interface Check extends CheckResult {
  readonly type: "check";
  readonly step: number;
}

/** How far the first rotor's speed is from the threshold of instability of the balanced machine. */
export interface Margin {
  readonly type: "margin";
  readonly step: number;
  readonly rpm: number;
  /** Of the equilibrium at that speed. With the last two, the fields below are null or empty. */
  readonly state: "stable" | "unstable" | "searching" | "unknown";
  readonly reason: string;
  /** The speeds between which all this holds. */
  readonly span: { readonly from: number; readonly to: number } | null;
  /** Where the instability ahead, or the present one, begins; and its frequency over that speed. */
  readonly onsetRpm: number | null;
  readonly order: number | null;
  /** 1 - rpm / onsetRpm */
  readonly margin: number | null;
  /** Where an instability at lower speeds ends. */
  readonly recoveryRpm: number | null;
  /** Set if the machine is so large that only its modes below this were searched. */
  readonly belowHz: number | null;
  readonly warnings: readonly string[];
}

export interface Ack {
  readonly type: "ack";
  readonly id?: unknown;
  readonly step: number;
  readonly snapshot?: Snapshot;
  readonly shapes?: Shapes;
  readonly film?: Film;
}

/**
 * Any message but data. Later releases may send other types.
 *
 * @example
 * ```ts
 * const onMessage = (message: ServerMessage) => message.type === "check" && console.log(message.verdict);
 * ```
 */
export type ServerMessage =
  | Hello
  | Status
  | Check
  | Margin
  | Ack
  | { readonly type: "state"; readonly step: number } & RunState
  | { readonly type: "reset"; readonly step: number; readonly run: string }
  | RunEvent
  | { readonly type: "gap"; readonly from: number; readonly to: number }
  | { readonly type: "error"; readonly id?: unknown; readonly message: string; fatal?: true };
