// The once-a-second report on how the march is keeping up.
import { SPLIT_STEPS, UNCONVERGED_STEPS, WALL_STEPS } from "../march/state.ts";
import { brief } from "../model/wording.ts";
import { runWarnings } from "../runs/warnings.ts";
import type { LiveMarch } from "./live_march.ts";
import type { Percentiles, Status } from "./protocol.ts";
import { LATE_MICROSECONDS, STEP_MICROSECONDS } from "./ring.ts";

/** A march whose typical step is this late is not in real time, us. */
const FAR_BEHIND = 100_000;

function percentiles(values: Float64Array): Percentiles {
  values.sort();
  const rank = (share: number): number =>
    Math.round(1000 * values[Math.ceil(share * values.length) - 1]) / 1000;
  return { p50: rank(0.5), p99: rank(0.99), max: rank(1) };
}

/** Times are over the steps after `previousStep`, or over the newest step if there are none. */
export function statusOf(march: LiveMarch, previousStep: number): Status {
  const { ring, setup: { machine, settings }, held } = march;
  const step = ring.newest;
  const count = Math.max(1, Math.min(step - previousStep, ring.depth >> 1));
  const timing = (column: number, back: number): number =>
    ring.data[ring.offsetOf(step - back) + ring.channelCount + column];
  const spread = (column: number): Percentiles =>
    percentiles(new Float64Array(count).map((_, back) => timing(column, back)));

  const lateMicroseconds = spread(LATE_MICROSECONDS);
  const channels = ring.data.subarray(ring.offsetOf(step));
  const counters = ring.counters.slice();
  const warnings = [
    ...march.warnings,
    ...runWarnings(machine, settings, { inputs: held.inputs, channels, counters }),
  ];
  if (lateMicroseconds.p50 > FAR_BEHIND) {
    warnings.push(
      `The march is ${brief(lateMicroseconds.p50 / 1e6, 2)} s behind the wall clock. ` +
        "Lower the rate or the cutoff.",
    );
  }
  return {
    type: "status",
    step,
    overruns: ring.overruns[0],
    splitSteps: counters[SPLIT_STEPS],
    unconvergedSteps: counters[UNCONVERGED_STEPS],
    wallSteps: counters[WALL_STEPS],
    stepMicroseconds: spread(STEP_MICROSECONDS),
    lateMicroseconds,
    warnings,
  };
}
