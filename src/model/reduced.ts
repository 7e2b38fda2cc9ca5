// What a reduced model adds to its machine, as plain data, so that threads, snapshots and recordings
// take it along. Its coefficients hold for that machine alone, and checksums tie the two together.
import { createHash } from "node:crypto";
import { isTable } from "./data_file.ts";
import { modelError } from "./problems.ts";

/** What its alarm is of. */
export const REDUCED_ALARM = "reduced model";
/** Stands for no limit, as JSON has no Infinity. */
export const UNLIMITED = 1e30;

export interface Reduced {
  readonly order: number;
  readonly forcingOrder: number;
  /** As `modes` counts them, each with the displacement whose complex amplitude is its z. */
  readonly masters: readonly {
    readonly mode: number;
    readonly hz: number;
    readonly place: string;
  }[];
  /** The rotor or load that excites it. */
  readonly drive?: string;
  /** The input that the coefficients vary with, and its value at each node. */
  readonly input?: string;
  readonly values: readonly number[];
  /** By node: the greatest root sum of squares of the |z| that can be trusted, m. */
  readonly trusted: readonly number[];
  /** The greatest scale of the drive that can be, and the greatest of each probe's fx and fy, N. */
  readonly trustedScale: number;
  readonly trustedForces: readonly number[];
  /** By node: the same for each force's mean over some cycles, which shifts the masters' roots, N. */
  readonly trustedSteadyForces: readonly (readonly number[])[];
  /** The highest frequency that a march must resolve; and the amplitude that ends one, m. */
  readonly fastestHz: number;
  readonly farthest: number;
  readonly warnings: readonly string[];
  /** Each term's powers of z1, z1*, z2, z2*, ..., f and f*. */
  readonly powers: readonly (readonly number[])[];
  /** The elements' and probes' channels, and then every node's x and y. */
  readonly outputs: readonly string[];
  /** By node: a matrix by rows, as little-endian float64 in base64. reduce/running/rows.ts has its form. */
  readonly coefficients: readonly string[];
  /** Of all the above, and of the machine. */
  readonly checksum: string;
  readonly machineChecksum: string;
}

type Checksums = "checksum" | "machineChecksum";

/** Neither the order of keys nor the spelling of numbers changes it. */
function checksumOf(data: object): string {
  const text = JSON.stringify(
    data,
    (_, value) =>
      isTable(value)
        ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1))
        : value,
  );
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

/** It leaves out what has no bearing on the motion, which may therefore be edited. */
function machineChecksumOf(machine: object): string {
  const none = undefined;
  return checksumOf({ ...machine, name: none, sensors: none, alarms: none, $schema: none });
}

export function sealed(content: Omit<Reduced, Checksums>, machine: object): Reduced {
  const machineChecksum = machineChecksumOf(machine);
  return { ...content, checksum: checksumOf(content), machineChecksum };
}

/**
 * @param written The machine as it was given; `parsed` may have defaults that it lacks.
 * @throws {InputError} if either part is not as `reduce` wrote it.
 */
export function checkedReduced(
  given: unknown,
  written: object,
  parsed: object,
  source: string,
): Reduced {
  const { checksum, machineChecksum, ...content } = isTable(given) ? given : { checksum: "" };
  const refuse = (path: string[], state: string, message: string): never => {
    throw modelError(source, {}, [{ path, state, message }]);
  };
  if (checksum !== checksumOf(content) || typeof machineChecksum !== "string") {
    refuse(["reduced"], "damaged or edited", "it does not match its checksum. Run reduce again.");
  }
  if (machineChecksum !== machineChecksumOf(written)) {
    refuse(
      [],
      "not the one that was reduced",
      "only its name, sensors and alarms can be edited. Make other changes before running reduce.",
    );
  }
  return { ...given as Reduced, machineChecksum: machineChecksumOf(parsed) };
}

/** The least and the greatest value of its input. */
export function rangeOfReduced({ values }: Reduced): [number, number] {
  return [Math.min(...values), Math.max(...values)];
}
