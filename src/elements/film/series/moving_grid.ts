// Spectral elements round a pad, for a state that is a power series. The pad is cut into stretches
// whose ends are series too, and the nodes keep their shares of the way along each. So whatever is
// smooth within a stretch stays smooth at every node, however the cavity moves.
import type { Series } from "../../../numerics/series.ts";
import { DEGREE, POINTS, RULE, solveChain } from "./element_chain.ts";

/** No element is longer, rad. */
const LONGEST = 1.7;

/** Where the pressure has a pole or a thin layer: an angle, and how near it may count as being, rad. */
export type Feature = readonly [angle: number, width: number];

/** Halves a stretch until no element is longer than its middle is far from a feature. Gives their shares. */
export function elementShares(from: number, to: number, features: readonly Feature[]): number[] {
  const middle = (from + to) / 2;
  const distances = features.map(([angle, width]) =>
    Math.hypot(2 * Math.sin((middle - angle) / 2), width)
  );
  if (to - from <= Math.min(LONGEST, ...distances)) return [1];
  return [...elementShares(from, middle, features), ...elementShares(middle, to, features)]
    .map((share) => share / 2);
}

interface Node {
  /** Its place among the pressures. The very first node is last, as it closes a ring. */
  readonly index: number;
  /** Its share of the stretch. */
  readonly weight: number;
  readonly nx: Series;
  readonly ny: Series;
  /** H^3, and w . n. */
  readonly cube: Series;
  readonly squeeze: Series;
}

interface Stretch {
  /** rad */
  readonly length: Series;
  readonly shares: readonly number[];
  readonly nodes: readonly Node[];
}

export class MovingGrid {
  readonly #stretches: readonly Stretch[];
  readonly #closed: boolean;
  readonly #count: number;

  /**
   * @param ends One more than there are stretches, rad.
   * @param shares Those of each stretch's elements.
   */
  constructor(
    [ex, ey, wx, wy]: readonly Series[],
    ends: readonly Series[],
    shares: readonly (readonly number[])[],
    closed: boolean,
  ) {
    this.#closed = closed;
    this.#count = DEGREE * shares.flat().length + (closed ? 0 : 1);
    let first = 0;
    this.#stretches = shares.map((shares, s) => {
      const length = ends[s + 1].minus(ends[s]), places = [0], weights = [0];
      for (const share of shares) {
        const from = places.at(-1)!;
        weights[weights.length - 1] += share * RULE.weights[0];
        for (let q = 1; q < POINTS; q++) {
          places.push(from + share * RULE.places[q]);
          weights.push(share * RULE.weights[q]);
        }
      }
      const nodes = places.map((place, i): Node => {
        const [nx, ny] = ends[s].plus(length, place).cosSin();
        const gap = ex.constant(1).add(ex.times(nx), -1).add(ey.times(ny), -1);
        const squeeze = wx.times(nx).add(wy.times(ny));
        const index = (first + i + this.#count - 1) % this.#count;
        return { index, weight: weights[i], nx, ny, cube: gap.times(gap).times(gap), squeeze };
      });
      first += DEGREE * shares.length;
      return { length, shares, nodes };
    });
  }

  /** The pressures of a mode in which no oil flows round the bore. */
  shortPressures(leak: number): Series[] {
    const pressures: Series[] = [];
    for (const { index, squeeze, cube } of this.#stretches.flatMap(({ nodes }) => nodes)) {
      pressures[index] = squeeze.over(cube.times(leak));
    }
    return pressures;
  }

  /** The pressures for each leak. @param edges Those at the two ends, unless it is closed. */
  pressures(leaks: readonly number[], edges: readonly number[]): Series[][] {
    const zero = this.#stretches[0].length.constant(0), last = this.#count - 1;
    const sources = Array.from({ length: this.#count }, () => zero.constant(0));
    const outlets = sources.map(() => zero.constant(0));
    const elements = this.#stretches.flatMap(({ length, shares, nodes }) => {
      const inverse = length.pow(-1), links = nodes.map(({ cube }) => cube.times(inverse));
      for (const { index, weight, squeeze, cube } of nodes) {
        sources[index].add(squeeze.times(length), weight);
        outlets[index].add(cube.times(length), weight);
      }
      return shares.map((share, e) => ({
        share,
        at: nodes.slice(DEGREE * e, DEGREE * e + POINTS).map(({ index }) => index),
        links: links.slice(DEGREE * e, DEGREE * e + POINTS),
      }));
    });
    const held = this.#closed ? [] : [last, last - 1];
    held.forEach((index, end) => sources[index] = zero.constant(edges[end]));
    return solveChain({ elements, sources, outlets, held }, leaks);
  }

  /**
   * Int f dt for each of two functions f, which are 0 where they are undefined. They are told which
   * of the stretches' ends a node is, or -1.
   */
  integrals(pair: (node: Node, stretch: number, end: number) => Series[] | undefined): Series[] {
    const zero = this.#stretches[0].length.constant(0), totals = [zero, zero.constant(0)];
    this.#stretches.forEach(({ length, nodes }, s) => {
      const means = totals.map(() => zero.constant(0));
      nodes.forEach((node, i) =>
        pair(node, s, i === 0 ? s : i === nodes.length - 1 ? s + 1 : -1)
          ?.forEach((f, which) => means[which].add(f, node.weight))
      );
      means.forEach((mean, which) => totals[which].add(mean.times(length)));
    });
    return totals;
  }

  /** A stretch's first or last node, with the value and d/dt there of something known at each node. */
  atEnd(
    stretch: number,
    isLast: boolean,
    known: readonly Series[],
  ): { node: Node; value: Series; slope: Series; length: Series } {
    const { length, shares, nodes } = this.#stretches[stretch], q = isLast ? DEGREE : 0;
    const near = isLast ? nodes.slice(-POINTS) : nodes.slice(0, POINTS);
    const values = near.map(({ index }) => known[index]), rise = length.constant(0);
    values.forEach((value, i) => rise.add(value, RULE.slope[q * POINTS + i]));
    const slope = rise.over(length.times(shares.at(isLast ? -1 : 0)!));
    return { node: near[q], value: values[q], slope, length };
  }
}
