// Galerkin's method on Lobatto's points turns -(H^3 p')' + leak H^3 p = w . n into A p = s, in which
// all are series. Each term of p follows from those before it, by the factors of A's constant term.
import { Bordered } from "../../../numerics/bordered.ts";
import { type Complex, complexZeros } from "../../../numerics/complex_solver.ts";
import { lobatto } from "../../../numerics/lobatto.ts";
import type { Series } from "../../../numerics/series.ts";

export const DEGREE = 7, POINTS = DEGREE + 1;
export const RULE = lobatto(POINTS);

interface Element {
  /** Its share of its stretch. */
  readonly share: number;
  /** Each node's place among the pressures, and its H^3 over the stretch's length. */
  readonly at: readonly number[];
  readonly links: readonly Series[];
}

export interface Chain {
  readonly elements: readonly Element[];
  /** At each place, its part of Int w . n dt and of Int H^3 dt. Only the last may be out of order. */
  readonly sources: readonly Series[];
  readonly outlets: readonly Series[];
  /** The places whose pressure is their source. */
  readonly held: readonly number[];
}

/** Adds `factor` times term k of a b to entry `at`. */
function addTerm(sum: Complex, at: number, factor: number, a: Series, b: Series, k: number): void {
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

function factorsOf({ elements, outlets, held }: Chain, leak: number): Bordered {
  const last = outlets.length - 1, matrix = new Bordered(last, DEGREE, 1, 0);
  const { band, stride, columns: [column], rows: [row] } = matrix, { slope, weights } = RULE;
  const add = (i: number, j: number, entry: number): void => {
    if (j === last) column[i] += entry;
    else if (i === last) row[j] += entry;
    else band[stride * i + DEGREE + j] += entry;
  };
  outlets.forEach(({ value }, i) => add(i, i, held.includes(i) ? 1 : leak * value));
  for (const { share, at, links } of elements) {
    const flows = links.map(({ value }, q) => value * weights[q] / share);
    for (let i = 0; i < POINTS; i++) {
      if (held.includes(at[i])) continue;
      for (let j = 0; j < POINTS; j++) {
        let entry = 0;
        for (let q = 0; q < POINTS; q++) {
          entry += flows[q] * slope[q * POINTS + i] * slope[q * POINTS + j];
        }
        add(at[i], at[j], entry);
      }
    }
  }
  matrix.factorise();
  return matrix;
}

const flux = complexZeros(1);

/** Takes from `unmet` the flow that the earlier terms of the pressure's `rises` cause in term k. */
function takeFlow({ share, at, links }: Element, rises: Series[], k: number, unmet: Complex): void {
  const { slope, weights } = RULE, { re, im } = unmet;
  for (let q = 0; q < POINTS; q++) {
    flux.re[0] =
      flux.im[0] =
      rises[q].re[k] =
      rises[q].im[k] =
        0;
    addTerm(flux, 0, weights[q] / share, links[q], rises[q], k);
    const a = flux.re[0], b = flux.im[0];
    for (let i = 0; i < POINTS; i++) {
      re[at[i]] -= slope[q * POINTS + i] * a;
      im[at[i]] -= slope[q * POINTS + i] * b;
    }
  }
}

/** Writes term k of the pressure's slope at each node, times the element's length. */
function writeRises({ at }: Element, rises: Series[], k: number, { re, im }: Complex): void {
  const { slope } = RULE;
  for (let q = 0; q < POINTS; q++) {
    let a = 0, b = 0;
    for (let i = 0; i < POINTS; i++) {
      a += slope[q * POINTS + i] * re[at[i]];
      b += slope[q * POINTS + i] * im[at[i]];
    }
    rises[q].re[k] = a;
    rises[q].im[k] = b;
  }
}

/** The pressure at each place, for each leak. */
export function solveChain(chain: Chain, leaks: readonly number[]): Series[][] {
  const { elements, sources, outlets, held } = chain, count = sources.length;
  const rises = elements.map(({ links }) => links.map((link) => link.constant(0)));
  const term = complexZeros(count), { re, im } = term;
  return leaks.map((leak) => {
    const factors = factorsOf(chain, leak), pressures = sources.map((each) => each.constant(0));
    for (let k = 0; k < sources[0].re.length; k++) {
      for (let i = 0; i < count; i++) {
        re[i] = sources[i].re[k];
        im[i] = sources[i].im[k];
        addTerm(term, i, -leak, outlets[i], pressures[i], k);
      }
      for (let e = 0; e < elements.length; e++) takeFlow(elements[e], rises[e], k, term);
      for (const i of held) {
        re[i] = sources[i].re[k];
        im[i] = sources[i].im[k];
      }
      factors.solve(re);
      factors.solve(im);
      for (let i = 0; i < count; i++) {
        pressures[i].re[k] = re[i];
        pressures[i].im[k] = im[i];
      }
      for (let e = 0; e < elements.length; e++) writeRises(elements[e], rises[e], k, term);
    }
    return pressures;
  });
}
