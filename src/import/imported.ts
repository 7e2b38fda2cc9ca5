// What an importer gives, and the small things that all of them do.
import { quote } from "../model/wording.ts";
import type { Snapshot } from "../runs/snapshot.ts";

const MOST_NAMED = 8;

export type Data = Record<string, unknown>;

export interface Imported {
  /** With the keys of a model file. */
  readonly data: Data;
  /** What had to be assumed or left out; and the same for what changes no result. */
  readonly notes: readonly string[];
  readonly details?: readonly string[];
  /** The other files that were read. */
  readonly files?: readonly string[];
  /** Whether the file's own keys are not those of `data`. */
  readonly isConverted?: boolean;
  /** If the file is a snapshot, whose model `data` is. */
  readonly snapshot?: Snapshot;
  /** If the file is a reduced model, or a snapshot of one: what that adds to `data`, not yet checked. */
  readonly reduced?: unknown;
  /** Whether `data` is that of a scenario instead. */
  readonly isScenario?: boolean;
}

/** Leaves out the keys that have no value. */
export function defined(data: Data): Data {
  return Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined));
}

/** Without the last bits that a conversion of units leaves. */
export function tidy(value: number, digits = 15): number {
  return Number(value.toPrecision(digits));
}

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).map(quote).join(", ") + more;
}
