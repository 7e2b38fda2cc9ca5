// The options that several commands have.
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../errors.ts";
import { loadModel } from "../model/load.ts";
import type { Machine } from "../model/schema.ts";
import { type Kind, parseQuantity } from "../model/units.ts";
import { launchFromBranch } from "../runs/branches/branch_file.ts";
import { DEFAULT_RATE, type Launch, type SimulationOptions, STARTS } from "../runs/settings.ts";

export const LONGEST_SECONDS = 1e8;
const BARE_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Reads a bare number or, if a kind is given, one with a unit, as a model file does. */
export function numberOf(kind?: Kind): (text: string) => number {
  return (text) => {
    if (BARE_NUMBER.test(text.trim())) return Number(text);
    if (kind === undefined) throw new InvalidArgumentError("Give a number.");
    const parsed = parseQuantity(text, kind);
    if ("value" in parsed) return parsed.value;
    throw new InvalidArgumentError(parsed.problem.replace(/^./, (first) => first.toUpperCase()));
  };
}

/** Reads an option that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export interface CommonFlags {
  readonly rpm?: number;
  readonly json?: boolean;
}

export interface MarchFlags extends CommonFlags, Omit<SimulationOptions, "cutoffHz"> {
  readonly cutoff?: number;
  readonly fromBranch?: string;
  readonly point?: number;
}

export function withCommonFlags(command: Command): Command {
  return command
    .option("--rpm <N>", "the first rotor's speed; negative is clockwise", numberOf("rpm"))
    .option("--json", "print one JSON object, and nothing else, on standard output");
}

/** Reads an option that may be repeated, each time with a list of names. */
export function collectNames(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",").map((name) => name.trim())];
}

export function cutoffOption(usual: string): Option {
  return new Option("--cutoff <HZ>", `keep rotors' modes up to this, or all (default: ${usual})`)
    .argParser((text) => text === "all" ? Infinity : numberOf("hz")(text));
}

export function withMarchFlags(command: Command, usualRate = String(DEFAULT_RATE)): Command {
  return withCommonFlags(command)
    .option("--rate <HZ>", `steps a second (default: ${usualRate})`, numberOf("hz"))
    .addOption(
      new Option("--start <STATE>", "rest is centred and undeformed")
        .choices(STARTS).default("equilibrium"),
    )
    .addOption(
      new Option("--from-branch <FILE>", "start on an orbit that continue wrote to FILE.json")
        .conflicts(["start", "rpm"]),
    )
    .option("--point <N>", "the index of that orbit", numberOf())
    .option("--no-nudge", "start exactly in equilibrium, even an unstable one")
    .option("--numerical-damping <STEPS>", "quiets ringing at half the rate; try 0.001", numberOf())
    .addOption(cutoffOption("half the rate"));
}

/** The machine to march and what it begins with, which a point of a branch may both change. */
export async function loadMarch(
  modelPath: string,
  { fromBranch, point }: MarchFlags,
): Promise<{ machine: Machine; launch: Launch }> {
  if ((fromBranch === undefined) !== (point === undefined)) {
    throw new InputError("--from-branch FILE and --point N go together. Give both, or neither.");
  }
  const machine = await loadModel(modelPath);
  if (fromBranch === undefined) return { machine, launch: {} };
  return await launchFromBranch(machine, fromBranch, point!);
}

export function simulationOptions(flags: MarchFlags): SimulationOptions {
  const { rpm, rate, start, nudge, numericalDamping, cutoff } = flags;
  return { rpm, rate, start, nudge, numericalDamping, cutoffHz: cutoff };
}

export function warn(warning: string): void {
  console.error(`Warning: ${warning}`);
}
