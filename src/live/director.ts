// A live march and all that is done to it, on whichever thread it runs. It writes the ring. It
// times its steps, but it is for its caller to say when they are due.
import { InputError, SimulationError } from "../errors.ts";
import { NEWTON_SOLVES, SPLIT_STEPS, STEPS } from "../march/state.ts";
import { inputLayout, inputsOf } from "../model/inputs.ts";
import type { Change } from "../records/recording.ts";
import { type AlarmChange, Alarms } from "../runs/alarms.ts";
import { ChangeQueue } from "../runs/change_queue.ts";
import type { LiveMarcher } from "../runs/marchers.ts";
import type { Settings } from "../runs/settings.ts";
import type { Sighting } from "../runs/settle.ts";
import { type Snapshot, snapshotOf } from "../runs/snapshot.ts";
import type { Plan } from "../scenario/plan.ts";
import type { Happening, Outcome, Player } from "../scenario/player.ts";
import { livePlayer } from "./live_player.ts";
import type { Playback } from "./playback.ts";
import {
  FIRST,
  HELD_SINCE,
  ITERATIONS,
  LATENESS,
  MOST_UNPUBLISHED,
  OVERRUNS,
  PULSE,
  type Ring,
  SPLITS,
  STEP_TIME,
  TUNED_SINCE,
} from "./ring.ts";
import { ShapeWriter } from "./shape_ring.ts";

export const MOST_SCHEDULED = 10_000;

export interface Setting {
  /** By index. */
  readonly values: readonly (readonly [number, number])[];
  /** How many steps they last unless they are set again, and what each then becomes. */
  readonly timeout?: { readonly steps: number; readonly safe: readonly number[] };
}

export type Command =
  | { readonly type: "set"; readonly step?: number } & Setting
  | { readonly type: "pace"; readonly paused?: boolean; readonly timeScale?: number }
  | { readonly type: "seek"; readonly step: number }
  /** While it is on, changes go to the journal. The reply has the snapshot that they follow. */
  | { readonly type: "journal"; readonly on: boolean }
  /** For a scenario that waits for the motion to settle. */
  | { readonly type: "verdict"; readonly sighting: Sighting }
  | { readonly type: "reset" | "snapshot" };

export interface Reply {
  readonly step: number;
  readonly snapshot?: Snapshot;
}

export type News =
  | { readonly type: "timeout"; readonly step: number; readonly values: Change["values"] }
  | { readonly type: "alarm" } & AlarmChange
  | Happening
  /** A scenario has reached its end, and paused. */
  | { readonly type: "finished"; readonly step: number } & Outcome
  /** A replay has reached the step that was sought. */
  | { readonly type: "arrived"; readonly step: number }
  /** A replay has reached its end, and paused. */
  | { readonly type: "ended"; readonly warnings: readonly string[] };

export interface Outlets {
  news(news: News): void;
  journal?(change: Change): void;
  /** Opens the recording whose inputs are played, from its start. */
  playback?(): Playback;
  readonly plan?: Plan;
}

export class Director {
  readonly rate: number;
  readonly ring: Ring;
  readonly shapes: ShapeWriter;
  isPaused = false;
  /** Up to this step it is to march as fast as it can, paused or not. */
  sought = 0;
  timeScale = 1;
  /** How late the present batch began, s, and the overruns so far. Its caller writes both. */
  readonly pacing = new Float64Array(2);

  readonly #marcher: LiveMarcher;
  readonly #settings: Settings;
  readonly #outlets: Outlets;
  readonly #names: readonly string[];
  readonly #start: Float64Array;
  #scheduled = new ChangeQueue<Setting & { step: number }>();
  #playback: Playback | undefined;
  #player: Player | undefined;
  #sighting: Sighting | undefined;
  #isJournalling = false;
  #alarms: Alarms;
  /** By input: the step at which it times out, and its safe value. */
  readonly #expiry: Float64Array;
  readonly #safe: Float64Array;
  /** No input changes, and no replay needs more of its file, before this step. */
  readonly #due = Float64Array.of(Infinity);

  /** @param warmUp For how long the compiler first gets to optimise the step, ms. */
  constructor(
    marcher: LiveMarcher,
    settings: Settings,
    ring: Ring,
    outlets: Outlets,
    warmUp: number,
  ) {
    const { all, inputs } = marcher.state;
    this.rate = settings.rate;
    this.ring = ring;
    this.shapes = new ShapeWriter(marcher);
    this.#marcher = marcher;
    this.#settings = settings;
    this.#outlets = outlets;
    this.#names = inputsOf(marcher.model.machine).map(({ name }) => name);
    this.#start = all.slice();
    this.#expiry = inputs.map(() => Infinity);
    this.#safe = inputs.slice();
    this.#alarms = new Alarms(marcher.model.machine, this.rate, () => {});
    try {
      for (const end = performance.now() + warmUp; performance.now() < end;) this.march(8);
    } catch (error) {
      // The real run will get there too, with clients to tell.
      if (!(error instanceof SimulationError)) throw error;
    }
    this.#reset();
  }

  get step(): number {
    return this.#marcher.state.counters[STEPS];
  }

  /** @throws {InputError} and changes nothing, if it cannot be done. */
  obey(command: Command): Reply {
    if (command.type === "set") return { step: this.#set(command) };
    if (command.type === "journal") this.#isJournalling = command.on;
    if (command.type === "snapshot" || (command.type === "journal" && command.on)) {
      return { step: this.step, snapshot: snapshotOf(this.#marcher, this.#settings) };
    }
    if (command.type === "reset") this.#reset();
    else if (command.type === "verdict") this.#sighting = command.sighting;
    else if (command.type === "seek") this.sought = command.step;
    else if (command.type === "pace") {
      this.isPaused = command.paused ?? this.isPaused;
      this.timeScale = command.timeScale ?? this.timeScale;
    }
    return { step: this.step };
  }

  /**
   * Takes up to MOST_UNPUBLISHED steps, and publishes them. It takes fewer if a replay ends.
   *
   * @throws {SimulationError} if the march fails; the ring then holds every good step.
   */
  march(count: number): void {
    const { ring, pacing } = this,
      { data, marks } = ring,
      { channels, counters } = this.#marcher.state;
    try {
      for (let i = 0, before = performance.now(); i < count; i++) {
        if (counters[STEPS] >= this.#due[0] && !this.#attend()) return;
        const solves = counters[NEWTON_SOLVES];
        this.#marcher.step();
        const after = performance.now(),
          row = ring.offsetOf(counters[STEPS]),
          timing = row + channels.length;
        data.set(channels, row);
        data[timing + STEP_TIME] = (after - before) / 1000;
        data[timing + LATENESS] = pacing[0];
        data[timing + OVERRUNS] = pacing[1];
        data[timing + ITERATIONS] = counters[NEWTON_SOLVES] - solves;
        data[timing + SPLITS] = counters[SPLIT_STEPS];
        marks[PULSE]++;
        this.#alarms.watch(channels, counters);
        this.shapes.watch();
        before = after;
      }
    } finally {
      this.#publish();
    }
  }

  /** Marches part of the way to the step that is sought. */
  hurry(): void {
    this.pacing[0] = 0;
    this.march(Math.min(MOST_UNPUBLISHED, this.sought - this.step));
    if (this.step === this.sought) this.#outlets.news({ type: "arrived", step: this.step });
  }

  #publish(): void {
    const { counters, inputs } = this.#marcher.state;
    this.ring.counters.set(counters);
    this.ring.inputs.set(inputs);
    this.ring.publish(counters[STEPS]);
  }

  #reset(): void {
    const { ring } = this, { channels, counters } = this.#marcher.state;
    this.#marcher.restore(this.#start);
    this.#scheduled = new ChangeQueue();
    this.#alarms = new Alarms(
      this.#marcher.model.machine,
      this.rate,
      (change) => this.#outlets.news({ type: "alarm", ...change }),
    );
    this.#playback?.close();
    this.#playback = this.#outlets.playback?.();
    this.#sighting = undefined;
    this.#player = this.#outlets.plan &&
      livePlayer(this.#outlets.plan, this.#marcher, () => this.#sighting, {
        set: (values) => this.#apply({ values }),
        tell: (happening) => this.#outlets.news(happening),
      });
    this.#expiry.fill(Infinity);
    this.#due[0] = 0;
    this.pacing.fill(0);
    const row = ring.offsetOf(this.step), timing = row + channels.length;
    ring.data.set(channels, row);
    ring.data.fill(0, timing, timing + SPLITS)[timing + SPLITS] = counters[SPLIT_STEPS];
    ring.marks[FIRST] = ring.marks[HELD_SINCE] = ring.marks[TUNED_SINCE] = this.step;
    this.sought = 0;
    this.shapes.restart();
    this.#publish();
  }

  #play(player: Player): void {
    player.visit();
    if (!player.isDone) return;
    this.#player = undefined;
    this.#halt({ type: "finished", step: this.step, ...player.outcome() });
  }

  /** The ring comes first, since the thread that hears the news reads the last step from it. */
  #halt(news: News): void {
    this.isPaused = true;
    this.#publish();
    this.#outlets.news(news);
  }

  #set(command: Setting & { step?: number }): number {
    const { step = this.step } = command;
    if (step < this.step) {
      throw new InputError(`step is ${step}, and the march is at ${this.step}. Give a later one.`);
    }
    if (step === this.step) {
      // Of two settings for one step, the later to be asked for wins.
      while (this.#scheduled.nextStep <= step) this.#apply(this.#scheduled.take());
      this.#apply(command);
    } else if (this.#scheduled.length < MOST_SCHEDULED) this.#scheduled.add([{ ...command, step }]);
    else {throw new InputError(
        `${MOST_SCHEDULED} settings are waiting, which is the limit. Send this one later.`,
      );}
    this.#due[0] = Math.min(this.#due[0], step);
    return step;
  }

  #apply({ values, timeout }: Setting): void {
    const { inputs } = this.#marcher.state, { step } = this;
    const changed = values.filter(([index, value]) => inputs[index] !== value);
    values.forEach(([index, value], i) => {
      this.ring.inputs[index] = inputs[index] = value;
      this.#expiry[index] = step + (timeout?.steps ?? Infinity);
      this.#safe[index] = timeout?.safe[i] ?? 0;
    });
    if (changed.length === 0) return;
    this.ring.marks[HELD_SINCE] = step;
    const [firstTuning] = inputLayout(this.#marcher.model.machine).tunings;
    if (changed.some(([index]) => index >= firstTuning)) this.ring.marks[TUNED_SINCE] = step;
    if (this.#isJournalling) this.#outlets.journal?.({ step, values: this.#named(changed) });
  }

  #named(values: Setting["values"]): Change["values"] {
    return Object.fromEntries(values.map(([index, value]) => [this.#names[index], value]));
  }

  /** Does what is due at this step. Returns false at the end of a replay. */
  #attend(): boolean {
    const { step } = this, playback = this.#playback;
    while (this.#scheduled.nextStep <= step) this.#apply(this.#scheduled.take());
    const expired: [number, number][] = [];
    let due = this.#scheduled.nextStep;
    for (let index = 0; index < this.#expiry.length; index++) {
      if (this.#expiry[index] <= step) expired.push([index, this.#safe[index]]);
      else due = Math.min(due, this.#expiry[index]);
    }
    if (expired.length > 0) {
      this.#apply({ values: expired });
      this.#outlets.news({ type: "timeout", step, values: this.#named(expired) });
    }
    const played = playback?.at(step);
    if (playback && played === undefined) {
      this.sought = 0;
      this.#halt({ type: "ended", warnings: playback.warnings });
      return false;
    }
    for (const values of played ?? []) this.#apply({ values });
    if (this.#player) this.#play(this.#player);
    this.#due[0] = this.#player ? step + 1 : Math.min(due, playback?.due ?? Infinity);
    return true;
  }
}
