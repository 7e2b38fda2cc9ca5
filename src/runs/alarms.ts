// A model's alarm limits, judged on every step and in simulated time, so that the same run raises the
// same alarms however fast it is marched.
import { STEPS } from "../march/state.ts";
import {
  AMPLITUDE,
  channelLayout,
  channelsOf,
  signalFinder,
  TRUST_USED,
} from "../model/channels.ts";
import { REDUCED_ALARM } from "../model/reduced.ts";
import type { Machine } from "../model/schema.ts";
import { SpanMeter } from "./span_meter.ts";

export const ALARM_LEVELS = ["normal", "alert", "danger"] as const;
export type AlarmLevel = typeof ALARM_LEVELS[number];

export interface AlarmChange {
  readonly step: number;
  readonly of: string;
  readonly level: AlarmLevel;
  /** m */
  readonly peakToPeak: number;
}

/** All that can be in alarm. */
export function alarmSubjects({ alarms = [], reduced }: Machine): string[] {
  return [...reduced ? [REDUCED_ALARM] : [], ...alarms.map(({ of }) => of)];
}

export class Alarms {
  readonly #machine: Machine;
  readonly #rate: number;
  readonly #onChange: (change: AlarmChange) => void;
  /** Of each limit's x and y. */
  readonly #meter: SpanMeter;
  /** By limit: its level, and the steps since which it has been over alert and over danger. */
  readonly #levels: AlarmLevel[] = [];
  readonly #since: number[][] = [];
  /** A reduced model's first channel, or -1. Whether it is in alarm, and has been beyond trust in this span. */
  readonly #reduced: number;
  #isDistrusted = false;
  #wasBeyond = false;
  /** The highest level, as an index into ALARM_LEVELS. */
  worst = 0;

  constructor(machine: Machine, rate: number, onChange: (change: AlarmChange) => void) {
    const names = (machine.alarms ?? []).flatMap(({ of }) => [`${of}.x`, `${of}.y`]);
    this.#machine = machine;
    this.#rate = rate;
    this.#onChange = onChange;
    this.#reduced = channelLayout(machine).reduced;
    this.#meter = new SpanMeter(
      machine,
      rate,
      names.map(signalFinder(channelsOf(machine), "channel")),
    );
  }

  /** To be called after every step. */
  watch(channels: Float64Array, counters: Float64Array): void {
    if (this.#machine.alarms === undefined && this.#reduced < 0) return;
    if (this.#reduced >= 0 && channels[this.#reduced + TRUST_USED] > 1) {
      if (!this.#isDistrusted) this.#distrust(true, channels, counters);
      this.#wasBeyond = true;
    }
    if (!this.#meter.add(channels)) return;
    if (this.#isDistrusted && !this.#wasBeyond) this.#distrust(false, channels, counters);
    this.#wasBeyond = false;
    if (this.#machine.alarms !== undefined) this.#judge(counters[STEPS]);
  }

  /** It comes in the first step beyond trust, and goes after a whole span within it. */
  #distrust(isOn: boolean, channels: Float64Array, counters: Float64Array): void {
    this.#isDistrusted = isOn;
    this.#findWorst();
    this.#onChange({
      step: counters[STEPS],
      of: REDUCED_ALARM,
      level: isOn ? "alert" : "normal",
      peakToPeak: 2 * channels[this.#reduced + AMPLITUDE],
    });
  }

  #findWorst(): void {
    const levels = this.#levels.map((level) => ALARM_LEVELS.indexOf(level));
    this.worst = Math.max(Number(this.#isDistrusted), ...levels);
  }

  #judge(step: number): void {
    this.#machine.alarms!.forEach(({ of, alert, danger = Infinity, delay }, i) => {
      const peakToPeak = Math.max(this.#meter.peakToPeak(2 * i), this.#meter.peakToPeak(2 * i + 1));
      const since = this.#since[i] = [alert, danger].map((limit, k) =>
        peakToPeak > limit ? Math.min(step, this.#since[i]?.[k] ?? step) : Infinity
      );
      const level = ALARM_LEVELS[
        since.findLastIndex((began) => step - began >= delay * this.#rate * (1 - 1e-14)) + 1
      ];
      if (level !== (this.#levels[i] ?? "normal")) {
        this.#onChange({ step, of, level, peakToPeak });
      }
      this.#levels[i] = level;
    });
    this.#findWorst();
  }
}
