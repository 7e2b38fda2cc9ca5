// The onset analysis as its command runs it, and the same cycles by other means.
import { createSimulation } from "../../mod.ts";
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

/** Marches the balanced machine near a predicted cycle, and measures the probe "disk" in y. */
export class Whirler {
  constructor(machine, { rpm, hz }, stepsPerCycle) {
    const rotors = machine.rotors.map((rotor) => ({ ...rotor, rpm, unbalances: [] }));
    this.simulation = createSimulation({ ...machine, rotors }, { rate: stepsPerCycle * hz });
    this.steps = stepsPerCycle;
    // A tenth of critical damping for the disk, as a force for each metre moved in a step.
    this.damping = 0.4 * Math.PI * hz * machine.rotors[0].disks[0].mass * stepsPerCycle * hz;
  }

  /** The peak-to-peak over a little more than a cycle, while a share of that damping acts. */
  size(share = 0) {
    const { simulation } = this, stride = share === 0 ? 1 : 8;
    let low = Infinity, high = -Infinity, y = simulation.read("disk.y");
    for (let n = 0; n < 1.05 * this.steps; n += stride) {
      simulation.step(stride);
      const moved = (simulation.read("disk.y") - y) / stride;
      y = simulation.read("disk.y");
      [low, high] = [Math.min(low, y), Math.max(high, y)];
      if (share !== 0) simulation.set({ "disk.fy": -share * this.damping * moved });
    }
    if (share !== 0) simulation.set({ "disk.fy": 0 });
    return high - low;
  }

  /** The peak-to-peak after this many more cycles of free motion. */
  after(cycles) {
    this.simulation.step(cycles * this.steps);
    return this.size();
  }

  /** Brings the whirl to about a size, by damping of either sign, and lets it go. */
  releasedAt(target, cycles = 10, share = 0.03) {
    for (let size = this.size(), held = 0, tries = 0; held < 12; tries++) {
      if (tries > 1000) throw new Error("The whirl did not come to that size.");
      size = this.size(Math.max(-1, Math.min(1, 2 * Math.log(size / target))));
      held = Math.abs(size / target - 1) < share ? held + 1 : 0;
    }
    return this.after(cycles);
  }
}
