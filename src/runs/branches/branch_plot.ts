// Branches as an SVG plot: a panel for each channel, with the unstable parts dashed.
import type { Signal } from "../../model/channels.ts";
import { brief } from "../../model/wording.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import {
  BLUE,
  Frame,
  GREEN,
  GREY,
  legend,
  type LegendEntry,
  lengthScale,
  line,
  lineEntry,
  page,
  RED,
  TOP,
} from "../../plot/chart.ts";
import { element, escaped } from "../../plot/svg.ts";
import { type BranchPoint, type Mark, MARKS } from "../../steady/branch/branch_point.ts";
import type { Branch, Branches } from "./continuation.ts";

/** In pixels. */
const PANEL = 400, STACKED_PANEL = 250, GAP = 56;

const COLOURS: Record<Branch["kind"], string> = {
  "stationary": GREY,
  "synchronous": BLUE,
  "subharmonic": GREEN,
  "self-excited": RED,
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

/** With the junction that the branch leaves, and any that it comes back to. */
export function joinedPoints(
  { parent, rejoins, points }: Branch,
  branches: readonly Branch[],
): BranchPoint[] {
  const [first, last] = [parent, rejoins].map((end) =>
    branches[parent?.branch ?? 0].points.filter(({ mark, value }) =>
      mark === end?.mark && value === end.value
    )
  );
  return [...first, ...points, ...last];
}

function stretchesOf(
  branch: Branch,
  branches: readonly Branch[],
): { stability: Stability; points: BranchPoint[] }[] {
  const points = joinedPoints(branch, branches), stretches: ReturnType<typeof stretchesOf> = [];
  points.slice(1).forEach((point, i) => {
    const stability = stabilityOf(points[i], point);
    if (stretches.at(-1)?.stability === stability) stretches.at(-1)!.points.push(point);
    else stretches.push({ stability, points: [points[i], point] });
  });
  return stretches;
}

export function symbol(mark: Mark, x: number, y: number, tip = ""): string {
  const transform = `translate(${brief(x, 6)} ${brief(y, 6)})`;
  const look = { fill: "#fff", stroke: "#111", "stroke-width": 1.4 };
  return element("path", { d: SYMBOLS[mark], transform, ...look }, tip);
}

export function markEntry(mark: Mark): LegendEntry {
  return [mark, ([x, y]) => symbol(mark, x + 14, y)];
}

/** Equilibria alone have no vibration to show, and get their position. */
function panel(result: Branches, { name, unit }: Signal, top: number, bottom: number): string[] {
  const { from, to, branches, parameter } = result;
  const isStill = branches.every(({ kind }) => kind === "stationary");
  const figure = ({ channels }: BranchPoint): number =>
    channels[name][isStill ? "mean" : "peakToPeak"];
  const figures = branches.flatMap(({ points }) => points.map(figure)), largest = maxAbs(figures);
  const [scale, prefix] = unit === "m" ? lengthScale(largest) : [1, ""];
  const range = [Math.min, Math.max].map((pick) =>
    1.06 * scale * figures.reduce((a, b) => pick(a, b), 0)
  );
  const frame = new Frame([Math.min(from, to), Math.max(from, to)], range, [top, bottom]);
  const at = (point: BranchPoint): [number, number] => frame.at(point.value, scale * figure(point));
  const hasUnit = result.unit && result.unit !== parameter && result.unit !== "1";
  return [
    ...frame.drawn(
      hasUnit ? `${parameter} (${result.unit})` : parameter,
      `${name}, ${isStill ? "position" : "peak-to-peak"} (${prefix}${unit})`,
    ),
    ...branches.flatMap((branch) =>
      stretchesOf(branch, branches).map(({ stability, points }) =>
        line(points.map(at), COLOURS[branch.kind], DASHES[stability])
      )
    ),
    ...branches.flatMap(({ points }) => points).flatMap((point) => {
      const { mark, index, value } = point, tip = `${mark} at ${brief(value, 6)}, point ${index}`;
      // The peaks are the first channel's.
      if (mark === null || (mark === "peak" && name !== result.channels[0].name)) return [];
      return symbol(mark, ...at(point), element("title", {}, escaped(tip)));
    }),
  ];
}

function entriesOf({ branches }: Branches): LegendEntry[] {
  const stabilities = new Set(
    branches.flatMap((branch) => stretchesOf(branch, branches)).map(({ stability }) => stability),
  );
  const marks = new Set(branches.flatMap(({ points }) => points.map(({ mark }) => mark)));
  return [
    ...[...new Set(branches.map(({ kind }) => kind))].map((kind) => lineEntry(kind, COLOURS[kind])),
    ...[...stabilities].map((each) => lineEntry(each, "#111", DASHES[each])),
    ...MARKS.filter((mark) => marks.has(mark))
      .map(markEntry),
  ];
}

export function branchPlot(result: Branches, channels: readonly Signal[]): string {
  const pitch = (channels.length > 1 ? STACKED_PANEL : PANEL) + GAP;
  return page(result.name, TOP + channels.length * pitch, [
    ...channels.flatMap((channel, i) =>
      panel(result, channel, TOP + i * pitch, TOP + (i + 1) * pitch - GAP)
    ),
    ...legend(entriesOf(result)),
  ]);
}
