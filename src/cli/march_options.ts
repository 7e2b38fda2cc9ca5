// The options of the commands that march a model.
import { type Command, Option } from "../deps/commander.ts";
import { InputError } from "../errors.ts";
import type { Imported } from "../import/imported.ts";
import { readModel } from "../import/load.ts";
import { DEFAULT_RATE } from "../march/rates.ts";
import type { Machine } from "../model/schema.ts";
import { REDUCTIONS } from "../reduce/complex_basis.ts";
import { launchFromBranch } from "../runs/branches/branch_file.ts";
import { type Launch, type SimulationOptions, STARTS } from "../runs/settings.ts";
import { startValues } from "../scenario/plan.ts";
import type { Scenario } from "../scenario/schema.ts";
import { changed, type ModelFlags, openModel, withModelFlags } from "./model.ts";
import { cutoffOption, numberOf } from "./options.ts";

export interface MarchFlags extends ModelFlags, Omit<SimulationOptions, "cutoffHz"> {
  readonly cutoff?: number;
  readonly fromBranch?: string;
  readonly point?: number;
}

export function withMarchFlags(command: Command, usualRate = String(DEFAULT_RATE)): Command {
  return withModelFlags(command)
    .option("--rate <HZ>", `steps a second (default: ${usualRate})`, numberOf("hz"))
    .addOption(
      new Option("--start <STATE>", "rest is centred and undeformed (default: equilibrium)")
        .choices(STARTS),
    )
    .addOption(
      new Option("--from-branch <FILE>", "start on an orbit that continue wrote to FILE.json")
        .conflicts(["start", "rpm"]),
    )
    .option("--point <N>", "the index of that orbit", numberOf())
    .option("--no-nudge", "start exactly in equilibrium, even an unstable one")
    .option("--numerical-damping <STEPS>", "quiets ringing at half the rate; try 0.001", numberOf())
    .addOption(cutoffOption("half the rate"))
    .option("--complex-modes <N>", "march on this many complex modes, at fixed speed", numberOf())
    .addOption(
      new Option("--reduce <WHAT>", "whose complex modes (default: system)").choices(REDUCTIONS),
    );
}

/** The machine to march and what it begins with, which a point of a branch may both change. */
export async function loadMarch(
  modelPath: string,
  flags: MarchFlags,
  read?: Imported,
  keepsReduced = false,
): Promise<{ machine: Machine; launch: Launch }> {
  const { fromBranch, point } = flags;
  if ((fromBranch === undefined) !== (point === undefined)) {
    throw new InputError("--from-branch FILE and --point N go together. Give both, or neither.");
  }
  const { machine: given, imported } = await openModel(modelPath, flags, read, keepsReduced);
  const { snapshot } = imported;
  if (snapshot && (flags.unbalance || fromBranch)) {
    throw new InputError(
      `${modelPath} is a snapshot, which has its own start and unbalance. Leave those options out.`,
    );
  }
  if (given.reduced && fromBranch) {
    throw new InputError(
      `--from-branch is given, but ${modelPath} is a reduced model, which starts in equilibrium. ` +
        "Leave it out, or name the whole machine.",
    );
  }
  if (snapshot) return { machine: given, launch: { snapshot } };
  const isStill = imported.isConverted && given.rotors.length > 0 && flags.unbalance === undefined;
  const machine = isStill
    ? changed(
      given,
      {},
      `${modelPath}: It has no unbalance. Add some, as in --unbalance "${
        given.rotors[0].disks.at(-1)?.node ?? 1
      }=100 g*mm".`,
    )
    : given;
  if (fromBranch === undefined) return { machine, launch: {} };
  return await launchFromBranch(machine, fromBranch, point!);
}

export function simulationOptions(flags: MarchFlags): SimulationOptions {
  const { rpm, rate, start, nudge, numericalDamping, cutoff, complexModes, reduce } = flags;
  return { rpm, rate, start, nudge, numericalDamping, cutoffHz: cutoff, complexModes, reduce };
}

export interface Subject {
  readonly machine: Machine;
  readonly launch: Launch;
  readonly options: SimulationOptions;
  /** With its traces read. */
  readonly scenario?: Scenario;
  /** The files that it came from. */
  readonly files: readonly string[];
}

/** A model, or a scenario and its model. The flags that were given win over a scenario's options. */
export async function loadSubject(
  path: string,
  flags: MarchFlags,
  read?: Imported,
  keepsReduced = false,
): Promise<Subject> {
  const imported = read ?? await readModel(path), options = simulationOptions(flags);
  const branch = flags.fromBranch === undefined ? [] : [flags.fromBranch];
  if (!imported.isScenario) {
    return {
      ...await loadMarch(path, flags, imported, keepsReduced),
      options,
      files: [path, ...branch, ...imported.files ?? []],
    };
  }
  const { beside, checkedScenario, withTraces } = await import("../scenario/load.ts");
  const written = checkedScenario(imported.data, path), modelPath = beside(path, written.model);
  const { machine, launch } = await loadMarch(modelPath, flags, undefined, keepsReduced),
    [scenario, traces] = await withTraces(written, path, machine);
  const given = Object.entries(options).filter(([, value]) =>
    value !== undefined && value !== true
  );
  const merged: SimulationOptions = { ...scenario.options, ...Object.fromEntries(given) };
  const values = { ...startValues(scenario, path, machine, merged.rate ?? DEFAULT_RATE) };
  if (launch.snapshot && Object.keys(scenario.options).length > 0) {
    throw new InputError(
      `${path}: options is given, but the snapshot ${modelPath} has its own. Leave it out.`,
    );
  }
  if (Object.keys(values).length > 0 && (launch.snapshot || launch.orbit)) {
    throw new InputError(
      `${path}: inputs is given, but a snapshot or a branch has its own. Move them to a stage's set.`,
    );
  }
  if (flags.rpm !== undefined) delete values[`${machine.rotors[0]?.name}.rpm`];
  return {
    machine,
    launch: { values, ...launch },
    options: merged,
    scenario,
    files: [modelPath, path, ...branch, ...traces],
  };
}
