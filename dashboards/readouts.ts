// The verdict and the timing, as text.
import type { Check, Status } from "../src/live/protocol.ts";
import { byId, rounded, setText } from "./page.ts";

function microseconds(value: number): string {
  return `${rounded(value)}\u00a0µs`;
}

/** @param rate Steps a second. */
export function showCheck(check: Check | undefined, rate: number): void {
  byId("verdict").dataset.verdict = check?.verdict ?? "settling";
  setText(byId("verdict"), check?.verdict ?? "waiting");
  setText(
    byId("reason"),
    check?.reason.replaceAll(" %", "\u00a0%") ?? "The first check comes within a second or two.",
  );
  setText(byId("checked-at"), check ? `at ${(check.step / rate).toFixed(1)} s` : "");
}

/** @param rate Steps a second. */
export function showStatus(status: Status | undefined, rate: number): void {
  setText(byId("step-time"), status ? microseconds(status.stepMicroseconds.p50) : "");
  setText(byId("step-budget"), status ? `median, of ${microseconds(1e6 / rate)}` : "");
  setText(byId("warnings"), status?.warnings.join("\n") ?? "");
  if (status === undefined) return setText(byId("timing"), "");
  const { stepMicroseconds: { p99, max }, lateMicroseconds, overruns } = status;
  setText(
    byId("timing"),
    `p99 ${microseconds(p99)}, worst ${microseconds(max)}. ` +
      `Late by ${microseconds(lateMicroseconds.p99)} at p99. Overruns:\u00a0${overruns}.`,
  );
}

/** The last verdict does not hold for a run that has failed. */
export function showFailure(): void {
  byId("verdict").dataset.verdict = "failed";
  setText(byId("verdict"), "run failed");
  for (const id of ["reason", "checked-at"]) setText(byId(id), "");
}
