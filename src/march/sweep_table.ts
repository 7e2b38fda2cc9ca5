// Packs modes and shapes in the order in which the sweep reads them.
//
// Modes go in chunks of eight, padded with zeros, and no chunk spans two groups. A chunk lists only
// the ports that move it, so the sweep never multiplies the zeros outside a port's own body.
//
//   plan     chunks; then, in bytes of the outputs, where the moves end, where the positions that
//            the sweep gives begin, and where they end; then for each chunk, in bytes: where each
//            kind of port ends in its list, and that list of offsets into the forces
//   numbers  for each chunk, rows of eight: omega^2, impulse, held, decay, each port's shape
//   modes    for each chunk, eight q and then eight v
import type { ModalModel, ModeGroup } from "../structure/modal_model.ts";
import type { HeldStep } from "./duhamel.ts";

export const CHUNK = 8;
export const COEFFICIENT_ROWS = 4;
export const KIND_COUNT = 5;

/**
 * Where a force goes in. What the sweep gives back depends on the kind of port, and a chunk lists
 * them in this order:
 *
 *   probes            the position
 *   linear joints     the position, and the move over the next step if no force acts
 *   gyroscopic ports  that free move
 *   nonlinear joints  the position after that free move; Newton's method knows the one before
 *   loads             nothing
 */
export interface Ports {
  readonly patterns: readonly Float64Array[];
  /** Where the nonlinear joints, the linear ones, the probes and the gyroscopic ports end. */
  readonly nonlinearCount: number;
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
  const { patterns, nonlinearCount, jointCount, stationCount, moveCount } = ports;
  const kinds = [
    [jointCount, stationCount],
    [nonlinearCount, jointCount],
    [stationCount, moveCount],
    [0, nonlinearCount],
    [moveCount, patterns.length],
  ].map(([from, to]) => [...patterns.keys()].slice(from, to));
  const coefficients = [
    model.omega.map((omega) => omega * omega),
    Float64Array.from(steps, (step) => step.impulse),
    Float64Array.from(steps, (step) => step.held),
    Float64Array.from(steps, (step) => step.decay),
  ];
  const chunks = chunksOf(model);
  const plan = [
    chunks.length,
    ...[0, nonlinearCount, stationCount].map((n) => 8 * (moveCount + n)),
  ];
  const rows: Float64Array[] = [];
  for (const { first, count } of chunks) {
    const row = (values: Float64Array): Float64Array => values.subarray(first, first + count);
    const used: number[] = [];
    for (const kind of kinds) {
      plan.push(4 * used.push(...kind.filter((port) => row(patterns[port]).some((v) => v !== 0))));
    }
    plan.push(...used.map((port) => 8 * port));
    rows.push(...coefficients.map(row), ...used.map((port) => row(patterns[port])));
  }
  const numbers = new Float64Array(rows.length * CHUNK);
  rows.forEach((row, i) => numbers.set(row, i * CHUNK));
  return { plan: Uint32Array.from(plan), numbers };
}
