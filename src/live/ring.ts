// The last seconds of every channel, in memory that the three threads share. One thread writes and
// never waits. A reader that falls behind loses rows, and finds that out from `holds`.
import { COUNTER_COUNT } from "../march/state.ts";

/** Columns that follow the channels in every row. */
export const STEP_MICROSECONDS = 0, LATE_MICROSECONDS = 1;
const TIMING_COLUMNS = 2;

/** The newest step, the overruns and the march's counters come before the rows. */
const HEADER_BYTES = 8 * (2 + COUNTER_COUNT);

/** The history kept, s: the long one if that takes little memory, or else what the checks need. */
const LONG_SECONDS = 20, NEEDED_SECONDS = 5.5;
const LITTLE_BYTES = 32 * 2 ** 20, MOST_BYTES = 128 * 2 ** 20;
const FEWEST_ROWS = 4096;
/** The writer publishes at least this often, so it is never further ahead of `newest`. */
export const MOST_UNPUBLISHED = 1024;

/** What another thread needs in order to open the same ring. */
export interface RingMemory {
  readonly buffer: SharedArrayBuffer;
  readonly channelCount: number;
}

export function allocateRing(channelCount: number, rate: number): RingMemory {
  const rowBytes = 8 * (channelCount + TIMING_COLUMNS);
  const wanted = Math.max(
    NEEDED_SECONDS * rate,
    Math.min(LONG_SECONDS * rate, LITTLE_BYTES / rowBytes),
  );
  const rows = Math.max(FEWEST_ROWS, Math.floor(Math.min(wanted, MOST_BYTES / rowBytes)));
  return { buffer: new SharedArrayBuffer(HEADER_BYTES + rows * rowBytes), channelCount };
}

export class Ring {
  /** How many steps back from the newest are safe to read. */
  readonly depth: number;
  readonly channelCount: number;
  /** Row by row; `offsetOf` finds a step's row. */
  readonly data: Float64Array;
  /** Running totals, which may be one batch ahead of `newest`. */
  readonly overruns: Float64Array;
  readonly counters: Float64Array;
  readonly #rowCount: number;
  /** 64 bits, as 32 would wrap within three days at 10 kHz. */
  readonly #newest: BigInt64Array;

  constructor({ buffer, channelCount }: RingMemory) {
    this.channelCount = channelCount;
    this.data = new Float64Array(buffer, HEADER_BYTES);
    this.overruns = new Float64Array(buffer, 8, 1);
    this.counters = new Float64Array(buffer, 16, COUNTER_COUNT);
    this.#rowCount = this.data.length / (channelCount + TIMING_COLUMNS);
    this.#newest = new BigInt64Array(buffer, 0, 1);
    this.depth = this.#rowCount - MOST_UNPUBLISHED - 1;
  }

  get newest(): number {
    return Number(Atomics.load(this.#newest, 0));
  }

  publish(step: number): void {
    Atomics.store(this.#newest, 0, BigInt(step));
  }

  offsetOf(step: number): number {
    return step % this.#rowCount * (this.channelCount + TIMING_COLUMNS);
  }

  /** Asked after reading, says whether this step's row was still whole while it was read. */
  holds(step: number): boolean {
    return step >= this.newest - this.depth;
  }
}
