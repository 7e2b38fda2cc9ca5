// The main thread's handle on the checking thread.
import type { Machine } from "../model/schema.ts";
import { withoutOrbit } from "../steady/verdict/verdict.ts";
import type { LiveMarch } from "./live_march.ts";
import type { Check } from "./protocol.ts";
import type { CheckNews } from "./threads.ts";

const OVERTAKEN = "An input has just changed.";

export class LiveCheck {
  readonly #march: LiveMarch;
  readonly #publish: (check: Check) => void;
  readonly #worker: Worker;
  /** While a check is running: the step from which its inputs have acted. */
  #running: number | undefined;
  #death: string | undefined;

  /** @param machine The machine that harmonic balance solves. */
  constructor(march: LiveMarch, machine: Machine, publish: (check: Check) => void) {
    this.#march = march;
    this.#publish = publish;
    this.#worker = new Worker(new URL("./check_worker.ts", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data: news }: MessageEvent<CheckNews>): void => {
      this.#running = undefined;
      if (news.firstStep === march.held.firstStep) publish(news.check);
      else this.#announce("settling", OVERTAKEN);
    };
    this.#worker.onerror = (event): void => {
      event.preventDefault();
      this.#death = `The checking thread died: ${event.message}`;
    };
    this.#worker.postMessage({ ...march.setup, machine });
  }

  /** Starts a check, unless one is running. A slow one must not keep an outdated verdict on show. */
  request(): void {
    if (this.#death !== undefined) return this.#announce("unresolved", this.#death);
    const { held } = this.#march;
    if (this.#running === undefined) {
      this.#running = held.firstStep;
      this.#worker.postMessage(held);
    } else if (this.#running !== held.firstStep) this.#announce("settling", OVERTAKEN);
  }

  stop(): void {
    this.#worker.terminate();
  }

  #announce(verdict: "settling" | "unresolved", reason: string): void {
    this.#publish({
      type: "check",
      step: this.#march.ring.newest,
      ...withoutOrbit(verdict, reason),
    });
  }
}
