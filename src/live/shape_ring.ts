// The rotors' deflected shapes over the last few turns. The marching thread only copies the modes
// that move them; whoever asks for the shapes works them out.
import { Marcher } from "../march/marcher.ts";
import { type MarchState, STEPS } from "../march/state.ts";
import type { Machine } from "../model/schema.ts";
import { dot } from "../numerics/vectors.ts";
import { shapeReader } from "../reduce/running/shape.ts";
import type { LiveMarcher } from "../runs/marchers.ts";
import type { Shapes } from "./protocol.ts";

/** Shapes are taken this often in the fastest drive's turn, and at least this often in a second. */
const IN_A_TURN = 24, IN_A_SECOND = 30;
const ROWS = 128, MOST_SHAPES = 96, MOST_NODES = 64;

export interface ShapeMemory {
  /** How many rows have been written; then each row's step and its modes. */
  readonly buffer: SharedArrayBuffer;
  /** For each rotor: the nodes that are followed, and how to read their x and y in turn from a row of modes. */
  readonly rotors: readonly {
    readonly nodes: readonly number[];
    readonly readers: readonly { weights: Float64Array; offset: number }[];
  }[];
}

export class ShapeWriter {
  readonly memory: ShapeMemory;
  readonly #state: MarchState;
  /** The modes, or a reduced model's state. */
  readonly #source: Float64Array;
  readonly #rate: number;
  readonly #slots: Int32Array;
  readonly #count: Int32Array;
  readonly #rows: Float64Array;
  #wait = 0;

  constructor(marcher: LiveMarcher) {
    const isWhole = marcher instanceof Marcher;
    this.#source = isWhole ? marcher.state.modes : marcher.state.reduced;
    const rotors = marcher.whole.rotors.map(({ nodes: all }) => {
      const length = Math.min(all.length, MOST_NODES);
      const nodes = Array.from(
        { length },
        (_, i) => Math.round(i * (all.length - 1) / (length - 1)),
      );
      const patterns = nodes.flatMap((n) => all[n]);
      return { nodes, readers: isWhole ? patterns.map((each) => marcher.readerOf(each)) : [] };
    });
    const readers = rotors.flatMap((rotor) => rotor.readers);
    const slots = this.#slots = Int32Array.from(this.#source.keys())
      .filter((slot) => !isWhole || readers.some(({ weights }) => weights[slot] !== 0));
    for (const reader of readers) {
      reader.weights = Float64Array.from(slots, (slot) => reader.weights[slot]);
    }
    this.memory = { buffer: new SharedArrayBuffer(8 * (1 + ROWS * (1 + slots.length))), rotors };
    this.#state = marcher.state;
    this.#rate = marcher.rate;
    this.#count = new Int32Array(this.memory.buffer, 0, 1);
    this.#rows = new Float64Array(this.memory.buffer, 8);
  }

  restart(): void {
    this.#rows.fill(-1);
    this.#wait = 0;
    this.watch();
  }

  /** To be called after every step. */
  watch(): void {
    if (--this.#wait > 0) return;
    const { spin, counters } = this.#state,
      modes = this.#source,
      slots = this.#slots,
      rows = this.#rows;
    const at = (this.#count[0] & ROWS - 1) * (1 + slots.length);
    rows[at] = counters[STEPS];
    for (let i = 0; i < slots.length; i++) rows[at + 1 + i] = modes[slots[i]];
    Atomics.store(this.#count, 0, this.#count[0] + 1 & 0xfffffff);
    let perSecond = IN_A_SECOND;
    for (let d = 0; d < spin.length; d++) {
      perSecond = Math.max(perSecond, IN_A_TURN * Math.abs(spin[d]) / (2 * Math.PI));
    }
    this.#wait = Math.round(this.#rate / perSecond) | 0;
  }
}

/** From a row to the x and y of each of a rotor's nodes in turn. */
type NodeReader = (row: Float64Array) => ArrayLike<number>;

/** Returns a function that gives the newest shapes, in order of time. */
export function shapesReader(memory: ShapeMemory, { rotors, reduced }: Machine): () => Shapes {
  const nodeReaders = memory.rotors.map(({ nodes, readers }, r): NodeReader =>
    reduced
      ? shapeReader(
        reduced,
        nodes.flatMap((n) => ["x", "y"].map((axis) => `${rotors[r].name}:${n}.${axis}`)),
      )
      : (row) => readers.map(({ weights, offset }) => offset + dot(weights, row))
  );
  return () => readShapes(memory, nodeReaders);
}

function readShapes({ buffer, rotors }: ShapeMemory, nodeReaders: readonly NodeReader[]): Shapes {
  const count = new Int32Array(buffer, 0, 1), end = Atomics.load(count, 0);
  const copy = new Float64Array(buffer, 8).slice(), width = copy.length / ROWS;
  // Rows that were written while they were being copied are left out.
  const length = Math.min(MOST_SHAPES, ROWS - 1 - (Atomics.load(count, 0) - end & 0xfffffff));
  const rows = Array.from({ length }, (_, n) => (end - length + n & ROWS - 1) * width)
    .map((at) => copy.subarray(at, at + width)).filter(([step]) => step >= 0);
  return {
    steps: rows.map(([step]) => step),
    rotors: rotors.map(({ nodes }, r) => {
      const shapes = rows.map((row) => nodeReaders[r](row.subarray(1)));
      // A picometre is fine enough for a drawing, and halves the message.
      const [x, y] = [0, 1].map((axis) =>
        shapes.map((shape) => nodes.map((_, i) => Math.round(1e12 * shape[2 * i + axis]) / 1e12))
      );
      return { nodes, x, y };
    }),
  };
}
