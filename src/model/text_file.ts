// A file's bytes as text, in whichever encoding an editor or a spreadsheet saved it.
import { resolve } from "node:path";
import { InputError, messageOf } from "../errors.ts";
import { quote } from "./wording.ts";

export const LARGEST_FILE_BYTES = 64 * 2 ** 20;

function encodingOf(bytes: Uint8Array): string {
  // Without a byte-order mark UTF-16 still shows itself: these files start with an ASCII character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

function asWestern(bytes: Uint8Array, path: string, notes: string[]): string {
  const text = new TextDecoder("windows-1252").decode(bytes);
  // Western words seldom have three accents in a row; Cyrillic and Chinese ones turn into such runs.
  const garbled = /[^\p{ASCII}\u00a0]{3,}/u.exec(text)?.[0];
  if (garbled !== undefined) {
    notes.push(
      `${path}: The file is not Unicode, so it was read as Windows-1252, which gives ` +
        `${quote(garbled)}. If that is wrong, save it as UTF-8.`,
    );
  }
  return text;
}

/** What is not Unicode is read as Windows-1252, unless the rest of the file shows that it is not. */
function decode(bytes: Uint8Array, path: string, notes: string[]): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
    // A binary part can look like anything.
    const isMixed = /[^\p{ASCII}\ufffd]/u.test(text) && !text.includes("\0");
    if (encoding === "utf-8" && !isMixed) return asWestern(bytes, path, notes);
    const lines = text.split("\n"), line = lines.findIndex((each) => each.includes("\ufffd"));
    throw new InputError(
      `${path}:${line + 1}: ${quote(lines[line].trim())} is not ${encoding.toUpperCase()} text, ` +
        "though other parts of the file are, so its encoding is ambiguous. Save it as UTF-8.",
    );
  }
}

async function readBytes(path: string, wanted: string): Promise<Uint8Array> {
  const refuse = (why: string): InputError => new InputError(`${path}: ${why}`);
  try {
    const { isDirectory, size } = await Deno.stat(path);
    if (isDirectory) throw refuse(`this is a folder. Name ${wanted}.`);
    if (size > LARGEST_FILE_BYTES) {
      throw refuse("the file is over the limit of 64 MiB.");
    }
    return await Deno.readFile(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof Deno.errors.NotFound) {
      throw refuse(`no such file (looked for ${resolve(path)}). Check the path.`);
    }
    throw refuse(`cannot read the file: ${messageOf(error)}`);
  }
}

/**
 * With every line ending as a line feed.
 *
 * @param wanted What the file should be, as in "a .toml or .json model file".
 * @param notes Gains a sentence if the words may be garbled.
 */
export async function readTextFile(
  path: string,
  wanted: string,
  notes: string[] = [],
): Promise<string> {
  return decode(await readBytes(path, wanted), path, notes).replace(/\r\n?/g, "\n");
}
