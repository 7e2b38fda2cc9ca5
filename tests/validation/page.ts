// The docs' page of validation.
import { brief } from "../../src/model/wording.ts";

export const PAGE = "docs/validation.md";
export const TITLES = ["What", "Source", "Expected", "Obtained", "Tolerance"];

const INTRODUCTION = `# Validation

\`deno task validate\` runs these cases, and with \`--write\` generates this page. Words after it choose
cases by title. Each fixture's first lines give its equations, and say what in it is a stand-in.
An amplitude is the largest size in a period, and \`w\` is a frequency in rad/s. The
[theory](theory.md#sources) lists the papers.

| Source | The expected value is |
| --- | --- |
| printed | In the paper or the book |
| reference | From a separate program, where the paper has only a figure or leaves out data. Never cite it as the paper's |
| exact | A closed form, a symmetry or a conservation law |
| march | From Whirl's own time march, as a second method |
| balance | From Whirl's own harmonic balance of the whole machine, as a second method |
`;

export function cellsOf({ what, source, expected, obtained, tolerance }) {
  const shown = (value) => {
    if (typeof value !== "number") return String(value);
    return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(1) : brief(value, 6);
  };
  return [what, source, shown(expected), shown(obtained), tolerance];
}

export function pageOf(results) {
  const row = (cells) => `| ${cells.join(" | ")} |\n`;
  const sections = results.map(({ title, fixture, about, figures }) => {
    const link = fixture ? `[Fixture](../fixtures/${fixture}.toml). ` : "";
    const table = [TITLES, TITLES.map(() => "---"), ...figures.map(cellsOf)].map(row).join("");
    return `\n## ${title}\n\n${link}${about.replace(/\n +/g, "\n")}\n\n${table}`;
  });
  return INTRODUCTION + sections.join("");
}

/** The last digits of a result differ between machines. */
export function withoutResults(page) {
  return page.replace(
    /^(\|[^|]*\|[^|]*\|)([^|]*\|)[^|]*\|/gm,
    (_, start, expected) => /march|exact|balance/.test(start) ? start : start + expected,
  );
}
