// The direct parameterisation of an invariant manifold, to any order: y = W(z), y' = V(z) and
// z' = R(z), where z holds each master's coordinate and its conjugate, and then f and f* with
// f' = i frequency f. For the term m, whose exponent is s = sum of powers times roots,
//
//   V_m = s W_m + sum over k of right_k R_km + a_m,       a = DW R from earlier terms,
//   P(s) W_m + sum over k of ((s + root_k) M + C) right_k R_km = F_m - M b_m - (s M + C) a_m,
//
// with b = DV R likewise. R_km is 0 unless the term resonates with master k.
import type { Root } from "../../analysis/linear/roots.ts";
import { type Complex, complexZeros } from "../../numerics/complex_solver.ts";
import {
  addTimes,
  conjugate,
  entryOf,
  inner,
  ONE,
  product,
  reading,
  type Scalar,
  scaled,
} from "../../numerics/complex_vectors.ts";
import type { Monomials } from "../../numerics/monomials.ts";
import { Series } from "../../numerics/series.ts";
import { type Eigenmode, Pencil } from "./pencil.ts";
import type { NonlinearSystem, Phase } from "./system.ts";

const LESS = { re: -1, im: 0 };
/** An exponent within the first share of a slave's root is moved by the second, to keep P regular. */
const ON_ROOT = 1e-9, OFF_ROOT = 1e-7;

export interface Expansion {
  /** In two variables for each master and two for the drive. */
  readonly monomials: Monomials;
  /** One of each conjugate pair. Motion is 2 Re(shape z) at first order. */
  readonly masters: readonly Root[];
  readonly slaves?: readonly Scalar[];
  /** The drive's speed, rad/s, if the terms have one. */
  readonly frequency?: number;
  /** Whether a term belongs in a master's dynamics, and so not in the map. */
  isResonant(powers: readonly number[], master: number): boolean;
}

export interface Manifold {
  readonly monomials: Monomials;
  readonly pencil: Pencil;
  /** Each master, and then its conjugate. */
  readonly modes: readonly Eigenmode[];
  /** By term: s, and its coefficients in y, y' and y''. */
  readonly exponents: readonly Scalar[];
  readonly position: readonly Complex[];
  readonly velocity: readonly Complex[];
  readonly acceleration: readonly Complex[];
  /** R, for each of `modes`. */
  readonly dynamics: readonly Series[];
}

/** The powers of a term's conjugate. */
export function mirrored(powers: readonly number[]): number[] {
  return powers.map((_, v) => powers[v ^ 1]);
}

export function forcingDegree(powers: readonly number[]): number {
  return powers.at(-1)! + powers.at(-2)!;
}

/** What a pattern reads of the vectors of the first `length` terms. */
export function seriesOf(
  monomials: Monomials,
  vectors: readonly Complex[],
  pattern: Float64Array,
  length = vectors.length,
): Series {
  const series = new Series(monomials, length);
  for (let k = 1; k < length; k++) {
    ({ re: series.re[k], im: series.im[k] } = reading(pattern, vectors[k]));
  }
  return series;
}

/** (f + f*) / 2 and (f - f*) / 2i. Undefined if the terms have no f. */
export function phaseOf(monomials: Monomials, length?: number): Phase | undefined {
  const [none] = monomials.powers, cos = new Series(monomials, length), sin = cos.constant(0);
  const [f, back] = [-2, -1].map((v) => monomials.indexOf(none.with(v, 1)));
  if (f < 0) return;
  cos.re[f] = cos.re[back] = sin.im[back] = 0.5;
  sin.im[f] = -0.5;
  return [cos, sin];
}

/** a and b for a term. `found` has each term of R beyond the masters' own, with its variable. */
function carriedInto(
  { monomials, position, velocity, dynamics, pencil }: Manifold,
  found: readonly (readonly [term: number, variable: number])[],
  term: number,
): Complex[] {
  const [a, b] = [0, 1].map(() => complexZeros(pencil.size)), { powers } = monomials;
  for (const [k, v] of found) {
    const rest = powers[term].map((power, i) => power - powers[k][i] + Number(i === v));
    const j = rest[v] > 0 ? monomials.indexOf(rest) : -1;
    if (j < 0) continue;
    const factor = product(entryOf(dynamics[v], k), { re: rest[v], im: 0 });
    addTimes(a, factor, position[j]);
    addTimes(b, factor, velocity[j]);
  }
  return [a, b];
}

function offSlaves(s: Scalar, slaves: readonly Scalar[]): Scalar {
  const size = Math.hypot(s.re, s.im);
  const isOnRoot = slaves.some(({ re, im }) =>
    Math.hypot(s.re - re, Math.abs(s.im) - im) < ON_ROOT * size
  );
  return isOnRoot ? { re: s.re + OFF_ROOT * size, im: s.im } : s;
}

/** With its terms of first order in z, and zeros for the rest. */
function linearPart({ linear }: NonlinearSystem, expansion: Expansion): Manifold {
  const { monomials, masters, frequency = 0 } = expansion, pencil = new Pencil(linear);
  const modes = masters.map((root) => pencil.withLeft(root)).flatMap((mode) => [
    mode,
    { re: mode.re, im: -mode.im, shape: conjugate(mode.shape), left: conjugate(mode.left) },
  ]);
  const roots = [...modes, { re: 0, im: frequency }, { re: 0, im: -frequency }];
  const exponents = monomials.powers.map((powers) => ({
    re: powers.reduce((sum, power, v) => sum + power * roots[v].re, 0),
    im: powers.reduce((sum, power, v) => sum + power * roots[v].im, 0),
  }));
  const [position, velocity, acceleration] = [0, 1, 2]
    .map(() => exponents.map(() => complexZeros(pencil.size)));
  const dynamics = modes.map((mode, v) => {
    const series = new Series(monomials), k = 1 + v;
    [series.re[k], series.im[k]] = [mode.re, mode.im];
    position[k] = mode.shape;
    velocity[k] = scaled(position[k], mode);
    acceleration[k] = scaled(velocity[k], mode);
    return series;
  });
  return { monomials, pencil, modes, exponents, position, velocity, acceleration, dynamics };
}

export function parameterise(system: NonlinearSystem, expansion: Expansion): Manifold {
  const manifold = linearPart(system, expansion), { patterns } = system;
  const { monomials, pencil, modes, exponents, position, velocity, acceleration, dynamics } =
    manifold;
  const { powers, degrees } = monomials, found: [number, number][] = [];

  const solveTerm = (term: number, forces: readonly Series[]): void => {
    const s = exponents[term], twin = monomials.indexOf(mirrored(powers[term]));
    const [a, b] = carriedInto(manifold, found, term);
    const load = scaled(addTimes(pencil.drag(s, a), ONE, pencil.mass(b)), LESS);
    const still = new Float64Array(pencil.size);
    patterns.forEach((re, p) => addTimes(load, entryOf(forces[p], term), { re, im: still }));
    if (![load, a, b].some(({ re, im }) => re.some(Boolean) || im.some(Boolean))) return;
    const resonant = [...modes.keys()]
      .filter((v) => expansion.isResonant(powers[v & 1 ? twin : term], v >> 1));
    const momentum = scaled(pencil.mass(a), LESS), kept = resonant.map((v) => modes[v]);
    const { w, rates } = pencil.solver(offSlaves(s, expansion.slaves ?? []), kept)(
      load,
      kept.map(({ left }) => inner(left, momentum)),
    );
    addTimes(a, s, w);
    resonant.forEach((v, i) => {
      addTimes(a, rates[i], position[1 + v]);
      addTimes(b, rates[i], velocity[1 + v]);
      [dynamics[v].re[term], dynamics[v].im[term]] = [rates[i].re, rates[i].im];
      found.push([term, v]);
      if (twin === term) return;
      [dynamics[v ^ 1].re[twin], dynamics[v ^ 1].im[twin]] = [rates[i].re, -rates[i].im];
      found.push([twin, v ^ 1]);
    });
    [w, a, addTimes(b, s, a)].forEach((vector, derivative) => {
      const vectors = [position, velocity, acceleration][derivative];
      addTimes(vectors[term], ONE, vector);
      if (twin !== term) addTimes(vectors[twin], ONE, conjugate(vector));
    });
  };

  for (let degree = 1; degree <= degrees.at(-1)!; degree++) {
    const length = monomials.countUpTo(degree);
    // A term with f in it takes from those of its own degree that have less.
    const terms = [...powers.keys()].filter((k) =>
      degrees[k] === degree && k > modes.length && k <= monomials.indexOf(mirrored(powers[k]))
    ).sort((j, k) => forcingDegree(powers[j]) - forcingDegree(powers[k]));
    if (terms.length === 0) continue;
    // The terms of this degree are still 0, so the forces' linear part adds nothing to them.
    const [at, rate] = [position, velocity].map((vectors) =>
      patterns.map((pattern) => seriesOf(monomials, vectors, pattern, length))
    );
    const forces = system.forces(at, rate, phaseOf(monomials, length));
    for (const term of terms) solveTerm(term, forces);
  }
  return manifold;
}
