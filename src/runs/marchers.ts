// From a machine and its settings to the stepper that marches it.
import { discretiseComplex } from "../march/complex_memory.ts";
import { discretise } from "../march/discrete_model.ts";
import { Marcher } from "../march/marcher.ts";
import { RampMarcher } from "../march/ramp_marcher.ts";
import type { Start, Stepper } from "../march/stepper.ts";
import { inputLayout } from "../model/inputs.ts";
import type { Machine } from "../model/schema.ts";
import { counted, percent } from "../model/wording.ts";
import { complexBasis } from "../reduce/complex_basis.ts";
import { ReducedMarcher } from "../reduce/running/reduced_marcher.ts";
import { compileModel } from "../structure/compile.ts";
import { type ModalModel, tuneLaws } from "../structure/modal_model.ts";
import { type SetupReport, setupReport } from "../structure/setup.ts";
import { reductionError } from "./reduction_error.ts";
import { ringingWarnings } from "./ringing.ts";
import type { Settings } from "./settings.ts";
import { resume } from "./snapshot.ts";
import { startOf } from "./start.ts";

/** Above these, a reduction's errors in motion and in force are a warning. */
const ROUGH = 0.01, ROUGH_FORCE = 0.05;

const reductions = new WeakMap<Stepper, SetupReport["complex"]>();
/** Those whose snapshot was in other modes. */
const converted = new WeakSet<Stepper>();

function prepare(machine: Machine, settings: Settings): [ModalModel, Start] {
  const model = compileModel(machine, settings.cutoffHz);
  tuneLaws(model, inputLayout(machine).tunings, Float64Array.from(settings.inputs));
  return [model, startOf(model, settings)];
}

function atStart(machine: Machine, settings: Settings): Marcher {
  const [model, start] = prepare(machine, settings), { rate, reduction } = settings;
  const whole = new Marcher(discretise(model, rate, settings.numericalDamping), start);
  if (reduction === undefined) return whole;
  const basis = complexBasis(model, start, reduction, Math.PI * rate);
  const elementForce = new Float64Array(2 * basis.model.elements.length);
  elementForce.set(start.elementForce.subarray(0, 2 * machine.elements.length));
  const reduced = new Marcher(discretiseComplex(basis, rate), { ...start, elementForce });
  const modes = basis.roots.reduce((sum, [, im]) => sum + (im === 0 ? 0.5 : 1), 0);
  reductions.set(reduced, { modes, ...reductionError(reduced, whole) });
  return reduced;
}

export function createMarcher(machine: Machine, settings: Settings): Marcher {
  const marcher = atStart(machine, settings);
  if (settings.snapshot && !resume(marcher, settings.snapshot)) converted.add(marcher);
  return marcher;
}

/** One that takes a bounded time for a step, and whose state is all in its buffer. */
export type LiveMarcher = Marcher | ReducedMarcher;

export function createLiveMarcher(machine: Machine, settings: Settings): LiveMarcher {
  if (machine.reduced === undefined) return createMarcher(machine, settings);
  const { cutoffHz, rate, inputs, nudge, snapshot } = settings;
  const marcher = new ReducedMarcher(compileModel(machine, cutoffHz), rate, inputs, nudge);
  if (snapshot) resume(marcher, snapshot);
  return marcher;
}

export function createStepper(machine: Machine, settings: Settings): Stepper {
  if (settings.method === "held") return createLiveMarcher(machine, settings);
  const [model, start] = prepare(machine, settings);
  return new RampMarcher(model, settings.rate, start, settings.tolerance);
}

export function setupOf(stepper: Stepper): SetupReport {
  const complex = reductions.get(stepper);
  return { ...setupReport(stepper.whole), ...complex && { complex } };
}

/** The reasons for doubt that are known before the first step. */
export function setupWarnings(stepper: Stepper): string[] {
  const { modes = 0, error = 0, forceError = 0 } = reductions.get(stepper) ?? {};
  const rough =
    `On ${counted(modes, "complex mode")} the first cycles are out by ${percent(error)} ` +
    `of the peak-to-peak, and their forces by ${
      percent(forceError)
    }. Give more of them, or raise the rate.`;
  return [
    ...stepper.model.machine.reduced?.warnings ?? [],
    ...stepper instanceof Marcher ? ringingWarnings(stepper.discrete) : [],
    ...error > ROUGH || forceError > ROUGH_FORCE ? [rough] : [],
    ...converted.has(stepper)
      ? [
        "The snapshot is in other modes than this march, which therefore goes on from the same motion but not bit for bit.",
      ]
      : [],
  ];
}
