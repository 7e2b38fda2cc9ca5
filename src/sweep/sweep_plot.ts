// A sweep's picture: one figure against one value, or a map of outcomes over two.
import { brief } from "../model/wording.ts";
import { maxAbs } from "../numerics/vectors.ts";
import {
  AMBER,
  BLUE,
  Frame,
  GREEN,
  GREY,
  LEFT,
  legend,
  type LegendEntry,
  lengthScale,
  page,
  type Point,
  RED,
  RIGHT,
  shortened,
  type Ticks,
  TOP,
} from "../plot/chart.ts";
import { rangeOf, seriesPlot } from "../plot/series_plot.ts";
import { element } from "../plot/svg.ts";
import type { Row } from "./cases.ts";
import type { Column } from "./measures.ts";
import { type Study, valuesOf } from "./study.ts";

const HEIGHT = 420;
const DISC = "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
  SQUARE = "M-.9-.9h1.8v1.8h-1.8z",
  DIAMOND = "M0-1.2l1.2 1.2l-1.2 1.2l-1.2-1.2z";
const UP = "M0-1l1.1 2h-2.2z",
  DOWN = "M0 1l1.1-2h-2.2z",
  CROSS = "M-1-1l2 2m0-2l-2 2",
  PLUS = "M-1 0h2m-1-1v2";
/** Each has a shape as well as a colour. */
const LOOKS: Readonly<Record<string, readonly [string, string]>> = {
  "synchronous": [BLUE, DISC],
  "stable": [BLUE, DISC],
  "passed": [BLUE, DISC],
  "stationary": ["#56b4e9", SQUARE],
  "subharmonic": [GREEN, DIAMOND],
  "quasi-periodic": [AMBER, UP],
  "self-excited": [AMBER, DOWN],
  "unstable": [RED, SQUARE],
  "failed": [RED, SQUARE],
  "irregular": ["#cc79a7", SQUARE],
  "mismatch": [RED, PLUS],
  "settling": [GREY, PLUS],
  "unresolved": [GREY, CROSS],
  "error": ["#000000", CROSS],
};

interface Scale {
  readonly title: string;
  /** Each row's place on it. */
  readonly places: readonly number[];
  readonly ticks?: Ticks;
}

function logTicks(values: readonly number[]): Ticks {
  const sizes = values.map(Math.abs),
    [low, high] = rangeOf(sizes, 0).map(Math.log10),
    stride = Math.ceil((high - low) / 8);
  const powers = Array.from({ length: Math.ceil(high - low) + 2 }, (_, n) => Math.floor(low) + n)
    .filter((power) => power % stride === 0);
  const round = powers.flatMap((power) =>
    (high - low < 3 ? [1, 2, 5] : [1]).map((step) => power + Math.log10(step))
  )
    .filter((place) => place > low - 1e-9 && place < high + 1e-9);
  return (round.length > 1 ? round : [low, high]).map((
    place,
  ) => [place, brief(Math.sign(values[0]) * 10 ** place)]);
}

function scaleOf(study: Study, rows: readonly Row[], a: number): Scale {
  const { names, values, isLog } = study.axes[a],
    name = names.join(", "),
    own = rows.map(({ index }) => valuesOf(study, index)[a]);
  if (values.some((value) => typeof value !== "number")) {
    return {
      title: name,
      places: own.map((value) => values.indexOf(value)),
      ticks: values.map((value, n) => [n, shortened(String(value), 8)]),
    };
  }
  if (isLog) {
    return {
      title: `${name} (${name.endsWith("rpm") ? "" : "in SI, "}log scale)`,
      places: own.map((value) => Math.log10(Math.abs(Number(value)))),
      ticks: logTicks(own as number[]),
    };
  }
  const largest = maxAbs(values as number[]),
    power = largest < 0.01 || largest >= 1e6 ? 3 * Math.floor(Math.log10(largest) / 3) : 0;
  return {
    title: Number.isFinite(power) && power ? `${name} (1e${power}, in SI)` : name,
    places: own.map((value) => Number(value) / 10 ** (largest && power)),
  };
}

function outcomesIn(rows: readonly Row[]): string[] {
  return Object.keys(LOOKS).filter((word) => rows.some(({ outcome }) => outcome === word));
}

function sign(outcome: string, [x, y]: Point, size: number): string {
  const [colour, d] = LOOKS[outcome], isStroked = d === CROSS || d === PLUS;
  const transform = `translate(${brief(x, 5)} ${brief(y, 5)}) scale(${brief(size, 3)})`;
  return element("path", {
    d,
    transform,
    fill: isStroked ? "none" : colour,
    stroke: isStroked ? colour : undefined,
    "stroke-width": isStroked ? 0.45 : undefined,
  });
}

function map(
  title: string,
  [x, y]: readonly Scale[],
  rows: readonly Row[],
  isGrid: boolean,
): string {
  const frame = new Frame(rangeOf(x.places, 0.04), rangeOf(y.places, 0.06), [TOP, TOP + HEIGHT]);
  const [across, up] = [x, y].map(({ places }) =>
    isGrid ? new Set(places).size : 1.5 * Math.sqrt(rows.length)
  );
  const size = Math.max(0.8, Math.min(7, 0.38 * (RIGHT - LEFT) / across, 0.38 * HEIGHT / up));
  return page(title, TOP + HEIGHT + 50, [
    ...frame.drawn(x.title, shortened(y.title, 70), [x.ticks, y.ticks]),
    ...rows.flatMap(({ outcome }, n) =>
      Object.hasOwn(LOOKS, outcome) ? sign(outcome, frame.at(x.places[n], y.places[n]), size) : []
    ),
    ...legend(
      outcomesIn(rows).map((
        word,
      ): LegendEntry => [word, ([a, b], [c]) => sign(word, [(a + c) / 2, b], 6)]),
    ),
  ]);
}

/** @param unit That of the first channel. */
export function sweepPlot(
  title: string,
  study: Study,
  columns: readonly Column[],
  rows: readonly Row[],
  unit: string,
): string {
  const scales = study.axes.map((_, a) => scaleOf(study, rows, a));
  if (scales.length > 1) return map(title, scales, rows, study.random === undefined);
  const isCheck = study.measure === "check", [{ places, title: xTitle, ticks: xTicks }] = scales;
  // Of a scenario's figures, an expectation that failed says most, and its time least.
  const rank = (c: number): number => {
    const { expected } = columns[c];
    if (!rows.some(({ figures }) => typeof figures[c] === "number")) return 0;
    return expected === undefined
      ? 1
      : rows.some(({ reason }) => reason.includes(expected))
      ? 3
      : 2;
  };
  const column = [...columns.keys()].reduce((best, c) => rank(c) > rank(best) ? c : best);
  const { title: yTitle = columns[column].heading, size = 1 } = columns[column];
  const pointsOf = ({ poincare = [], figures }: Row): readonly number[] =>
    isCheck ? poincare : typeof figures[column] === "number" ? [figures[column]] : [];
  const [factor, prefix] = isCheck && unit === "m"
    ? lengthScale(maxAbs(rows.flatMap(pointsOf)))
    : [1 / size, ""];
  const series = outcomesIn(rows).map((word) => {
    const points = rows.flatMap((row, n) =>
      row.outcome === word ? pointsOf(row).map((y) => [places[n], factor * y]) : []
    );
    return {
      label: points.length > 0 ? word : `${word} (no point)`,
      colour: LOOKS[word][0],
      dots: isCheck ? (rows.length > 100 ? 2.5 : 4) : 7,
      x: points.map(([x]) => x),
      y: points.map(([, y]) => y),
    };
  });
  return seriesPlot({
    title,
    axes: [
      xTitle,
      isCheck ? `${study.channels[0]} once a turn (${prefix}${unit})` : shortened(yTitle, 70),
    ],
    series,
    xTicks,
    height: HEIGHT,
  });
}
