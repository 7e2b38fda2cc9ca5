// Reynolds' equation by separation: finite volumes round the pad for each axial mode, so a solve
// is a few (cyclic) tridiagonal systems A p = s. Short and long films are one mode each.
//
// The tangents come from the adjoint. With A l = dF/dp for each axis of the force,
// dF = l' (ds - dA p), which needs no further solve for any of the four things that can change.
//
// Reynolds' rule is applied to each mode by itself. That is exact for short and long films, and
// close to the two-dimensional answer between them.
import { DAMPING, FX, FY, STIFFNESS } from "../force_law.ts";
import { ArcGrid } from "./arc_grid.ts";
import { type AxialMode, axialModes } from "./axial_modes.ts";
import { CellChain } from "./cell_chain.ts";
import { type PadSpec, type SurfaceSolver, WX, WY } from "./pad.ts";
import { Rupture } from "./rupture.ts";
import { turnWithJournal } from "./turning.ts";

interface SolvedMode extends AxialMode {
  readonly chain: CellChain;
  /** Above `#floor`, Pa. */
  readonly pressure: Float64Array;
}

export class SeparatedFilm implements SurfaceSolver {
  readonly grid: ArcGrid;
  readonly pressure: Float64Array;
  readonly #spec: PadSpec;
  readonly rupture: Rupture;
  readonly modes: readonly SolvedMode[];
  /** Under Reynolds' rule, the lowest pressure that motion can cause; otherwise 0. Pa. */
  #floor = 0;
  /** H^3 / width at each face, and H^3 * width in each cell. */
  readonly #link: Float64Array;
  readonly #outlet: Float64Array;
  readonly #source: Float64Array;
  readonly #shoreSource: Float64Array;
  readonly #adjointX: Float64Array;
  readonly #adjointY: Float64Array;

  constructor(spec: PadSpec, cellCount: number, modeCount: number) {
    this.grid = new ArcGrid(spec.extent, cellCount);
    this.#spec = spec;
    this.rupture = new Rupture(spec, cellCount);
    this.pressure = this.rupture.pressure;
    this.#link = new Float64Array(cellCount + 1);
    this.#outlet = new Float64Array(cellCount);
    this.#source = new Float64Array(cellCount);
    this.#shoreSource = new Float64Array(cellCount);
    this.#adjointX = new Float64Array(cellCount);
    this.#adjointY = new Float64Array(cellCount);
    this.modes = axialModes(spec, modeCount).map(({ leak, mean, middle }) => ({
      leak,
      mean,
      middle,
      chain: new CellChain(this.#link, this.grid.closed),
      pressure: new Float64Array(cellCount),
    }));
  }

  peakPressure(): number {
    return this.rupture.peak();
  }

  raiseToPeak(values: Float64Array, at: number): void {
    this.rupture.raiseToPeak(values, at);
  }

  pressureAt(cell: number, zeta: number): number {
    if (this.#spec.film !== "finite") return this.rupture.pressureAt(cell, zeta);
    const caused = this.modes.reduce(
      (sum, { middle, pressure }, m) =>
        sum + middle * (pressure[cell] + this.#floor) * Math.cos((m + 0.5) * Math.PI * zeta),
      0,
    );
    return this.rupture.pressureAt(cell, zeta, caused);
  }

  wetShares(): Float64Array {
    return this.rupture.wetShares();
  }

  solve(state: Float64Array, response: Float64Array): void {
    const { cavitation, cavitationPressure, level } = this.#spec;
    this.#floor = cavitation === "reynolds" ? cavitationPressure - level : 0;
    this.#assemble(state);
    for (let m = 0; m < this.modes.length; m++) this.#solveMode(this.modes[m]);
    this.rupture.apply();
    this.grid.writeForce(this.pressure, this.#spec, response);
    for (let slot = STIFFNESS; slot < DAMPING + 4; slot++) response[slot] = 0;
    for (let m = 0; m < this.modes.length; m++) this.#addTangents(this.modes[m], response);
    if (this.#spec.extent === "fromThickest") turnWithJournal(state, response);
  }

  #assemble(state: Float64Array): void {
    const { grid } = this, { cells, faces, count } = grid;
    const link = this.#link, source = this.#source, { flat, bulge } = this.rupture;
    grid.placeCells(state);
    if (typeof this.#spec.extent === "string") grid.balance();
    if (this.#spec.film !== "short") {
      grid.placeFaces(state);
      const { gap, width } = faces;
      for (let i = 0; i <= count; i++) link[i] = gap[i] * gap[i] * gap[i] / width[i];
      if (grid.closed) link[count] = link[0];
    }
    const { nx, ny, gap, width } = cells;
    for (let i = 0; i < count; i++) {
      this.#outlet[i] = gap[i] * gap[i] * gap[i] * width[i];
      source[i] = (state[WX] * nx[i] + state[WY] * ny[i]) * width[i];
      flat[i] = this.#floor;
      bulge[i] = 0;
    }
    if (grid.closed) return;
    source[0] += link[0] * (this.#spec.edgePressure - this.#floor);
    source[count - 1] += link[count] * (this.#spec.edgePressure - this.#floor);
  }

  #solveMode({ chain, pressure, leak, mean, middle }: SolvedMode): void {
    const link = this.#link, outlet = this.#outlet, source = this.#source, { diagonal } = chain;
    for (let i = 0; i < outlet.length; i++) {
      diagonal[i] = link[i] + link[i + 1] + leak * outlet[i];
      pressure[i] = source[i];
    }
    if (this.#spec.cavitation === "reynolds") chain.solveWithCavity(source, pressure);
    else {
      chain.factorise();
      chain.solve(pressure);
      if (this.#spec.film === "long" && this.grid.closed) this.#level(pressure);
    }
    const { flat, bulge } = this.rupture;
    for (let i = 0; i < outlet.length; i++) {
      flat[i] += (3 * mean - 2 * middle) * pressure[i];
      bulge[i] += 3 * (middle - mean) * pressure[i];
    }
  }

  /** No net oil leaks from a ring. A slight leak enforces that only to amplified round-off. */
  #level(pressure: Float64Array): void {
    const outlet = this.#outlet;
    let net = 0, all = 0;
    for (let i = 0; i < outlet.length; i++) {
      net += outlet[i] * pressure[i];
      all += outlet[i];
    }
    for (let i = 0; i < outlet.length; i++) pressure[i] -= net / all;
  }

  #addTangents({ chain, pressure, leak, mean, middle }: SolvedMode, response: Float64Array): void {
    const { cells: { nx, ny, gap, width }, faces, count, closed } = this.grid;
    const { byFlat, byBulge } = this.rupture, lx = this.#adjointX, ly = this.#adjointY;
    for (let i = 0; i < count; i++) {
      const weight = (byFlat[i] * (3 * mean - 2 * middle) + byBulge[i] * 3 * (middle - mean)) *
        width[i];
      lx[i] = weight * nx[i];
      ly[i] = weight * ny[i];
    }
    const shore = this.#shoreSource, hasCavity = this.#spec.cavitation === "reynolds";
    if (hasCavity) chain.placeShores(this.#source, pressure, shore);
    chain.solve(lx, ly);
    for (let i = 0; hasCavity && i < count; i++) {
      if (shore[i] === 0) continue;
      response[FX] -= lx[i] * shore[i];
      response[FY] -= ly[i] * shore[i];
    }

    let kxx = 0, kxy = 0, kyx = 0, kyy = 0, cxx = 0, cxy = 0, cyx = 0, cyy = 0;
    for (let i = 0; i < count; i++) {
      const x = lx[i] * width[i], y = ly[i] * width[i];
      const squeezed = leak * gap[i] * gap[i] * pressure[i];
      const xx = x * nx[i], xy = x * ny[i], yx = y * nx[i], yy = y * ny[i];
      cxx += xx;
      cxy += xy;
      cyx += yx;
      cyy += yy;
      kxx += squeezed * xx;
      kxy += squeezed * xy;
      kyx += squeezed * yx;
      kyy += squeezed * yy;
    }
    const edge = this.#spec.edgePressure - this.#floor, link = this.#link;
    const faceCount = this.#spec.film === "short" ? 0 : closed ? count : count + 1;
    let p = closed ? pressure[count - 1] : edge;
    let x = closed ? lx[count - 1] : 0, y = closed ? ly[count - 1] : 0;
    for (let i = 0; i < faceCount; i++) {
      const nextP = i < count ? pressure[i] : edge;
      const nextX = i < count ? lx[i] : 0, nextY = i < count ? ly[i] : 0;
      const flow = link[i] / faces.gap[i] * (nextP - p);
      kxx += flow * (nextX - x) * faces.nx[i];
      kxy += flow * (nextX - x) * faces.ny[i];
      kyx += flow * (nextY - y) * faces.nx[i];
      kyy += flow * (nextY - y) * faces.ny[i];
      p = nextP;
      x = nextX;
      y = nextY;
    }
    response[STIFFNESS] += 3 * kxx;
    response[STIFFNESS + 1] += 3 * kxy;
    response[STIFFNESS + 2] += 3 * kyx;
    response[STIFFNESS + 3] += 3 * kyy;
    response[DAMPING] += cxx;
    response[DAMPING + 1] += cxy;
    response[DAMPING + 2] += cyx;
    response[DAMPING + 3] += cyy;
  }
}
