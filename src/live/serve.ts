// The library's way into a live simulation.
import { checked } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import type { SimulationOptions } from "../runs/settings.ts";
import type { SetupReport } from "../runs/setup.ts";

/**
 * How a live simulation starts, and where it listens.
 *
 * @example
 * ```ts
 * await serve(machine, { port: 0, rate: 20_000, allowOrigins: ["http://localhost:5173"] });
 * ```
 */
export interface ServeOptions extends Omit<SimulationOptions, "method" | "tolerance"> {
  /** Default 8350; 0 picks a free one. */
  readonly port?: number;
  /** Default 127.0.0.1. Whoever can reach the address can set the inputs. */
  readonly host?: string;
  /** Origins, besides the server's own, whose pages may open the stream. */
  readonly allowOrigins?: readonly string[];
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
  /** The modes and tables that are marched. */
  readonly setup: SetupReport;
  /** Resolves once the server has stopped: with the error if the march failed. It never rejects. */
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
  // Loaded only now: `ws` reads the environment, a permission that marching alone does not need.
  const { startServer } = await import("./server.ts");
  return await startServer(valid, valid, options);
}
