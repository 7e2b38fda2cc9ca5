// The options that several commands have.
import { type Command, InvalidArgumentError, Option } from "commander";
import { type Kind, parseQuantity } from "../model/units.ts";
import { DEFAULT_RATE, type SimulationOptions, STARTS } from "../runs/settings.ts";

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
}

export function withCommonFlags(command: Command): Command {
  return command
    .option("--rpm <N>", "the first rotor's speed; negative is clockwise", numberOf("rpm"))
    .option("--json", "print one JSON object, and nothing else, on standard output");
}

export function withMarchFlags(command: Command): Command {
  return withCommonFlags(command)
    .option("--rate <HZ>", "steps a second", numberOf("hz"), DEFAULT_RATE)
    .addOption(
      new Option("--start <STATE>", "rest is centred and undeformed")
        .choices(STARTS).default("equilibrium"),
    )
    .option("--no-nudge", "start exactly in equilibrium, even an unstable one")
    .option("--numerical-damping <STEPS>", "quiets ringing at half the rate; try 0.001", numberOf())
    .option(
      "--cutoff <HZ>",
      "keep rotors' modes up to this frequency, or all (default: half the rate)",
      (text) => text === "all" ? Infinity : numberOf("hz")(text),
    );
}

export function simulationOptions(flags: MarchFlags): SimulationOptions {
  const { rpm, rate, start, nudge, numericalDamping, cutoff } = flags;
  return { rpm, rate, start, nudge, numericalDamping, cutoffHz: cutoff };
}

export function warn(warning: string): void {
  console.error(`Warning: ${warning}`);
}
