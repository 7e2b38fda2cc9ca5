// Writes the engine fixture from its generator. A library would give each mode a dozen lines, so
// the tables are written inline here.
import { twinSpool } from "./twin_spool.ts";

const TARGET = "fixtures/engine.toml";
const HEADER = `# A STAND-IN, not a real engine: it has the size and the squeeze films of the one in
# Hai and Bonello (2008), made-up spools, and a casing whose modes are seeded random numbers.
# Do not edit it: change scripts/twin_spool.ts, and run \`deno task engine:build\`.
`;

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  return `{ ${
    Object.entries(value!).map(([key, each]) => `${key} = ${inline(each)}`).join(", ")
  } }`;
}

/** A list of tables at the top gets a heading for each, and one further down a line for each. */
function lines(table: object, top: boolean): string[] {
  return Object.entries(table).flatMap(([key, value]) => {
    if (!Array.isArray(value)) return [`${key} = ${inline(value)}`];
    if (top) return value.flatMap((each) => ["", `[[${key}]]`, ...lines(each, false)]);
    return [`${key} = [`, ...value.map((each) => `  ${inline(each)},`), "]"];
  });
}

Deno.writeTextFileSync(TARGET, `${HEADER}${lines(twinSpool(), true).join("\n")}\n`);
console.log(`Wrote ${TARGET}.`);
