// Hands inputs to the marching thread, which never returns to its event loop to get messages.

/** Slots of the flags. */
const FULL = 0, STOP = 1;

export function allocateMailbox(inputCount: number): SharedArrayBuffer {
  return new SharedArrayBuffer(8 + 8 * inputCount);
}

export class Mailbox {
  readonly #flags: Int32Array;
  readonly #inputs: Float64Array;

  constructor(buffer: SharedArrayBuffer) {
    this.#flags = new Int32Array(buffer, 0, 2);
    this.#inputs = new Float64Array(buffer, 8);
  }

  /** Posts all the inputs. The sender waits to hear that they were taken before it posts again. */
  post(inputs: readonly number[]): void {
    this.#inputs.set(inputs);
    Atomics.store(this.#flags, FULL, 1);
  }

  /** Copies waiting inputs into `inputs`, and says whether there were any. */
  take(inputs: Float64Array): boolean {
    if (Atomics.load(this.#flags, FULL) === 0) return false;
    inputs.set(this.#inputs);
    Atomics.store(this.#flags, FULL, 0);
    return true;
  }

  stop(): void {
    Atomics.store(this.#flags, STOP, 1);
    Atomics.notify(this.#flags, STOP);
  }

  get stopped(): boolean {
    return Atomics.load(this.#flags, STOP) === 1;
  }

  /** Blocks the thread for this long, or until `stop`. It wakes ten times more exactly than a timer. */
  sleep(milliseconds: number): void {
    Atomics.wait(this.#flags, STOP, 0, milliseconds);
  }
}
