// The result of a check, as clients receive it.

export type Verdict = "synchronous" | "settling" | "mismatch" | "unresolved";

export interface CheckedChannel {
  /** Of the harmonic-balance orbit, in the channel's unit. */
  readonly peakToPeak: number;
  /** Displacements only: one turn at equal steps of time, from the rotor's angle 0, m. */
  readonly orbit?: readonly number[];
}

export interface CheckResult {
  readonly verdict: Verdict;
  /** What was found, in a sentence or two. */
  readonly reason: string;
  /** The orbit's fundamental frequency over shaft speed; null where there is no orbit. */
  readonly order: number | null;
  /** The largest difference between the two motions over the peak-to-peak. */
  readonly mismatch: number | null;
  /** Floquet multipliers are not computed. */
  readonly largestMultiplier: null;
  /** How many harmonics the orbit has. */
  readonly harmonics: number | null;
  readonly channels: Readonly<Record<string, CheckedChannel>>;
}

/** A result that was reached without an orbit from harmonic balance. */
export function withoutOrbit(verdict: "settling" | "unresolved", reason: string): CheckResult {
  const none = { order: null, mismatch: null, largestMultiplier: null, harmonics: null };
  return { verdict, reason, ...none, channels: {} };
}
