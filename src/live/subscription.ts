// One client's place in the ring: turns the steps it has not seen into frames, or into a gap.
import { Decimator } from "../signal/decimator.ts";
import { encodeFrame } from "../signal/frame.ts";
import type { ServerMessage } from "./protocol.ts";
import { FIRST, type Ring } from "./ring.ts";

/** The most numbers read at once: this bounds the work, and a frame to 128 KiB. */
const MOST_VALUES = 16_384;

export class Subscription {
  readonly #ring: Ring;
  readonly #columns: readonly number[];
  readonly #every: number;
  readonly #mostLag: number;
  readonly #lead: number;
  readonly #decimator: Decimator;
  readonly #row: Float64Array;
  readonly #values: Float64Array;
  /** The next step to read from the ring. */
  #cursor = 0;
  /** The step of the next sample that the client will get. */
  #nextSample = 0;

  /**
   * @param mostLag How many steps the client may fall behind before it gets a gap.
   * @param lead How many steps after the newest it begins. Before it, if this is negative.
   */
  constructor(
    ring: Ring,
    columns: readonly number[],
    every: number,
    mostLag: number,
    lead = 0,
  ) {
    this.#lead = Math.max(0, lead);
    this.#ring = ring;
    this.#columns = columns;
    this.#every = every;
    this.#decimator = new Decimator(every, columns.length);
    this.#mostLag = Math.min(mostLag + 2 * this.#decimator.delay, ring.depth);
    this.#row = new Float64Array(columns.length);
    this.#values = new Float64Array(Math.max(MOST_VALUES, columns.length));
    this.rejoin(Math.min(Math.max(0, -lead), Math.floor(0.75 * mostLag)));
  }

  get nextSample(): number {
    return this.#nextSample;
  }

  isBehind(newest: number): boolean {
    return this.#cursor <= newest;
  }

  /** Reads the next piece of the ring, up to step `newest`, and returns what to send, if anything. */
  next(newest: number): Uint8Array | ServerMessage | undefined {
    if (newest - this.#cursor > this.#mostLag) return this.#skip();
    const ring = this.#ring, columns = this.#columns, width = columns.length;
    const firstRead = this.#cursor;
    let sampleCount = 0;
    const lastRead = Math.min(newest, firstRead + Math.floor(this.#values.length / width) - 1);
    while (this.#cursor <= lastRead) {
      const offset = ring.offsetOf(this.#cursor);
      for (let i = 0; i < width; i++) this.#row[i] = ring.data[offset + columns[i]];
      if (this.#decimator.push(this.#cursor++, this.#row)) {
        this.#values.set(this.#decimator.output, width * sampleCount++);
      }
    }
    if (!ring.holds(firstRead)) return this.#skip();
    if (sampleCount === 0) return;
    const firstStep = this.#nextSample;
    this.#nextSample += sampleCount * this.#every;
    return encodeFrame({ firstStep, sampleCount, channelCount: width, values: this.#values });
  }

  /** Starts far enough back to fill the filter, so that the first sample need not wait for it. */
  rejoin(back = 0): void {
    const history = Math.min(back + 2 * this.#decimator.delay, this.#ring.depth >> 1);
    this.#cursor = Math.max(this.#ring.marks[FIRST], this.#ring.newest + this.#lead - history);
    this.#nextSample = this.#decimator.restart(this.#cursor);
  }

  /** The gap that stands for whatever it has yet to send, if there is any. */
  abandon(): ServerMessage | undefined {
    const to = Math.floor((this.#ring.newest - this.#decimator.delay) / this.#every) * this.#every;
    return to < this.#nextSample ? undefined : { type: "gap", from: this.#nextSample, to };
  }

  #skip(): ServerMessage | undefined {
    const from = this.#nextSample;
    this.rejoin();
    // A sparse subscription can lose steps without losing a sample.
    if (this.#nextSample === from) return;
    return { type: "gap", from, to: this.#nextSample - this.#every };
  }
}
