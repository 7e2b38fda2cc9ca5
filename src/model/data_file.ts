// TOML and JSON files: bytes to text, text to data.
import { extname, resolve } from "node:path";
import { parse as parseJson, printParseErrorCode, visit } from "jsonc-parser";
import { parse as parseToml, TomlError } from "smol-toml";
import { InputError, messageOf } from "../errors.ts";
import { quote } from "./wording.ts";

const LARGEST_FILE_BYTES = 64 * 2 ** 20;
const DEEPEST_NESTING = 32;

function encodingOf(bytes: Uint8Array): string {
  // Without a byte-order mark UTF-16 still shows itself: these files start with an ASCII character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}

function decode(bytes: Uint8Array, path: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split("\n");
    const line = lines.findIndex((text) => text.includes("\ufffd"));
    throw new InputError(
      `${path}:${line + 1}: ${quote(lines[line].trim())} is not ${encoding.toUpperCase()} text, ` +
        "and a legacy code page cannot be guessed. Save the file as UTF-8.",
    );
  }
}

function readToml(text: string, path: string): unknown {
  try {
    return parseToml(text, { integersAsBigInt: false, maxDepth: DEEPEST_NESTING });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const why = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    throw new InputError(
      `${path}:${error.line}:${error.column}: not valid TOML: ${why}. ` +
        `(A value with a unit needs quotes.)\n${error.codeblock.trimEnd()}`,
    );
  }
}

/** JSON, with comments and trailing commas allowed, and a repeated key refused. */
function readJson(text: string, path: string): unknown {
  const options = { allowTrailingComma: true };
  const refuse = (line: number, column: number, why: string): never => {
    throw new InputError(`${path}:${line + 1}:${column + 1}: ${why}`);
  };
  const open: Set<string>[] = [];
  const begin = (_offset: number, _length: number, line: number, column: number): void => {
    if (open.push(new Set()) > DEEPEST_NESTING) refuse(line, column, "nested too deeply.");
  };
  const end = (): void => void open.pop();
  visit(text, {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty(key, _offset, _length, line, column): void {
      const keys = open[open.length - 1];
      if (keys.has(key)) refuse(line, column, `the key ${quote(key)} is repeated. Remove one.`);
      keys.add(key);
    },
    onError(code, offset, _length, line, column): void {
      const why = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&").toLowerCase();
      const found = offset < text.length ? quote(text.slice(offset, offset + 20)) : "the end";
      refuse(line, column, `not valid JSON: ${why} at ${found}.`);
    },
  }, options);
  return parseJson(text, [], options);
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

/** @param wanted What the file should be, as in "a .toml or .json model file". */
export async function readDataFile(path: string, wanted: string): Promise<unknown> {
  const text = decode(await readBytes(path, wanted), path).replace(/\r\n?/g, "\n");
  // TOML cannot start with a brace, so a file is recognised whatever its name.
  const isJson = extname(path).toLowerCase() === ".json" || text.trimStart().startsWith("{");
  return isJson ? readJson(text, path) : readToml(text, path);
}
