// Imports point one way. The layout table of docs/development.md is the one statement of the order.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path/posix";

/** The paths of the table's first column, lowest first. Those in one pair of braces are one layer. */
function layersIn(page) {
  const rows = page.split(/^## /m).find((part) => part.startsWith("Layout\n")).match(/^\|[^|]*/gm);
  return [...rows.join().matchAll(/`([^`{]+)(?:\{(.+?)\}([^`]*))?`/g)].map((
    [, start, names = "", end = ""],
  ) => names.split(",").map((name) => start + name + end));
}

const STATIC = /^(?:import|export)( type\b)?(?:[\w\s{},*$]*? from)? "(\.[^"]*\.ts)"/gm;
/** A worker's file counts as an import. */
const DYNAMIC = /(typeof )?\b(?:import|new URL)\(\s*"(\.[^"]*\.ts)"/g;

function importsOf(file, text) {
  return [...text.matchAll(STATIC), ...text.matchAll(DYNAMIC)]
    .map(([, type, path]) => ({ to: join(dirname(file), path), isValue: type === undefined }));
}

function* circlesIn(imports, path = [], done = new Set(), next = imports.keys()) {
  for (const file of next) {
    if (path.includes(file)) yield [...path.slice(path.indexOf(file)), file].join(" -> ");
    else if (!done.has(file)) {
      const values = (imports.get(file) ?? []).filter(({ isValue }) => isValue).map(({ to }) => to);
      yield* circlesIn(imports, [...path, file], done, new Set(values));
      done.add(file);
    }
  }
}

/** A sentence for each breach. `sources` has each file's text by its path. */
function* breaches(layers, sources, exists) {
  for (const path of layers.flat().filter((each) => !exists(each))) {
    yield `${path} is in the table, but does not exist`;
  }
  // A file that the table names is not in the layer of its folder.
  const ranks = new Map(layers.flatMap((paths, rank) => paths.map((path) => [path, rank])));
  const rankOf = (path) => path === "." ? undefined : ranks.get(path) ?? rankOf(dirname(path));
  const imports = new Map([...sources].map(([file, text]) => [file, importsOf(file, text)]));
  for (const [file, all] of imports) {
    if (rankOf(file) === undefined) yield `${file} is in no layer of the table`;
    else {
      for (const { to } of all.filter(({ to }) => !(rankOf(to) <= rankOf(file)))) {
        yield `${file} imports ${to}, which is not below it`;
      }
    }
  }
  for (const circle of circlesIn(imports)) yield `values go in a circle: ${circle}`;
}

Deno.test("the layout table holds all the source, and imports only point to its earlier rows", () => {
  const files = ["src", "dashboards"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name))
  ).filter((file) => file.endsWith(".ts"));
  const sources = new Map(files.map((file) => [file, Deno.readTextFileSync(file)]));
  const layers = layersIn(Deno.readTextFileSync("docs/development.md"));
  assert.deepEqual([...breaches(layers, sources, existsSync)], []);

  // An import in a form that the patterns miss would escape the rule.
  for (const [file, text] of sources) {
    const named = text.match(/["'`]\.\.?\/[^"'`\n]*\.ts["'`]/g) ?? [];
    assert.equal(importsOf(file, text).length, named.length, `${file} has an unread import`);
  }
});

Deno.test("each kind of breach of the layers is found", () => {
  const layers = layersIn(`## Layout\n| \`src/b/{x,y}.ts\` | \`c\` |\n| \`src/a\`, \`src/b\` | |`);
  const found = (files, exists = () => true) => [
    ...breaches(layers, new Map(Object.entries(files)), exists),
  ];
  for (
    const form of [
      'import { f } from "PATH";',
      'import {\n  f,\n  type T,\n} from "PATH";',
      'import type { T } from "PATH";',
      'import * as all from "PATH";',
      'import "PATH";',
      'export { f } from "PATH";',
      'export * from "PATH";',
      'const { f } = await import(\n  "PATH"\n);',
      'type T = typeof import("PATH");',
      'new Worker(new URL("PATH", import.meta.url));',
    ]
  ) {
    const importing = (file, path) => found({ [file]: form.replace("PATH", path) });
    assert.deepEqual(importing("src/a/deep/p.ts", "../../b/q.ts"), [
      "src/a/deep/p.ts imports src/b/q.ts, which is not below it",
    ]);
    assert.equal(importing("src/b/x.ts", "./q.ts").length, 1);
    assert.equal(importing("src/b/q.ts", "../../mod.ts").length, 1);
    assert.deepEqual(importing("src/b/q.ts", "../a/p.ts"), []);
    assert.deepEqual(importing("src/a/p.ts", "../b/y.ts"), []);
  }
  assert.deepEqual(found({ "src/c/p.ts": "" }), ["src/c/p.ts is in no layer of the table"]);
  assert.deepEqual(found({}, (path) => path !== "src/a"), [
    "src/a is in the table, but does not exist",
  ]);

  const ring = (last) => ({
    "src/a/p.ts": 'import { f } from "./q.ts";',
    "src/a/q.ts": 'import { g } from "./r.ts";',
    "src/a/r.ts": `import ${last} from "./p.ts";`,
  });
  assert.deepEqual(found(ring("{ h }")), [
    "values go in a circle: src/a/p.ts -> src/a/q.ts -> src/a/r.ts -> src/a/p.ts",
  ]);
  assert.deepEqual(found(ring("type { T }")), []);
});
