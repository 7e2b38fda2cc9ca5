// An element's own channels at a steady position, with no march.
import { DRAG, type ForceLaw, FX, FY, RUNNING_SIZE } from "../elements/force_law.ts";
import { moduleOf } from "../elements/registry.ts";
import type { Machine } from "../model/schema.ts";
import { quote } from "../model/wording.ts";

/** m */
type Position = readonly [x: number, y: number];

export interface ElementReport {
  /** By the name after the dot, in SI. */
  readonly channels: Readonly<Record<string, number>>;
  /** W */
  readonly loss: number;
  readonly warnings: readonly string[];
}

function runningAt([x, y]: Position, response: Float64Array, slip: number): Float64Array {
  const running = new Float64Array(RUNNING_SIZE);
  running.set([x, y, response[FX], response[FY], slip]);
  return running;
}

/** The power that a law's drag takes while it carries the response's force, W. */
export function dragLoss(
  law: ForceLaw,
  at: Position,
  response: Float64Array,
  slip: number,
): number {
  const running = runningAt(at, response, slip);
  law.drag?.(running);
  return running[DRAG] * slip;
}

/**
 * Undefined for an element that has none.
 *
 * @param slip The speed of `at` less that of `against`, rad/s.
 */
export function elementReport(
  def: Machine["elements"][number],
  law: ForceLaw,
  at: Position,
  response: Float64Array,
  slip: number,
): ElementReport | undefined {
  const module = moduleOf(def), names = Object.keys(module.channels?.(def) ?? {});
  if (names.length === 0 || law.report === undefined) return;
  const values = new Float64Array(names.length);
  law.report(runningAt(at, response, slip), values, 0);
  return {
    channels: Object.fromEntries(names.map((name, i) => [name, values[i]])),
    loss: dragLoss(law, at, response, slip),
    warnings: [...module.runDoubts?.(def, [...values]) ?? []]
      .map((doubt) => `Element ${quote(def.name)}: ${doubt}`),
  };
}
