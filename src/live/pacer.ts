// Marches in step with the wall clock. Steps go in batches of about a millisecond, and each batch
// has a deadline counted from the start, so that lateness never adds up: a late batch is followed
// at once by the next, until the march has caught up. No step is ever skipped.
import type { Marcher } from "../march/marcher.ts";
import { STEPS } from "../march/state.ts";
import type { Mailbox } from "./mailbox.ts";
import { LATE_MICROSECONDS, MOST_UNPUBLISHED, type Ring, STEP_MICROSECONDS } from "./ring.ts";

const BATCHES_PER_SECOND = 1000;

export interface PacerEvents {
  /** Step 0 is in the ring, and the clock starts. */
  started(): void;
  /** The posted inputs act from this step on. */
  inputsTaken(step: number): void;
}

/** The clock in ms. Tests give their own. */
export type Clock = () => number;

/**
 * Runs until the mailbox says stop.
 *
 * @throws {SimulationError} if the march fails; the ring then holds every good step.
 */
export function pace(
  marcher: Marcher,
  ring: Ring,
  mailbox: Pick<Mailbox, "take" | "sleep" | "stopped">,
  events: PacerEvents,
  now: Clock = (): number => performance.now(),
): void {
  const { rate } = marcher.discrete;
  const { channels, inputs, counters } = marcher.state;
  const batch = Math.min(MOST_UNPUBLISHED, Math.max(1, Math.round(rate / BATCHES_PER_SECOND)));
  const period = 1000 * batch / rate;

  ring.data.set(channels, ring.offsetOf(0));
  events.started();
  const start = now();
  for (let tick = 0; !mailbox.stopped;) {
    const deadline = start + tick * period;
    let before = now();
    if (before < deadline) {
      mailbox.sleep(deadline - before);
      continue;
    }
    const late = before - deadline;
    if (mailbox.take(inputs)) events.inputsTaken(counters[STEPS]);
    try {
      for (let i = 1; i <= batch; i++) {
        marcher.step();
        const after = now();
        if (i === batch && after > deadline + period) ring.overruns[0]++;
        const row = ring.offsetOf(counters[STEPS]), timing = row + channels.length;
        ring.data.set(channels, row);
        ring.data[timing + STEP_MICROSECONDS] = 1000 * (after - before);
        ring.data[timing + LATE_MICROSECONDS] = 1000 * late;
        before = after;
      }
    } finally {
      ring.counters.set(counters);
      ring.publish(counters[STEPS]);
    }
    tick++;
  }
}
