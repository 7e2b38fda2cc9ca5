// `reduce`: a model of a few states, as a file that `run` and `serve` take, or as C.
import { basename, extname } from "node:path";
import type { Command } from "../deps/commander.ts";
import { InputError, messageOf } from "../errors.ts";
import { readModel, WHOLE_ONLY } from "../import/load.ts";
import { reducedFileText } from "../import/reduced_file.ts";
import { signalFinder } from "../model/channels.ts";
import { initialInputs, inputLayout, LARGEST_FORCE } from "../model/inputs.ts";
import { type Reduced, UNLIMITED } from "../model/reduced.ts";
import type { Machine } from "../model/schema.ts";
import { LARGEST_FILE_BYTES } from "../model/text_file.ts";
import { brief } from "../model/wording.ts";
import { cSource } from "../reduce/running/c_source.ts";
import { lowestRate } from "../reduce/running/stepping.ts";
import { withReduced } from "../reduce/running/stored.ts";
import { rotorSpeeds } from "../runs/settings.ts";
import { orbitChannels } from "../steady/orbit_channels.ts";
import { describeReduced, reducedReport } from "../structure/setup.ts";
import { type ModelFlags, openModel, withModelFlags } from "./model.ts";
import { collect, collectNames, cutoffOption, warn } from "./options.ts";
import { fileOutput, requireDistinct, showProgress, standardOutput } from "./output.ts";
import { reduceOptions, type ReductionFlags, withReductionFlags } from "./reduction_options.ts";
import { figure, textTable } from "./tables.ts";

interface ReduceFlags extends ModelFlags, ReductionFlags {
  readonly out?: string[];
  readonly channels?: string[];
}

function build(machine: Machine, flags: ReduceFlags): Machine {
  const inputs = initialInputs(machine, rotorSpeeds(machine, flags.rpm));
  try {
    return withReduced(machine, inputs, reduceOptions(flags));
  } finally {
    showProgress("");
  }
}

function resultOf(machine: Machine) {
  const reduced = machine.reduced as Reduced, { all, forces } = inputLayout(machine);
  const { masters, drive, values, trusted, trustedScale, trustedForces, warnings } = reduced;
  const byForce = (sizes: readonly number[]): Record<string, number> =>
    Object.fromEntries(sizes.map((size, p) => [all[forces + p].name, size]));
  return {
    name: machine.name,
    ...reducedReport(machine),
    ...{ masters, drive, trustedScale },
    start: all.find(({ name }) => name === reduced.input)?.initial,
    nodes: values.map((value, i) => ({
      value,
      trusted: trusted[i],
      trustedSteadyForces: byForce(reduced.trustedSteadyForces[i]),
    })),
    trustedForces: byForce(trustedForces),
    lowestRate: lowestRate(reduced),
    warnings,
  };
}

function describe(result: ReturnType<typeof resultOf>): string {
  const { masters, nodes, input, drive, trustedScale } = result;
  const forces = Object.entries(result.trustedForces).filter(([, size]) => size < LARGEST_FORCE);
  const stride = Math.max(1, (nodes.length - 1) >> 3);
  const limits = [
    drive !== undefined && trustedScale < UNLIMITED &&
    `the scale of ${drive} up to ${trustedScale}`,
    ...forces.map(([name, size]) => `${name} up to ${brief(size, 2)} N`),
  ].filter(Boolean);
  return [
    describeReduced(result),
    textTable([
      ["master mode", "amplitude at", "Hz"],
      ...masters.map(({ mode, place, hz }) => [String(mode), place, figure(hz, 6)]),
    ], 2),
    result.trusted[0] < UNLIMITED && textTable([
      [input ?? "", "trusted amplitude, m peak", ...forces.length > 0 ? ["steady force, N"] : []],
      ...nodes.filter((_, i) => i % stride === 0).map(({ value, trusted, trustedSteadyForces }) => [
        input === undefined ? "" : brief(value, 6),
        trusted.toExponential(2),
        ...forces.length > 0 ? [brief(Math.min(...Object.values(trustedSteadyForces)), 2)] : [],
      ]),
    ], 0),
    [
      limits.length > 0 && `It is trusted with ${limits.join(", ")}.`,
      nodes.length > 1 && `A run starts at ${input} = ${brief(result.start!, 6)}.`,
      `March it at ${result.lowestRate} steps a second or more.`,
    ].filter(Boolean).join("\n"),
  ].filter(Boolean).join("\n\n");
}

function channelsFor(machine: Machine, flags: ReduceFlags, isWanted: boolean): string[] {
  const known = orbitChannels(machine), names = flags.channels ?? known.map(({ name }) => name);
  if (flags.channels && !isWanted) {
    throw new InputError("--channels is for the C source. Add --out FILE.c, or leave it out.");
  }
  if (names.length === 0) throw new InputError("The model has no channels. Add a probe.");
  try {
    names.forEach(signalFinder(known, "channel"));
  } catch (error) {
    throw new InputError(
      `--channels takes the elements' x, y, fx and fy, and the probes' x and y. ${
        messageOf(error)
      }`,
    );
  }
  return [...new Set(names)];
}

async function reduce(path: string, flags: ReduceFlags): Promise<void> {
  const { out: paths = [], channels: _, json, ...recipe } = flags;
  const isC = (each: string): boolean => extname(each) === ".c";
  for (const each of paths.filter((each) => !isC(each) && !/\.json$/i.test(each))) {
    throw new InputError(`--out is ${each}: end the name with .json or .c.`);
  }
  requireDistinct(paths);
  // A reduced model is written again as it is, unless some option asks for another.
  const read = await readModel(path), isKept = Object.keys(recipe).length === 0;
  const { machine: given } = await openModel(
    path,
    flags,
    isKept ? read : { ...read, reduced: undefined },
    true,
  );
  if (read.reduced !== undefined && !isKept) warn(`${path} ${WHOLE_ONLY}`);
  const channels = channelsFor(given, flags, paths.some(isC));
  const outputs = paths.map((each) => fileOutput(each, [path, ...read.files ?? []]));
  const machine = given.reduced ? given : build(given, flags), result = resultOf(machine);
  const texts = paths.map((each) =>
    isC(each) ? cSource(machine, basename(each, ".c"), channels) : reducedFileText(machine)
  );
  if (texts.some(({ length }) => length > LARGEST_FILE_BYTES)) {
    throw new InputError(
      `${path}: the reduced model is over the limit of 64 MiB. Give a lower order, fewer modes or ` +
        "a narrower range.",
    );
  }
  outputs.forEach((output, i) => {
    output.write(texts[i]);
    output.close();
  });
  result.warnings.forEach(warn);
  const where = paths.length > 0
    ? `Wrote ${paths.join(", ")}.`
    : "Add --out FILE.json to keep it, or --out FILE.c for C.";
  standardOutput().write(
    `${json ? JSON.stringify({ ok: true, ...result }) : `${describe(result)}\n\n${where}`}\n`,
  );
}

export function addReduce(program: Command): void {
  const command = program.command("reduce")
    .description("a nonlinear model of a few states, for run and serve or as C")
    .argument("<MODEL>", "a model file, a rotor saved by ROSS, or a reduced model to write as C")
    .option("--out <FILE>", "a .json or .c file; may be repeated", collect)
    .option("--channels <A,B>", "the outputs of the C source (default: all)", collectNames)
    .addOption(cutoffOption("well above the masters"));
  withModelFlags(withReductionFlags(command))
    .addHelpText(
      "after",
      "\nExample:\n  whirl reduce fixtures/published/oil-whirl-onset.toml --from 7400 --to 7800 --out onset.json --out onset.c",
    )
    .action(reduce);
}
