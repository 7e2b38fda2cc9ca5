// The main thread's handle on the marching thread.
import { channelsOf } from "../model/channels.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import type { Settings } from "../runs/settings.ts";
import type { SetupReport } from "../runs/setup.ts";
import { allocateMailbox, Mailbox } from "./mailbox.ts";
import { allocateRing, Ring } from "./ring.ts";
import { type HeldInputs, type MarchNews, type Setup, unpackError } from "./threads.ts";

type Listener = (step: number) => void;

export class LiveMarch {
  readonly setup: Setup;
  readonly ring: Ring;
  /** Resolves when the clock starts; rejects if the machine cannot be set up. */
  readonly started: Promise<void>;
  /** Resolves, with the reason, if the march ends by itself. */
  readonly failed: Promise<Error>;
  /** The inputs that act now. */
  held: HeldInputs;
  /** What set-up found that bears on accuracy. */
  warnings: readonly string[] = [];
  /** What set-up chose. It is known once the clock has started. */
  report!: SetupReport;

  readonly #worker: Worker;
  readonly #mailbox: Mailbox;
  /** The inputs with every change asked for so far, and who waits to hear of them. */
  readonly #wanted: number[];
  #waiting: Listener[] = [];
  /** What is in the mailbox. Changes made meanwhile are merged, and all act from one later step. */
  #posted: { inputs: readonly number[]; listeners: readonly Listener[] } | undefined;

  constructor(machine: Machine, settings: Settings) {
    const ring = allocateRing(channelsOf(machine).length, settings.rate);
    this.setup = { machine, source: sourceOf(machine), settings, ring };
    this.ring = new Ring(ring);
    this.#wanted = [...settings.inputs];
    this.held = { inputs: [...this.#wanted], firstStep: 0 };
    const mailbox = allocateMailbox(this.#wanted.length);
    this.#mailbox = new Mailbox(mailbox);

    const started = Promise.withResolvers<void>(), failed = Promise.withResolvers<Error>();
    this.started = started.promise;
    this.failed = failed.promise;
    failed.promise.then(started.reject);
    this.#worker = new Worker(new URL("./march_worker.ts", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data: news }: MessageEvent<MarchNews>): void => {
      if (news.type === "started") {
        this.warnings = news.warnings;
        this.report = news.report;
        started.resolve();
      } else if (news.type === "inputsTaken") this.#taken(news.step);
      else failed.resolve(unpackError(news.error));
    };
    this.#worker.onerror = (event): void => {
      event.preventDefault();
      failed.resolve(new Error(`The marching thread died: ${event.message}`));
    };
    this.#worker.postMessage({ ...this.setup, mailbox });
  }

  /** Changes inputs by index; `listener` hears the step from which they acted. */
  set(changes: readonly (readonly [number, number])[], listener: Listener): void {
    for (const [index, value] of changes) this.#wanted[index] = value;
    this.#waiting.push(listener);
    this.#post();
  }

  stop(): void {
    this.#mailbox.stop();
    this.#worker.terminate();
  }

  #post(): void {
    if (this.#posted !== undefined || this.#waiting.length === 0) return;
    this.#posted = { inputs: [...this.#wanted], listeners: this.#waiting };
    this.#waiting = [];
    this.#mailbox.post(this.#posted.inputs);
  }

  #taken(step: number): void {
    const { inputs, listeners } = this.#posted!;
    const changed = inputs.some((value, i) => value !== this.held.inputs[i]);
    if (changed) this.held = { inputs, firstStep: step };
    this.#posted = undefined;
    this.#post();
    for (const listener of listeners) listener(step);
  }
}
