// The periodic check: is the marched motion a steady state that harmonic balance also finds?
import { FX, FY } from "../elements/force_law.ts";
import { brief, percent, quote } from "../model/wording.ts";
import { maxAbs, peakToPeak } from "../numerics/vectors.ts";
import { largestDifference, synthesise } from "../signal/harmonics.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import { type History, planSpans, readSpans, type Spans } from "./history.ts";
import { sampleResponses } from "./joint_forces.ts";
import { differences, largestShare, type MarchedSpan, withoutRinging } from "./marched_span.ts";
import { type OperatingPoint, operatingPoint } from "./operating_point.ts";
import { unsettled } from "./settling.ts";
import { FINE_SAMPLES, type SynchronousOrbit, synchronousOrbit } from "./synchronous_orbit.ts";
import { type CheckedChannel, type CheckResult, withoutOrbit } from "./verdict.ts";

/** The two motions agree up to this share of the peak-to-peak. */
const AGREEMENT = 0.02;
/** A disagreement that changes by more than this share of itself in a span is a slow transient. */
const CREEP = 1e-3;
const ORBIT_POINTS = 128;
const SPAN_SECONDS = 0.5;
const TREND_SPAN_SECONDS = 2;

/** The rotor whose turns the motion should follow, or why there is none. */
function referenceRotor(
  model: ModalModel,
  { spin, unbalanceScale }: OperatingPoint,
): number | string {
  const turning = [...model.rotors.keys()].filter((rotor) => spin[rotor] !== 0);
  if (turning.length === 0) return "No rotor is turning, so there is no once-per-turn motion.";
  const driving = turning.filter((rotor) =>
    unbalanceScale[rotor] * maxAbs(model.rotors[rotor].unbalance[0]) > 0
  );
  const other = driving.find((rotor) => Math.abs(spin[rotor]) !== Math.abs(spin[driving[0]]));
  if (other === undefined) return driving[0] ?? turning[0];
  const [a, b] = [driving[0], other].map((rotor) => quote(model.machine.rotors[rotor].name));
  return `Rotors ${a} and ${b} are unbalanced and turn at different speeds, so the motion has ` +
    "two frequencies. Only once-per-turn motion can be confirmed.";
}

function orbitChannels(
  model: ModalModel,
  spin: Float64Array,
  { series, frequency }: SynchronousOrbit,
): Record<string, CheckedChannel> {
  const position = (name: string, station: number): [string, CheckedChannel][] =>
    ["x", "y"].map((axis, i) => {
      const samples = synthesise(series[2 * station + i], FINE_SAMPLES);
      const orbit = [...samples.filter((_, n) => n % (FINE_SAMPLES / ORBIT_POINTS) === 0)];
      return [`${name}.${axis}`, { peakToPeak: peakToPeak(samples), orbit }];
    });
  return Object.fromEntries([
    ...model.elements.flatMap(({ name, joint }, e) => {
      const cycle = { orbit: [series[2 * joint], series[2 * joint + 1]] as const, frequency, spin };
      const responses = sampleResponses(model, model.joints[joint], [e], cycle, FINE_SAMPLES);
      return [
        ...position(name, joint),
        [`${name}.fx`, { peakToPeak: peakToPeak(responses[FX]) }],
        [`${name}.fy`, { peakToPeak: peakToPeak(responses[FY]) }],
      ];
    }),
    ...model.machine.probes.flatMap(({ name }, p) => position(name, model.joints.length + p)),
  ]);
}

function compare(
  { earlier, later }: Spans,
  { series, scales, harmonics }: SynchronousOrbit,
): Pick<CheckResult, "verdict" | "reason" | "mismatch"> {
  // Ringing dwarfs a rigid bearing's own motion, so it is measured against the machine's largest.
  const errors = differences(later, series);
  const mismatch = Math.max(
    largestShare(errors.map(withoutRinging), scales),
    maxAbs(errors.map(maxAbs)) / maxAbs(scales),
  );
  const gap = `${percent(mismatch)} of the peak-to-peak`;
  if (mismatch <= AGREEMENT) {
    const count = harmonics === 1 ? "1 harmonic" : `${harmonics} harmonics`;
    const reason =
      `The motion repeats each turn, and harmonic balance (${count}) matches it to ${gap}.`;
    return { verdict: "synchronous", reason, mismatch };
  }
  const distance = (span: MarchedSpan): number =>
    maxAbs(series.map((each, i) => largestDifference(each, span.series[i]) / scales[i]));
  if (Math.abs(distance(earlier) - distance(later)) > CREEP * mismatch) {
    const reason = `The motion is ${gap} from the harmonic-balance orbit, and still creeping.`;
    return { verdict: "settling", reason, mismatch };
  }
  const reason = `The motion has settled, but harmonic balance differs from it by ${gap}. ` +
    "Do not rely on these amplitudes; heed any warning, and try a higher step rate.";
  return { verdict: "mismatch", reason, mismatch };
}

/** `model` is the one that harmonic balance solves; `history` comes from the march. */
export function checkSteadyState(model: ModalModel, history: History): CheckResult {
  const { inputs, rate, firstStep, lastStep, depth } = history;
  const point = operatingPoint(model, inputs);
  const reference = referenceRotor(model, point);
  if (typeof reference === "string") return withoutOrbit("unresolved", reference);
  if (model.joints.length + model.probes.length === 0) {
    return withoutOrbit("unresolved", "The model has no element or probe to watch. Add a probe.");
  }
  const plan = planSpans(rate, inputs[reference], SPAN_SECONDS);
  if (plan.harmonics < 1) {
    return withoutOrbit("unresolved", "There are under four steps in a turn. Raise the rate.");
  }
  if (plan.steps > depth) {
    const [needed, kept] = [plan.steps, depth].map((steps) => brief(steps / rate, 2));
    const remedy = plan.turns * plan.stepsPerTurn > 2 * SPAN_SECONDS * rate
      ? "The rotor turns too slowly."
      : "Lower the rate, or use fewer probes.";
    const reason = `The check needs ${needed} s of motion, and only ${kept} s are kept. ${remedy}`;
    return withoutOrbit("unresolved", reason);
  }
  if (lastStep - firstStep < plan.steps) {
    return withoutOrbit("settling", `Waiting for ${2 * plan.turns} turns with no change of input.`);
  }

  const spans = readSpans(model, history, reference, plan);
  const long = planSpans(rate, inputs[reference], TREND_SPAN_SECONDS);
  const hasLong = long.steps <= Math.min(depth, lastStep - firstStep);
  const notYet = unsettled(
    spans,
    plan,
    () => hasLong ? readSpans(model, history, reference, long) : undefined,
  );
  if (notYet !== undefined) return notYet;

  const frequency = Math.abs(point.spin[reference]);
  const orbit = synchronousOrbit(model, point, frequency, spans.angles, spans.later.series);
  if (typeof orbit === "string") return withoutOrbit("unresolved", orbit);
  if (!(maxAbs(orbit.scales) > 0)) {
    return withoutOrbit("unresolved", "The march vibrates each turn, but no unbalance drives it.");
  }
  return {
    ...compare(spans, orbit),
    order: 1,
    largestMultiplier: null,
    harmonics: orbit.harmonics,
    channels: orbitChannels(model, point.spin, orbit),
  };
}
