// A backbone, and under it any forced response, each drawn over harmonic balance.
import { brief } from "../../model/wording.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import {
  AMBER,
  BLUE,
  Frame,
  GREEN,
  legend,
  type LegendEntry,
  lengthScale,
  line,
  lineEntry,
  page,
  type Point,
  TOP,
} from "../../plot/chart.ts";
import { rangeOf } from "../../plot/series_plot.ts";
import { element, escaped } from "../../plot/svg.ts";
import { MARKS } from "../../steady/branch/branch_point.ts";
import { markEntry, symbol } from "../branches/branch_plot.ts";
import type { BackboneResult, CurvePoint, ForcedResponse } from "./result.ts";

/** In pixels. */
const PANEL = 400, STACKED_PANEL = 320, GAP = 62, BALANCE_WIDTH = 7;
const PALE = "#d0d0d0";
/** A stretch's colour and dashes, by its words in the legend. */
const LOOKS = {
  "backbone": [GREEN],
  "stable": [BLUE],
  "unstable": [BLUE, "6 5"],
  "not trusted": [AMBER, "1 4"],
} satisfies Record<string, [string, string?]>;
type Look = keyof typeof LOOKS;

const BALANCE: LegendEntry = [
  "harmonic balance",
  (from, to) => line([from, to], PALE, undefined, BALANCE_WIDTH),
];

interface Panel {
  readonly across: Point;
  readonly title: string;
  /** Each point is a place across and an amplitude. */
  readonly balance: readonly (readonly Point[])[];
  readonly steps: readonly { readonly ends: readonly Point[]; readonly look: Look }[];
  readonly marks: readonly CurvePoint[];
}

function stepsOf<T>(curve: readonly T[], at: (point: T) => Point, lookOf: (a: T, b: T) => Look) {
  const steps: { ends: Point[]; look: Look }[] = [];
  curve.slice(1).forEach((point, i) => {
    const look = lookOf(curve[i], point);
    if (steps.at(-1)?.look === look) steps.at(-1)!.ends.push(at(point));
    else steps.push({ look, ends: [at(curve[i]), at(point)] });
  });
  return steps;
}

function freePanel({ points, balance, mode, rpm }: BackboneResult): Panel {
  const at = ({ hz, amplitude }: { hz: number; amplitude: number }): Point => [hz, amplitude];
  const speed = rpm.length > 0 ? ` at ${brief(rpm[0], 6)} rpm` : "";
  return {
    across: rangeOf([...points, ...balance ?? []].map(({ hz }) => hz), 0.08),
    title: `frequency of mode ${mode}${speed} (Hz)`,
    balance: balance ? [balance.map(at)] : [],
    steps: stepsOf(points, at, (_, { trusted }) => trusted ? "backbone" : "not trusted"),
    marks: [],
  };
}

function forcedPanel({ input, unit, from, to, curves, locus, balance }: ForcedResponse): Panel {
  const at = ({ value, amplitude }: { value: number; amplitude: number }) => [value, amplitude];
  // A marked point lies on the border, so a stretch beside one is as its other end is.
  const lookOf = (a: CurvePoint, b: CurvePoint): Look =>
    !(a.trusted && b.trusted)
      ? "not trusted"
      : (b.mark && b.mark !== "peak" ? a : b).stable
      ? "stable"
      : "unstable";
  return {
    across: [from, to],
    title: unit === "rpm" ? input : `${input} (${unit})`,
    balance: balance?.map((curve) => curve.map(at)) ?? [],
    steps: [
      ...stepsOf(locus, at, () => "backbone"),
      ...curves.flatMap((curve) => stepsOf(curve, at, lookOf)),
    ],
    marks: curves.flat().filter(({ mark, trusted }) => mark && trusted),
  };
}

function drawn(panel: Panel, channel: string, top: number, bottom: number): string[] {
  const { across, title, balance, steps, marks } = panel;
  const heightOf = (lines: readonly (readonly Point[])[]) => maxAbs(lines.flat().map(([, y]) => y));
  const own = steps.filter(({ look }) => look !== "backbone" || marks.length === 0);
  const reduced = heightOf((own.length > 0 ? own : steps).map(({ ends }) => ends));
  const largest = Math.min(2 * reduced || Infinity, Math.max(reduced, heightOf(balance))) || 1e-6;
  const [scale, prefix] = lengthScale(largest);
  const frame = new Frame(across, [0, 1.08 * scale * largest], [top, bottom]);
  const at = ([x, y]: Point): [number, number] => frame.at(x, scale * y);
  const looks = Object.keys(LOOKS).filter((each) => steps.some(({ look }) => look === each));
  const styleOf = (look: string): [string, string?] => LOOKS[look as Look];
  return [
    ...frame.drawn(title, `${channel}, half the peak-to-peak (${prefix}m)`),
    frame.clipped([
      ...balance.map((curve) => line(curve.map(at), PALE, undefined, BALANCE_WIDTH)),
      ...steps.map(({ ends, look }) => line(ends.map(at), ...styleOf(look))),
    ]),
    ...marks.map(({ mark, value, amplitude }) =>
      symbol(
        mark!,
        ...at([value, amplitude]),
        element("title", {}, escaped(`${mark} at ${brief(value, 6)}`)),
      )
    ),
    ...legend([
      ...looks.map((look) => lineEntry(look, ...styleOf(look))),
      ...balance.length > 0 ? [BALANCE] : [],
      ...MARKS.filter((each) => marks.some(({ mark }) => mark === each)).map(markEntry),
    ], top),
  ];
}

export function backbonePlot(result: BackboneResult): string {
  const { name, method, channel, points, response } = result;
  const panels = [
    ...points.length > 0 || !response ? [freePanel(result)] : [],
    ...response ? [forcedPanel(response)] : [],
  ];
  const pitch = (panels.length > 1 ? STACKED_PANEL : PANEL) + GAP;
  return page(
    `${name}: backbone by the ${method} method`,
    TOP + panels.length * pitch,
    panels.flatMap((panel, i) =>
      drawn(panel, channel, TOP + i * pitch, TOP + (i + 1) * pitch - GAP)
    ),
  );
}
