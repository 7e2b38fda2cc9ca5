// Decides from the march alone whether its motion has settled to a once-per-turn orbit.
import { brief, percent } from "../model/wording.ts";
import { maxAbs, peakToPeak } from "../numerics/vectors.ts";
import { largestDifference } from "../signal/harmonics.ts";
import { amplitudeSpectrum, strongestFrequency } from "../signal/spectrum.ts";
import type { SpanPlan, Spans } from "./history.ts";
import { channelScales, largestShare, type MarchedSpan } from "./marched_span.ts";
import { type CheckResult, withoutOrbit } from "./verdict.ts";

/** Motion has settled when all but this share of its peak-to-peak repeats each turn. */
const SETTLED = 0.002;
/** A remainder that is not changing, such as an undamped mode's ringing, may be this large. */
const SETTLED_IF_STEADY = 0.01;
/** A remainder is steady while its RMS changes by less than this share from span to span. */
const STEADY = 0.02;
/** Over short spans a beat can pass for growth, unless the RMS rises by more than this share. */
const FAST_GROWTH = 0.1;
/** Growth is ignored in a remainder below this share of the peak-to-peak. */
const ROUND_OFF = 1e-5;
/** Less motion than this is none, m. */
const STILL = 1e-11;

type Measure = "remainderRms" | "slowRms";

/** The remainder's RMS over all channels, as a share of the peak-to-peak. */
function sizeOf(span: MarchedSpan, measure: Measure, scales: readonly number[]): number {
  return Math.hypot(...span[measure].map((rms, i) => rms / scales[i]));
}

/** The share by which that rose from one span to the next. */
function growthOf({ earlier, later }: Spans, measure: Measure, scales: readonly number[]): number {
  const [before, now] = [earlier, later].map((span) => sizeOf(span, measure, scales));
  return now === before ? 0 : now / before - 1;
}

/** What the remainder is, and for one that persists, its usual cause. */
function describe(span: MarchedSpan, plan: SpanPlan): { what: string; cause: string } {
  const liveliest = span.remainders[span.remainderRms.indexOf(maxAbs(span.remainderRms))];
  const order = strongestFrequency(amplitudeSpectrum(liveliest, plan.stepsPerTurn / plan.stride));
  if (order * plan.turns < 2) return { what: "a slow drift", cause: "" };
  const what = `vibration at ${brief(order, 3)}X`;
  if (Math.abs(order - 0.5) < 0.001) return { what, cause: " That is a half-speed subharmonic." };
  const whirls = order > 0.1 && order < 0.52;
  return { what, cause: whirls ? " On journal bearings that is oil whirl or whip." : "" };
}

/**
 * Undefined if the motion has settled; otherwise the verdict.
 *
 * @param longSpans Reads longer spans, which tell a slow trend from a beat, if the march has any.
 */
export function unsettled(
  spans: Spans,
  plan: SpanPlan,
  longSpans: () => Spans | undefined,
): CheckResult | undefined {
  const { earlier, later } = spans;
  const sizes = later.samples.map(peakToPeak);
  if (maxAbs(sizes) < STILL) {
    return withoutOrbit(
      "unresolved",
      "The machine is not vibrating, so there is no orbit to check.",
    );
  }
  const scales = channelScales(sizes);
  const remainder = largestShare(later.remainders, scales);
  // A shaft's high modes ring and beat for minutes. While that is slight, only slow motion counts.
  const slight = remainder <= SETTLED, measure = slight ? "slowRms" : "remainderRms";
  const recent = growthOf(spans, measure, scales);
  const harmless = slight && (recent <= 0 || sizeOf(later, measure, scales) <= ROUND_OFF);
  const trend = harmless ? recent : growthOf(longSpans() ?? spans, measure, scales);
  const steady = Math.abs(trend) <= STEADY;
  // The long spans may still hold an old transient, so they cannot overrule fast recent growth.
  const growing = trend > STEADY ||
    (recent > FAST_GROWTH && !(steady && remainder > SETTLED_IF_STEADY));

  if (harmless || (!growing && remainder <= (steady ? SETTLED_IF_STEADY : SETTLED))) {
    const drift = maxAbs(
      later.series.map((series, i) => largestDifference(series, earlier.series[i]) / scales[i]),
    );
    if (drift <= SETTLED) return;
    const reason = `The orbit moved by ${percent(drift)} of its size in ${plan.turns} turns.`;
    return withoutOrbit("settling", reason);
  }

  const { what, cause } = describe(later, plan);
  const found = `${percent(remainder)} of the peak-to-peak does not repeat each turn: ${what}`;
  if (growing) return withoutOrbit("settling", `${found}, which is growing.`);
  if (!steady) return withoutOrbit("settling", `${found}, which is dying away.`);
  const reason = `${found}, which persists.${cause} Only once-per-turn motion can be confirmed.`;
  return withoutOrbit("unresolved", reason);
}
