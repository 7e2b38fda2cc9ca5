// How much of what a reduced model can be trusted for is in use. Only the constructor allocates.
import { AMPLITUDE, channelLayout, STEPS_BEYOND, TRUST_USED } from "../../model/channels.ts";
import type { MarchState } from "../../march/state.ts";
import { type Reduced, UNLIMITED } from "../../model/reduced.ts";
import type { Machine } from "../../model/schema.ts";
import { FORCES, INPUT } from "./rows.ts";
import { averagingTime } from "./stepping.ts";

export class TrustMeter {
  /** How many numbers the z take; the input that is the drive's scale, or -1; and its own first channel. */
  readonly #size: number;
  readonly #scale: number;
  readonly #channel: number;
  readonly #values: Float64Array;
  /** By node, and then at the present input: the trusted amplitude, and each steady force. */
  readonly #nodes: readonly Float64Array[];
  readonly #limits: Float64Array;
  readonly #forces: Float64Array;
  /** The trusted scale, and the share of a step in a running mean. */
  readonly #constants: Float64Array;

  constructor(machine: Machine, rate: number, scale: number) {
    const reduced = machine.reduced as Reduced, { trusted, trustedSteadyForces } = reduced;
    this.#size = 2 * reduced.masters.length;
    this.#scale = scale;
    this.#channel = channelLayout(machine).reduced;
    this.#values = Float64Array.from(reduced.values);
    this.#nodes = trusted.map((each, i) => Float64Array.of(each, ...trustedSteadyForces[i]));
    this.#limits = this.#nodes[0].slice();
    this.#forces = Float64Array.from(reduced.trustedForces);
    this.#constants = Float64Array.of(reduced.trustedScale, 1 / (rate * averagingTime(reduced)));
  }

  /** To be called after every step. The greatest share of any limit counts, and the forces' shares add up. */
  write({ reduced, channels, inputs }: MarchState): void {
    const size = this.#size, limits = this.#limits, { length } = this.#forces;
    this.#follow(reduced);
    let square = 0, pushed = 0, leaned = 0;
    for (let i = 0; i < size; i++) square += reduced[i] * reduced[i];
    for (let i = 0, at = size + FORCES; i < length; i++, at++) {
      reduced[at + length] += this.#constants[1] * (reduced[at] - reduced[at + length]);
      pushed += Math.abs(reduced[at]) / this.#forces[i];
      leaned += Math.abs(reduced[at + length]) / limits[1 + i];
    }
    const scaled = this.#scale < 0 ? 0 : inputs[this.#scale] / this.#constants[0];
    const amplitude = Math.sqrt(square);
    // Where nothing is trusted, even rest is beyond it.
    const moved = (amplitude + Number(limits[0] === 0)) / limits[0];
    const used = Math.min(UNLIMITED, Math.max(moved, pushed, leaned, scaled > 1 ? scaled : 0));
    channels[this.#channel + AMPLITUDE] = amplitude;
    channels[this.#channel + TRUST_USED] = used;
    if (used > 1) channels[this.#channel + STEPS_BEYOND]++;
  }

  /** The limits have corners, so they go in a straight line between the nodes on each side. */
  #follow(state: Float64Array): void {
    const values = this.#values, limits = this.#limits, value = state[this.#size + INPUT];
    for (let i = 1; i < values.length; i++) {
      if (value < values[i - 1] || value > values[i]) continue;
      const share = (value - values[i - 1]) / (values[i] - values[i - 1]);
      const before = this.#nodes[i - 1], after = this.#nodes[i];
      for (let k = 0; k < limits.length; k++) {
        limits[k] = (1 - share) * before[k] + share * after[k];
      }
    }
  }
}
