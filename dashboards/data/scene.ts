// All that the panels draw from. It is plain data, so that a copy of it is a frozen page.
import type { Alarm, Check, Film, Hello, Margin, Shapes, Status } from "../../src/live/protocol.ts";
import type { PlanarSpectrum } from "../../src/signal/planar_spectrum.ts";
import type { Place, Shaft } from "./places.ts";
import { Table } from "./table.ts";

/** The channel of a reduced model's greatest share of any of its limits. */
export const TRUST_USED = "reduced.trustUsed";

/** Amplitudes are peak-to-peak, m. `time` is NaN in a row that marks a break. */
export const READING = [
  "time",
  "rpm",
  "xMean",
  "xDirect",
  "xOneX",
  "xLag",
  "yMean",
  "yDirect",
  "yOneX",
  "yLag",
] as const;
export type Reading = Record<typeof READING[number], number>;

export interface CascadeRow extends PlanarSpectrum {
  readonly time: number;
  readonly rpm: number;
}

/** What is kept of one place. */
export interface Track {
  readonly place: Place;
  readonly shaft: Shaft | undefined;
  reading?: Reading;
  /** Readings at even times, and at each speed that was passed. */
  readonly trend: Table;
  readonly sweep: Table;
  /** The time of the last reading in them, s. */
  keptUntil: number;
  /** Spectra: the last minute's, and the newest in each band of speed. */
  byTime: CascadeRow[];
  bySpeed: Map<number, CascadeRow>;
  /** The band that the speed was in at the last of them. */
  band?: number;
}

export interface LoggedEvent {
  /** Simulated, s. */
  readonly time: number;
  readonly kind: "alarm" | "verdict" | "input" | "warning" | "run" | "stream" | "scenario";
  readonly what: string | Alarm;
}

/** Checks in a row with one verdict. */
export interface VerdictSpan {
  readonly verdict: Check["verdict"];
  readonly from: number;
  readonly to: number;
  readonly rpm: readonly [number, number];
}

/** With the range of its scale, Pa. */
export type ShownFilm = Film & { readonly step: number; readonly range: readonly [number, number] };

export interface Scene {
  hello: Hello;
  readonly places: readonly Place[];
  readonly shafts: readonly Shaft[];
  tracks: Map<string, Track>;
  /** The subscribed channels, with no hole in them; the steps between samples; and the last one's. */
  recent: Table;
  readonly every: number;
  step: number;
  /** A step no earlier than the last change of speed. */
  steadySince: number;
  /** The step of the last sudden one. */
  jumpedAt: number;
  check?: Check;
  /** The last word on the margin to onset. */
  onset?: Margin;
  verdicts: VerdictSpan[];
  /** The time and the largest multiplier of each check. */
  readonly margins: Table;
  status?: Status;
  readonly timing: Table;
  alarms: Hello["alarms"];
  events: LoggedEvent[];
  /** The slow motion: its shapes, the one on show, and the films that were asked for, by name. */
  shapes?: Shapes;
  frame: number;
  films: Map<string, ShownFilm>;
}

/** Tables, maps and the objects that hold them are copied. All else is replaced and never changed. */
export function frozen(scene: Scene): Scene {
  const copied = <T extends object>(owner: T): T =>
    Object.fromEntries(
      Object.entries(owner).map(([key, value]) => [
        key,
        value instanceof Table ? value.copy() : value instanceof Map ? new Map(value) : value,
      ]),
    ) as T;
  return {
    ...copied(scene),
    tracks: new Map([...scene.tracks].map(([name, track]) => [name, copied(track)])),
  };
}

/** The latest check, unless a speed has changed since. */
export function currentCheck({ check, steadySince }: Scene): Check | undefined {
  return check && check.step >= steadySince ? check : undefined;
}

/** Samples a second. */
export function sampleRate({ hello, every }: Scene): number {
  return hello.rate / every;
}

export function rpmOf({ recent }: Scene, shaft: Shaft | undefined): number {
  const rpm = shaft ? shaft.toRpm * recent.newest(shaft.speed) : 0;
  // Filtering leaves round-off on a constant.
  return Math.abs(rpm) > 1e-9 ? Number(rpm.toPrecision(12)) : 0;
}
