// Packs modes and shapes in the order in which the sweep reads them.
//
// Modes go in chunks of eight, padded with zeros, and no chunk spans two groups. A chunk lists only
// the ports that move it, so the sweep never multiplies the zeros outside a port's own body.
//
//   plan     chunks, ports with a free move, outputs; then for each chunk: how many of its ports
//            have a position, how many a free move, how many there are, and their indices
//   numbers  for each chunk, rows of eight: omega^2, impulse, held, decay, weight, each port's shape
//   modes    for each chunk, eight q and then eight v
import type { ModalModel, ModeGroup } from "../structure/modal_model.ts";
import type { Duhamel } from "./duhamel.ts";

export const CHUNK = 8;
export const COEFFICIENT_ROWS = 5;

/** Where a force goes in. Stations come first, then gyroscopic ports, then unbalance loads. */
export interface Ports {
  readonly patterns: readonly Float64Array[];
  /** The first this many ports get a position from the sweep. */
  readonly stationCount: number;
  /** The first this many get a free move. */
  readonly moveCount: number;
}

export interface SweepTable {
  readonly plan: Uint32Array;
  readonly numbers: Float64Array;
}

export function chunksOf(model: ModalModel): ModeGroup[] {
  return model.groups.flatMap(({ first, count }) =>
    Array.from({ length: Math.ceil(count / CHUNK) }, (_, i) => ({
      first: first + i * CHUNK,
      count: Math.min(CHUNK, count - i * CHUNK),
    }))
  );
}

/** Where each mode's q lies in the `modes` array. Its v lies CHUNK further on. */
export function modeSlots(model: ModalModel): number[] {
  return chunksOf(model).flatMap(({ count }, chunk) =>
    Array.from({ length: count }, (_, i) => 2 * CHUNK * chunk + i)
  );
}

export function sweepTable(model: ModalModel, steps: readonly Duhamel[], ports: Ports): SweepTable {
  const { patterns, stationCount, moveCount } = ports;
  const coefficients = [
    model.omega.map((omega) => omega * omega),
    Float64Array.from(steps, (step) => step.impulse),
    Float64Array.from(steps, (step) => step.held),
    Float64Array.from(steps, (step) => step.decay),
    model.weight,
  ];
  const chunks = chunksOf(model);
  const plan = [chunks.length, moveCount, moveCount + stationCount];
  const rows: Float64Array[] = [];
  for (const { first, count } of chunks) {
    const row = (values: Float64Array): Float64Array => values.subarray(first, first + count);
    const used = [...patterns.keys()].filter((port) => row(patterns[port]).some((v) => v !== 0));
    const below = (limit: number): number => used.filter((port) => port < limit).length;
    plan.push(below(stationCount), below(moveCount), used.length, ...used);
    rows.push(...coefficients.map(row), ...used.map((port) => row(patterns[port])));
  }
  const numbers = new Float64Array(rows.length * CHUNK);
  rows.forEach((row, i) => numbers.set(row, i * CHUNK));
  return { plan: Uint32Array.from(plan), numbers };
}
