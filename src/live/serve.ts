// The library's way into a live simulation.
import { requireDeno } from "../errors.ts";
import { checked } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import type { RecordOptions } from "../records/recording_writer.ts";
import type { SimulationOptions } from "../runs/settings.ts";
import type { SetupReport } from "../structure/setup.ts";
import type { Pacing } from "./pacer.ts";
import type { Mode } from "./protocol.ts";

/**
 * How a live simulation starts, and where it listens.
 *
 * @example
 * ```ts
 * await serve(machine, { port: 0, rate: 20_000, allowOrigins: ["http://localhost:5173"] });
 * ```
 */
export interface ServeOptions extends Omit<SimulationOptions, "method" | "tolerance"> {
  /** "paced" (the default) follows the wall clock, "lockstep" a client's `step`, and "free" neither. */
  readonly mode?: Mode;
  /** Whether it waits for `resume`. */
  readonly paused?: boolean;
  /** Simulated seconds in one of the wall clock. Default 1. */
  readonly timeScale?: number;
  /** After a late batch: "catch-up" (the default), "slip" the clock, or "stop" at `maxOverruns` (1). */
  readonly overrun?: Pacing["overrun"];
  readonly maxOverruns?: number;
  /** "spin" is more punctual than "sleep" (the default), and takes a whole core. */
  readonly wait?: Pacing["wait"];
  /** For how long it marches before the run, for the compiler's sake, s. Default 0.1. */
  readonly warmUp?: number;
  /** Default 8350; 0 picks a free one. */
  readonly port?: number;
  /** Default 127.0.0.1. Any but a loopback address needs a `token`. */
  readonly host?: string;
  /** What a client must give for control, and what lets it only watch. */
  readonly token?: string;
  readonly viewToken?: string;
  /** Origins, besides the server's own, whose pages may open the stream. */
  readonly allowOrigins?: readonly string[];
  /** Names, besides localhost and `host`, that the server may be reached by. */
  readonly allowHosts?: readonly string[];
  /** The text of a certificate and of its key, in PEM form. */
  readonly tls?: { readonly cert: string; readonly key: string };
  /** Default 100. */
  readonly maxClients?: number;
  /** Records from the start. */
  readonly record?: RecordOptions;
  /** Without that, where a client's `record` puts its files. Default: it is refused. */
  readonly recordFolder?: string;
  /** Bridges for slow values. They take speed set-points only with `write`. */
  readonly mqtt?: { readonly url: string; readonly prefix?: string; readonly write?: boolean };
  readonly modbus?: { readonly port: number; readonly host?: string; readonly write?: boolean };
  /** Hears each reason to doubt the run once, falling behind the clock included. */
  readonly onWarning?: (warning: string) => void;
}

/**
 * A running live simulation.
 *
 * @example
 * ```ts
 * console.log(server.url);
 * const failure = await server.finished;
 * ```
 */
export interface Server {
  /** The dashboard's address, such as http://127.0.0.1:8350. */
  readonly url: string;
  /** The host and port of the Modbus bridge, if there is one. */
  readonly modbus?: string;
  /** The modes and tables that are marched. */
  readonly setup: SetupReport;
  /** Resolves once the server has stopped: with the error if the march or its recording failed. It never rejects. */
  readonly finished: Promise<Error | undefined>;
  /** Stops the threads and closes every connection. */
  close(): Promise<void>;
}

/**
 * Runs a machine in real time, with its dashboard at `url` and its WebSocket at `/stream`.
 *
 * @throws {InputError} for a bad option, a busy port, or a machine that cannot be started.
 * @example
 * ```ts
 * const server = await serve(await loadModel("fixtures/demo.toml"), { port: 0 });
 * console.log(server.url);
 * await server.close();
 * ```
 */
export async function serve(machine: Machine, options: ServeOptions = {}): Promise<Server> {
  const valid = checked(machine);
  requireDeno();
  // Loaded only now: `ws` reads the environment, a permission that marching alone does not need.
  const { startServer } = await import("./server.ts");
  return await startServer(valid, valid, options);
}
