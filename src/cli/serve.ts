// `serve`: march in real time or in step with a client, with the dashboard and the stream.
import demo from "../../fixtures/demo.toml" with { type: "text" };
import type { Command } from "../deps/commander.ts";
import type { Data } from "../import/imported.ts";
import type { RunEvent } from "../live/protocol.ts";
import { parseData } from "../model/data_file.ts";
import { findingText } from "../scenario/judge.ts";
import { loadSubject, type MarchFlags, withMarchFlags } from "./march_options.ts";
import { type RecordFlags, recordOptions, withRecordFlags } from "./records.ts";
import { type ServerFlags, serveUntilStopped, withServerFlags } from "./serving.ts";

const HINT = "This is the demo machine. Raise its speed to 9000 rpm to see oil whirl.";

/** The exit status is that of the last time that the scenario was played. One that has not ended has not passed. */
function tell(event: RunEvent, path: string, isQuiet = false): void {
  const say = (line: string): unknown => isQuiet || console.log(line);
  Deno.exitCode = event.type === "finished" && event.passed ? 0 : 1;
  if (event.type === "stage") say(`Stage ${event.name}`);
  else if (event.type === "finished") {
    say(
      `${event.name}: ${
        event.passed ? "passed" : "FAILED"
      }. It has ended; Ctrl-C stops the server.`,
    );
  } else if (event.type === "expectation" && event.met) say(findingText(event));
  else if (event.type === "expectation") console.error(`${path}: ${findingText(event)}`);
}

async function serveModel(
  given: string | undefined,
  flags: MarchFlags & ServerFlags & RecordFlags & { recordFolder: string },
): Promise<void> {
  const path = given ?? "demo.toml",
    read = given === undefined ? { data: parseData(demo, path) as Data, notes: [] } : undefined;
  const { machine, launch, options, scenario, files } = await loadSubject(path, flags, read, true);
  await serveUntilStopped(
    path,
    machine,
    { ...options, record: recordOptions(flags, files), recordFolder: flags.recordFolder },
    {
      ...launch,
      script: scenario &&
        { scenario, source: path, tell: (event) => tell(event, path, flags.json) },
    },
    flags,
    given === undefined ? HINT : undefined,
  );
}

export function addServe(program: Command): void {
  const command = program.command("serve")
    .description("march a model live, with a dashboard and a WebSocket stream")
    .argument(
      "[MODEL]",
      "a model file, a rotor saved by ROSS, a reduced model, a snapshot or a scenario (default: the demo machine)",
    );
  withServerFlags(withRecordFlags(withMarchFlags(command)))
    .option("--record-folder <FOLDER>", "where the dashboard's Record button saves", "recordings")
    .addHelpText("after", "\nExample:\n  whirl serve fixtures/two-disk.toml --rpm 1800 --port 9000")
    .action(serveModel);
}
