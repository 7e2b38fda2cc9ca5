// That a model is reduced, and how much of what it can be trusted for is in use, in words.
import { sampleRate, type Scene, TRUST_USED } from "../data/scene.ts";
import { rounded } from "../units.ts";

/** The share that is shown is the greatest of this long, s. */
const HELD = 0.5;

export interface TrustWords {
  readonly tone: "good" | "waiting" | "alert";
  readonly words: string;
  readonly sentence: string;
}

/** A whole machine has none. */
export function trustOf(scene: Scene): TrustWords | undefined {
  const { reduced } = scene.hello.setup;
  if (reduced === undefined) return;
  const { states, order, input, range } = reduced;
  const span = [...new Set(range.map((end) => rounded(end, 6)))].join(" to ");
  const what = `This is a reduced model of ${states} states and order ${order}${
    input === undefined ? "" : `, for ${input} = ${span}`
  }.`;
  const shares = scene.recent.glimpse(TRUST_USED, Math.ceil(HELD * sampleRate(scene)));
  if (shares.length === 0) return { tone: "waiting", words: "reduced model", sentence: what };
  const used = shares.reduce((most, share) => Math.max(most, share), 0);
  // Rounded up, so that what is beyond a limit never looks to be on it.
  const share = `${used < 10 ? Math.ceil(100 * used - 1e-9) : "over 1000"}\u00a0%`;
  const isBeyond = used > 1;
  return {
    tone: isBeyond ? "alert" : "good",
    words: `reduced model, ${share} of its limit`,
    sentence: `${what} It is at ${share} of its trusted amplitude, scale or probe force${
      isBeyond ? ": do not rely on these plots" : ""
    }.`,
  };
}
