// The command line. Exit status: 0 done, 1 the run failed, 2 bad input.
import { Command, CommanderError } from "../deps/commander.ts";
import { InputError, messageOf, OutputError } from "../errors.ts";
import { VERSION } from "../version.ts";
import { addBackbone } from "./backbone.ts";
import { addBearing } from "./bearing.ts";
import { addCampbell } from "./campbell.ts";
import { addCheck } from "./check.ts";
import { addContact } from "./contact.ts";
import { addContinue } from "./continue.ts";
import { addDescribe } from "./describe.ts";
import { addExport } from "./export.ts";
import { addImport } from "./import.ts";
import { addInit, addSchema } from "./init.ts";
import { addModes } from "./modes.ts";
import { addOnset } from "./onset.ts";
import { addReduce } from "./reduce.ts";
import { addReplay } from "./replay.ts";
import { addResponse } from "./response.ts";
import { addRun } from "./run.ts";
import { addServe } from "./serve.ts";
import { addSweep } from "./sweep.ts";
import { addWorker } from "./worker.ts";

/** Says what went wrong, and returns the exit status. */
function report(error: unknown): number {
  // Commander has already printed its help or its complaint.
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  if (error instanceof InputError || error instanceof OutputError) console.error(error.message);
  else if (error instanceof Deno.errors.NotCapable) {
    console.error(
      `Deno does not allow this with the permissions that it was given. ${error.message}.`,
    );
  } else if (!(error instanceof CommanderError)) console.error("This is a fault in Whirl:", error);
  if (Deno.args.includes("--json")) {
    console.log(JSON.stringify({ ok: false, error: { message: messageOf(error) } }));
  }
  return error instanceof InputError || error instanceof CommanderError ? 2 : 1;
}

const program = new Command("whirl")
  .description("Simulates rotors on nonlinear bearings, in real time or as fast as it can.")
  .version(VERSION)
  .showHelpAfterError("Add --help for the options.")
  .exitOverride();
addInit(program);
addRun(program);
addServe(program);
addSweep(program);
addWorker(program);
addReplay(program);
addExport(program);
addCheck(program);
addContinue(program);
addDescribe(program);
addModes(program);
addCampbell(program);
addResponse(program);
addOnset(program);
addBackbone(program);
addReduce(program);
addBearing(program);
addContact(program);
addImport(program);
addSchema(program);

try {
  await program.parseAsync(Deno.args, { from: "user" });
} catch (error) {
  Deno.exit(report(error));
}
