// Arithmetic on truncated power series. A series stands for a real quantity, but its variables come
// in conjugate pairs, so every coefficient but the constant is complex.
//
// With D the operator that multiplies each term by its degree, a function's series follows term by
// term from its differential equation: x Dy = p y Dx for y = x^p, for example.
import type { Complex } from "./complex_solver.ts";
import type { Monomials } from "./monomials.ts";
import { zeros } from "./zeros.ts";

export class Series implements Complex {
  readonly monomials: Monomials;
  /** The first terms' coefficients, up to some whole degree. Operands must have as many. */
  readonly re: Float64Array;
  readonly im: Float64Array;

  /** All zero. */
  constructor(monomials: Monomials, length = monomials.powers.length) {
    this.monomials = monomials;
    this.re = zeros(length);
    this.im = zeros(length);
  }

  /** The constant term. */
  get value(): number {
    return this.re[0];
  }

  /** A number, as a series with the terms of this one. */
  constant(value: number): Series {
    const result = new Series(this.monomials, this.re.length);
    result.re[0] = value;
    return result;
  }

  /** This plus `factor` times the other. */
  plus(other: Series | number, factor = 1): Series {
    const sum = this.times(1);
    if (typeof other !== "number") return sum.add(other, factor);
    sum.re[0] += factor * other;
    return sum;
  }

  minus(other: Series | number): Series {
    return this.plus(other, -1);
  }

  /** As `plus`, but changes this one. */
  add({ re, im }: Complex, factor = 1): this {
    for (let k = 0; k < this.re.length; k++) {
      this.re[k] += factor * re[k];
      this.im[k] += factor * im[k];
    }
    return this;
  }

  times(other: Series | number): Series {
    const product = this.constant(0);
    if (typeof other === "number") return product.add(this, other);
    const { starts, left, right } = this.monomials, { re, im } = this;
    for (let k = 0; k < re.length; k++) {
      let a = 0, b = 0;
      for (let n = starts[k]; n < starts[k + 1]; n++) {
        const i = left[n], j = right[n];
        a += re[i] * other.re[j] - im[i] * other.im[j];
        b += re[i] * other.im[j] + im[i] * other.re[j];
      }
      product.re[k] = a;
      product.im[k] = b;
    }
    return product;
  }

  over(other: Series): Series {
    return this.times(other.pow(-1));
  }

  /** Any power of a series whose value is above 0; any whole power, if it is not 0 or that is not negative. */
  pow(exponent: number): Series {
    if (Number.isInteger(exponent) && exponent >= 0) {
      if (exponent < 2) return exponent === 0 ? this.constant(1) : this.times(1);
      const half = this.pow(exponent >> 1), even = half.times(half);
      return exponent & 1 ? even.times(this) : even;
    }
    const result = this.constant(this.value ** exponent), scale = 1 / this.value;
    for (let k = 1; k < this.re.length; k++) {
      this.#recur(result, k, result, exponent * scale, -scale);
    }
    return result;
  }

  cosSin(): [cos: Series, sin: Series] {
    const cos = this.constant(Math.cos(this.value)), sin = this.constant(Math.sin(this.value));
    for (let k = 1; k < this.re.length; k++) {
      this.#recur(cos, k, sin, -1, 0);
      this.#recur(sin, k, cos, 1, 0);
    }
    return [cos, sin];
  }

  /** The angle of the point (x, this), which must not be the origin. */
  atan2(x: Series): Series {
    const slope = x.times(this.#byDegree(1)).minus(this.times(x.#byDegree(1)))
      .over(x.times(x).plus(this.times(this)));
    return slope.#byDegree(-1).plus(Math.atan2(this.value, x.value));
  }

  /** D, or its inverse, with no constant. */
  #byDegree(power: 1 | -1): Series {
    const result = this.constant(0), { degrees } = this.monomials;
    for (let k = 1; k < this.re.length; k++) {
      result.re[k] = this.re[k] * degrees[k] ** power;
      result.im[k] = this.im[k] * degrees[k] ** power;
    }
    return result;
  }

  /** Writes term k of y, given that D y = byOwn w Dx + byOther (x - x0) Dw, where x is this. */
  #recur(y: Series, k: number, w: Series, byOwn: number, byOther: number): void {
    const { starts, left, right, degrees } = this.monomials, { re, im } = this;
    let a = 0, b = 0;
    for (let n = starts[k] + 1; n < starts[k + 1]; n++) {
      const i = left[n], j = right[n], weight = byOwn * degrees[i] + byOther * degrees[j];
      a += weight * (re[i] * w.re[j] - im[i] * w.im[j]);
      b += weight * (re[i] * w.im[j] + im[i] * w.re[j]);
    }
    y.re[k] = a / degrees[k];
    y.im[k] = b / degrees[k];
  }
}
