// The values that a running machine takes for each input, as `inputChecker` judges them.
import { inputLayout } from "../model/inputs.ts";
import { rangeOfReduced } from "../model/reduced.ts";
import type { Machine } from "../model/schema.ts";
import { freeInputTest } from "../runs/reduced_settings.ts";
import type { Settings } from "../runs/settings.ts";
import type { Hello } from "./protocol.ts";

/** An input that cannot be changed by itself has none. */
export function inputRanges(machine: Machine, { rate, reduction }: Settings): Hello["ranges"] {
  const { all, forces, torques, drives } = inputLayout(machine), { reduced } = machine;
  const isFree = reduced ? freeInputTest(machine) : () => true;
  // Just under half a turn in a step, rpm.
  const fastest = 30 * rate * (1 - Number.EPSILON);
  return Object.fromEntries(all.flatMap(({ name, low, high }, index) => {
    if (index < forces && (reduction || torques[index] >= 0)) return [];
    if (name === reduced?.input) [low, high] = rangeOfReduced(reduced);
    else if (!isFree(index)) return [];
    if (index < forces) [low, high] = [Math.max(low, -fastest), Math.min(high, fastest)];
    else if (drives.some(({ speed }) => speed === index)) high = Math.min(high, rate / 2);
    return low < high ? [[name, { low, high: Math.min(high, Number.MAX_VALUE) }]] : [];
  }));
}
