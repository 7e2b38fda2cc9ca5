// The margin to the onset of instability, in words. Only one that is known and wide is called good.
import { currentCheck, rpmOf, type Scene } from "../data/scene.ts";

/** A speed within this share of a threshold is too near it. */
const NARROW = 0.1;

export interface OnsetWords {
  readonly tone: "good" | "waiting" | "alert" | "danger";
  readonly words: string;
  readonly sentence: string;
}

function rpmText(rpm: number): string {
  return `${Number(rpm.toPrecision(4))}\u00a0rpm`;
}

/** At the speed that the page shows. A machine with no rotor has none. */
export function onsetOf(scene: Scene): OnsetWords | undefined {
  if (scene.hello.rotors.length === 0) return;
  const { onset } = scene;
  const rpm = scene.recent.count > 0 ? rpmOf(scene, scene.shafts[0]) : onset?.rpm ?? 0;
  if (onset?.state === "unknown") {
    return {
      tone: "waiting",
      words: "onset unknown",
      sentence: `No onset is known. ${onset.reason}`,
    };
  }
  // Filtering leaves round-off on a speed, which may be that at the span's end.
  const slack = 1e-9 * rpm * rpm;
  if (!onset?.span || (rpm - onset.span.from) * (onset.span.to - rpm) < -slack) {
    const sentence = onset?.state === "searching" ? onset.reason : "The threshold is being found.";
    return { tone: "waiting", words: "finding onset", sentence };
  }
  const { state, span, onsetRpm, recoveryRpm, belowHz, reason } = onset;
  const margin = 1 - rpm / (onsetRpm ?? span.to);
  // Rounded down, so that it never looks wider than it is.
  const share = `${Math.floor(100 * Math.abs(margin)) || "<1"}\u00a0%`;
  if (state === "unstable") {
    const words = onsetRpm === null ? "past onset" : `${share} past onset at ${rpmText(onsetRpm)}`;
    return { tone: "danger", words, sentence: reason };
  }
  const isWhirling = ["self-excited", "subharmonic"].includes(currentCheck(scene)?.verdict ?? "");
  const isJustAbove = recoveryRpm !== null && rpm / recoveryRpm < 1 + NARROW;
  const isNear = margin < NARROW;
  return {
    tone: isWhirling || isJustAbove || (isNear && onsetRpm !== null)
      ? "alert"
      : isNear || belowHz !== null
      ? "waiting"
      : "good",
    words: isJustAbove
      ? `unstable below ${rpmText(recoveryRpm)}`
      : onsetRpm !== null
      ? `${share} below onset at ${rpmText(onsetRpm)}`
      : `no onset to ${rpmText(span.to)}${belowHz === null ? "" : " in the low modes"}`,
    sentence: [
      reason,
      recoveryRpm !== null && `It is also unstable below ${rpmText(recoveryRpm)}.`,
      belowHz !== null && `Only modes below ${Math.round(belowHz)} Hz were searched.`,
      isWhirling && "Unbalance or a disturbance has set it off below any threshold.",
    ].filter(Boolean).join(" "),
  };
}
