// Gumbel's rule: pressure below the cavitation pressure is raised to it, after the solve.
//
// Along the axis a cell's pressure is taken as level + ramp zeta + flat + bulge (1 - zeta^2). That
// is exact for short and long films, and matches a finite one in the mean and at mid-length.
import type { PadSpec } from "./pad.ts";

/**
 * Replaces each cell's `excess`, its pressure above the cavitation pressure, by the cell's mean of
 * the positive part, and writes the share of the cell that is wet. The pressure is linear across a
 * cell, so that damping does not jump each time that the film's edge passes a cell's middle.
 */
export function cutAcrossCells(excess: Float64Array, wet: Float64Array, closed: boolean): void {
  const last = excess.length - 1;
  let before = closed ? excess[last] : 2 * excess[0] - excess[1];
  const beyond = closed ? excess[0] : 2 * excess[last] - excess[last - 1];
  for (let i = 0; i <= last; i++) {
    const here = excess[i], rise = Math.abs((i < last ? excess[i + 1] : beyond) - before) / 2;
    before = here;
    if (2 * Math.abs(here) > rise) {
      wet[i] = here > 0 ? 1 : 0;
      excess[i] = here > 0 ? here : 0;
    } else {
      wet[i] = rise > 0 ? 0.5 + here / rise : 0.5;
      excess[i] = rise * wet[i] * wet[i] / 2;
    }
  }
}

const SIXTH = 1 / 6;

export class Rupture {
  /** In: the two parts of each cell's pressure that motion causes, Pa. */
  readonly flat: Float64Array;
  readonly bulge: Float64Array;
  /** Out: each cell's mean pressure, Pa, and its derivatives by those two. */
  readonly pressure: Float64Array;
  readonly byFlat: Float64Array;
  readonly byBulge: Float64Array;
  readonly #spec: PadSpec;
  /** Whether a cell can be wet over only part of its length. */
  readonly partial: boolean;

  constructor(spec: PadSpec, count: number) {
    this.flat = new Float64Array(count);
    this.bulge = new Float64Array(count);
    this.pressure = new Float64Array(count);
    this.byFlat = new Float64Array(count).fill(1);
    this.byBulge = new Float64Array(count).fill(2 / 3);
    this.#spec = spec;
    this.partial = spec.film !== "long" &&
      (spec.level > spec.cavitationPressure || spec.endLeakageFactor > 0);
  }

  apply(): void {
    const { flat, bulge, pressure, byFlat, byBulge } = this;
    const { cavitation, cavitationPressure, level, extent } = this.#spec;
    if (cavitation === "gumbel" && this.partial) return this.#cutAlongCells();
    for (let i = 0; i < flat.length; i++) pressure[i] = level + flat[i] + 2 / 3 * bulge[i];
    if (cavitation !== "gumbel") return;
    for (let i = 0; i < flat.length; i++) pressure[i] -= cavitationPressure;
    cutAcrossCells(pressure, byFlat, extent === "ring");
    for (let i = 0; i < flat.length; i++) {
      pressure[i] += cavitationPressure;
      byBulge[i] = 2 / 3 * byFlat[i];
    }
  }

  wetShares(): Float64Array {
    const { cavitation, cavitationPressure } = this.#spec;
    if (cavitation !== "reynolds") return this.byFlat;
    return this.pressure.map((p) => p > cavitationPressure * (1 - 1e-9) ? 1 : 0);
  }

  /** @param caused What motion adds there, if the parabola is not to stand for it. Pa. */
  pressureAt(
    cell: number,
    zeta: number,
    caused = this.flat[cell] + this.bulge[cell] * (1 - zeta * zeta),
  ): number {
    const { level, ramp, cavitation, cavitationPressure } = this.#spec;
    return Math.max(
      cavitation === "none" ? -Infinity : cavitationPressure,
      level + ramp * zeta + caused,
    );
  }

  /** The highest pressure, Pa. */
  peak(): number {
    const highest = new Float64Array(1);
    this.raiseToPeak(highest, 0);
    return highest[0];
  }

  /** Raises `values[at]` to the highest pressure, and allocates nothing. */
  raiseToPeak(values: Float64Array, at: number): void {
    const { level, ramp, edgePressure } = this.#spec;
    let most = level + ramp + edgePressure;
    for (let i = 0; i < this.bulge.length; i++) {
      const bulge = this.bulge[i], zeta = 2 * bulge > ramp ? ramp / (2 * bulge) : 1;
      most = Math.max(most, level + (this.flat[i] + ramp * zeta + bulge * (1 - zeta * zeta)));
    }
    values[at] = Math.max(values[at], most);
  }

  /** The excess is middle + ramp zeta - bulge zeta^2, which is integrated between its roots. */
  #cutAlongCells(): void {
    const { flat, pressure, byFlat, byBulge } = this;
    const { cavitationPressure, level, ramp } = this.#spec;
    for (let i = 0; i < flat.length; i++) {
      const bulge = this.bulge[i], ends = level - cavitationPressure + flat[i];
      const middle = ends + bulge, discriminant = ramp * ramp + 4 * middle * bulge;
      // The wet part's integrals of 1, zeta and zeta^2, over the whole length.
      let share = 0, first = 0, second = 0;
      if (discriminant > 0 && !(bulge >= 0 && ends > ramp)) {
        const half = (ramp + Math.sqrt(discriminant)) / 2;
        const rising = half > Math.abs(middle) ? -middle / half : middle > 0 ? -1 : 1;
        const other = half < Math.abs(bulge) ? half / bulge : bulge > 0 ? 1 : -1;
        // With a bulge it is wet between the roots, and otherwise dry between them.
        const outside = bulge > 0 ? 0 : 1;
        share = outside + (other - rising) / 2;
        first = (other * other - rising * rising) / 4;
        second = (2 * outside + other * other * other - rising * rising * rising) * SIXTH;
      } else if (ends > ramp) {
        share = 1;
        second = 2 * SIXTH;
      }
      pressure[i] = cavitationPressure + middle * share + ramp * first - bulge * second;
      byFlat[i] = share;
      byBulge[i] = share - second;
    }
  }
}
