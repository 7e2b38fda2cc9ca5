// The main thread's handle on the march. That has a thread of its own, except in lockstep: there is
// no deadline to keep then, and handing each step over and back would take longer than the step.
import { InputError } from "../errors.ts";
import { channelsOf } from "../model/channels.ts";
import { sourceOf } from "../model/machine.ts";
import type { Machine } from "../model/schema.ts";
import type { Settings } from "../runs/settings.ts";
import type { Command, Director, News, Reply } from "./director.ts";
import { LiveFilms } from "./live_films.ts";
import { openDirector } from "./open_director.ts";
import type { Pacing } from "./pacer.ts";
import type { Shapes } from "./protocol.ts";
import { allocateRing, PULSE, Ring } from "./ring.ts";
import { shapesReader } from "./shape_ring.ts";
import {
  EAGER,
  FLAG_COUNT,
  MAIL,
  type MarchNews,
  type MarchSetup,
  type Setup,
  type Started,
  STOP,
  unpackError,
} from "./threads.ts";

/** A thread that shows no sign of life at this many looks, a second apart, is dead. */
const MISSED_PULSES = 5;

export class LiveMarch {
  readonly setup: Setup;
  readonly pacing: Pacing;
  readonly ring: Ring;
  readonly films: LiveFilms;
  readonly isReplay: boolean;
  /** Resolves when it is ready, and paused; rejects if the machine cannot be set up. */
  readonly started: Promise<Started>;
  /** Resolves, with the reason, if the march ends by itself. */
  readonly failed: Promise<Error>;
  onNews: (news: News | { type: "batch" }) => void = () => {};

  readonly #fail: (error: Error) => void;
  readonly #flags = new Int32Array(new SharedArrayBuffer(4 * FLAG_COUNT));
  #director: Director | undefined;
  #shapes!: () => Shapes;
  #worker: Worker | undefined;
  #commands: MessagePort | undefined;
  /** Commands are answered in order. */
  readonly #asked: PromiseWithResolvers<Reply>[] = [];
  #isOver = false;
  #pulse = -1;
  #missed = 0;

  constructor(machine: Machine, settings: Settings, more: Omit<MarchSetup, keyof Setup>) {
    const ring = allocateRing(channelsOf(machine).length, settings.rate, settings.inputs.length);
    const failed = Promise.withResolvers<Error>();
    this.setup = { machine, source: sourceOf(machine), settings, ring };
    this.pacing = more.pacing;
    this.ring = new Ring(ring);
    this.films = new LiveFilms(machine, settings.rate, this.ring);
    this.isReplay = more.replay !== undefined;
    this.failed = failed.promise;
    this.#fail = failed.resolve;
    const setup = { ...this.setup, ...more };
    const starting = this.pacing.mode === "lockstep"
      ? this.#startHere(setup)
      : this.#startThread(setup);
    this.started = starting.then((started) => {
      this.#shapes = shapesReader(started.shapes, machine);
      return started;
    });
  }

  shapes(): Shapes {
    return this.#shapes();
  }

  /** Rejects with an InputError if the command cannot be obeyed. */
  async ask(command: Command): Promise<Reply> {
    if (this.#isOver) throw ended();
    if (this.#director) return this.#director.obey(command);
    this.#asked.push(Promise.withResolvers());
    this.#commands!.postMessage(command);
    this.#ringBell();
    return await this.#asked.at(-1)!.promise;
  }

  /** In lockstep: takes up to MOST_UNPUBLISHED steps, and returns how many it took. */
  step(count: number): number {
    const director = this.#director!, before = director.step;
    if (this.#isOver) throw ended();
    try {
      director.march(count);
    } catch (error) {
      this.#fail(error as Error);
      throw error;
    }
    return director.step - before;
  }

  /** Asks for news of the next batch. */
  awaitBatch(): void {
    Atomics.store(this.#flags, EAGER, 1);
  }

  /** To be called each second. */
  feelPulse(): void {
    const pulse = this.ring.marks[PULSE];
    this.#missed = pulse === this.#pulse ? this.#missed + 1 : 0;
    this.#pulse = pulse;
    if (this.#worker && this.#missed >= MISSED_PULSES) {
      this.#fail(new Error(`The marching thread died: it has been silent for ${MISSED_PULSES} s.`));
    }
  }

  stop(): void {
    this.#isOver = true;
    Atomics.store(this.#flags, STOP, 1);
    this.#ringBell();
    this.#worker?.terminate();
    this.#commands?.close();
    for (const { reject } of this.#asked.splice(0)) reject(ended());
  }

  #ringBell(): void {
    Atomics.store(this.#flags, MAIL, 1);
    Atomics.notify(this.#flags, MAIL);
  }

  async #startHere(setup: MarchSetup): Promise<Started> {
    const [director, started] = await openDirector(setup, (news) => this.onNews(news));
    this.#director = director;
    return started;
  }

  #startThread(setup: MarchSetup): Promise<Started> {
    const started = Promise.withResolvers<Started>(),
      { port1, port2: commands } = new MessageChannel();
    const worker = this.#worker = new Worker(new URL("./march_worker.ts", import.meta.url), {
      type: "module",
    });
    this.#commands = port1;
    this.failed.then(started.reject);
    worker.onmessage = ({ data: news }: MessageEvent<MarchNews>): void => {
      if (news.type === "started") started.resolve(news);
      else if (news.type === "reply") this.#asked.shift()?.resolve(news.reply);
      else if (!("error" in news)) this.onNews(news);
      else if (news.type === "refused") this.#asked.shift()?.reject(unpackError(news.error));
      else this.#fail(unpackError(news.error));
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      this.#fail(new Error(`The marching thread died: ${event.message}`));
    };
    worker.postMessage({ ...setup, commands, flags: this.#flags }, [
      commands,
      ...setup.journal ? [setup.journal] : [],
    ]);
    return started.promise;
  }
}

function ended(): InputError {
  return new InputError("The simulation ended before the request was carried out.");
}
