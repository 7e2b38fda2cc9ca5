// The options of the commands that build a reduced model.
import { type Command, InvalidArgumentError, Option } from "../deps/commander.ts";
import { InputError } from "../errors.ts";
import { brief } from "../model/wording.ts";
import type { ReduceOptions } from "../reduce/build.ts";
import { TERM_SOURCES } from "../reduce/machine_system.ts";
import { requireBetween } from "../runs/settings.ts";
import { numberOf } from "./options.ts";
import { showProgress } from "./output.ts";

export interface ReductionFlags
  extends Pick<ReduceOptions, "modes" | "order" | "forcingOrder" | "terms"> {
  readonly from?: number;
  readonly to?: number;
  readonly cutoff?: number;
}

/** Whether it is of rpm or of Hz depends on the model, so a unit could be misread. */
function readEnd(text: string): number {
  if (!/[a-z]\s*$/i.test(text)) return numberOf()(text);
  throw new InvalidArgumentError(
    "Give a bare number: in Hz if a load drives the model, or in rpm.",
  );
}

export function withReductionFlags(command: Command): Command {
  return command
    .option(
      "--modes <1,2>",
      "the masters, as modes numbers them (default: those that grow or resonate)",
      (text) => text.split(",").map(numberOf()),
    )
    .option("--order <N>", "of the series (default: 7 for one master, 5 for two)", numberOf())
    .option("--forcing-order <N>", "its order in the drive; 0 is free motion", numberOf())
    .option("--from <A>", "one end of a range, in rpm or in Hz of the driving load", readEnd)
    .option("--to <B>", "the other end", readEnd)
    .addOption(
      new Option("--terms <SOURCE>", "forces needs cubic elements (default: series)")
        .choices(TERM_SOURCES),
    );
}

export function reduceOptions(flags: ReductionFlags & { rpm?: number }): ReduceOptions {
  const { modes, order, forcingOrder, terms, from, to, cutoff: cutoffHz } = flags;
  if ((from === undefined) !== (to === undefined)) {
    throw new InputError("--from and --to go together. Give both, or neither.");
  }
  if (cutoffHz !== undefined) requireBetween("--cutoff", cutoffHz, 1, Infinity);
  return {
    ...{ modes, order, forcingOrder, terms, cutoffHz },
    range: from === undefined ? undefined : [from, to!],
    isSpeedHeld: flags.rpm !== undefined,
    onProgress: (value) => showProgress(`Solving at ${brief(value, 6)}`),
  };
}
