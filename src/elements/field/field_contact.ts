// A journal that touches a foil or a housing. A rigid bore has its walls instead.
import type { Bordered } from "../../numerics/bordered.ts";
import { LEAD, SPIN_AGAINST, SPIN_AT, STEP, VX, X } from "../force_law.ts";
import { type Interior, MIDWAY, TORQUE } from "../interior/interior.ts";
import type { FieldMesh } from "./field_mesh.ts";
import type { FieldSpec } from "./field_spec.ts";

/** Asperities press with this when they are squashed flat: those of a foil, and of a shell, Pa. */
const FOIL_CONTACT = 1e6, SHELL_CONTACT = 1e7;
/** Within this many roughnesses of a foil, the states are taken ever later in the step. */
const NEAR_CONTACT = 6;

/** With the gap at each node, m. */
type Film = Interior & { readonly mesh: FieldMesh; readonly gaps: Float64Array };

export class FieldContact {
  readonly #spec: FieldSpec;
  readonly #film: Film;
  readonly #system: Bordered;
  readonly #columns: readonly Float64Array[];
  readonly #hardness: number;

  /** @param columns The rows' derivatives by each of the housing's amplitudes, and then by x and y. */
  constructor(spec: FieldSpec, film: Film, system: Bordered, columns: readonly Float64Array[]) {
    this.#spec = spec;
    this.#film = film;
    this.#system = system;
    this.#columns = columns;
    this.#hardness = spec.foil ? FOIL_CONTACT : spec.housing ? SHELL_CONTACT : 0;
  }

  /** A guess may have the foil inside the journal, or less than no gas. No solution has. */
  confine(motion: Float64Array): void {
    const { unknowns, start } = this.#film, { unknown, foil, gaps, shapes } = this.#film.mesh.nodes;
    const { padClearance } = this.#spec.bore;
    for (let n = 0; n < gaps.length; n++) {
      const rigid = gaps[n] + shapes[2 * n] * motion[X] + shapes[2 * n + 1] * motion[X + 1];
      unknowns[foil[n]] = Math.max(unknowns[foil[n]], -rigid / padClearance);
      unknowns[unknown[n]] = Math.max(unknowns[unknown[n]], -1);
      start[unknown[n]] = Math.max(start[unknown[n]], -1);
    }
  }

  /** Contact is so stiff that a foil taken midway would ring through the journal. */
  lean(motion: Float64Array): void {
    const { leads, gains, start } = this.#film,
      { unknown, foil, gaps, shapes } = this.#film.mesh.nodes;
    const { roughness, bore } = this.#spec, step = motion[STEP], behind = step * motion[LEAD];
    const x = motion[X] - behind * motion[VX], y = motion[X + 1] - behind * motion[VX + 1];
    for (let n = 0; n < gaps.length; n++) {
      const i = unknown[n], w = foil[n];
      const gap = gaps[n] + shapes[2 * n] * x + shapes[2 * n + 1] * y +
        bore.padClearance * start[w];
      const near = Math.max(0, Math.min(1, 2 - 2 * gap / (NEAR_CONTACT * roughness)));
      leads[i] = leads[w] = MIDWAY + near * (1 - MIDWAY);
      gains[i] = gains[w] = 1 / (leads[i] * step);
    }
  }

  /** At a node whose gap is under the roughness, Pa: a parabola until they are flat, and then a line. */
  #asperityPressure(n: number): number {
    const squashed = 1 - this.#film.gaps[n] / this.#spec.roughness;
    const flattened = Math.min(1, squashed);
    return this.#hardness * flattened * (2 * squashed - flattened);
  }

  /** Adds the press of the asperities at a node whose gap is under the roughness. */
  add(n: number, motion: Float64Array): void {
    const { rows, mesh } = this.#film,
      { nodes: { foil, area, shapes }, yielding, size: banded } = mesh;
    const { band, stride, reach, rows: loadRows } = this.#system, columns = this.#columns;
    const { roughness, wallFriction, spins, bore: { padClearance } } = this.#spec;
    const all = columns.length, at = n * all, w = foil[n], pressure = this.#asperityPressure(n);
    const byGap = -2 * this.#hardness * Math.min(1, 1 - this.#film.gaps[n] / roughness) / roughness;
    const friction = spins ? wallFriction * Math.sign(motion[SPIN_AT] - motion[SPIN_AGAINST]) : 0;
    for (let b = 0; b < all; b++) {
      const across = b < all - 2 ? 0 : b === all - 2 ? -shapes[at + b + 1] : shapes[at + b - 1];
      const push = area[n] * (shapes[at + b] + friction * across);
      rows[banded + b] += push * pressure;
      for (let c = 0; c < all; c++) columns[c][banded + b] += push * byGap * shapes[at + c];
      if (w < 0) continue;
      loadRows[b][w] += push * byGap * padClearance;
      columns[b][w] -= yielding[n] / padClearance * byGap * shapes[at + b];
    }
    if (w < 0) return;
    rows[w] -= yielding[n] / padClearance * pressure;
    band[stride * w + reach + w] -= yielding[n] * byGap;
  }

  /** Adds the friction of that to the film's readings. */
  addTorque(motion: Float64Array): void {
    const { gaps, readings, mesh } = this.#film,
      { roughness, wallFriction, radius, spins } = this.#spec;
    const arm = spins
      ? radius * wallFriction * Math.sign(motion[SPIN_AT] - motion[SPIN_AGAINST])
      : 0;
    for (let n = 0; n < gaps.length; n++) {
      if (gaps[n] >= roughness) continue;
      readings[TORQUE] += arm * mesh.nodes.area[n] * this.#asperityPressure(n);
    }
  }
}
