// `continue`: a response curve by harmonic balance, with its folds and the branches that leave it.
import { extname } from "node:path";
import { type Command, Option } from "../deps/commander.ts";
import { InputError } from "../errors.ts";
import { DEFAULT_RATE, FASTEST_RATE } from "../march/rates.ts";
import { steadyInputsOf } from "../model/inputs.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { branchPlot } from "../runs/branches/branch_plot.ts";
import { branchTable } from "../runs/branches/branch_table.ts";
import {
  type Branches,
  type ContinuationOptions,
  planContinuation,
} from "../runs/branches/continuation.ts";
import { inputChecker, requireBetween, requireWhole, resolveSettings } from "../runs/settings.ts";
import type { Sweep } from "../steady/branch/family.ts";
import { usualParameter } from "../steady/branch/parameter.ts";
import { type Sampling, SCHEMES } from "../steady/contact_orbit.ts";
import { parseHeld } from "./changes.ts";
import { type ModelFlags, openModel, withModelFlags } from "./model.ts";
import { collect, collectNames, cutoffOption, numberOf, warn } from "./options.ts";
import { fileOutput, showProgress } from "./output.ts";
import { textTable } from "./tables.ts";

const MOST_POINTS = 10_000, MOST_WORKERS = 64, DEEPEST = 6, USUAL_SAMPLES = 500;

interface ContinueFlags
  extends ModelFlags, Omit<ContinuationOptions, "sampling" | "workers">, Partial<Sampling> {
  readonly from: number;
  readonly to: number;
  readonly parameter?: string;
  readonly workers?: number;
  readonly cutoff?: number;
  readonly set?: string[];
  readonly out?: string[];
}

type Writer = (result: Branches, flags: ContinueFlags) => string;

const WRITERS: Readonly<Record<string, Writer>> = {
  ".csv": branchTable,
  ".json": (result) => `${JSON.stringify(result)}\n`,
  ".svg": (result, { channels }) =>
    branchPlot(result, result.channels.slice(0, channels?.length ?? 1)),
};

function writerFor(path: string): Writer {
  const writer = WRITERS[extname(path).toLowerCase()];
  if (writer !== undefined) return writer;
  throw new InputError(`--out is ${path}: end the name with .csv, .json or .svg.`);
}

function sweepOf(machine: Machine, flags: ContinueFlags): Sweep {
  const { from, to, rpm, parameter = usualParameter(machine), cutoff = DEFAULT_RATE / 2 } = flags;
  for (const [name, value] of Object.entries({ from, to })) {
    requireBetween(`--${name}`, value, -1e30, 1e30);
  }
  if (!(Math.abs(to - from) > 1e-6 * Math.abs(from))) {
    throw new InputError(`--from is ${from} and --to is ${to}: give two different ends.`);
  }
  if (rpm !== undefined && parameter === "rpm") {
    throw new InputError(
      `--rpm is ${rpm}, but --from and --to set the speed. Leave it out, or give another --parameter.`,
    );
  }
  const values = parseHeld(flags.set ?? [], machine, FASTEST_RATE);
  const foreign = Object.keys(values).find((key) =>
    !steadyInputsOf(machine).some(({ name }) => name === key)
  );
  if (foreign !== undefined) {
    throw new InputError(
      `--set is for ${foreign}, which only a march takes. Change the model instead.`,
    );
  }
  const options = { rpm, cutoffHz: cutoff, rate: FASTEST_RATE };
  const { inputs, cutoffHz } = resolveSettings(machine, options, { values });
  const input = parameter === "rpm" ? `${machine.rotors[0]?.name}.rpm` : parameter;
  if (steadyInputsOf(machine).some(({ name }) => name === input)) {
    for (const end of [from, to]) inputChecker(machine, { rate: FASTEST_RATE })({ [input]: end });
  }
  return { machine, inputs, parameter, from, to, cutoffHz };
}

function optionsOf(flags: ContinueFlags): ContinuationOptions {
  const { channels, stability, harmonics, samples, scheme } = flags;
  const { workers = Math.min(MOST_WORKERS, navigator.hardwareConcurrency) } = flags;
  return {
    channels,
    stability,
    points: requireWhole("--points", flags.points, 2, MOST_POINTS),
    depth: requireWhole("--depth", flags.depth, 0, DEEPEST),
    workers: requireWhole("--workers", workers, 1, MOST_WORKERS),
    harmonics: harmonics === undefined ? undefined : requireWhole("--harmonics", harmonics, 1),
    sampling: (samples ?? scheme) === undefined ? undefined : {
      scheme: scheme ?? SCHEMES[0],
      samples: requireWhole("--samples", samples ?? USUAL_SAMPLES, 8),
    },
  };
}

function describe({ parameter, channels: [{ name, unit }], branches }: Branches): string {
  return branches.map(({ kind, parent, points }, branch) => {
    const shown = points.filter(({ mark }, i) => mark || i === 0 || i === points.length - 1);
    const rows = shown.map(({ index, mark, stable, value, channels }) => [
      mark ?? (index === points[0].index ? "start" : "end"),
      mark !== null && mark !== "peak"
        ? ""
        : stable === null
        ? "not known"
        : stable
        ? "stable"
        : "unstable",
      String(index),
      brief(value, 6),
      channels[name].peakToPeak.toExponential(3),
    ]);
    const origin = parent
      ? `, from the ${parent.mark} at ${brief(parent.value, 6)} on branch ${parent.branch}`
      : "";
    const titles = ["", "stability", "point", parameter, `${name} peak-to-peak, ${unit}`];
    return `Branch ${branch}: ${kind}, ${points.length} points${origin}.\n${
      textTable([titles, ...rows], 2)
    }\n`;
  }).join("\n");
}

async function follow(modelPath: string, flags: ContinueFlags): Promise<void> {
  const { out: paths = [] } = flags, writers = paths.map(writerFor), options = optionsOf(flags);
  const { machine } = await openModel(modelPath, flags);
  const work = planContinuation(sweepOf(machine, flags), options);
  const outputs = paths.map((path) => fileOutput(path, [modelPath]));
  const result = await work((stage, value) =>
    showProgress(`Finding the ${stage} at ${brief(value, 5)}`)
  )
    .finally(() => showProgress(""));
  const { complete, problems, warnings, branches } = result;
  outputs.forEach((output, i) => {
    if (branches.length > 0) output.write(writers[i](result, flags));
    output.close();
  });
  warnings.forEach(warn);
  for (const problem of problems) console.error(`${modelPath}: ${problem}`);
  const where = paths.length > 0
    ? `Wrote ${paths.join(", ")}.`
    : "Add --out FILE.csv, .json or .svg to keep the points.";
  if (flags.json) {
    const error = complete ? undefined : { message: problems[0] };
    console.log(JSON.stringify({ ok: complete, error, ...result }));
  } else if (branches.length > 0) console.log(`${describe(result)}\n${where}`);
  if (!complete) Deno.exitCode = 1;
}

export function addContinue(program: Command): void {
  const command = program.command("continue")
    .description("follow steady orbits through a range of speed, or of any number of the model")
    .argument("<MODEL>", "a model file, or a rotor saved by ROSS")
    .requiredOption("--from <VALUE>", "where the range starts, as a bare number", numberOf())
    .requiredOption("--to <VALUE>", "where it ends", numberOf())
    .option(
      "--parameter <NAME>",
      "an input, or a number such as left.viscosity (default: rpm, or the first load's hz)",
    )
    .option("--out <FILE>", "a .csv, .json or .svg file; may be repeated", collect)
    .option(
      "--channels <A,B>",
      "the first has its peaks marked (default: all displacements)",
      collectNames,
    )
    .option("--points <N>", "the fewest steps across the range", numberOf(), 100)
    .option(
      "--harmonics <N>",
      "a fixed number (default: added until the orbit stops changing)",
      numberOf(),
    )
    .option("--depth <N>", "how many times a branch may leave a branch", numberOf(), 1)
    .option("--no-stability", "leave out the multipliers, and with them any other branch")
    .option("--workers <N>", "threads (default: one a core)", numberOf())
    .option("--samples <N>", "for rigid walls: a fixed number of instants in a period", numberOf())
    .addOption(
      new Option("--scheme <NAME>", "for rigid walls: the difference in time").choices(SCHEMES),
    )
    .option("--set <INPUT=VALUE>", "hold an input, in its own unit; may be repeated", collect)
    .addOption(cutoffOption(String(DEFAULT_RATE / 2)));
  withModelFlags(command)
    .addHelpText(
      "after",
      "\nExample:\n  whirl continue fixtures/demo.toml --from 2000 --to 9000 --out demo.svg",
    )
    .action(follow);
}
