// A solved grid, in SI and over the contact's whole width.
import { brief } from "../../model/wording.ts";
import type { HertzEllipse } from "../hertz.ts";
import { SOLID } from "./flow.ts";
import type { ContactGrid } from "./grid.ts";
import type { PointContact, Scales } from "./problem.ts";
import { valueAt } from "./start.ts";

export interface PointResult {
  readonly hertz: HertzEllipse;
  /** The nodes along the rolling direction, from the inlet on, and across it, m. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The node (i, j) is at j * x.length + i. Pa; m, and 0 where it touches; 1 where it touches. */
  readonly pressure: Float64Array;
  readonly film: Float64Array;
  readonly solid: Uint8Array;
  /** m */
  readonly centralFilm: number;
  readonly minimumFilm: number;
  /** Pa */
  readonly maxPressure: number;
  /** The share of the load that the touching cells carry. */
  readonly solidLoadShare: number;
  /** Their area over that of Hertz's ellipse. */
  readonly solidAreaShare: number;
  /** How far the bodies have approached since first touch, m: Hertz's depth less the film's lift. */
  readonly approach: number;
  /** The power that rolling loses in the oil on the grid, W. */
  readonly rollingLoss: number;
  /** Of the backward difference that was used. */
  readonly order: 1 | 2;
  /** How many cells span the part of the inlet in which the film forms. */
  readonly inletCells: number;
  /** A sentence for each reason to distrust the figures. */
  readonly warnings: readonly string[];
}

/** The inlet's cells that bring the central film within about 5 %, for each order. */
const ENOUGH_CELLS = { 1: 9, 2: 3 };
/** A grid starves the film if the gap at its inlet is less than this many films. */
const FLOODED = 40;

/** Outside a dry contact the gap grows as 1.2 distance^1.5, and the film forms where that equals it. */
export function inletLength({ estimate, gap }: Scales): number {
  return (estimate / gap / 1.2) ** (2 / 3);
}

function* doubts(
  result: Omit<PointResult, "warnings">,
  inletGap: number,
): Generator<string> {
  const { inletCells, order, centralFilm, solidLoadShare, hertz } = result;
  if (inletCells < ENOUGH_CELLS[order]) {
    const what = solidLoadShare > 0
      ? "The film, and where the bodies touch, depend"
      : "The film depends";
    yield `${what} on the grid: the inlet spans ${brief(inletCells, 2)} cells, and needs ` +
      `${ENOUGH_CELLS[order]}. Compare with a finer grid.`;
  }
  if (inletGap < FLOODED * centralFilm) {
    yield `The grid begins where the gap is only ${brief(inletGap / centralFilm, 2)} films, ` +
      "which starves the contact. Lengthen the inlet.";
  } else if (centralFilm > 3 * hertz.depth) {
    yield "The load is so light that much of it is carried far from the centre, so the film " +
      "depends on how far the oil reaches, here to the grid's edge.";
  }
}

export function resultOf(
  grid: ContactGrid,
  { speed }: PointContact,
  scales: Scales,
  order: 1 | 2,
): PointResult {
  const { nx, ny, flow, loadWeights } = grid, { hertz } = scales;
  const touches = flow.kind.map((kind, n) => +(kind === SOLID || flow.gap[n] < grid.contactGap));
  const gap = flow.gap.map((h, n) => touches[n] ? 0 : h * scales.gap);
  const source = (n: number): number => Math.abs(Math.floor(n / nx) - ny + 1) * nx + n % nx;
  const mirrored = (field: ArrayLike<number>, unit: number): Float64Array =>
    new Float64Array(nx * (2 * ny - 1)).map((_, n) => unit * field[source(n)]);
  const overSolid = (value: (n: number) => number): number =>
    loadWeights.reduce((sum, weight, n) => touches[n] ? sum + weight * value(n) : sum, 0);
  const load = loadWeights.reduce((sum, weight, n) => sum + weight * flow.pressure[n], 0);
  const figures = {
    hertz,
    x: flow.x.nodes.map((x) => x * hertz.a),
    y: new Float64Array(2 * ny - 1).map((_, j) => (j - ny + 1) * flow.y.widths[1] * hertz.a),
    pressure: mirrored(flow.pressure, hertz.pressure),
    film: mirrored(gap, 1),
    solid: Uint8Array.from(mirrored(touches, 1)),
    centralFilm: valueAt(grid, gap, 0, 0),
    minimumFilm: gap.reduce((a, b) => Math.min(a, b)),
    maxPressure: hertz.pressure * flow.pressure.reduce((a, b) => Math.max(a, b)),
    solidLoadShare: overSolid((n) => flow.pressure[n]) / load,
    solidAreaShare: overSolid(() => 2 / 3),
    approach: -grid.offset * scales.gap,
    rollingLoss: 2 * flow.dissipation * speed * scales.gap * hertz.a * hertz.pressure,
    order,
    inletCells: inletLength(scales) / flow.x.widths[1],
  };
  return { ...figures, warnings: speed > 0 ? [...doubts(figures, gap[0])] : [] };
}
