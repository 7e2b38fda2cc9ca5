// What the linear analyses share: their options, and where their results go.
import { extname } from "node:path";
import type { Command } from "../deps/commander.ts";
import { type SpeedRange, speedRange } from "../analysis/speed_range.ts";
import { InputError } from "../errors.ts";
import { initialInputs } from "../model/inputs.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { requireBetween, requireWhole, rotorSpeeds } from "../runs/settings.ts";
import { type ModelFlags, openModel, withModelFlags } from "./model.ts";
import { collect, cutoffOption, numberOf, warn } from "./options.ts";
import { fileOutput, showProgress, standardOutput } from "./output.ts";

const MOST_SPEEDS = 2000;

export interface AnalysisFlags extends ModelFlags {
  readonly out?: string[];
  readonly cutoff?: number;
}

export interface RangeFlags extends AnalysisFlags {
  readonly from?: number;
  readonly to?: number;
  readonly points: number;
}

export interface Report {
  readonly result: { readonly warnings: readonly string[] };
  text(): string;
  plot(): string;
}

export function analysisCommand(program: Command, name: string, usualCutoff: string): Command {
  const command = program.command(name)
    .argument("<MODEL>", "a model file, or a rotor saved by ROSS")
    .option("--out <FILE>", "a .svg or .json file; may be repeated", collect)
    .addOption(cutoffOption(usualCutoff));
  return withModelFlags(command);
}

export function withRangeFlags(command: Command, points: number): Command {
  return command
    .option(
      "--from <RPM>",
      "the lowest speed (default: that of the tables, or rest)",
      numberOf("rpm"),
    )
    .option(
      "--to <RPM>",
      "the highest (default: that of the tables, or 1.5 times the model's)",
      numberOf("rpm"),
    )
    .option("--points <N>", "how many speeds", numberOf(), points);
}

export function rangeOf(
  machine: Machine,
  inputs: readonly number[],
  flags: RangeFlags,
): SpeedRange {
  const points = requireWhole("--points", flags.points, 2, MOST_SPEEDS);
  const range = speedRange(machine, inputs, { from: flags.from, to: flags.to, points });
  const inputsAt = (rpm: number): readonly number[] => {
    showProgress(`Solving at ${brief(rpm, 6)} rpm`);
    return range.inputsAt(rpm);
  };
  return { ...range, inputsAt };
}

/** Opens the model, analyses it at its inputs, and writes what the flags ask for. */
export async function report(
  modelPath: string,
  flags: AnalysisFlags,
  analyse: (machine: Machine, inputs: readonly number[]) => Report | Promise<Report>,
): Promise<void> {
  const { out: paths = [], cutoff } = flags;
  for (const path of paths.filter((each) => !/^\.(svg|json)$/i.test(extname(each)))) {
    throw new InputError(`--out is ${path}: end the name with .svg or .json.`);
  }
  if (cutoff !== undefined) requireBetween("--cutoff", cutoff, 1, Infinity);
  const { machine } = await openModel(modelPath, flags);
  const outputs = paths.map((path) => fileOutput(path, [modelPath]));
  let found: Report;
  try {
    found = await analyse(machine, initialInputs(machine, rotorSpeeds(machine, flags.rpm)));
  } finally {
    showProgress("");
  }
  const json = (): string => `${JSON.stringify({ ok: true, ...found.result })}\n`;
  outputs.forEach((output, i) => {
    output.write(/svg$/i.test(paths[i]) ? found.plot() : json());
    output.close();
  });
  found.result.warnings.forEach(warn);
  const where = paths.length > 0 ? `Wrote ${paths.join(", ")}.` : "Add --out FILE.svg for a plot.";
  standardOutput().write(flags.json ? json() : `${found.text()}\n\n${where}\n`);
}
