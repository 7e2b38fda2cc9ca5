// The verdict and the timing, as text.
import type { Check, Status } from "../src/live/protocol.ts";
import { byId, rounded, setText } from "./page.ts";

/** @param rate Steps a second. */
export function showCheck(check: Check | undefined, rate: number): void {
  byId("verdict").dataset.verdict = check?.verdict ?? "settling";
  setText(byId("verdict"), check?.verdict ?? "waiting");
  setText(byId("reason"), check?.reason ?? "The first check comes within a second or two.");
  setText(byId("checked-at"), check ? `at ${(check.step / rate).toFixed(1)} s` : "");
}

/** @param rate Steps a second. */
export function showStatus(status: Status | undefined, rate: number): void {
  setText(byId("step-time"), status ? `${rounded(status.stepMicroseconds.p50)} µs` : "");
  setText(byId("step-budget"), status ? `median, of ${rounded(1e6 / rate)} µs` : "");
  setText(byId("warnings"), status?.warnings.join(" ") ?? "");
  if (status === undefined) return setText(byId("timing"), "");
  const { stepMicroseconds: { p99, max }, lateMicroseconds, overruns } = status;
  setText(
    byId("timing"),
    `p99 ${rounded(p99)} µs, worst ${rounded(max)} µs. ` +
      `Late by ${rounded(lateMicroseconds.p99)} µs at p99. Overruns: ${overruns}.`,
  );
}
