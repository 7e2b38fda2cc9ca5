// Spectral elements round a pad, for a state that is a power series. The pad is cut into stretches
// whose ends are series too, and the nodes keep their shares of the way along each. So whatever is
// smooth within a stretch stays smooth at every node, however the cavity moves.
//
// Galerkin's method on Lobatto's points turns -(H^3 p')' + leak H^3 p = w . n into A p = s. Each
// term of p then follows from those of lower degree, by the factors of A's constant term.
import { complexZeros } from "../../../numerics/complex_solver.ts";
import { lobatto } from "../../../numerics/lobatto.ts";
import { LuInPlace } from "../../../numerics/lu_in_place.ts";
import type { Series } from "../../../numerics/series.ts";

const DEGREE = 7, POINTS = DEGREE + 1;
const RULE = lobatto(POINTS);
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
  /** Its place among the pressures. Stretches that meet each have a node there. */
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

/** Adds `factor` times term k of a b to entry `at`. */
function addTerm(
  sum: { re: Float64Array; im: Float64Array },
  at: number,
  factor: number,
  a: Series,
  b: Series,
  k: number,
): void {
  const { starts, left, right } = a.monomials, { re: aRe, im: aIm } = a, { re: bRe, im: bIm } = b;
  let re = 0, im = 0;
  for (let n = starts[k], end = starts[k + 1]; n < end; n++) {
    const i = left[n], j = right[n];
    re += aRe[i] * bRe[j] - aIm[i] * bIm[j];
    im += aRe[i] * bIm[j] + aIm[i] * bRe[j];
  }
  sum.re[at] += factor * re;
  sum.im[at] += factor * im;
}

export class MovingGrid {
  readonly stretches: readonly Stretch[];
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
    this.stretches = shares.map((shares, s) => {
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
        const index = (first + i) % this.#count;
        return { index, weight: weights[i], nx, ny, cube: gap.times(gap).times(gap), squeeze };
      });
      first += DEGREE * shares.length;
      return { length, shares, nodes };
    });
  }

  /** The pressures of a mode in which no oil flows round the bore. */
  shortPressures(leak: number): Series[] {
    const pressures: Series[] = [];
    for (const { index, squeeze, cube } of this.stretches.flatMap(({ nodes }) => nodes)) {
      pressures[index] = squeeze.over(cube.times(leak));
    }
    return pressures;
  }

  /** The pressures for each leak. @param edges Those at the two ends, unless it is closed. */
  pressures(leaks: readonly number[], edges: readonly number[]): Series[][] {
    const count = this.#count, zero = this.stretches[0].length.constant(0);
    const sources = Array.from({ length: count }, () => zero.constant(0));
    const outlets = sources.map(() => zero.constant(0));
    const elements = this.stretches.flatMap(({ length, shares, nodes }) => {
      const inverse = length.pow(-1), links = nodes.map(({ cube }) => cube.times(inverse));
      for (const { index, weight, squeeze, cube } of nodes) {
        sources[index].add(squeeze.times(length), weight);
        outlets[index].add(cube.times(length), weight);
      }
      return shares.map((share, e) => ({
        share,
        at: Int32Array.from(nodes.slice(DEGREE * e, DEGREE * e + POINTS), ({ index }) => index),
        links: links.slice(DEGREE * e, DEGREE * e + POINTS),
      }));
    });
    const held = this.#closed ? [] : [0, count - 1], { slope, weights } = RULE;
    const flows = new Float64Array(count * count), lu = new LuInPlace(count);
    for (const { share, at, links } of elements) {
      for (let q = 0; q < POINTS; q++) {
        for (let i = 0; i < POINTS; i++) {
          const part = links[q].value * weights[q] / share * slope[q * POINTS + i];
          for (let j = 0; j < POINTS; j++) {
            flows[at[i] * count + at[j]] += part * slope[q * POINTS + j];
          }
        }
      }
    }
    // Each term of these is written before it is read, but for the one being found, which must be 0.
    const rises = elements.map(({ links }) => links.map(() => zero.constant(0)));
    const unmet = complexZeros(count), flux = complexZeros(1);
    return leaks.map((leak) => {
      lu.matrix.set(flows);
      for (let i = 0; i < count; i++) lu.matrix[i * count + i] += leak * outlets[i].value;
      for (const i of held) lu.matrix.fill(0, i * count, (i + 1) * count)[i * count + i] = 1;
      lu.factorise();
      const pressures = sources.map(() => zero.constant(0));
      for (let k = 0; k < zero.re.length; k++) {
        for (let i = 0; i < count; i++) {
          unmet.re[i] = sources[i].re[k];
          unmet.im[i] = sources[i].im[k];
          addTerm(unmet, i, -leak, outlets[i], pressures[i], k);
        }
        for (let e = 0; e < elements.length; e++) {
          const { share, at, links } = elements[e];
          for (let q = 0; q < POINTS; q++) {
            flux.re[0] =
              flux.im[0] =
              rises[e][q].re[k] =
              rises[e][q].im[k] =
                0;
            addTerm(flux, 0, weights[q] / share, links[q], rises[e][q], k);
            for (let i = 0; i < POINTS; i++) {
              unmet.re[at[i]] -= slope[q * POINTS + i] * flux.re[0];
              unmet.im[at[i]] -= slope[q * POINTS + i] * flux.im[0];
            }
          }
        }
        held.forEach((i, end) => [unmet.re[i], unmet.im[i]] = [k === 0 ? edges[end] : 0, 0]);
        lu.solve(unmet.re);
        lu.solve(unmet.im);
        for (let i = 0; i < count; i++) {
          pressures[i].re[k] = unmet.re[i];
          pressures[i].im[k] = unmet.im[i];
        }
        for (let e = 0; e < elements.length; e++) {
          const { at } = elements[e];
          for (let q = 0; q < POINTS; q++) {
            let re = 0, im = 0;
            for (let i = 0; i < POINTS; i++) {
              re += slope[q * POINTS + i] * unmet.re[at[i]];
              im += slope[q * POINTS + i] * unmet.im[at[i]];
            }
            rises[e][q].re[k] = re;
            rises[e][q].im[k] = im;
          }
        }
      }
      return pressures;
    });
  }

  /** Int f dt over each stretch, summed, for each of the parts of f. A stretch with no parts adds nothing. */
  integrals(count: number, parts: (node: Node, stretch: number) => readonly Series[]): Series[] {
    const zeros = (): Series[] =>
      Array.from({ length: count }, () => this.stretches[0].length.constant(0));
    const totals = zeros();
    this.stretches.forEach(({ length, nodes }, s) => {
      const means = zeros();
      for (const node of nodes) parts(node, s).forEach((f, i) => means[i].add(f, node.weight));
      means.forEach((mean, i) => totals[i].add(mean.times(length)));
    });
    return totals;
  }

  /** A stretch's first or last node, with the value and d/dt there of something known at each node. */
  atEnd(
    stretch: number,
    isLast: boolean,
    valueAt: (index: number) => Series,
  ): { node: Node; value: Series; slope: Series } {
    const { length, shares, nodes } = this.stretches[stretch], q = isLast ? DEGREE : 0;
    const near = isLast ? nodes.slice(-POINTS) : nodes.slice(0, POINTS);
    const values = near.map(({ index }) => valueAt(index)), rise = length.constant(0);
    values.forEach((value, i) => rise.add(value, RULE.slope[q * POINTS + i]));
    const slope = rise.over(length.times(shares.at(isLast ? -1 : 0)!));
    return { node: near[q], value: values[q], slope };
  }
}
