// `check`: march until the motion settles, and say what it has settled to.
import type { Command } from "../deps/commander.ts";
import { InputError, SimulationError } from "../errors.ts";
import { DEFAULT_RATE } from "../march/rates.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { requireBetween } from "../runs/settings.ts";
import { settle } from "../runs/settle.ts";
import { warningsOf } from "../runs/simulation.ts";
import { atHeldSpeeds, steadyMarch } from "../runs/steady_march.ts";
import { orbitChannels } from "../steady/orbit_channels.ts";
import type { CheckResult } from "../steady/verdict/verdict.ts";
import { parseHeld } from "./changes.ts";
import { loadMarch, type MarchFlags, simulationOptions, withMarchFlags } from "./march_options.ts";
import { collect, LONGEST_SECONDS, numberOf, warn } from "./options.ts";
import { showProgress } from "./output.ts";
import { channelTable } from "./tables.ts";

interface CheckFlags extends MarchFlags {
  readonly duration?: number;
  readonly set?: string[];
}

function describe(machine: Machine, result: CheckResult, time: number): string {
  const { verdict, reason, order, hz, largestMultiplier, channels } = result;
  const rows = orbitChannels(machine).filter(({ name }) => channels[name]?.peakToPeak > 0)
    .map((channel) => ({ ...channel, values: [channels[channel.name].peakToPeak] }));
  const figures = [
    hz.length > 0 && `${hz.map((each) => brief(each, 5)).join(" and ")} Hz`,
    order !== null && `order ${brief(order)}`,
    largestMultiplier !== null && `largest multiplier ${brief(largestMultiplier)}`,
    `after ${brief(time, 3)} s of marching`,
  ];
  return [
    `${verdict}: ${reason}`,
    `(${figures.filter(Boolean).join(", ")})`,
    verdict === "settling" &&
    "Give a longer --duration to march on, or add damping if the model has none.",
    rows.length > 0 && `\nThe harmonic-balance orbit:\n${channelTable(["peak-to-peak"], rows)}`,
  ].filter(Boolean).join("\n");
}

async function check(modelPath: string, flags: CheckFlags): Promise<void> {
  const { duration } = flags;
  if (duration !== undefined) requireBetween("--duration", duration, 0, LONGEST_SECONDS);
  const { machine: given, launch } = await loadMarch(modelPath, flags);
  if (launch.snapshot) {
    throw new InputError(
      `${modelPath} is a snapshot. Name its model, or serve it and read the live check.`,
    );
  }
  const machine = atHeldSpeeds(given);
  const values = {
    ...launch.values,
    ...parseHeld(flags.set ?? [], machine, flags.rate ?? DEFAULT_RATE),
  };
  const [marcher, settings] = steadyMarch(machine, simulationOptions(flags), values, launch),
    { rate } = settings;
  try {
    const result = settle(marcher, {
      duration,
      isDisturbed: settings.nudge,
      progress: ({ verdict }, time) => showProgress(`${verdict} at ${brief(time, 3)} s`),
    });
    showProgress("");
    const warnings = warningsOf(marcher, settings), time = result.step / rate;
    warnings.forEach(warn);
    console.log(
      flags.json
        ? JSON.stringify({ ok: true, name: machine.name, rate, time, ...result, warnings })
        : describe(machine, result, time),
    );
  } catch (error) {
    showProgress("");
    if (!(error instanceof SimulationError)) throw error;
    const { message, time, element } = error;
    warningsOf(marcher, settings).forEach(warn);
    console.error(`${modelPath}: ${message}`);
    if (flags.json) console.log(JSON.stringify({ ok: false, error: { message, time, element } }));
    Deno.exitCode = 1;
  }
}

export function addCheck(program: Command): void {
  const command = program.command("check")
    .description("march until the motion settles, and test it against harmonic balance")
    .argument("<MODEL>", "a model file, or a rotor saved by ROSS")
    .option(
      "--duration <S>",
      "the longest march (default: 60 s, or 2000 cycles if that is longer)",
      numberOf("time"),
    )
    .option("--set <INPUT=VALUE>", "hold an input, in its own unit; may be repeated", collect);
  withMarchFlags(command, `${DEFAULT_RATE}, or less for a slow structure`)
    .addHelpText("after", "\nExample:\n  whirl check fixtures/demo.toml --rpm 9000")
    .action(check);
}
