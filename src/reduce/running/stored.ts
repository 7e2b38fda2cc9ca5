// From a machine to the same machine, carrying its reduced model.
import { InputError } from "../../errors.ts";
import { inputLayout } from "../../model/inputs.ts";
import { defineModel, notesOf, sourceOf, withNotes } from "../../model/machine.ts";
import { sealed, UNLIMITED } from "../../model/reduced.ts";
import type { Machine } from "../../model/schema.ts";
import { quote } from "../../model/wording.ts";
import { parameterOf } from "../../steady/branch/parameter.ts";
import { compileModel } from "../../structure/compile.ts";
import { isProportional } from "../../structure/modal_model.ts";
import { reduceMachine, type ReduceOptions } from "../build.ts";
import type { ReducedModel } from "../reduced_model.ts";
import { responsesOf, rootsOf } from "./responses.ts";
import { encodedRows } from "./rows.ts";
import { driveHz } from "./stepping.ts";

/** Residual vectors keep a static shift exact whatever the cutoff, Hz. */
const STATIC_CUTOFF = 1000;

function fastestHzOf(machine: Machine, model: ReducedModel): number {
  const [fixed, perInput] = driveHz(machine, model);
  return Math.max(...model.nodes.flatMap((node) => [
    Math.abs(fixed + perInput * node.value),
    ...rootsOf(node).map(({ re, im }) => Math.hypot(re, im) / (2 * Math.PI)),
  ]));
}

/** With no torque drive, and with the speeds that a run begins at: its own, if the range has them. */
function asRun(
  machine: Machine,
  given: readonly number[],
  { input, nodes }: ReducedModel,
): Machine {
  const { all, drives } = inputLayout(machine), slot = all.findIndex(({ name }) => name === input);
  const low = nodes[0].value, high = nodes.at(-1)!.value;
  const start = given[slot] >= low && given[slot] <= high ? given[slot] : (low + high) / 2 || high;
  const inputs = slot < 0 || start === given[slot]
    ? given
    : parameterOf({ machine, inputs: given }, slot < machine.rotors.length ? "rpm" : input!)
      .at(start).inputs;
  const rotors = machine.rotors.map(({ drive: _, ...rotor }, r) => ({ ...rotor, rpm: inputs[r] }));
  const loads = machine.loads.map((load, i) => (
    { ...load, hz: inputs[drives[rotors.length + i].speed] }
  ));
  return defineModel({ ...machine, rotors, loads }, sourceOf(machine));
}

function* omissions(
  { rotors, loads }: Machine,
  { forcingOrder }: ReduceOptions,
): Generator<string> {
  for (const { name } of rotors.filter(({ drive }) => drive)) {
    yield `The drive of ${quote(name)} is left out: in a reduced model the speed is an input.`;
  }
  const isExcited = loads.length > 0 ||
    rotors.some((each) => each.unbalances.length > 0 || each.bow);
  if (forcingOrder === 0 && isExcited) {
    yield "This is a model of free motion: the machine's unbalances, bows and loads are left out.";
  }
}

/**
 * @param inputs As `initialInputs` gives them; only the speeds may differ from the machine's own.
 * @throws {InputError} if the machine, the modes or the range cannot be reduced.
 */
export function withReduced(
  given: Machine,
  inputs: readonly number[],
  options: Omit<ReduceOptions, "shape"> = {},
): Machine {
  if (options.range && inputs[0] === 0 && inputs.slice(0, given.rotors.length).some(Boolean)) {
    throw new InputError(
      `${sourceOf(given)}: the rotors keep in proportion to the first, and ${
        quote(given.rotors[0].name)
      } is at rest. Give it a speed, or put a rotor that turns first.`,
    );
  }
  const model = reduceMachine(given, inputs, { ...options, shape: true });
  const { order, forcingOrder, masters, drive, input, powers, outputs, nodes } = model;
  const machine = asRun(given, inputs, model), whole = compileModel(machine, STATIC_CUTOFF);
  const values = nodes.map(({ value }) => value), isLinear = isProportional(whole);
  const { drifts, ...forces } = responsesOf(whole, model);
  const reduced = sealed({
    ...{ order, forcingOrder, masters, drive, input, values },
    trusted: nodes.map(({ trusted }) => isLinear ? UNLIMITED : trusted),
    trustedScale: isLinear ? UNLIMITED : 1,
    ...forces,
    fastestHz: fastestHzOf(machine, model),
    farthest: Math.min(UNLIMITED, ...whole.joints.map(({ farthest }) => farthest)),
    warnings: [...omissions(given, options), ...model.warnings],
    powers,
    outputs: outputs.map(({ name }) => name),
    coefficients: nodes.map((node, i) => encodedRows(powers, node, drifts[i])),
  }, machine);
  return withNotes(defineModel({ ...machine, reduced }, sourceOf(given)), notesOf(given));
}
