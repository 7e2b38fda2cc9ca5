// A linear system M q'' + C q' + K q = f, in coordinates that are close to mass-normalised modes.
import { Matrix } from "../../deps/matrix.ts";
import { LuInPlace } from "../../numerics/lu_in_place.ts";
import { dot, maxAbs } from "../../numerics/vectors.ts";

/** A spring this many times stiffer than the modes that it joins would cost them their digits. */
const STIFF = 1e4;

/** Acts as xx, xy, yx, yy between two patterns. */
export interface Coupling {
  readonly patterns: readonly Float64Array[];
  readonly values: ArrayLike<number>;
}

export interface LinearSystem {
  readonly mass: Matrix;
  readonly damping: Matrix;
  readonly stiffness: Matrix;
  /** Springs that belong to K, but are kept out of it. Their forces are solved for. */
  readonly stiff: Coupling[];
  /** A low frequency of the system's own kind, above 0, rad/s. */
  readonly shift: number;
  /** Each coordinate's own frequency, but no less than that, rad/s. */
  readonly scale: readonly number[];
}

/**
 * Uncoupled modes.
 *
 * @param held The frequency that each spring would give its rigid-body modes, rad/s.
 * @param rates For each further coordinate, which has no stiffness yet: its `scale`.
 */
export function modalSystem(
  omega: readonly number[],
  held: readonly number[] = [],
  rates: readonly number[] = [],
): LinearSystem {
  // Finite-element programs give up to six rigid-body modes a tiny frequency.
  const rising = omega.filter(Boolean).sort((a, b) => a - b), length = omega.length + rates.length;
  const own = Math.min(rising[7] ?? rising.at(-1) ?? 0, 1e3 * (rising.find((w) => w > 1) ?? 1));
  const softest = 7 * Math.min(...held), fitting = Math.min(own, Math.max(softest, own / 1e3));
  const shift = (own < 1 && held.length > 0 ? softest : fitting || 20) / 20;
  return {
    mass: Matrix.eye(length),
    damping: new Matrix(length, length),
    stiffness: Matrix.diag([...omega.map((w) => w * w), ...rates.map(() => 0)]),
    stiff: [],
    shift,
    scale: [...omega, ...rates].map((w) => Math.hypot(w, shift)),
  };
}

export function addCoupling(matrix: Matrix, { patterns, values }: Coupling, factor = 1): void {
  const used = patterns.map((pattern) => [...pattern.keys()].filter((i) => pattern[i] !== 0));
  for (let entry = 0; entry < 4; entry++) {
    const [row, column] = [entry >> 1, entry & 1], value = factor * values[entry];
    if (value === 0) continue;
    for (const i of used[row]) {
      for (const j of used[column]) {
        matrix.set(i, j, matrix.get(i, j) + value * patterns[row][i] * patterns[column][j]);
      }
    }
  }
}

export function addSpring(system: LinearSystem, spring: Coupling): void {
  const scaled = spring.patterns.map((pattern) => pattern.map((v, i) => v / system.scale[i]));
  const ratio = maxAbs(spring.values) * maxAbs(scaled.map((each) => dot(each, each)));
  if (ratio > STIFF) system.stiff.push(spring);
  else addCoupling(system.stiffness, spring);
}

/** A matrix row by row, over the scale of its row and column, and bordered by the stiff springs' forces. */
export function scaledRows({ stiff, scale }: LinearSystem, matrix: Matrix): Float64Array {
  const n = scale.length, size = n + 2 * stiff.length, rows = new Float64Array(size * size);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) rows[i * size + j] = matrix.get(i, j) / (scale[i] * scale[j]);
  }
  stiff.forEach(({ patterns, values }, s) => {
    const scaled = patterns.map((pattern) => scale.map((size, i) => (pattern[i] ?? 0) / size));
    const unit = maxAbs(scaled.map(maxAbs));
    for (const axis of [0, 1]) {
      // The unknown is the spring's force times `unit`, and its row is of order 1.
      const at = n + 2 * s + axis, [x, y] = [values[2 * axis], values[2 * axis + 1]];
      const weight = 1 / Math.max(1, maxAbs([x, y]) * unit ** 2);
      for (let i = 0; i < n; i++) {
        rows[i * size + at] = scaled[axis][i] / unit;
        rows[at * size + i] = weight * unit * (x * scaled[0][i] + y * scaled[1][i]);
      }
      rows[at * size + at] = -weight;
    }
  });
  return rows;
}

/** Returns a function that solves (matrix + the stiff springs) q = load. */
export function solverOf(
  system: LinearSystem,
  matrix: Matrix,
): (load: ArrayLike<number>) => Float64Array {
  const { stiff, scale } = system, n = scale.length, size = n + 2 * stiff.length;
  const lu = new LuInPlace(size);
  lu.matrix.set(scaledRows(system, matrix));
  lu.factorise();
  return (load) => {
    const vector = new Float64Array(size);
    for (let i = 0; i < n; i++) vector[i] = load[i] / scale[i];
    lu.solve(vector);
    return vector.slice(0, n).map((value, i) => value / scale[i]);
  };
}
