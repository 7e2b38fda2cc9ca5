// Branches as an SVG plot: a panel for each channel, with the unstable parts dashed.
import type { Signal } from "../../model/channels.ts";
import { brief } from "../../model/wording.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { type Axis, axis, element, escaped, label } from "../../plot/svg.ts";
import { type BranchPoint, type Mark, MARKS } from "../../steady/branch/branch_point.ts";
import type { Branch, Branches } from "./continuation.ts";

/** In pixels. */
const WIDTH = 900, LEFT = 84, RIGHT = 700, TOP = 48, PANEL = 400, STACKED_PANEL = 250, GAP = 56;
const LONGEST_TITLE = 90;

/** From Okabe and Ito's set, which the colour-blind can tell apart. */
const COLOURS: Record<Branch["kind"], string> = {
  "stationary": "#555555",
  "synchronous": "#0072b2",
  "subharmonic": "#009e73",
  "self-excited": "#d55e00",
};
const DASHES = { stable: undefined, unstable: "6 5", "stability not known": "0.1 4" };
type Stability = keyof typeof DASHES;

/** Outlines about the origin. */
const SYMBOLS: Record<Mark, string> = {
  "fold": "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  "period-doubling": "M-4-4h8v8h-8z",
  "torus": "M0-6l6 6-6 6-6-6z",
  "hopf": "M0-6l5.5 10h-11z",
  "branch-point": "M0 6l5.5-10h-11z",
  "peak": "M0-5v10M-5 0h10",
};

/** A marked point lies on the border, so a stretch beside one is as its other end is. */
function stabilityOf(a: BranchPoint, b: BranchPoint): Stability {
  const plain = [a, b].filter(({ mark }) => mark === null || mark === "peak");
  const known = (plain.length > 0 ? plain : [a, b]).map(({ stable }) => stable);
  return known.includes(null)
    ? "stability not known"
    : known.includes(false)
    ? "unstable"
    : "stable";
}

/** The line is drawn from the junction that the branch leaves, and to any that it comes back to. */
function stretchesOf(
  { parent, rejoins, points: own }: Branch,
  branches: readonly Branch[],
): { stability: Stability; points: BranchPoint[] }[] {
  const [first, last] = [parent, rejoins].map((end) =>
    branches[parent?.branch ?? 0].points.filter(({ mark, value }) =>
      mark === end?.mark && value === end.value
    )
  );
  const points = [...first, ...own, ...last], stretches: ReturnType<typeof stretchesOf> = [];
  points.slice(1).forEach((point, i) => {
    const stability = stabilityOf(points[i], point);
    if (stretches.at(-1)?.stability === stability) stretches.at(-1)!.points.push(point);
    else stretches.push({ stability, points: [points[i], point] });
  });
  return stretches;
}

function stroke(d: string, colour: string, stability: Stability): string {
  const dashes = { "stroke-dasharray": DASHES[stability], "stroke-linecap": "round" };
  return element("path", { d, fill: "none", stroke: colour, "stroke-width": 2, ...dashes });
}

function symbol(mark: Mark, x: number, y: number, tip = ""): string {
  const transform = `translate(${brief(x, 6)} ${brief(y, 6)})`;
  const look = { fill: "#fff", stroke: "#111", "stroke-width": 1.4 };
  return element("path", { d: SYMBOLS[mark], transform, ...look }, tip);
}

function frame(x: Axis, y: Axis, [top, bottom]: readonly number[]): string[] {
  const rule = (d: string): string => element("path", { d, stroke: "#e2e2e2" });
  return [
    ...x.ticks.flatMap((tick) => [
      rule(`M${brief(x.place(tick), 6)} ${top}V${bottom}`),
      label(brief(tick, 10), { x: x.place(tick), y: bottom + 18, "text-anchor": "middle" }),
    ]),
    ...y.ticks.flatMap((tick) => [
      rule(`M${LEFT} ${brief(y.place(tick), 6)}H${RIGHT}`),
      label(brief(tick, 10), { x: LEFT - 8, y: y.place(tick) + 4, "text-anchor": "end" }),
    ]),
    element("path", {
      d: `M${LEFT} ${top}H${RIGHT}V${bottom}H${LEFT}z`,
      fill: "none",
      stroke: "#888",
    }),
  ];
}

/** Equilibria alone have no vibration to show, and get their position. */
function panel(result: Branches, { name, unit }: Signal, top: number, bottom: number): string[] {
  const { from, to, branches, parameter } = result;
  const isStill = branches.every(({ kind }) => kind === "stationary");
  const figure = ({ channels }: BranchPoint): number =>
    channels[name][isStill ? "mean" : "peakToPeak"];
  const figures = branches.flatMap(({ points }) => points.map(figure)), largest = maxAbs(figures);
  const [scale, prefix] = unit !== "m" || largest > 0.5
    ? [1, ""]
    : largest > 2e-3
    ? [1e3, "m"]
    : [1e6, "µ"];
  const range = [Math.min, Math.max].map((pick) =>
    1.06 * scale * figures.reduce((a, b) => pick(a, b), 0)
  );
  const x = axis([Math.min(from, to), Math.max(from, to)], [LEFT, RIGHT], 8);
  const y = axis(range, [bottom, top], 6);
  const at = (
    point: BranchPoint,
  ): [number, number] => [x.place(point.value), y.place(scale * figure(point))];
  return [
    ...frame(x, y, [top, bottom]),
    label(
      result.unit && result.unit !== parameter && result.unit !== "1"
        ? `${parameter} (${result.unit})`
        : parameter,
      {
        x: (LEFT + RIGHT) / 2,
        y: bottom + 38,
        "text-anchor": "middle",
      },
    ),
    label(`${name}, ${isStill ? "position" : "peak-to-peak"} (${prefix}${unit})`, {
      transform: `translate(20 ${(top + bottom) / 2}) rotate(-90)`,
      "text-anchor": "middle",
    }),
    ...branches.flatMap((branch) =>
      stretchesOf(branch, branches).map(({ stability, points }) => {
        const corners = points.map((point) => at(point).map((each) => brief(each, 5)).join(" "));
        return stroke(`M${corners.join("L")}`, COLOURS[branch.kind], stability);
      })
    ),
    ...branches.flatMap(({ points }) => points).flatMap((point) => {
      const { mark, index, value } = point, tip = `${mark} at ${brief(value, 6)}, point ${index}`;
      // The peaks are the first channel's.
      if (mark === null || (mark === "peak" && name !== result.channels[0].name)) return [];
      return symbol(mark, ...at(point), element("title", {}, escaped(tip)));
    }),
  ];
}

function legend({ branches }: Branches): string[] {
  const x = RIGHT + 20, sample = (y: number): string => `M${x} ${y}h28`;
  const stabilities = new Set(
    branches.flatMap((branch) => stretchesOf(branch, branches)).map(({ stability }) => stability),
  );
  const marks = new Set(branches.flatMap(({ points }) => points.map(({ mark }) => mark)));
  const entries: [string, (y: number) => string][] = [];
  for (const kind of new Set(branches.map((branch) => branch.kind))) {
    entries.push([kind, (y) => stroke(sample(y), COLOURS[kind], "stable")]);
  }
  for (const each of stabilities) entries.push([each, (y) => stroke(sample(y), "#111", each)]);
  for (const mark of MARKS.filter((each) => marks.has(each))) {
    entries.push([mark, (y) => symbol(mark, x + 14, y)]);
  }
  return entries.flatMap(([words, draw], i) => {
    const y = TOP + 10 + 21 * i;
    return [draw(y), label(words, { x: x + 36, y: y + 4 })];
  });
}

export function branchPlot(result: Branches, channels: readonly Signal[]): string {
  const pitch = (channels.length > 1 ? STACKED_PANEL : PANEL) + GAP;
  const height = TOP + channels.length * pitch, letters = [...result.name];
  const title = letters.slice(0, LONGEST_TITLE).join("") +
    (letters.length > LONGEST_TITLE ? "…" : "");
  const parts = [
    element("title", {}, escaped(result.name)),
    element("rect", { width: WIDTH, height, fill: "#fff" }),
    label(title, { x: LEFT, y: 30, "font-size": 16, "font-weight": "bold" }),
    ...channels.flatMap((channel, i) =>
      panel(result, channel, TOP + i * pitch, TOP + (i + 1) * pitch - GAP)
    ),
    ...legend(result),
  ];
  return element("svg", {
    xmlns: "http://www.w3.org/2000/svg",
    width: WIDTH,
    height,
    viewBox: `0 0 ${WIDTH} ${height}`,
    "font-family": "sans-serif",
    "font-size": 13,
  }, `\n${parts.join("\n")}\n`) + "\n";
}
