// The margin to onset of a live machine. It says only what a search found for the present inputs,
// and asks the checking thread for another once those have changed and then held.
import { channelLayout } from "../model/channels.ts";
import { inputLayout } from "../model/inputs.ts";
import { brief } from "../model/wording.ts";
import type { LiveCheck } from "./live_check.ts";
import type { LiveMarch } from "./live_march.ts";
import type { Stability } from "./margin_search.ts";
import type { Margin } from "./protocol.ts";

/** Rotors' speeds are in the same ratios if these differ by under this share. */
const SAME_RATIO = 2e-3;
/** A search is about this many times the speed, so it goes to twice that. One passed is repeated. */
const AHEAD = 4 / 3;
/** Inputs must hold for this many looks before a search, so that a controller does not keep one going. */
const HELD_LOOKS = 6;

type Finding = Omit<Margin, "type" | "step" | "rpm">;

function nothing(state: "searching" | "unknown", reason: string): Finding {
  const none = { onsetRpm: null, order: null, margin: null, recoveryRpm: null, belowHz: null };
  return { state, reason, span: null, ...none, warnings: [] };
}

/** What a search says of one speed. */
function findingAt(found: Stability, rpm: number): Finding {
  const { unstable, unsolved, belowHz, warnings } = found, speed = Math.abs(rpm);
  const holds = ({ from, to }: { from: number; to: number }): boolean =>
    speed >= Math.abs(from) && speed <= Math.abs(to);
  const words = (value: number): string => `${brief(value)} rpm`;
  if (!holds(found)) {
    return nothing("unknown", `Only ${words(found.from)} to ${words(found.to)} can be searched.`);
  }
  const band = unstable.find(holds), gap = unsolved.find(holds);
  if (gap && !band) return nothing("unknown", `Near this speed ${gap.reason}`);
  const others = [...unstable, ...unsolved].sort((a, b) => Math.abs(a.from) - Math.abs(b.from));
  const below = others.findLast(({ to }) => Math.abs(to) < speed);
  const above = others.find(({ from }) => Math.abs(from) > speed);
  const span = band ?? { from: below?.to ?? found.from, to: above?.from ?? found.to };
  const next = band ?? unstable.find((each) => each === above);
  // One that begins where the search does, or where the equilibrium does, has no known onset.
  const isLocated = next === unstable[0]
    ? found.onsetRpm !== null
    : !unsolved.some(({ to }) => to === next?.from);
  const onset = isLocated ? next : undefined;
  const motion = onset?.hz ? `a mode at ${brief(onset.hz, 3)} Hz grows` : "it drifts away";
  const reason = onset
    ? `The threshold of the balanced machine is ${words(onset.from)}, above which ${motion}.`
    : `The balanced machine is ${band ? "unstable" : "stable"} from ${words(span.from)} to ${
      words(span.to)
    }. ${band ? "Below" : "Above"} that, nothing is known.`;
  return {
    state: band ? "unstable" : "stable",
    reason,
    span: { from: span.from, to: span.to },
    onsetRpm: onset?.from ?? null,
    order: onset ? 60 * onset.hz / Math.abs(onset.from) : null,
    margin: onset ? 1 - rpm / onset.from : null,
    recoveryRpm: band ? null : unstable.find((each) => each === below)?.to ?? null,
    belowHz,
    warnings,
  };
}

export class LiveMargin {
  readonly #march: LiveMarch;
  readonly #check: LiveCheck;
  readonly #publish: (margin: Margin) => void;
  /** The inputs, other than speeds, that move the equilibrium or change the laws. */
  readonly #bearing: readonly number[];
  /** The last search that was asked for, with its result once that has come. */
  #search: { id: number; inputs: readonly number[]; found?: Stability | string } | undefined;
  /** While a wider search runs, the one before still stands. */
  #narrower: Stability | undefined;
  #seen: { inputs: readonly number[]; looks: number } | undefined;
  #last: Margin | undefined;

  constructor(march: LiveMarch, check: LiveCheck, publish: (margin: Margin) => void) {
    const { all, forces, unbalanceScales, base, loads, tunings } = inputLayout(march.setup.machine);
    const kinds = [[forces, unbalanceScales], [base, loads], [tunings[0], tunings.at(-1)!]];
    this.#bearing = [...all.keys()].filter((i) => kinds.some(([a, b]) => i >= a && i < b));
    this.#march = march;
    this.#check = check;
    this.#publish = publish;
    check.onSearched = ({ id, found }): void => {
      if (this.#search?.id === id) this.#search.found = found;
    };
  }

  now(): Margin {
    const { rpm, inputs } = this.#read(), search = this.#search, { death } = this.#check;
    const isOfThese = search !== undefined && this.#isSame(search.inputs, inputs);
    const narrower = this.#narrower && Math.abs(rpm) < Math.abs(this.#narrower.to);
    const found = isOfThese ? search.found ?? (narrower ? this.#narrower : undefined) : undefined;
    const finding = typeof found === "object"
      ? findingAt(found, rpm)
      : found ?? death
      ? nothing("unknown", (found ?? death)!)
      : inputs[0] === 0
      ? nothing("unknown", "The first rotor is at rest.")
      : nothing(
        "searching",
        isOfThese || search === undefined
          ? "The threshold is being found."
          : "An input has changed. The threshold is found again once the inputs hold.",
      );
    return { type: "margin", step: this.#march.ring.newest, rpm, ...finding };
  }

  /** Each second. The first lets searches begin, so that none slows the start. */
  report(): void {
    this.#publish(this.#last = this.now());
  }

  /** Many times a second: asks for a search if one is due, and tells at once of any change. */
  watch(): void {
    if (this.#last === undefined) return;
    const { inputs } = this.#read(), search = this.#search;
    if (this.#seen && this.#isSame(this.#seen.inputs, inputs)) this.#seen.looks++;
    else this.#seen = { inputs, looks: 0 };
    const isOfThese = search !== undefined && this.#isSame(search.inputs, inputs);
    const isDue = isOfThese
      ? search.found !== undefined && Math.abs(inputs[0]) > AHEAD * Math.abs(search.inputs[0])
      : this.#seen.looks >= HELD_LOOKS && inputs[0] !== 0;
    if (isDue) {
      this.#narrower = isOfThese && typeof search.found === "object" ? search.found : undefined;
      this.#search = { id: (search?.id ?? 0) + 1, inputs };
      this.#check.ask(this.#search);
    }
    const { state, reason } = this.now();
    if (state !== this.#last.state || reason !== this.#last.reason) this.report();
  }

  /** The first rotor's speed, and the inputs that a search would now be about. */
  #read(): { rpm: number; inputs: number[] } {
    const { ring, setup: { machine } } = this.#march, { rotors } = machine;
    const row = ring.offsetOf(ring.newest) + channelLayout(machine).speeds;
    const now = rotors.map((_, r) => ring.data[row + 2 * r]);
    const speeds = now.some(Boolean) ? now : rotors.map(({ rpm }) => rpm);
    const factor = speeds[0] && AHEAD * Math.max(1, Math.abs(rotors[0].rpm / speeds[0]));
    const inputs = this.#check.inputs.map((value, i) => i in speeds ? factor * speeds[i] : value);
    return { rpm: now[0], inputs };
  }

  #isSame(a: readonly number[], b: readonly number[]): boolean {
    return a[0] * b[0] > 0 && this.#bearing.every((i) => a[i] === b[i]) &&
      this.#march.setup.machine.rotors.every((_, r) =>
        Math.abs(a[r] / a[0] - b[r] / b[0]) <= SAME_RATIO * Math.abs(a[r] / a[0])
      );
  }
}
