// The last seconds of the subscribed channels, with no hole in them.
import type { Frame } from "../src/live/protocol.ts";

const KEPT_SECONDS = 4;
/** Faster streams are thinned to this many samples a second. */
const MOST_SAMPLE_RATE = 20_000;

export class Recent {
  readonly channels: readonly string[];
  /** Steps from one sample to the next. */
  readonly every: number;
  /** Samples a second. */
  readonly rate: number;
  /** How many samples are held, and the step of the last. */
  count = 0;
  lastStep = 0;
  readonly #capacity: number;
  readonly #columns: readonly Float64Array[];
  #next = 0;

  constructor(channels: readonly string[], stepRate: number) {
    this.channels = channels;
    this.every = Math.ceil(stepRate / MOST_SAMPLE_RATE);
    this.rate = stepRate / this.every;
    this.#capacity = Math.ceil(KEPT_SECONDS * this.rate);
    this.#columns = channels.map(() => new Float64Array(this.#capacity));
  }

  add({ firstStep, sampleCount, channelCount, values }: Frame): void {
    // A spectrum across a gap would be wrong.
    if (firstStep !== this.lastStep + this.every) this.count = 0;
    for (let n = 0; n < sampleCount; n++) {
      this.#columns.forEach((column, i) => column[this.#next] = values[n * channelCount + i]);
      this.#next = (this.#next + 1) % this.#capacity;
    }
    this.count = Math.min(this.#capacity, this.count + sampleCount);
    this.lastStep = firstStep + (sampleCount - 1) * this.every;
  }

  /** Up to `count` samples of a channel, ending `skip` samples before the newest. */
  last(channel: string, count: number, skip = 0): Float64Array {
    const column = this.#columns[this.channels.indexOf(channel)];
    const length = Math.max(0, Math.min(Math.ceil(count), this.count - skip));
    const first = this.#next - skip - length + this.#capacity;
    return new Float64Array(length).map((_, n) => column[(first + n) % this.#capacity]);
  }

  /** As `last`, for a displacement, in micrometres. */
  lastMicrometres(channel: string, count: number, skip = 0): Float64Array {
    return this.last(channel, count, skip).map((metres) => 1e6 * metres);
  }
}
