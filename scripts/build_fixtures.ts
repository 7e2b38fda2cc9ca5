// Writes the fixtures that have a generator. A library would give each mode a dozen lines, so the
// tables are written inline here.
import { GENERATED } from "./fixtures/generated.ts";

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
    if (!Array.isArray(value) || typeof value[0] !== "object") return [`${key} = ${inline(value)}`];
    if (top) return value.flatMap((each) => ["", `[[${key}]]`, ...lines(each, false)]);
    return [`${key} = [`, ...value.map((each) => `  ${inline(each)},`), "]"];
  });
}

for (const [path, { about, model }] of Object.entries(GENERATED)) {
  const header = [
    ...about,
    "Do not edit it: change scripts/fixtures/, and run `deno task fixtures`.",
  ];
  const text = [...header.map((line) => `# ${line}`), ...lines(model, true)].join("\n");
  Deno.writeTextFileSync(path, `${text}\n`);
  console.log(`Wrote ${path}.`);
}
