// The mesh's equations solved by proper generalised decomposition (Cherabi et al., 2016).
//
// The pressure is built up as a sum of products X(t) Z(z). Each new product is the Galerkin
// solution for the source that is still unmet, found by solving for X and for Z in turn: two
// tridiagonal systems. The operator is kept in its self-adjoint form, so every term lowers the
// energy of the error, and the sum tends to the direct solution. It has no dry volumes.
import { dot, maxAbs } from "../../numerics/vectors.ts";
import { CellChain } from "./cell_chain.ts";
import type { Conductance, Mesh, MeshSolver } from "./mesh.ts";

/** Terms are added until one is this small beside the first. */
const TOLERANCE = 1e-7;
const ALTERNATIONS = 4;

/** One direction: its operator is a chain of links, and its mass is diagonal. */
class Direction {
  readonly #link: Float64Array;
  readonly #mass: Float64Array;
  readonly #closed: boolean;
  readonly #chain: CellChain;

  constructor(link: Float64Array, mass: Float64Array, closed: boolean) {
    this.#link = link;
    this.#mass = mass;
    this.#closed = closed;
    this.#chain = new CellChain(link, closed);
  }

  /** A shape's products with itself through the links and through the mass. */
  energies(shape: Float64Array): [links: number, mass: number] {
    const last = shape.length - 1;
    let before = this.#closed ? shape[last] : 0, mass = 0;
    let links = this.#closed ? 0 : this.#link[last + 1] * shape[last] ** 2;
    for (let i = 0; i <= last; i++) {
      links += this.#link[i] * (shape[i] - before) ** 2;
      mass += this.#mass[i] * shape[i] ** 2;
      before = shape[i];
    }
    return [links, mass];
  }

  /** Replaces a projected source by its shape, given the energies of the other direction's. */
  solve(source: Float64Array, [links, mass]: readonly [number, number]): void {
    for (let i = 0; i < source.length; i++) {
      this.#chain.diagonal[i] = this.#link[i] + this.#link[i + 1] + links / mass * this.#mass[i];
      source[i] /= mass;
    }
    this.#chain.factorise();
    this.#chain.solve(source);
  }
}

export class PgdSolver implements MeshSolver {
  readonly #mesh: Mesh;
  readonly #mostTerms: number;
  #conductance!: Conductance;

  constructor(mesh: Mesh, mostTerms = 200) {
    this.#mesh = mesh;
    this.#mostTerms = mostTerms;
  }

  prepare(conductance: Conductance): void {
    this.#conductance = conductance;
  }

  solve(source: Float64Array): Float64Array {
    const mesh = this.#mesh, { lineCount, grid: { count, closed } } = mesh;
    const round = new Direction(this.#conductance.link, this.#conductance.outlet, closed);
    const along = new Direction(mesh.axialLink, mesh.length, false);
    const pressure = new Float64Array(mesh.size), unmet = source.slice();
    const cells = Array.from(
      { length: count },
      (_, i) => unmet.subarray(i * lineCount, (i + 1) * lineCount),
    );
    const x = new Float64Array(count), z = new Float64Array(lineCount);
    let firstSize = 0;
    for (let term = 0; term < this.#mostTerms; term++) {
      // The cell with the most unmet gives a first Z that cannot be orthogonal to all of it.
      const sizes = cells.map((cell) => dot(cell, cell)), largest = Math.max(...sizes);
      if (largest === 0) break;
      z.set(cells[sizes.indexOf(largest)]);
      for (let turn = 0; turn < ALTERNATIONS; turn++) {
        const scale = maxAbs(z);
        for (let j = 0; j < lineCount; j++) z[j] /= scale;
        for (let i = 0; i < count; i++) x[i] = dot(cells[i], z);
        round.solve(x, along.energies(z));
        z.fill(0);
        for (let i = 0; i < count; i++) {
          for (let j = 0; j < lineCount; j++) z[j] += cells[i][j] * x[i];
        }
        along.solve(z, round.energies(x));
      }
      for (let i = 0, at = 0; i < count; i++) {
        for (let j = 0; j < lineCount; j++) pressure[at++] += x[i] * z[j];
      }
      const size = maxAbs(x) * maxAbs(z);
      firstSize ||= size;
      if (size < TOLERANCE * firstSize) break;
      const met = mesh.outflow(this.#conductance, pressure, 0);
      for (let at = 0; at < met.length; at++) unmet[at] = source[at] - met[at];
    }
    return pressure;
  }
}
