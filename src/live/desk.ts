// Who controls the machine, and the carrying out of their commands.
import { InputError } from "../errors.ts";
import { type AlarmLevel, alarmSubjects } from "../runs/alarms.ts";
import { Allowance } from "./allowance.ts";
import type { Command, Reply } from "./director.ts";
import type { LiveMarch } from "./live_march.ts";
import type { LiveRecorder } from "./live_recorder.ts";
import type { RunEvent, RunState, ServerMessage } from "./protocol.ts";
import { FIRST } from "./ring.ts";

const MOST_EVENTS = 100;

/** What an operator may ask for. */
export type Order = Exclude<Command, { type: "journal" | "verdict" }> | {
  readonly type: "record";
  readonly on: boolean;
};

export interface Operator {
  /** False once it is going, though its last requests may still be under way. */
  readonly isPresent: boolean;
  /** Set for one that has control for a single command, of which nobody need hear. */
  readonly isPassing?: boolean;
}

/** What must be done about a reset, before the ring is wound back and after. */
export interface Audience {
  broadcast(message: ServerMessage): void;
  endRun(): void;
  beginRun(): void;
}

export class Desk {
  readonly march: LiveMarch;
  /** For the requests of all who have no control, together. */
  readonly forOthers = new Allowance();
  /** Names this run; and its last events, for clients that come late. */
  run: string = crypto.randomUUID();
  events: readonly RunEvent[] = [];
  /** The inputs as it began. */
  startValues: readonly number[] = [];
  readonly #recorder: LiveRecorder | undefined;
  readonly #audience: Audience;
  #holder: Operator | undefined;
  #paused: boolean;
  #timeScale: number;
  /** While the first command of a new holder may yet be refused. */
  #claim: Promise<void> | undefined;
  #resetting: Promise<unknown> | undefined;
  #seeking: number | undefined;
  #timeouts = 0;
  readonly #alarms: Map<string, AlarmLevel>;

  constructor(march: LiveMarch, recorder: LiveRecorder | undefined, audience: Audience) {
    this.march = march;
    this.#recorder = recorder;
    this.#audience = audience;
    this.#alarms = new Map(alarmSubjects(march.setup.machine).map((of) => [of, "normal"]));
    this.#paused = march.pacing.paused;
    this.#timeScale = march.pacing.timeScale;
  }

  get holder(): Operator | undefined {
    return this.#holder;
  }

  /** While it is, the ring is not to be read. */
  get isResetting(): boolean {
    return this.#resetting !== undefined;
  }

  /** How often inputs have timed out. */
  get timeouts(): number {
    return this.#timeouts;
  }

  get alarms(): Record<string, AlarmLevel> {
    return Object.fromEntries(this.#alarms);
  }

  get canRecord(): boolean {
    return this.#recorder !== undefined;
  }

  get state(): RunState {
    return {
      paused: this.#paused,
      timeScale: this.#timeScale,
      controlled: this.#holder !== undefined && !this.#holder.isPassing,
      recording: this.#recorder?.path,
      seeking: this.#seeking,
    };
  }

  /** Starts the recording and the clock. */
  async start(): Promise<void> {
    const { march } = this;
    this.startValues = [...march.ring.inputs];
    await this.#recorder?.resume(march);
    await march.ask({ type: "pace", paused: this.#paused });
  }

  /** Does the work under control, which the operator then keeps. Refused work takes none. */
  async controlling<T>(operator: Operator, work: () => Promise<T>): Promise<T> {
    while (this.#resetting ?? this.#claim) await (this.#resetting ?? this.#claim);
    const before = this.#holder;
    if (before === operator) return await work();
    if (before?.isPresent) {
      throw new InputError(
        "Another client has control. Wait until it sends release or disconnects.",
      );
    }
    const claim = Promise.withResolvers<void>();
    this.#claim = claim.promise;
    try {
      const result = await work();
      this.#holder = operator;
      if (before || !operator.isPassing) this.announce();
      return result;
    } finally {
      this.#claim = undefined;
      claim.resolve();
    }
  }

  release(operator: Operator): void {
    if (this.#holder !== operator) return;
    this.#holder = undefined;
    if (!operator.isPassing) this.announce();
  }

  /** For the operator that has control. */
  async obey(command: Order): Promise<Reply> {
    const { march } = this, { mode } = march.pacing;
    if (command.type === "set" && march.isReplay && command.values.length > 0) {
      throw new InputError("This is a replay, whose inputs are those of its recording.");
    }
    if (command.type === "reset") return await this.#reset();
    if (command.type === "seek") return await this.#seek(command.step);
    if (command.type === "record") return await this.#record(command.on);
    if (command.type !== "pace") return await march.ask(command);
    if (mode === "lockstep" || (mode === "free" && command.timeScale !== undefined)) {
      throw new InputError(`The mode is ${mode}, which has no clock. Serve it paced for that.`);
    }
    const reply = await march.ask(command);
    this.#paused = command.paused ?? this.#paused;
    this.#timeScale = command.timeScale ?? this.#timeScale;
    this.announce();
    return reply;
  }

  hear(news: Parameters<LiveMarch["onNews"]>[0]): void {
    if (news.type === "batch") return;
    if (news.type !== "arrived" && news.type !== "ended") {
      if (news.type === "timeout") this.#timeouts++;
      else if (news.type === "alarm") this.#alarms.set(news.of, news.level);
      this.events = [...this.events.slice(1 - MOST_EVENTS), news];
      this.#audience.broadcast(news);
    }
    const hasEnded = news.type === "ended" || news.type === "finished";
    if (hasEnded) this.#paused = this.march.pacing.mode !== "lockstep";
    if (hasEnded || (news.type === "arrived" && news.step === this.#seeking)) {
      this.#seeking = undefined;
      this.announce();
    }
  }

  announce(): void {
    this.#audience.broadcast({ type: "state", step: this.march.ring.newest, ...this.state });
  }

  async #record(on: boolean): Promise<Reply> {
    if (this.#recorder === undefined) {
      throw new InputError("This server has nowhere to record to. Start it with a record folder.");
    }
    const step = await this.#recorder.turn(on, this.march);
    this.announce();
    return { step };
  }

  /** There is no way back but from the start. */
  async #seek(wanted: number): Promise<Reply> {
    const { march } = this, step = Math.max(wanted, march.ring.marks[FIRST]);
    if (!march.isReplay || march.pacing.mode === "lockstep") {
      throw new InputError(
        '"seek" is for a replay that is paced or free. Serve one with replay --serve.',
      );
    }
    if (wanted < step) {
      throw new InputError(
        `step is ${wanted}, and the recording begins at ${step}. Give a later one.`,
      );
    }
    await march.ask({ type: "pace", paused: true });
    let { step: now } = await march.ask({ type: "seek", step: 0 });
    if (step < now) now = (await this.#reset(false)).step;
    this.#seeking = step > now ? step : undefined;
    this.announce();
    await march.ask({ type: "seek", step });
    await march.ask({ type: "pace", paused: this.#paused });
    return { step };
  }

  async #reset(goesOn = true): Promise<Reply> {
    const { march } = this,
      done = Promise.withResolvers<void>(),
      before = JSON.stringify(this.state);
    this.#resetting = done.promise;
    try {
      await march.ask({ type: "pace", paused: true });
      if (this.#seeking !== undefined) await march.ask({ type: "seek", step: 0 });
      this.#audience.endRun();
      await this.#recorder?.end();
      const reply = await march.ask({ type: "reset" });
      [this.run, this.events, this.#seeking] = [crypto.randomUUID(), [], undefined];
      this.#audience.beginRun();
      for (const [of, level] of this.#alarms) {
        if (level !== "normal") {
          this.hear({ type: "alarm", step: reply.step, of, level: "normal", peakToPeak: 0 });
        }
      }
      if (goesOn) await this.start();
      if (JSON.stringify(this.state) !== before) this.announce();
      return reply;
    } finally {
      this.#resetting = undefined;
      done.resolve();
    }
  }
}
