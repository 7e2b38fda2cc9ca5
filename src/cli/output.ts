// Where a command's CSV goes.
import { InputError, messageOf } from "../errors.ts";

export interface Output {
  write(text: string): void;
  close(): void;
}

/** The output could not take what was written. */
export class OutputError extends Error {}

function outputTo(file: Pick<Deno.FsFile, "writeSync">, name: string, close: () => void): Output {
  const encoder = new TextEncoder();
  return {
    close,
    write(text): void {
      let bytes: Uint8Array = encoder.encode(text);
      try {
        while (bytes.length > 0) bytes = bytes.subarray(file.writeSync(bytes));
      } catch (error) {
        // A reader such as `head` has all that it wants.
        if (error instanceof Deno.errors.BrokenPipe) Deno.exit(0);
        throw new OutputError(`Cannot write to ${name}: ${messageOf(error)}`);
      }
    },
  };
}

export function standardOutput(): Output {
  return outputTo(Deno.stdout, "standard output", () => {});
}

function isSameFile(a: string, b: string): boolean {
  try {
    return Deno.realPathSync(a) === Deno.realPathSync(b);
  } catch {
    return false;
  }
}

/**
 * Creates the file, or replaces it when the first text is written.
 *
 * @param read The files that the command reads, which it must not be.
 */
export function fileOutput(path: string, read: readonly (string | undefined)[]): Output {
  const which = read.findIndex((other) => other !== undefined && isSameFile(path, other));
  if (which >= 0) {
    const kind = which === 0 ? "model" : "branch";
    throw new InputError(`--out is ${path}: that is the ${kind} file. Name another file.`);
  }
  try {
    const file = Deno.openSync(path, { write: true, create: true });
    let isStale = file.statSync().isFile;
    const writeSync = (bytes: Uint8Array): number => {
      if (isStale) file.truncateSync();
      isStale = false;
      return file.writeSync(bytes);
    };
    return outputTo({ writeSync }, path, () => file.close());
  } catch (error) {
    const why = error instanceof Deno.errors.NotFound
      ? "its folder does not exist"
      : messageOf(error);
    throw new InputError(`--out is ${path}: ${why}. Name a file that can be written.`);
  }
}
