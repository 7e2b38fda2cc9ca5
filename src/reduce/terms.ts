// The values of a reduced model's terms at a state, and sums over them. Nothing here allocates.
import { type Complex, complexZeros } from "../numerics/complex_solver.ts";

export class Terms implements Complex {
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** Each term but the first is an earlier one times a variable. */
  readonly parents: Int32Array;
  readonly variables: Int32Array;
  /** By term and variable: the term with one power less, or 0 if it has none. */
  readonly lowered: readonly (readonly number[])[];

  constructor(powers: readonly (readonly number[])[]) {
    const indices = new Map(powers.map((each, k) => [each.join(), k]));
    ({ re: this.re, im: this.im } = complexZeros(powers.length));
    this.re[0] = 1;
    this.variables = Int32Array.from(powers, (each) => each.findIndex(Boolean));
    this.lowered = powers.map((each) =>
      each.map((power, v) => power && indices.get(each.with(v, power - 1).join())!)
    );
    this.parents = this.variables.map((v, k) => v < 0 ? 0 : this.lowered[k][v]);
  }

  /** @param state The real and imaginary part of each z, and then of f. */
  evaluate(state: ArrayLike<number>): this {
    const { re, im, parents, variables } = this;
    for (let k = 1; k < re.length; k++) {
      const v = variables[k], from = parents[k];
      const x = state[v & ~1], y = v & 1 ? -state[v] : state[v + 1];
      re[k] = re[from] * x - im[from] * y;
      im[k] = re[from] * y + im[from] * x;
    }
    return this;
  }

  /** The real part of the sum of coefficients times terms. */
  real(coefficients: Complex): number {
    const { re, im } = this;
    let sum = 0;
    for (let k = 0; k < re.length; k++) {
      sum += coefficients.re[k] * re[k] - coefficients.im[k] * im[k];
    }
    return sum;
  }

  imaginary(coefficients: Complex): number {
    const { re, im } = this;
    let sum = 0;
    for (let k = 0; k < re.length; k++) {
      sum += coefficients.re[k] * im[k] + coefficients.im[k] * re[k];
    }
    return sum;
  }
}
