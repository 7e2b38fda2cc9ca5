// Keeps every N-th sample, low-pass filtered against aliasing with no phase shift.
//
// The filter is a Kaiser-windowed sinc centred on the sample that it replaces, so an output is
// ready only once the inputs REACH outputs after it have arrived. In terms of the output rate it is
// flat to 0.02 % up to 0.35, and takes off 74 dB or more from 0.5 up. Constants and ramps pass
// unchanged.

/** The filter's half-length, in outputs. */
const REACH = 17;
const CUTOFF = 0.425;
const KAISER_BETA = 7.8;

/** The modified Bessel function I0, by its power series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** Tap i weighs the two inputs that lie i steps from the output. */
function filterTaps(every: number): Float64Array {
  const taps = new Float64Array(REACH * every).map((_, i) => {
    const turn = 2 * Math.PI * CUTOFF * i / every;
    const window = besselI0(KAISER_BETA * Math.sqrt(1 - (i / (REACH * every)) ** 2));
    return window * (i === 0 ? 1 : Math.sin(turn) / turn);
  });
  const total = 2 * taps.reduce((sum, tap) => sum + tap) - taps[0];
  return taps.map((tap) => tap / total);
}

export class Decimator {
  /** How many steps of input an output needs on either side of its own. */
  readonly delay: number;
  /** The output that `push` last completed. */
  readonly output: Float64Array;
  readonly #every: number;
  readonly #taps: Float64Array;
  /** A running sum for each output under way, in a circle. */
  readonly #sums: Float64Array;
  #firstOutput = 0;

  constructor(every: number, width: number) {
    this.#every = every;
    this.#taps = every === 1 ? Float64Array.of(1) : filterTaps(every);
    this.delay = this.#taps.length - 1;
    this.output = new Float64Array(width);
    this.#sums = new Float64Array(2 * REACH * width);
  }

  /** Forgets everything; the next input is that of `step`. Returns the step of the first output. */
  restart(step: number): number {
    this.#sums.fill(0);
    this.#firstOutput = Math.ceil((step + this.delay) / this.#every);
    return this.#firstOutput * this.#every;
  }

  /** Takes the next step's input. True if that completes `output`, which is for `step - delay`. */
  push(step: number, input: Float64Array): boolean {
    const every = this.#every, sums = this.#sums, width = input.length;
    const oldest = Math.max(this.#firstOutput, Math.ceil((step - this.delay) / every));
    for (let n = oldest; n * every <= step + this.delay; n++) {
      const tap = this.#taps[Math.abs(step - n * every)], at = n % (2 * REACH) * width;
      for (let i = 0; i < width; i++) sums[at + i] += tap * input[i];
    }
    if (oldest * every !== step - this.delay) return false;
    const at = oldest % (2 * REACH) * width;
    for (let i = 0; i < width; i++) {
      this.output[i] = sums[at + i];
      sums[at + i] = 0;
    }
    return true;
  }
}
