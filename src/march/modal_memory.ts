// One simulation's share of kernel memory: its state, the port forces, and a copy of the tables.
import type { DiscreteModel } from "./discrete_model.ts";
import { type MarchState, stateSize, viewState } from "./state.ts";
import type { Kernel, Sweep } from "./sweep.ts";

const CACHE_LINE_BYTES = 64;

export class ModalMemory {
  readonly state: MarchState;
  /** The force held at each port over the coming step, N. */
  readonly forces: Float64Array;
  readonly #sweep: Sweep;
  /** Byte offsets: a plan and its numbers for each level, and then single ones. */
  readonly #tablesAt: Int32Array;
  readonly #modesAt: number;
  readonly #forcesAt: number;
  readonly #outputsAt: number;
  readonly #lanesAt: number;

  constructor(discrete: DiscreteModel, kernel: Kernel) {
    let end = 0;
    const reserve = (bytes: number): number => {
      const start = end;
      end += Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
      return start;
    };
    const stateAt = reserve(8 * stateSize(discrete));
    this.#forcesAt = reserve(8 * discrete.portCount);
    this.#lanesAt = reserve(16 * (discrete.moveCount + discrete.stationCount));
    const tables = discrete.levels.flatMap(({ table }) => [table.plan, table.numbers]);
    this.#tablesAt = Int32Array.from(tables, (array) => reserve(array.byteLength));

    const { memory, sweep } = kernel(end);
    tables.forEach((array, i) =>
      new Uint8Array(memory).set(new Uint8Array(array.buffer), this.#tablesAt[i])
    );
    this.#sweep = sweep;
    this.state = viewState(discrete, new Float64Array(memory, stateAt, stateSize(discrete)));
    this.forces = new Float64Array(memory, this.#forcesAt, discrete.portCount);
    this.#modesAt = this.state.modes.byteOffset;
    this.#outputsAt = this.state.freeMove.byteOffset;
  }

  /** Steps the modes under `forces`, and finds the positions and free moves for a like step. */
  advance(level: number): void {
    this.#run(level, 1);
  }

  /** Finds the positions, and the free moves for a step of this level, leaving the modes alone. */
  predict(level: number): void {
    this.#run(level, 0);
  }

  #run(level: number, advance: 0 | 1): void {
    const sweep = this.#sweep;
    sweep(
      this.#tablesAt[2 * level],
      this.#tablesAt[2 * level + 1],
      this.#modesAt,
      this.#forcesAt,
      this.#outputsAt,
      this.#lanesAt,
      advance,
    );
  }
}
