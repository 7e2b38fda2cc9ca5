// Reasons to doubt a run that is nonetheless allowed: its model's, and limits of the march.
import { doubtsAbout, moduleOf } from "../elements/registry.ts";
import { LAST_ELEMENT, LAST_STEP, UNCONVERGED_STEPS, WALL_STEPS } from "../march/state.ts";
import { channelLayout, channelsOf, signalFinder, STEPS_BEYOND } from "../model/channels.ts";
import { inputLayout } from "../model/inputs.ts";
import { findPlace, type Place, shaftLength, SMALL_MOTION } from "../model/places.ts";
import type { Machine } from "../model/schema.ts";
import { RPM } from "../model/units.ts";
import { coefficientWarnings, modelWarnings } from "../model/warnings.ts";
import { brief, percent, quote } from "../model/wording.ts";
import type { Settings } from "./settings.ts";

/** Below this many steps a turn, the error at 1X passes (2 pi / 50)^2 / 12 = 0.13 %. */
const ENOUGH_STEPS_PER_TURN = 50;

/** The doubts that a model would raise which had the elements' inputs as its keys. */
function tuningWarnings(machine: Machine, inputs: ArrayLike<number>): string[] {
  const { all, tunings } = inputLayout(machine);
  return doubtsAbout(machine.elements.flatMap((def, e) => {
    const changed = all.slice(tunings[e], tunings[e + 1]).flatMap(({ name, initial }, i) => {
      const value = inputs[tunings[e] + i];
      return value === initial ? [] : [[name.slice(def.name.length + 1), value]];
    });
    return changed.length > 0 ? { ...def, ...Object.fromEntries(changed) } : [];
  }));
}

function* speedWarnings(
  machine: Machine,
  settings: Settings,
  inputs: ArrayLike<number>,
): Generator<string> {
  const { rate, numericalDamping } = settings;
  for (const [d, { name, speed, unit }] of inputLayout(machine).drives.entries()) {
    const rpm = Math.abs(inputs[speed]) * (unit / RPM), stepsPerTurn = 60 * rate / rpm;
    // A reduced model divides its steps as it must, which its sensors do not.
    if (stepsPerTurn < ENOUGH_STEPS_PER_TURN && (!machine.reduced || machine.sensors?.length)) {
      const [drive, turn] = d < machine.rotors.length ? ["Rotor", "turn"] : ["Load", "cycle"];
      yield `${drive} ${quote(name)} gets only ${
        brief(stepsPerTurn)
      } steps a ${turn}, so amplitudes ` +
        `and phases lose accuracy. Raise the rate to ${
          Math.ceil(ENOUGH_STEPS_PER_TURN * rpm / 60)
        } or more.`;
    }
    if (numericalDamping * rpm > 0) {
      const ratio = percent(numericalDamping * rpm * RPM / rate / 2);
      yield `Numerical damping adds ${ratio} of critical damping at the speed of ${quote(name)}, ` +
        "which lowers lightly damped resonances.";
    }
  }
}

function* motionWarnings(machine: Machine, channels: ArrayLike<number>): Generator<string> {
  const find = signalFinder(channelsOf(machine), "channel");
  for (const { name, at } of [...machine.elements, ...machine.probes]) {
    const place = findPlace(machine, at) as Place;
    if (place.on !== "rotor") continue;
    const offset = Math.hypot(channels[find(`${name}.x`)], channels[find(`${name}.y`)]);
    if (offset <= SMALL_MOTION * shaftLength(machine.rotors[place.rotor])) continue;
    yield `${quote(name)} is ${brief(offset, 2)} m off centre, over ${percent(SMALL_MOTION)} of ` +
      "its rotor's length. The theory holds for small motion only.";
    return;
  }
}

function* elementWarnings(machine: Machine, channels: ArrayLike<number>): Generator<string> {
  const { extras } = channelLayout(machine), values = Array.from(channels);
  for (const [e, def] of machine.elements.entries()) {
    const doubts = moduleOf(def).runDoubts?.(def, values.slice(extras[e], extras[e + 1])) ?? [];
    for (const doubt of doubts) yield `Element ${quote(def.name)}: ${doubt}`;
  }
}

function* baseWarnings(machine: Machine, inputs: ArrayLike<number>): Generator<string> {
  const { base } = inputLayout(machine);
  if (inputs[base] === 0 && inputs[base + 1] === 0) return;
  for (const { name, modes, pedestal } of machine.structures) {
    if (pedestal || modes.some((mode) => mode.participation !== undefined)) continue;
    yield `The base accelerates, but no mode of ${quote(name)} has a participation, so that ` +
      "structure's own inertia is left out. Give it by modes that have one.";
  }
}

function* reductionWarnings(
  machine: Machine,
  { reduction }: Settings,
  inputs: ArrayLike<number>,
): Generator<string> {
  const { forces, unbalanceScales } = inputLayout(machine);
  if (reduction === undefined || !Array.from(inputs).slice(forces, unbalanceScales).some(Boolean)) {
    return;
  }
  yield "A force acts at a probe, and complex modes lack the flexibility of those left out. Compare " +
    "with a run on more of them.";
}

function* trustWarnings(machine: Machine, channels: ArrayLike<number>): Generator<string> {
  const steps = machine.reduced ? channels[channelLayout(machine).reduced + STEPS_BEYOND] : 0;
  if (steps === 0) return;
  yield `The reduced model was beyond its trusted amplitude, scale or probe force in ${steps} of ` +
    "the steps: see reduced.trustUsed. Do not rely on the motion from the first of them on. Run " +
    "the whole machine, or reduce it again at a higher order and with the greatest excitation.";
}

function* counterWarnings(
  { elements }: Machine,
  { rate }: Settings,
  counters: ArrayLike<number>,
): Generator<string> {
  const tally = (slot: number): string =>
    `in ${counters[slot]} of the steps, last at ${
      quote(elements.at(counters[slot + LAST_ELEMENT])?.name ?? "a shaft")
    } ` +
    `at t = ${brief(counters[slot + LAST_STEP] / rate, 6)} s`;
  if (counters[WALL_STEPS] > 0) {
    yield `A journal touched its wall ${tally(WALL_STEPS)}. While it does, its motion depends on ` +
      "roughness and wallFriction.";
  }
  if (counters[UNCONVERGED_STEPS] > 0) {
    yield `Forces did not converge ${tally(UNCONVERGED_STEPS)}. The motion is approximate from ` +
      "the first of them on; try a higher rate.";
  }
}

/** A sentence for each, at the present inputs, channel values and counters. */
export function runWarnings(
  machine: Machine,
  settings: Settings,
  { inputs, channels, counters }: Record<"inputs" | "channels" | "counters", ArrayLike<number>>,
): string[] {
  return [
    ...new Set([...modelWarnings(machine), ...tuningWarnings(machine, inputs)]),
    ...speedWarnings(machine, settings, inputs),
    ...coefficientWarnings(machine, inputs),
    ...baseWarnings(machine, inputs),
    ...reductionWarnings(machine, settings, inputs),
    ...trustWarnings(machine, channels),
    ...motionWarnings(machine, channels),
    ...elementWarnings(machine, channels),
    ...counterWarnings(machine, settings, counters),
  ];
}
