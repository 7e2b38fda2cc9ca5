// The main thread's handle on the checking thread.
import { initialInputs } from "../model/inputs.ts";
import type { Machine } from "../model/schema.ts";
import { withoutOrbit } from "../steady/verdict/verdict.ts";
import type { LiveMarch } from "./live_march.ts";
import type { Search, Searched } from "./margin_search.ts";
import type { Check } from "./protocol.ts";
import { HELD_SINCE } from "./ring.ts";
import type { HeldInputs } from "./threads.ts";

const OVERTAKEN = "An input has just changed.";

export class LiveCheck {
  /** Hears the end of each search that was not replaced. */
  onSearched: (searched: Searched) => void = () => {};
  readonly #requests = new MessageChannel();
  readonly #march: LiveMarch;
  readonly #publish: (check: Check) => void;
  readonly #worker: Worker;
  /** While a check is running: the step from which its inputs have acted, or -1 after a reset. */
  #running: number | undefined;
  /** The last result and that step of it, which stand while the march does. */
  #last: [Check, number] | undefined;
  /** Of the machine that is marched and of the one that is solved, which keeps any that were not set. */
  readonly #usualInputs: readonly number[][];
  #death: string | undefined;

  /** @param machine The machine that harmonic balance solves. */
  constructor(march: LiveMarch, machine: Machine, publish: (check: Check) => void) {
    this.#march = march;
    this.#publish = publish;
    this.#usualInputs = [march.setup.machine, machine].map((each) => initialInputs(each));
    this.#worker = new Worker(new URL("./check_worker.ts", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data: check }: MessageEvent<Check | Searched>): void => {
      if (check.type === "searched") return this.onSearched(check);
      const since = this.#running;
      this.#running = undefined;
      if (since !== this.#heldSince) return this.#announce("settling", OVERTAKEN);
      this.#last = [check, since];
      publish(check);
    };
    this.#worker.onerror = (event): void => {
      event.preventDefault();
      this.#death = `The checking thread died: ${event.message}`;
    };
    this.#worker.postMessage({
      ...march.setup,
      settings: { ...march.setup.settings, snapshot: undefined },
      machine,
      requests: this.#requests.port2,
    }, [this.#requests.port2]);
  }

  /** Why the thread answers no more, if it does not. */
  get death(): string | undefined {
    return this.#death;
  }

  /** Those of the machine that is solved. */
  get inputs(): number[] {
    const [own, solved] = this.#usualInputs;
    return Array.from(this.#march.ring.inputs, (value, i) => value === own[i] ? solved[i] : value);
  }

  get #heldSince(): number {
    return this.#march.ring.marks[HELD_SINCE];
  }

  /** Starts a check, unless one is running. A slow one must not keep an outdated verdict on show. */
  request(): void {
    const { ring } = this.#march, firstStep = this.#heldSince, [last, since] = this.#last ?? [];
    if (this.#death !== undefined) this.#announce("unresolved", this.#death);
    else if (last?.step === ring.newest && since === firstStep) this.#publish(last);
    else if (this.#running === undefined) {
      this.#running = firstStep;
      this.ask({ firstStep, inputs: this.inputs });
    } else if (this.#running !== firstStep) this.#announce("settling", OVERTAKEN);
  }

  /** A search gives way to checks, and to a later search. */
  ask(request: HeldInputs | Search): void {
    this.#requests.port1.postMessage(request);
    this.#worker.postMessage(null);
  }

  restart(): void {
    this.#last = undefined;
    if (this.#running !== undefined) this.#running = -1;
    this.#announce("settling", "The run has just been reset.");
  }

  stop(): void {
    this.#worker.terminate();
    this.#requests.port1.close();
  }

  #announce(verdict: "settling" | "unresolved", reason: string): void {
    this.#publish({
      type: "check",
      step: this.#march.ring.newest,
      ...withoutOrbit(verdict, reason),
    });
  }
}
