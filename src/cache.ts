// Keeps tables in memory and on disk, keyed by all that went into them. The disk is only a
// shortcut: without permission, or with a damaged file, the table is simply built again.
//
// A file is the SHA-256 of the key and the numbers, then the numbers as float64.
import { createHash, randomUUID } from "node:crypto";
import { join } from "node:path";

/** Raise this whenever a table's layout or scaling changes. */
const VERSION = 1;
const DIGEST_BYTES = 32;

const remembered = new Map<string, Float64Array>();

function granted(permission: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(permission).state === "granted";
}

/** Asking first means that a program without these permissions is never prompted for them. */
function cacheFolder(): string | undefined {
  const folders = {
    WHIRL_CACHE: [],
    XDG_CACHE_HOME: ["whirl"],
    LOCALAPPDATA: ["whirl"],
    HOME: [".cache", "whirl"],
  };
  for (const [variable, below] of Object.entries(folders)) {
    const root = granted({ name: "env", variable }) && Deno.env.get(variable);
    if (root === "" && variable === "WHIRL_CACHE") return;
    if (root) return join(root, ...below);
  }
}

function digest(key: string, bytes: Uint8Array = new Uint8Array()): Uint8Array {
  return new Uint8Array(createHash("sha256").update(`${VERSION} ${key}`).update(bytes).digest());
}

function load(path: string, key: string): Float64Array | undefined {
  if (!granted({ name: "read", path })) return;
  try {
    const file = Deno.readFileSync(path), body = file.slice(DIGEST_BYTES);
    if (digest(key, body).toHex() !== file.subarray(0, DIGEST_BYTES).toHex()) return;
    return new Float64Array(body.buffer);
  } catch {
    return;
  }
}

/** Renaming makes the file appear whole, to other threads and processes too. */
function save(folder: string, path: string, key: string, numbers: Float64Array): void {
  if (!granted({ name: "write", path: folder })) return;
  const body = new Uint8Array(numbers.slice().buffer), draft = `${path}.${randomUUID()}`;
  try {
    Deno.mkdirSync(folder, { recursive: true });
    Deno.writeFileSync(draft, digest(key, body));
    Deno.writeFileSync(draft, body, { append: true });
    Deno.renameSync(draft, path);
  } catch {
    // A full or read-only disk only costs the next run its set-up time.
  }
}

/** The numbers from the folder, or else from `build`, and then left in the folder. */
export function storedNumbers(
  folder: string,
  key: string,
  build: () => Float64Array,
): Float64Array {
  const path = join(folder, `film-${digest(key).toHex().slice(0, 32)}.bin`);
  const stored = load(path, key);
  if (stored !== undefined) return stored;
  const numbers = build();
  save(folder, path, key, numbers);
  return numbers;
}

/** Any table, as a row of numbers that must not be changed. If `build` throws, nothing is kept. */
export function cachedNumbers(key: string, build: () => Float64Array): Float64Array {
  const folder = cacheFolder();
  const numbers = remembered.get(key) ??
    (folder === undefined ? build() : storedNumbers(folder, key, build));
  remembered.set(key, numbers);
  return numbers;
}
