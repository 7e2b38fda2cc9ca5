// Decides from the march alone whether its motion has settled to a once-per-turn orbit.
import { brief, percent } from "../model/wording.ts";
import { maxAbs, peakToPeak } from "../numerics/vectors.ts";
import { largestDifference } from "../signal/harmonics.ts";
import { amplitudeSpectrum, strongestFrequency } from "../signal/spectrum.ts";
import type { SpanPlan, Spans } from "./history.ts";
import { channelScales, largestShare } from "./marched_span.ts";
import { type CheckResult, withoutOrbit } from "./verdict.ts";

/** Motion has settled when all but this share of its peak-to-peak repeats each turn. */
const SETTLED = 0.002;
/** A remainder that is not changing, such as an undamped mode's ringing, may be this large. */
const SETTLED_IF_STEADY = 0.01;
/** A remainder is steady while its RMS changes by less than this share from span to span. */
const STEADY = 0.02;
/** However small, a remainder above round-off that grows by this factor has not settled. */
const GROWING = 1.1;
const ROUND_OFF = 1e-5;
/** Less motion than this is none, m. */
const STILL = 1e-11;

/** Undefined if the motion has settled; otherwise the verdict. */
export function unsettled({ earlier, later }: Spans, plan: SpanPlan): CheckResult | undefined {
  const sizes = later.samples.map(peakToPeak);
  if (maxAbs(sizes) < STILL) {
    return withoutOrbit(
      "unresolved",
      "The machine is not vibrating, so there is no orbit to check.",
    );
  }
  const scales = channelScales(sizes);
  const remainder = largestShare(later.remainders, scales);
  const drift = maxAbs(
    later.series.map((series, i) => largestDifference(series, earlier.series[i]) / scales[i]),
  );
  const [before, now] = [earlier, later].map(({ remainderRms }) =>
    Math.hypot(...remainderRms.map((rms, i) => rms / scales[i]))
  );
  const steady = Math.abs(now - before) <= STEADY * before;
  const growing = remainder > ROUND_OFF && now > GROWING * before;
  const small = remainder <= (steady ? SETTLED_IF_STEADY : SETTLED);

  if (small && !growing) {
    if (drift <= SETTLED) return;
    const reason = `The orbit moved by ${percent(drift)} of its size in ${plan.turns} turns.`;
    return withoutOrbit("settling", reason);
  }

  const rms = later.remainderRms;
  const liveliest = later.remainders[rms.indexOf(maxAbs(rms))];
  const order = strongestFrequency(amplitudeSpectrum(liveliest, plan.stepsPerTurn / plan.stride));
  const where = order * plan.turns < 2 ? "a slow drift" : `vibration at ${brief(order, 3)}X`;
  const what = `${percent(remainder)} of the peak-to-peak does not repeat each turn: ${where}`;
  if (!steady) {
    return withoutOrbit(
      "settling",
      `${what}, which is ${now > before ? "growing" : "dying away"}.`,
    );
  }
  const cause = order > 0.1 && order < 0.52
    ? " On journal bearings that is oil whirl or whip."
    : "";
  return withoutOrbit(
    "unresolved",
    `${what}, which persists.${cause} Only once-per-turn motion can be confirmed.`,
  );
}
