// The equations of a chain of cells, open or closed into a ring, in which some may be dry:
//
//   diagonal[i] p[i] - link[i] p[i - 1] - link[i + 1] p[i + 1] = source[i]    where wet,
//   p[i] = 0                                                                  where dry.
//
// The matrix is symmetric and diagonally dominant, so L D L' needs no pivoting. A ring fills in the
// last row and nothing else.

export class CellChain {
  readonly diagonal: Float64Array;
  /** 1 or 0. */
  readonly wet: Uint8Array;
  readonly #link: Float64Array;
  readonly #closed: boolean;
  /** 1 / D, and minus each column of L: its entry below the diagonal and in the last row. */
  readonly #inverse: Float64Array;
  readonly #below: Float64Array;
  readonly #bottom: Float64Array;
  readonly #spare: Float64Array;

  /** @param link One more than there are cells. A ring's first and last are the same link. */
  constructor(link: Float64Array, closed: boolean) {
    const count = link.length - 1;
    this.diagonal = new Float64Array(count);
    this.wet = new Uint8Array(count).fill(1);
    this.#link = link;
    this.#closed = closed;
    this.#inverse = new Float64Array(count);
    this.#below = new Float64Array(count);
    this.#bottom = new Float64Array(count);
    this.#spare = new Float64Array(count);
  }

  factorise(): void {
    const { diagonal, wet } = this, link = this.#link, last = wet.length - 1;
    const inverse = this.#inverse, below = this.#below, bottom = this.#bottom;
    let taken = 0, toLast = this.#closed ? link[0] : 0, corner = diagonal[last];
    for (let i = 0; i < last; i++) {
      const scale = wet[i] / (diagonal[i] - taken);
      let toNext = link[i + 1];
      if (i + 1 === last) {
        toLast += toNext;
        toNext = 0;
      }
      inverse[i] = scale;
      below[i] = toNext * scale;
      bottom[i] = toLast * scale;
      taken = toNext * toNext * scale;
      corner -= toLast * toLast * scale;
      toLast *= toNext * scale;
    }
    inverse[last] = wet[last] / corner;
  }

  /** Replaces each of two sources by its pressures. A second costs little more than the first. */
  solve(a: Float64Array, b: Float64Array = this.#spare): void {
    const inverse = this.#inverse, below = this.#below, bottom = this.#bottom, last = a.length - 1;
    let carryA = 0, carryB = 0, lastA = a[last], lastB = b[last];
    for (let i = 0; i < last; i++) {
      const p = a[i] += carryA, q = b[i] += carryB;
      carryA = below[i] * p;
      carryB = below[i] * q;
      lastA += bottom[i] * p;
      lastB += bottom[i] * q;
    }
    a[last] = lastA *= inverse[last];
    b[last] = lastB *= inverse[last];
    for (let i = last - 1; i >= 0; i--) {
      a[i] = carryA = a[i] * inverse[i] + bottom[i] * lastA + below[i] * carryA;
      b[i] = carryB = b[i] * inverse[i] + bottom[i] * lastB + below[i] * carryB;
    }
  }

  /**
   * Reynolds' rule: finds the wet cells such that no pressure is negative and no dry cell takes in
   * oil, factorises for them, and writes the pressures. Cells are only ever added, so it ends; and
   * it starts afresh, so the answer never depends on an earlier one.
   */
  solveWithCavity(source: Float64Array, pressure: Float64Array): void {
    const { wet } = this;
    for (let i = 0; i < wet.length; i++) wet[i] = source[i] > 0 ? 1 : 0;
    do {
      this.#spread(source, 1);
      this.#spread(source, -1);
      this.factorise();
      for (let i = 0; i < wet.length; i++) pressure[i] = source[i];
      this.solve(pressure);
    } while (this.#flood(source, pressure));
  }

  /**
   * After `solveWithCavity`. The film ends between a wet cell and a dry one, but the equations end
   * it at the dry one, so the force's slope would jump by several per cent from cell to cell.
   *
   * Near its end the pressure is a parabola, whose vertex lies reach + 1/2 cells past the wet cell,
   * with reach = inflow / sink from 0 to 1. This factorises for a change of pressure that vanishes
   * there, and writes the source that evens out the vertex's height as the film's end moves.
   */
  placeShores(source: Float64Array, pressure: Float64Array, correction: Float64Array): void {
    const { diagonal, wet } = this, link = this.#link, last = wet.length - 1;
    for (let i = 0; i <= last; i++) correction[i] = 0;
    for (let face = this.#closed ? 0 : 1; face <= last; face++) {
      const before = face > 0 ? face - 1 : last;
      if (wet[before] === wet[face]) continue;
      const shore = wet[face] === 1 ? face : before, dry = face + before - shore;
      const inflow = link[face] * pressure[shore];
      const reach = inflow < -source[dry] ? inflow / -source[dry] : 1;
      diagonal[shore] -= link[face] * (reach - 0.5) / (reach + 0.5);
      correction[shore] -= inflow * (1 - reach) / (2 * reach + 1);
    }
    this.factorise();
  }

  /** One elimination along the chain, which pushes each wet run's far end as far as it will go. */
  #spread(source: Float64Array, direction: 1 | -1): void {
    const { diagonal, wet } = this, link = this.#link, count = wet.length;
    let i = direction > 0 ? -1 : count, steps = count;
    if (this.#closed) {
      // A ring is opened at its driest cell.
      i = -1;
      for (let j = 0; j < count; j++) if (wet[j] === 0 && (i < 0 || source[j] < source[i])) i = j;
      if (i < 0) return;
      steps--;
    }
    let inverse = 0, pressure = 0;
    for (; steps > 0; steps--) {
      i += direction;
      if (i === count) i = 0;
      else if (i < 0) i = count - 1;
      const behind = link[direction > 0 ? i : i + 1], inflow = source[i] + behind * pressure;
      if (inflow > 0) wet[i] = 1;
      inverse = wet[i] === 1 ? 1 / (diagonal[i] - behind * behind * inverse) : 0;
      pressure = inflow * inverse;
    }
  }

  /** Wets the dry cells that take in oil, and says whether there were any. */
  #flood(source: Float64Array, pressure: Float64Array): boolean {
    const { wet } = this, link = this.#link, last = wet.length - 1;
    let grew = false;
    for (let i = 0; i <= last; i++) {
      if (wet[i] === 1) continue;
      const before = i > 0 ? pressure[i - 1] : this.#closed ? pressure[last] : 0;
      const after = i < last ? pressure[i + 1] : this.#closed ? pressure[0] : 0;
      if (!(source[i] + link[i] * before + link[i + 1] * after > 0)) continue;
      wet[i] = 1;
      grew = true;
    }
    return grew;
  }
}
