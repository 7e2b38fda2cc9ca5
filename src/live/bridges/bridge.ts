// What the bridges to a plant's protocols have in common.
import type { Desk } from "../desk.ts";
import type { Monitor } from "../monitor.ts";
import type { Fields, Request } from "../requests.ts";

export interface Plant {
  readonly desk: Desk;
  readonly monitor: Monitor;
  read(fields: Fields): Request;
  warn(warnings: readonly string[]): void;
}

export interface Bridge {
  /** Where it listens, if it does. */
  readonly address?: string;
  /** A sentence, while it is not working. */
  problem?(): string | undefined;
  /** Is called twice a second. */
  update(): void;
  close(): Promise<void>;
}

/**
 * Sets speeds by rotor, with control for only as long as that takes.
 *
 * @throws {InputError} for a bad speed, or if a client has control.
 */
export async function setSpeeds(
  { desk, read }: Plant,
  speeds: readonly (readonly [string, number])[],
): Promise<void> {
  const values = Object.fromEntries(speeds.map(([rotor, rpm]) => [`${rotor}.rpm`, rpm]));
  const request = read({ type: "set", values }), operator = { isPresent: false, isPassing: true };
  try {
    if (request.type === "set") await desk.controlling(operator, () => desk.obey(request));
  } finally {
    desk.release(operator);
  }
}
