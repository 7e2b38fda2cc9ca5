// The onset analysis as its command runs it, and the same cycles by other means.
import { speedRange } from "../../src/analysis/speed_range.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { analyseOnset } from "../../src/reduce/onset/onset.ts";
import { orbitChannels } from "../../src/steady/orbit_channels.ts";
import { continued } from "./steady.ts";

export function onsetOf(machine, from, to, { points = 12, ...options } = {}) {
  return analyseOnset(
    machine,
    speedRange(machine, initialInputs(machine), { from, to, points }),
    options,
  );
}

/** The balanced machine's cycle at a speed, by harmonic balance along its branch from the threshold. */
export async function balancedCycle(machine, onsetRpm, rpm) {
  const values = Object.fromEntries(
    machine.rotors.map(({ name }) => [`${name}.unbalanceScale`, 0]),
  );
  const channels = orbitChannels(machine).map(({ name }) => name);
  const from = onsetRpm + (onsetRpm - rpm) / 3;
  const { branches } = await continued(machine, from, rpm, {
    values,
    depth: 1,
    channels,
    points: 6,
  });
  return branches[1]?.points.find(({ value }) => Math.abs(value / rpm - 1) < 1e-9);
}
