// Packs modes and shapes in the order in which the sweep reads them.
//
// Modes go in chunks of eight, padded with zeros, and no chunk spans two groups. A chunk lists only
// the ports that move it, so the sweep never multiplies the zeros outside a port's own body.
//
//   plan     chunks, ports with a free move, outputs; then for each chunk: where its probes, its
//            joints, its gyroscopic ports and its loads end in its list of ports, and that list
//   numbers  for each chunk, rows of eight: omega^2, impulse, held, decay, weight, each port's shape
//   modes    for each chunk, eight q and then eight v
import type { ModalModel, ModeGroup } from "../structure/modal_model.ts";
import type { HeldStep } from "./duhamel.ts";

export const CHUNK = 8;
export const COEFFICIENT_ROWS = 5;

/**
 * Where a force goes in: joints, probes, gyroscopic ports and loads, in that order. The sweep gives
 * a position for joints and probes, and a free move for joints and gyroscopic ports.
 */
export interface Ports {
  readonly patterns: readonly Float64Array[];
  /** Where the first three kinds end. */
  readonly jointCount: number;
  readonly stationCount: number;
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

export function sweepTable(
  model: ModalModel,
  steps: readonly HeldStep[],
  ports: Ports,
): SweepTable {
  const { patterns, jointCount, stationCount, moveCount } = ports;
  const kinds = [
    [jointCount, stationCount],
    [0, jointCount],
    [stationCount, moveCount],
    [moveCount, patterns.length],
  ].map(([from, to]) => [...patterns.keys()].slice(from, to));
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
    const used: number[] = [];
    for (const kind of kinds) {
      plan.push(used.push(...kind.filter((port) => row(patterns[port]).some((v) => v !== 0))));
    }
    plan.push(...used);
    rows.push(...coefficients.map(row), ...used.map((port) => row(patterns[port])));
  }
  const numbers = new Float64Array(rows.length * CHUNK);
  rows.forEach((row, i) => numbers.set(row, i * CHUNK));
  return { plan: Uint32Array.from(plan), numbers };
}
