// The checking thread's search for the speeds at which the machine is unstable.
import { speedRange } from "../analysis/speed_range.ts";
import { findThreshold, type Threshold } from "../analysis/threshold.ts";
import { messageOf } from "../errors.ts";
import type { Machine } from "../model/schema.ts";

/** Fewer speeds and coordinates than `onset` takes, so that no check waits long. */
const POINTS = 24, MOST_COORDINATES = 130;

/** Up to 1.5 times the speeds among these inputs, or over the range of the tables. */
export interface Search {
  readonly id: number;
  readonly inputs: readonly number[];
}

export type Stability =
  & Pick<Threshold, "onsetRpm" | "unstable" | "unsolved" | "belowHz" | "warnings">
  & { readonly from: number; readonly to: number };

export interface Searched {
  readonly type: "searched";
  readonly id: number;
  /** Or why the search failed. */
  readonly found: Stability | string;
}

class Replaced extends Error {}

/** @param isReplaced Is called before each speed is solved, and may do other work. */
export function searchStability(
  machine: Machine,
  { id, inputs }: Search,
  isReplaced: () => boolean,
): Searched | undefined {
  try {
    const range = speedRange(machine, inputs, { points: POINTS });
    const inputsAt = (rpm: number): readonly number[] => {
      if (isReplaced()) throw new Replaced();
      return range.inputsAt(rpm);
    };
    const { rpm, onsetRpm, unstable, unsolved, belowHz, warnings } =
      findThreshold(machine, { ...range, inputsAt }, { most: MOST_COORDINATES }).threshold;
    const found = {
      from: rpm[0],
      to: rpm.at(-1)!,
      onsetRpm,
      unstable,
      unsolved,
      belowHz,
      warnings,
    };
    return { type: "searched", id, found };
  } catch (error) {
    if (!(error instanceof Replaced)) return { type: "searched", id, found: messageOf(error) };
  }
}
