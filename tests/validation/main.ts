// Runs every published case and prints it. Words as arguments choose cases by their titles, and
// --write writes the docs' page. A whole run also fails if that page has other rows than these.
import { textTable } from "../../src/cli/tables.ts";
import { messageOf } from "../../src/errors.ts";
import bearings from "./bearings.ts";
import blahos from "./blahos.ts";
import cardona from "./cardona.ts";
import fastFilms from "./fast_films.ts";
import geodesic from "./geodesic.ts";
import habchi from "./habchi.ts";
import jei from "./jei.ts";
import krinner from "./krinner.ts";
import kumar from "./kumar.ts";
import larsen from "./larsen.ts";
import liu from "./liu.ts";
import manifolds from "./manifolds.ts";
import meingast from "./meingast.ts";
import microbeam from "./microbeam.ts";
import nacivet from "./nacivet.ts";
import nonIntrusive from "./non_intrusive.ts";
import numericalManifold from "./numerical_manifold.ts";
import onset from "./onset.ts";
import { cellsOf, PAGE, pageOf, TITLES, withoutResults } from "./page.ts";
import rolling from "./rolling.ts";
import thirdOrder from "./third_order.ts";
import vanDerMeer from "./van_der_meer.ts";
import wang from "./wang.ts";
import zeman from "./zeman.ts";

const words = Deno.args.filter((word) => word !== "--write"), isWhole = words.length === 0;
const dynamics = [wang, cardona, blahos, nacivet, meingast, zeman, jei];
const films = [bearings, krinner, larsen, vanDerMeer, fastFilms, habchi, kumar, liu, rolling];
const reduced = [
  manifolds,
  onset,
  microbeam,
  nonIntrusive,
  thirdOrder,
  numericalManifold,
  geodesic,
];
const cases = [...dynamics, ...films, ...reduced].flat()
  .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word.toLowerCase())));
if (cases.length === 0 || (!isWhole && Deno.args.includes("--write"))) {
  console.error("Give words from a case's title, such as Duffing, or --write alone.");
  Deno.exit(2);
}

const results = [];
let failed = 0;
for (const each of cases) {
  const began = performance.now(), figures = [];
  try {
    for await (const figure of each.figures()) figures.push(figure);
  } catch (error) {
    const [source, expected, tolerance] = ["", "", ""];
    figures.push({ what: messageOf(error), source, expected, obtained: "", tolerance });
  }
  const rows = figures.map((figure) => [...cellsOf(figure), figure.holds ? "ok" : "FAILED"]);
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  console.log(`${each.title}, ${seconds} s\n${textTable([[...TITLES, ""], ...rows], 2)}\n`);
  failed += figures.filter(({ holds }) => !holds).length;
  results.push({ ...each, figures });
}

const passed = results.flatMap(({ figures }) => figures).length - failed;
if (isWhole && failed === 0) {
  const page = pageOf(results);
  if (Deno.args.includes("--write")) Deno.writeTextFileSync(PAGE, page);
  else if (withoutResults(Deno.readTextFileSync(PAGE)) !== withoutResults(page)) {
    console.error(`${PAGE} is out of date. Run deno task validate --write.`);
    failed++;
  }
}
console.log(`${failed > 0 ? "FAILED" : "ok"} | ${passed} passed | ${failed} failed`);
Deno.exitCode = failed > 0 ? 1 : 0;
