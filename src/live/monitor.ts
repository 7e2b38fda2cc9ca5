// What a protection monitor would show: speeds, overall and 1X amplitudes, and alarms.
import { channelLayout, signalFinder } from "../model/channels.ts";
import { rotorAt } from "../model/places.ts";
import { peakToPeak } from "../numerics/vectors.ts";
import { ALARM_LEVELS, type AlarmLevel } from "../runs/alarms.ts";
import { keyphasorAngle } from "../signal/keyphasor.ts";
import { onceATurn } from "../signal/order.ts";
import type { Desk } from "./desk.ts";
import type { Check, RunState } from "./protocol.ts";
import { FIRST } from "./ring.ts";
import type { StatusReporter } from "./status.ts";

/** Amplitudes are over the last half second or these turns, whichever is longer. */
const SECONDS = 0.5, TURNS = 2.1;
/** Values that are younger than this are given again, ms. */
const FRESH = 200;

export interface Vibration {
  /** Peak-to-peak, m. The last two are null unless its rotor has made two turns. */
  readonly overallPeakToPeak: number;
  readonly oneXPeakToPeak: number | null;
  readonly oneXLagDeg: number | null;
}

export interface SlowValues extends Pick<RunState, "paused" | "timeScale" | "controlled"> {
  readonly step: number;
  readonly time: number;
  readonly verdict: Check["verdict"];
  /** The worst level; and that of each place that has limits, and of a reduced model. */
  readonly alarm: AlarmLevel;
  readonly alarms: Readonly<Record<string, AlarmLevel>>;
  readonly warnings: number;
  readonly rotors: readonly { name: string; rpm: number; setPoint: number | null }[];
  /** The elements, and then the probes. */
  readonly places: readonly { name: string; alarm: AlarmLevel; x: Vibration; y: Vibration }[];
}

export class Monitor {
  check: Check | undefined;
  readonly #desk: Desk;
  readonly #reporter: StatusReporter;
  #measured:
    | { at: number; step: number; places: { name: string; x: Vibration; y: Vibration }[] }
    | undefined;

  constructor(desk: Desk, reporter: StatusReporter) {
    this.#desk = desk;
    this.#reporter = reporter;
  }

  restart(): void {
    this.#measured = undefined;
  }

  values(): SlowValues {
    const {
      march: { ring, setup: { machine, settings } },
      state: { paused, timeScale, controlled },
    } = this.#desk;
    const { step, places } = this.#measure(),
      speeds = ring.offsetOf(ring.newest) + channelLayout(machine).speeds;
    const alarms = new Map(Object.entries(this.#desk.alarms));
    const levels = [...alarms.values()].map((level) => ALARM_LEVELS.indexOf(level));
    return {
      step,
      time: step / settings.rate,
      ...{ paused, timeScale, controlled },
      verdict: this.check?.verdict ?? "settling",
      alarm: ALARM_LEVELS[Math.max(0, ...levels)],
      alarms: this.#desk.alarms,
      warnings: this.#reporter.latest.warnings.length,
      rotors: machine.rotors.map(({ name, drive }, r) => ({
        name,
        rpm: ring.data[speeds + 2 * r],
        setPoint: drive ? null : ring.inputs[r],
      })),
      places: places.map((place) => ({
        ...place,
        alarm: alarms.get(place.name) ?? "normal",
      })),
    };
  }

  #measure() {
    const { ring, setup: { machine, settings: { rate } } } = this.#desk.march,
      step = ring.newest,
      last = this.#measured;
    if (last && (last.step === step || performance.now() - last.at < FRESH)) {
      return last;
    }
    const { all, speeds } = channelLayout(machine), find = signalFinder(all, "channel");
    const turnSteps = machine.rotors.map((_, r) =>
      60 * rate / Math.abs(ring.data[ring.offsetOf(step) + speeds + 2 * r])
    );
    const wanted = Math.max(
      SECONDS * rate,
      ...turnSteps.filter(Number.isFinite).map((steps) => TURNS * steps),
    );
    const reach = Math.floor(Math.min(wanted, step - ring.marks[FIRST], ring.depth / 2));
    const rows = new Float64Array(reach + 1).map((_, n) => ring.offsetOf(step - reach + n));
    const read = (channel: number): Float64Array => {
      const samples = new Float64Array(rows.length);
      for (let n = 0; n < rows.length; n++) samples[n] = ring.data[rows[n] + channel];
      return samples;
    };
    const trackers = machine.rotors.map(({ name }, r) => {
      const zero = keyphasorAngle(machine.sensors ?? [], name);
      return onceATurn(read(speeds + 2 * r + 1).map((angle) => angle - zero));
    });
    const places = [...machine.elements, ...machine.probes].map(({ name, at }) => {
      const [x, y] = ["x", "y"].map((axis): Vibration => {
        const samples = read(find(`${name}.${axis}`)),
          oneX = trackers[Math.max(0, rotorAt(machine, at))]?.(samples);
        return {
          overallPeakToPeak: peakToPeak(samples),
          oneXPeakToPeak: oneX?.peakToPeak ?? null,
          oneXLagDeg: oneX?.lagDeg ?? null,
        };
      });
      return { name, x, y };
    });
    return this.#measured = { at: performance.now(), step, places };
  }
}
