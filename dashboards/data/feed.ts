// One run as the page hears it: subscribes to the stream, and keeps the scene up to date.
import type { Client } from "../../src/live/client.ts";
import type { Hello, RunState, ServerMessage } from "../../src/live/protocol.ts";
import type { Frame } from "../../src/signal/frame.ts";
import { STEADY_SPEED } from "../../src/signal/steady_speed.ts";
import type { Choices } from "../options.ts";
import { log, note, noteState, TIMING } from "./journal.ts";
import { placesOf, shaftFor, shaftsOf } from "./places.ts";
import { rpmOf, type Scene, type Track, TRUST_USED } from "./scene.ts";
import { Table } from "./table.ts";
import { breakTrack, newTrack, Tracker } from "./tracker.ts";

/** These many places are followed, and the chosen one. */
const MOST_PLACES = 24;
/** Faster streams are thinned to this many samples a second. The seconds kept, and the fewest samples. */
const MOST_SAMPLE_RATE = 20_000, KEPT_SECONDS = 4, FEWEST_KEPT = 40_000;
/** A new subscription begins this long ago, s. */
const HISTORY = 2;
/** A speed that changes by this share of itself between two samples has jumped. */
const JUMP = 0.005;
/** Checks and reports that are kept. */
const SECONDS_LOGGED = 600;
/** The time that measuring may take for each piece of data, ms. */
const MEASURING = 0.5;

export class Feed {
  readonly scene: Scene;
  state: RunState;
  /** The inputs, as last reported or set. */
  values: Hello["values"];
  /** When data last came, and when some was last missed, ms. */
  dataAt = performance.now();
  gapAt = -Infinity;
  readonly #client: Client;
  readonly #tracker: Tracker;
  #choices: Choices;
  #heldRpm: readonly number[] = [];
  #asked = "";
  /** The tracks of other keyphasors, which wait to be chosen again. */
  #shelved: Track[] = [];
  /** Until a subscription is acknowledged, the data is of the one before. */
  #pending = 0;

  constructor(client: Client, choices: Choices) {
    const { hello } = client;
    this.scene = {
      hello,
      places: placesOf(hello),
      shafts: shaftsOf(hello),
      tracks: new Map(),
      recent: new Table([], 0),
      every: Math.ceil(hello.rate / MOST_SAMPLE_RATE),
      step: hello.step,
      steadySince: 0,
      jumpedAt: -1,
      films: new Map(),
      verdicts: [],
      margins: new Table(["time", "multiplier"], SECONDS_LOGGED),
      timing: new Table(TIMING, SECONDS_LOGGED),
      alarms: hello.alarms,
      events: [],
      frame: 0,
    };
    for (const event of hello.events) note(this.scene, event);
    [this.state, this.values] = [hello, hello.values];
    this.#client = client;
    this.#tracker = new Tracker(this.scene);
    this.#choices = choices;
    this.choose(choices);
  }

  /** After a lost connection to the same run. */
  rejoin(hello: Hello): void {
    const { scene } = this, heardUpTo = scene.step;
    for (const event of hello.events) if (event.step > heardUpTo) note(scene, event);
    [scene.hello, scene.alarms, this.state, this.values, this.#asked] = [
      hello,
      hello.alarms,
      hello,
      hello.values,
      "",
    ];
    scene.onset = undefined;
    log(scene, "stream", "Connected again.", hello.step);
    this.choose(this.#choices);
  }

  choose(choices: Choices): void {
    const { scene } = this, { places, shafts, hello, every } = scene;
    const followed = places.filter(({ name }, i) => i < MOST_PLACES || name === choices.place);
    this.#choices = choices;
    this.#tracker.span = parseInt(choices.span);
    const known = [...scene.tracks.values(), ...this.#shelved];
    const tracks = followed.map((place) => {
      const shaft = shaftFor(place, shafts, choices.shaft);
      return known.find((old) => old.place === place && old.shaft === shaft) ??
        newTrack(place, shaft);
    });
    this.#shelved = known.filter((old) => !tracks.includes(old) && followed.includes(old.place));
    this.#shelved.forEach(breakTrack);
    scene.tracks = new Map(tracks.map((track) => [track.place.name, track]));
    const channels = [
      ...followed.flatMap(({ name }) => [`${name}.x`, `${name}.y`]),
      ...shafts.flatMap(({ name, speed }) => [speed, `${name}.angle`]),
      ...hello.setup.reduced ? [TRUST_USED] : [],
    ];
    // A replay that is hurrying would only flood the page.
    const wanted = this.state.seeking === undefined ? channels : [];
    if (JSON.stringify(wanted) === this.#asked) return;
    this.#asked = JSON.stringify(wanted);
    this.#break();
    scene.recent = new Table(
      channels,
      Math.max(FEWEST_KEPT, Math.ceil(KEPT_SECONDS * hello.rate / every)),
    );
    this.#pending++;
    // The page hears of a lost connection by other means.
    this.#client.subscribe(
      wanted,
      every,
      Math.ceil(Math.max(HISTORY * hello.rate, FEWEST_KEPT / 2)),
    )
      .catch(() => {}).then(() => this.#pending--);
  }

  add({ firstStep, sampleCount, values }: Frame): void {
    const { scene } = this, began = this.dataAt = performance.now();
    if (this.#pending > 0) return;
    // A spectrum across a hole would be wrong.
    if (firstStep !== scene.step + scene.every) this.#break();
    scene.recent.push(values);
    scene.step = firstStep + (sampleCount - 1) * scene.every;
    for (const { speed } of scene.shafts) {
      const speeds = scene.recent.glimpse(speed, sampleCount + 1);
      const last = speeds.findLastIndex((now, n) =>
        Math.abs(now - speeds[n - 1]) > JUMP * Math.abs(now) + 1e-9
      );
      if (last >= 0) {
        scene.jumpedAt = Math.max(
          scene.jumpedAt,
          scene.step - (speeds.length - 1 - last) * scene.every,
        );
      }
    }
    const rpm = scene.shafts.map((shaft) => rpmOf(scene, shaft));
    if (
      rpm.some((value, i) =>
        !(Math.abs(value - this.#heldRpm[i]) <= STEADY_SPEED * Math.abs(value))
      )
    ) {
      if (this.#heldRpm.length > 0) scene.steadySince = scene.step;
      this.#heldRpm = rpm;
    }
    this.#tracker.update(began + MEASURING);
  }

  /** Catches up with places that had no turn before the data stopped. */
  measure(): void {
    this.#tracker.update(performance.now() + MEASURING);
  }

  hear(message: ServerMessage): void {
    note(this.scene, message);
    if (message.type === "status") this.values = message.values;
    else if (message.type === "gap") this.gapAt = performance.now();
    else if (message.type === "reset") this.#restart(message.step, message.run);
    if (message.type !== "state" && message.type !== "status") return;
    const before = this.state;
    noteState(this.scene, before, this.state = message);
    if (message.seeking !== before.seeking) this.choose(this.#choices);
  }

  #break(): void {
    this.scene.recent.count = 0;
    this.#tracker.break();
  }

  #restart(step: number, run: string): void {
    const { scene } = this, values = this.values = scene.hello.startValues;
    Object.assign(scene, {
      hello: { ...scene.hello, run, values },
      ...{ step, steadySince: 0, jumpedAt: -1, verdicts: [], events: [], tracks: new Map() },
      ...{
        check: undefined,
        onset: undefined,
        status: undefined,
        shapes: undefined,
        films: new Map(),
      },
    });
    scene.recent.count = scene.margins.count = scene.timing.count = 0;
    this.#heldRpm = [];
    this.#shelved = [];
    log(scene, "run", "Back at the start.");
    this.choose(this.#choices);
  }
}
