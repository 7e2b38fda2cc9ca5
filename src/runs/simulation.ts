// A machine being marched, as programs see it: channels and inputs by name.
import { requireDeno } from "../errors.ts";
import { SPLIT_STEPS, STEPS, UNCONVERGED_STEPS, WALL_STEPS } from "../march/state.ts";
import type { Stepper } from "../march/stepper.ts";
import { channelsOf, type Signal, signalFinder } from "../model/channels.ts";
import { inputsOf } from "../model/inputs.ts";
import { checked, defineModel } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import type { SetupReport } from "../structure/setup.ts";
import { createStepper, setupOf, setupWarnings } from "./marchers.ts";
import {
  inputChecker,
  requireWhole,
  resolveSettings,
  type Settings,
  type SimulationOptions,
} from "./settings.ts";
import { checkedSnapshot, type Snapshot, snapshotOf } from "./snapshot.ts";
import { runWarnings } from "./warnings.ts";

/**
 * One run of a machine. Simulations share nothing, so any number may exist at once.
 *
 * @example
 * ```ts
 * simulation.set({ "main.rpm": 1800 });
 * simulation.step(10_000);
 * console.log(simulation.time, simulation.read("left.x"));
 * ```
 */
export interface Simulation {
  /** Steps a second. */
  readonly rate: number;
  readonly channels: readonly Signal[];
  readonly inputs: readonly Signal[];
  /** Every channel's present value, in the order of `channels`. Each step overwrites it. */
  readonly values: Readonly<Float64Array>;
  /** Steps taken so far. */
  readonly stepCount: number;
  /** `stepCount / rate`, s. */
  readonly time: number;
  /** How many steps had to be redone in shorter ones, for a film or a contact. */
  readonly splitSteps: number;
  /** How many steps have a force that its law did not confirm, even in the shortest parts. */
  readonly unconvergedSteps: number;
  /** In how many steps a journal touched its wall. */
  readonly wallSteps: number;
  /** The modes and tables that are marched. */
  readonly setup: SetupReport;
  /** Reasons to doubt the results, at the present inputs and motion. Usually empty. */
  readonly warnings: readonly string[];
  /**
   * Takes `count` steps, 1 by default.
   *
   * @throws {SimulationError} if the march fails. The channels then keep the last good step.
   */
  step(count?: number): void;
  /** One channel's present value. */
  read(channel: string): number;
  /** Sets inputs by name, from the next step until they are set again. A bad one sets none. */
  set(values: Readonly<Record<string, number>>): void;
  /** All that `resumeSimulation` needs to go on from this step, bit for bit. */
  snapshot(): Snapshot;
}

export function warningsOf(marcher: Stepper, settings: Settings): string[] {
  const { model: { machine }, state } = marcher;
  return [...new Set([...setupWarnings(marcher), ...runWarnings(machine, settings, state)])];
}

export class NamedSimulation implements Simulation {
  readonly rate: number;
  readonly channels: readonly Signal[];
  readonly inputs: readonly Signal[];
  readonly values: Readonly<Float64Array>;
  readonly setup: SetupReport;
  readonly #settings: Settings;
  readonly #marcher: Stepper;
  readonly #findChannel: (name: string) => number;
  readonly #checkInputs: ReturnType<typeof inputChecker>;

  constructor(machine: Machine, settings: Settings) {
    requireDeno();
    this.#settings = settings;
    this.#marcher = createStepper(machine, settings);
    this.setup = setupOf(this.#marcher);
    this.rate = settings.rate;
    this.channels = channelsOf(machine);
    this.inputs = inputsOf(machine);
    this.values = this.#marcher.state.channels;
    this.#findChannel = signalFinder(this.channels, "channel");
    this.#checkInputs = inputChecker(machine, settings);
  }

  get stepper(): Stepper {
    return this.#marcher;
  }

  get stepCount(): number {
    return this.#marcher.state.counters[STEPS];
  }

  get time(): number {
    return this.stepCount / this.rate;
  }

  get splitSteps(): number {
    return this.#marcher.state.counters[SPLIT_STEPS];
  }

  get unconvergedSteps(): number {
    return this.#marcher.state.counters[UNCONVERGED_STEPS];
  }

  get wallSteps(): number {
    return this.#marcher.state.counters[WALL_STEPS];
  }

  get warnings(): readonly string[] {
    return warningsOf(this.#marcher, this.#settings);
  }

  step(count = 1): void {
    requireWhole("count", count, 0);
    for (let i = 0; i < count; i++) this.#marcher.step();
  }

  read(channel: string): number {
    return this.values[this.#findChannel(channel)];
  }

  set(values: Readonly<Record<string, number>>): void {
    const { inputs } = this.#marcher.state;
    for (const [index, value] of this.#checkInputs(values)) inputs[index] = value;
  }

  snapshot(): Snapshot {
    return snapshotOf(this.#marcher, this.#settings);
  }
}

/**
 * Prepares a machine for marching, at step 0.
 *
 * @throws {InputError} for a bad option, or a machine that cannot be started as asked.
 * @example
 * ```ts
 * const simulation = createSimulation(await loadModel("fixtures/two-disk.toml"), { rpm: 1800 });
 * ```
 */
export function createSimulation(machine: Machine, options: SimulationOptions = {}): Simulation {
  const valid = checked(machine);
  return new NamedSimulation(valid, resolveSettings(valid, options));
}

/**
 * A simulation at the step of a snapshot, with its model, options and inputs.
 *
 * @throws {InputError} if it is not a snapshot, or is damaged.
 * @example
 * ```ts
 * const twin = resumeSimulation(simulation.snapshot());
 * ```
 */
export function resumeSimulation(data: Snapshot): Simulation {
  const snapshot = checkedSnapshot(data, "snapshot"),
    machine = defineModel(snapshot.model, "snapshot");
  return new NamedSimulation(machine, resolveSettings(machine, {}, { snapshot }));
}
