// `run`: march as fast as possible and write CSV.
import { type Command, Option } from "../deps/commander.ts";
import { InputError, SimulationError } from "../errors.ts";
import { channelsOf, signalFinder } from "../model/channels.ts";
import { onceEach } from "../model/warnings.ts";
import { brief } from "../model/wording.ts";
import { CsvWriter } from "../runs/csv.ts";
import { METHODS, requireBetween, requireWhole, resolveSettings } from "../runs/settings.ts";
import { NamedSimulation, type Simulation } from "../runs/simulation.ts";
import { findingText } from "../scenario/judge.ts";
import { planOf } from "../scenario/plan.ts";
import { describeSetup } from "../structure/setup.ts";
import { parseChanges } from "./changes.ts";
import { interruption } from "./interruption.ts";
import { loadSubject, type MarchFlags, withMarchFlags } from "./march_options.ts";
import { collect, collectNames, LONGEST_SECONDS, numberOf, warn } from "./options.ts";
import { fileOutput, type Output, requireDistinct, standardOutput } from "./output.ts";
import { Progress } from "./progress.ts";
import { type RecordFlags, RunKeeper, withRecordFlags } from "./records.ts";
import {
  outcomeText,
  type ReportFlags,
  requireNoReports,
  ScenarioRun,
  withReportFlags,
} from "./scenario.ts";
import { channelTable } from "./tables.ts";

interface RunFlags extends MarchFlags, RecordFlags, ReportFlags {
  readonly snapshot?: string;
  readonly duration?: number;
  readonly channels?: string[];
  readonly every: number;
  readonly out?: string;
  readonly set?: string[];
}

/** One channel over every step of the run, whether written or not. */
interface Extremes {
  readonly unit: string;
  min: number;
  max: number;
  final: number;
}

/** Between slices of this many steps at most, a signal can be heard. */
const SLICE = 256;

/**
 * Marches until `visit` says to stop, or to a failure, which it returns. What was marched is written either way.
 *
 * @param between Is called between slices, and says whether to go on.
 */
async function march(
  simulation: Simulation,
  visit: (step: number) => boolean,
  between: () => Promise<boolean>,
): Promise<SimulationError | undefined> {
  try {
    for (let step = simulation.stepCount; visit(step); step++) {
      if (step % SLICE === SLICE - 1 && !await between()) return;
      simulation.step();
    }
  } catch (error) {
    if (!(error instanceof SimulationError)) throw error;
    return error;
  }
}

/** A pipe gets a model's CSV when no file is named; a terminal is spared it. */
function openOutput(flags: RunFlags, read: readonly string[]): Output | undefined {
  if (flags.out !== undefined) return fileOutput(flags.out, read);
  const isWanted = !flags.json && !flags.record && !flags.snapshot && flags.duration !== undefined;
  if (isWanted && !Deno.stdout.isTerminal()) return standardOutput();
}

function requireFits(flags: RunFlags, path: string, isScenario: boolean): void {
  requireWhole("--every", flags.every, 1);
  requireDistinct([flags.out, flags.record, flags.snapshot, flags.junit, flags.report]);
  if (isScenario) {
    const stray = (["duration", "set"] as const).find((key) => flags[key] !== undefined);
    if (stray) {
      throw new InputError(
        `--${stray} is given, but ${path} is a scenario, which has its own timeline. Leave it out.`,
      );
    }
    return;
  }
  requireNoReports(flags);
  if (flags.duration === undefined) {
    throw new InputError("--duration is missing. Give the seconds to march, as in --duration 2.");
  }
  requireBetween("--duration", flags.duration, 0, LONGEST_SECONDS);
}

async function run(modelPath: string, flags: RunFlags): Promise<void> {
  const { machine, launch, options, scenario, files: read } = await loadSubject(
    modelPath,
    flags,
    undefined,
    true,
  );
  requireFits(flags, modelPath, scenario !== undefined);
  const channels = channelsOf(machine);
  const names = flags.channels ??
    channels.map(({ name }) => name);
  const columns = names.map(signalFinder(channels, "channel"));
  if (columns.length === 0) {
    throw new InputError(`${modelPath}: the model has no channels. Add a probe.`);
  }
  const { method, tolerance } = flags;
  const settings = resolveSettings(machine, { ...options, method, tolerance }, launch);
  const plan = scenario && planOf(scenario, modelPath, machine, settings);
  const simulation = new NamedSimulation(machine, settings);
  const { rate, values, setup } = simulation;
  // The margin keeps 0.3 s at 10 kHz from being 2999.9999999999995 steps.
  const firstStep = simulation.stepCount,
    lastStep = firstStep + (plan?.steps ?? Math.floor(flags.duration! * rate * (1 + 1e-14)));
  const changes = parseChanges(flags.set ?? [], machine, settings, lastStep, firstStep);
  // Opened last, so that bad input leaves an existing file as it was.
  const output = openOutput(flags, read);
  const script = plan && new ScenarioRun(plan, simulation, flags, flags.channels && columns, read);
  const keeper = flags.record || flags.snapshot || flags.recordChannels
    ? await RunKeeper.open(simulation, read, flags)
    : undefined;
  const warnings: string[] = [];
  const note = onceEach((warning) => {
    warnings.push(warning);
    warn(warning);
  });
  note(simulation.warnings);

  const csv = output && new CsvWriter(["time", ...names], output.write);
  const extremes = columns.map((column): Extremes => (
    { unit: channels[column].unit, min: Infinity, max: -Infinity, final: 0 }
  ));
  const began = performance.now(), progress = new Progress();
  const isOver = (): boolean => script?.player.isDone ?? simulation.stepCount >= lastStep;
  const isInterrupted = keeper || script ? interruption() : undefined;
  const between = async (): Promise<boolean> => {
    const share = script?.player.progress ??
      (simulation.stepCount - firstStep) / (lastStep - firstStep);
    progress.show(share, `at ${simulation.time.toFixed(1)} s`);
    // A scenario's speeds pass, and so would a warning of them.
    if (script && simulation.stepCount % (64 * SLICE) < SLICE) note(simulation.warnings);
    await keeper?.writeIfDue();
    return !await isInterrupted?.();
  };
  const failure = await march(simulation, (step) => {
    const scripted = script?.visit();
    keeper?.add(step, scripted ?? changes.get(step));
    if (changes.has(step)) {
      simulation.set(changes.get(step)!);
      note(simulation.warnings);
    }
    for (let i = 0; i < columns.length; i++) {
      const each = extremes[i], value = values[columns[i]];
      each.final = value;
      if (value < each.min) each.min = value;
      if (value > each.max) each.max = value;
    }
    if (step % flags.every === 0) csv?.addRow([step / rate, ...columns.map((c) => values[c])]);
    return !isOver();
  }, between).finally(() => csv?.flush());
  progress.clear();
  output?.close();
  await keeper?.close(failure);
  const wallSeconds = (performance.now() - began) / 1000;

  const { stepCount: steps, time, splitSteps, unconvergedSteps, wallSteps } = simulation;
  const stopped = failure ??
    (!isOver()
      ? new SimulationError(`The run was interrupted at t = ${time} s.`, time, "")
      : undefined);
  note(simulation.warnings);
  const outcome = script?.finish(stopped, warnings, wallSeconds);
  if (flags.json) {
    console.log(JSON.stringify({
      ok: stopped === undefined && outcome?.passed !== false,
      error: stopped && { message: stopped.message, time: stopped.time, element: stopped.element },
      name: machine.name,
      rate,
      steps,
      time,
      splitSteps,
      unconvergedSteps,
      wallSteps,
      wallSeconds,
      setup,
      warnings,
      scenario: outcome,
      channels: Object.fromEntries(names.map((name, i) => [name, extremes[i]])),
    }));
  } else if (flags.out !== undefined || output === undefined) {
    const rows = extremes.map(({ unit, min, max, final }, i) => (
      { name: names[i], unit, values: [min, max, final] }
    ));
    const split = splitSteps > 0 ? `, ${splitSteps} of them split,` : "";
    const files = [flags.out, flags.record, !failure && flags.snapshot, flags.junit, flags.report]
      .filter(Boolean);
    const where = files.length > 0
      ? `Wrote ${files.join(", ")}.`
      : `Add ${script ? "--report FILE.html for plots" : "--out FILE.csv to keep the samples"}.`;
    console.log(
      outcome
        ? outcomeText(outcome)
        : `Extremes of the whole run, start-up included:\n${
          channelTable(["min", "max", "final"], rows)
        }`,
    );
    console.log(describeSetup(setup));
    console.log(
      `Marched ${firstStep > 0 ? "to " : ""}${time} s in ${steps} steps${split} in ${
        brief(wallSeconds, 2)
      } s. ${where}`,
    );
  }
  for (const finding of outcome?.expectations.filter(({ met }) => met === false) ?? []) {
    console.error(`${modelPath}: ${findingText(finding)}`);
    Deno.exitCode = 1;
  }
  if (stopped !== undefined) {
    console.error(`${modelPath}: ${stopped.message}`);
    Deno.exitCode = 1;
  }
}

export function addRun(program: Command): void {
  const command = program.command("run")
    .description("march a model as fast as possible and write CSV, or run a scenario")
    .argument(
      "<MODEL>",
      "a model file, a rotor saved by ROSS, a reduced model, a snapshot to go on from, or a scenario",
    )
    .option("--duration <S>", "simulated seconds; a scenario has its own", numberOf("time"))
    .option("--channels <A,B>", "the channels to write (default: all)", collectNames)
    .option("--every <N>", "write every N-th step, unfiltered", numberOf(), 1)
    .option("--out <FILE>", "the CSV file (default: standard output, if that is not a terminal)")
    .option(
      "--set <INPUT=VALUE@TIME>",
      "change an input; may be repeated",
      collect,
    )
    .addOption(
      new Option("--method <FORCE>", "ramp has adaptive steps, and is far slower (default: held)")
        .choices(METHODS),
    )
    .option("--tolerance <M>", "ramp's error in one step (default: 1e-10)", numberOf("length"));
  withReportFlags(withRecordFlags(withMarchFlags(command)))
    .option("--snapshot <FILE>", "save the last step, to go on from")
    .addHelpText(
      "after",
      "\nExample:\n  whirl run fixtures/two-disk.toml --duration 2 --out run.csv\n  whirl run fixtures/scenarios/whirl.toml --report whirl.html",
    )
    .action(run);
}
