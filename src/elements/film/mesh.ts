// Reynolds' equation on a pad in two dimensions, by finite volumes.
//
// The lines along the axis lie at Chebyshev's points, which resolve the drop to the ends of a long
// film. The scheme is exact for a short film's parabola, and so is its Clenshaw-Curtis quadrature.
// A field holds the lines of cell 0, then those of cell 1, and so on.
import { ArcGrid } from "./arc_grid.ts";
import type { PadSpec } from "./pad.ts";

/** The operator's two coefficients round the pad, or a change in them. */
export interface Conductance {
  /** H^3 / width at each face. */
  readonly link: Float64Array;
  /** H^3 * width in each cell. */
  readonly outlet: Float64Array;
}

/** The share of the mean over [-1, 1] that the point cos(pi j / n) has, for an even n. */
function clenshawCurtis(j: number, n: number): number {
  let sum = 1;
  for (let k = 1; k <= n / 2; k++) {
    sum -= (k === n / 2 ? 1 : 2) * Math.cos(2 * k * j * Math.PI / n) / (4 * k * k - 1);
  }
  return sum / n;
}

export class Mesh {
  readonly grid: ArcGrid;
  readonly lineCount: number;
  readonly size: number;
  /** Each line's place, from near 1 down to the middle or, if the film is lopsided, to near -1. */
  readonly zeta: Float64Array;
  /** Each line's share in the mean along the axis, and the length of its volumes. */
  readonly share: Float64Array;
  readonly length: Float64Array;
  /** The conductance before each line, and last that after them all. */
  readonly axialLink: Float64Array;

  /** @param halfLines Lines from an end to the middle. */
  constructor(spec: PadSpec, cellCount: number, halfLines: number) {
    const mirrored = spec.ramp === 0, n = 2 * halfLines;
    const at = (j: number): number => Math.cos(Math.PI * j / n);
    this.grid = new ArcGrid(spec.extent, cellCount);
    this.lineCount = mirrored ? halfLines : n - 1;
    this.size = cellCount * this.lineCount;
    const lines = new Float64Array(this.lineCount).map((_, j) => j + 1);
    const halved = (j: number): number => mirrored && j === halfLines ? 0.5 : 1;
    this.zeta = lines.map(at);
    this.share = lines.map((j) => (mirrored ? 2 : 1) * halved(j) * clenshawCurtis(j, n));
    this.length = lines.map((j) => halved(j) * (at(j - 1) - at(j + 1)) / 2);
    this.axialLink = new Float64Array(this.lineCount + 1).map((_, j) =>
      mirrored && j === halfLines ? 0 : 4 / spec.lengthOverRadius ** 2 / (at(j) - at(j + 1))
    );
  }

  /** The oil that leaves each volume under a pressure field, with the pad's edges at `edge`. */
  outflow({ link, outlet }: Conductance, pressure: Float64Array, edge: number): Float64Array {
    const { lineCount, size, length, axialLink, grid: { count, closed } } = this;
    const flow = new Float64Array(size), wrap = size - lineCount;
    for (let i = 0, at = 0; i < count; i++) {
      for (let j = 0; j < lineCount; j++, at++) {
        const p = pressure[at];
        const before = i > 0 ? pressure[at - lineCount] : closed ? pressure[at + wrap] : edge;
        const after = at < wrap ? pressure[at + lineCount] : closed ? pressure[j] : edge;
        const outer = j > 0 ? pressure[at - 1] : 0;
        const inner = j + 1 < lineCount ? pressure[at + 1] : 0;
        flow[at] = length[j] * (link[i] * (p - before) + link[i + 1] * (p - after)) +
          outlet[i] * (axialLink[j] * (p - outer) + axialLink[j + 1] * (p - inner));
      }
    }
    return flow;
  }
}

/** A way to find the pressure whose outflow is a given source, with the edges at 0. */
export interface MeshSolver {
  /** @param wet 0 for each volume whose pressure is held at 0. */
  prepare(conductance: Conductance, wet: Uint8Array): void;
  solve(source: Float64Array): Float64Array;
}
