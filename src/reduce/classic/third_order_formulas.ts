// The closed third-order formulas of Veraszto, Ponsioen and Haller (2020). With x the master and v
// its velocity, each slave is w11 x^2 + 2 w12 x v + w22 v^2, which leaves one oscillator,
//
//   x'' + c v + k x + p20 x^2 + p11 x v + p02 v^2 + p30 x^3 + p21 x^2 v + p12 x v^2 + p03 v^3 = 0.
//
// They test the manifold solver, and so must use none of it.
import { Matrix, solve } from "../../deps/matrix.ts";
import { inverse, product, type Scalar, sum } from "../../numerics/complex_vectors.ts";
import { Monomials } from "../../numerics/monomials.ts";
import { Series } from "../../numerics/series.ts";
import { modalSeries } from "./modal_forces.ts";
import { type ModalForm, rootOf } from "./modal_form.ts";

/** Where the terms of each degree begin, in a series of x and v. */
const SQUARES = 3, CUBES = 6;

export interface Oscillator {
  /** By falling power of x: p20, p11, p02; and p30, p21, p12, p03. */
  readonly quadratic: readonly number[];
  readonly cubic: readonly number[];
  /** Each slave's factors on x^2, x v and v^2. */
  readonly slaves: readonly (readonly number[])[];
}

export function oscillatorOf({ omega, damping, ports }: ModalForm): Oscillator {
  const k = omega[0] ** 2, c = damping[0], zero = new Series(new Monomials(2, 3));
  const term = (at: number, values: number[]): Series => {
    const series = zero.constant(0);
    series.re.set(values, at);
    return series;
  };
  const [x, v] = [term(1, [1]), term(2, [1])], still = omega.slice(1).map(() => zero);
  // What a time derivative does to the factors on x^2, x v and v^2, by the master's linear motion.
  const rate = new Matrix([[0, -k, 0], [2, -c, -2 * k], [0, 1, -2 * c]]);
  const slaves = modalSeries(ports, [x, ...still], [v, ...still]).slice(1).map((force, slave) =>
    solve(
      rate.mmul(rate).add(Matrix.mul(rate, damping[slave + 1]))
        .add(Matrix.eye(3).mul(omega[slave + 1] ** 2)),
      Matrix.columnVector([...force.re.subarray(SQUARES, CUBES)]),
    )
  );
  const [{ re }] = modalSeries(
    ports,
    [x, ...slaves.map((w) => term(SQUARES, w.to1DArray()))],
    [v, ...slaves.map((w) => term(SQUARES, rate.mmul(w).to1DArray()))],
  );
  const resisting = [...re].map((value) => 0 - value);
  return {
    quadratic: resisting.slice(SQUARES, CUBES),
    cubic: resisting.slice(CUBES),
    slaves: slaves.map((w) => w.to1DArray()),
  };
}

function real(re: number): Scalar {
  return { re, im: 0 };
}

function total(...parts: Scalar[]): Scalar {
  return parts.reduce(sum);
}

function times(factor: number, ...parts: Scalar[]): Scalar {
  return parts.reduce(product, real(factor));
}

/** The free motion to second order, in which x has the fundamental r cos(phase). */
export interface FreeMotion {
  /** The growth rate and the frequency, 1/s, are `root` plus `shift` times r^2. */
  readonly root: Scalar;
  readonly shift: Scalar;
  /** Over r^2, for each mode: its mean, and its cosine and sine of twice the phase. */
  readonly seconds: readonly (readonly number[])[];
}

/**
 * With no damping, the frequency's shift is the paper's (9 p30 k - 10 p20^2 + 3 p12 k^2) / (24 k^1.5).
 * Below, x = z + z* + twice z^2 + mean z z* + ..., with r = 2 |z|.
 */
export function freeMotionOf(
  form: ModalForm,
  { quadratic, cubic, slaves }: Oscillator,
): FreeMotion {
  const s = rootOf(form, 0), conjugate = { re: s.re, im: -s.im };
  const [doubled, both] = [sum(s, s), sum(s, conjugate)];
  const compliance = (p: Scalar): Scalar =>
    inverse(total(product(p, p), times(form.damping[0], p), real(form.omega[0] ** 2)));
  // A quadratic form's value for two motions e^(a t) and e^(b t).
  const paired = ([xx, xv, vv]: readonly number[], a: Scalar, b: Scalar): Scalar =>
    total(real(xx), times(xv / 2, sum(a, b)), times(vv, a, b));
  const twice = times(-1, paired(quadratic, s, s), compliance(doubled));
  const mean = times(-2, paired(quadratic, s, conjugate), compliance(both));
  const resonant = total(
    real(3 * cubic[0]),
    times(cubic[1], sum(doubled, conjugate)),
    times(cubic[2], s, sum(both, conjugate)),
    times(3 * cubic[3], s, s, conjugate),
    times(2, paired(quadratic, doubled, conjugate), twice),
    times(2, paired(quadratic, both, s), mean),
  );
  return {
    root: s,
    shift: times(-1 / 8, resonant, inverse(s)),
    seconds: [
      [mean, twice],
      ...slaves.map((w) => [times(2, paired(w, s, conjugate)), paired(w, s, s)]),
    ].map(([steady, wave]) => [steady.re / 4, wave.re / 2, -wave.im / 2]),
  };
}
