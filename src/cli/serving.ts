// The options of the commands that serve, and their running until they are stopped.
import { type Command, InvalidArgumentError, Option } from "../deps/commander.ts";
import { InputError, messageOf } from "../errors.ts";
import { OVERRUN_POLICIES, WAITS } from "../live/pacer.ts";
import { MODES } from "../live/protocol.ts";
import type { ServeOptions } from "../live/serve.ts";
import type { LiveLaunch } from "../live/server.ts";
import type { Machine } from "../model/schema.ts";
import { describeSetup } from "../structure/setup.ts";
import { collect, numberOf, warn } from "./options.ts";

type Plain =
  | "mode"
  | "paused"
  | "timeScale"
  | "overrun"
  | "maxOverruns"
  | "wait"
  | "warmUp"
  | "port"
  | "host"
  | "token"
  | "viewToken"
  | "maxClients";

export interface ServerFlags extends Pick<ServeOptions, Plain> {
  readonly allowOrigin?: string[];
  readonly allowHost?: string[];
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly mqtt?: string;
  readonly mqttPrefix?: string;
  readonly mqttWrite?: boolean;
  readonly modbus?: { host?: string; port: number };
  readonly modbusWrite?: boolean;
  readonly json?: boolean;
}

function readAddress(text: string): ServerFlags["modbus"] {
  const [, host, port] = /^(?:\[?(.+?)\]?:)?(\d+)$/.exec(text) ?? [];
  if (port === undefined) {
    throw new InvalidArgumentError(
      "Give a port such as 5020, with any address before it and a colon.",
    );
  }
  return { host, port: Number(port) };
}

export function withServerFlags(command: Command): Command {
  return command
    .optionsGroup("Pacing:")
    .addOption(
      new Option(
        "--mode <MODE>",
        "paced follows the wall clock, lockstep a client, and free neither (default: paced)",
      ).choices(MODES),
    )
    .option("--paused", "wait for a client to send resume")
    .option(
      "--time-scale <X>",
      "simulated seconds in one of the wall clock (default: 1)",
      numberOf(),
    )
    .addOption(
      new Option("--overrun <POLICY>", "what follows a late batch (default: catch-up)").choices(
        OVERRUN_POLICIES,
      ),
    )
    .option("--max-overruns <N>", "stop at this many", numberOf())
    .addOption(
      new Option("--wait <HOW>", "spin is more punctual, and takes a core (default: sleep)")
        .choices(WAITS),
    )
    .option(
      "--warm-up <S>",
      "march this long before the run, for the compiler (default: 0.1)",
      numberOf("time"),
    )
    .optionsGroup("Access:")
    .option("--port <N>", "0 picks a free port (default: 8350)", numberOf())
    .option(
      "--host <H>",
      "the address to listen on; any but loopback needs a token (default: 127.0.0.1)",
    )
    .option(
      "--token <TEXT>",
      "what gives control (default: WHIRL_TOKEN, which other users cannot see)",
    )
    .option("--view-token <TEXT>", "what lets a client only watch (default: WHIRL_VIEW_TOKEN)")
    .option(
      "--allow-origin <URL>",
      "let pages from this origin open the stream; may be repeated",
      collect,
    )
    .option("--allow-host <NAME>", "a name that the server is reached by; may be repeated", collect)
    .option("--tls-cert <FILE>", "serve https and wss with this PEM certificate")
    .option("--tls-key <FILE>", "and this key")
    .option("--max-clients <N>", "(default: 100)", numberOf())
    .optionsGroup("Bridges:")
    .option("--mqtt <URL>", "publish slow values to this broker")
    .option("--mqtt-prefix <TOPIC>", "(default: whirl)")
    .option("--mqtt-write", "take speed set-points from it")
    .option(
      "--modbus <[HOST:]PORT>",
      "serve slow values over Modbus TCP (default host: 127.0.0.1)",
      readAddress,
    )
    .option("--modbus-write", "take speed set-points over it")
    .optionsGroup("Options:");
}

function fromEnvironment(variable: string): string | undefined {
  const isAllowed = Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  return isAllowed && Deno.env.get(variable) || undefined;
}

function readPem(option: string, path: string): string {
  try {
    return Deno.readTextFileSync(path);
  } catch (error) {
    throw new InputError(
      `${option} is ${path}: ${messageOf(error)}. Name a file that can be read.`,
    );
  }
}

function serverOptions(flags: ServerFlags): ServeOptions {
  const {
    mode,
    paused,
    timeScale,
    overrun,
    maxOverruns,
    wait,
    warmUp,
    port,
    host,
    maxClients,
    tlsCert,
    tlsKey,
    mqtt,
    modbus,
  } = flags;
  for (
    const [given, name, needed, other] of [
      [tlsCert, "--tls-cert", tlsKey, "--tls-key"],
      [tlsKey, "--tls-key", tlsCert, "--tls-cert"],
      [flags.mqttPrefix, "--mqtt-prefix", mqtt, "--mqtt"],
      [flags.mqttWrite, "--mqtt-write", mqtt, "--mqtt"],
      [flags.modbusWrite, "--modbus-write", modbus, "--modbus"],
    ]
  ) {
    if (given !== undefined && needed === undefined) {
      throw new InputError(`${name} needs ${other}. Add it.`);
    }
  }
  return {
    ...{ mode, paused, timeScale, overrun, maxOverruns, wait, warmUp, port, host, maxClients },
    token: flags.token ?? fromEnvironment("WHIRL_TOKEN"),
    viewToken: flags.viewToken ?? fromEnvironment("WHIRL_VIEW_TOKEN"),
    allowOrigins: flags.allowOrigin,
    allowHosts: flags.allowHost,
    tls: tlsCert === undefined
      ? undefined
      : { cert: readPem("--tls-cert", tlsCert), key: readPem("--tls-key", tlsKey!) },
    mqtt: mqtt === undefined
      ? undefined
      : { url: mqtt, prefix: flags.mqttPrefix, write: flags.mqttWrite },
    modbus: modbus && { ...modbus, write: flags.modbusWrite },
    onWarning: warn,
  };
}

/**
 * Ends the process when the server stops.
 *
 * @param hint Is printed after the address.
 */
export async function serveUntilStopped(
  path: string,
  machine: Machine,
  options: ServeOptions,
  launch: LiveLaunch,
  flags: ServerFlags,
  hint?: string,
): Promise<never> {
  const { startServer } = await import("../live/server.ts");
  const server = await startServer(
    machine,
    machine,
    { ...options, ...serverOptions(flags) },
    launch,
  );
  for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, server.close);
  const { url, setup, modbus } = server;
  const waiting = flags.mode === "lockstep" ? "step" : flags.paused && "resume";
  const lines = [
    `Whirl is live at ${url}`,
    describeSetup(setup),
    modbus && `Modbus is at ${modbus}`,
    options.record && `It is recorded to ${options.record.path}`,
    waiting ? `It waits for a client to send ${waiting}.` : hint,
  ];
  console.log(
    flags.json
      ? JSON.stringify({ ok: true, url, modbus, setup })
      : lines.filter(Boolean).join("\n"),
  );
  const failure = await server.finished;
  if (failure !== undefined) console.error(`${path}: ${failure.message}`);
  Deno.exit(failure === undefined ? Deno.exitCode : 1);
}
