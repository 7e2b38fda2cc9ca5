import assert from "node:assert/strict";
import { Monomials } from "../../src/numerics/monomials.ts";
import { Series } from "../../src/numerics/series.ts";
import { assertBelow, errorOverPeak } from "../support/assert.ts";

const ORDER = 9, TERMS = new Monomials(2, ORDER);
/** Each term is a sum of some hundred products. */
const ROUND_OFF = 1e-13;

const factorial = (n) => n === 0 ? 1 : n * factorial(n - 1);
const choose = (p, n) => n === 0 ? 1 : choose(p, n - 1) * (p - n + 1) / n;

/** value + a z + conj(a) conj(z), with a = size exp(i phase). */
function line(value, size, phase, terms = TERMS) {
  const series = new Series(terms).plus(value),
    [z, other] = [[1, 0], [0, 1]].map((each) => terms.indexOf(each));
  series.re[z] = series.re[other] = size * Math.cos(phase);
  series.im[z] = size * Math.sin(phase);
  series.im[other] = -series.im[z];
  return series;
}

/** Holds f(line) to the binomial theorem, given f's n-th Taylor coefficient. */
function assertExpands(series, size, phase, taylor) {
  const expected = [Math.cos, Math.sin].flatMap((part) =>
    series.monomials.powers.slice(0, series.re.length).map(([i, j]) =>
      taylor(i + j) * choose(i + j, i) * size ** (i + j) * part((i - j) * phase)
    )
  );
  assertBelow(errorOverPeak([...series.re, ...series.im], expected), ROUND_OFF);
}

function assertSame(a, b) {
  assertBelow(errorOverPeak([...a.re, ...a.im], [...b.re, ...b.im]), ROUND_OFF);
}

Deno.test("terms go by degree, and those that are not kept have no index", () => {
  assert.deepEqual(new Monomials(2, 2).powers, [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]);
  assert.equal(new Monomials(4, 5).countUpTo(3), choose(4 + 3, 3));
  const some = new Monomials(2, 4, ([, j]) => j <= 1);
  assert.deepEqual([[1, 2], [5, 0], [-1, 1]].map((each) => some.indexOf(each)), [-1, -1, -1]);
  assert.deepEqual(some.powers[some.indexOf([3, 1])], [3, 1]);
});

Deno.test("powers follow the binomial series", () => {
  for (const [value, p] of [[2, 0.5], [2, -2.5], [-2, -3], [-2, 5], [2, 0], [2, 1]]) {
    assertExpands(line(value, 0.9, 0.4).pow(p), 0.9, 0.4, (n) => choose(p, n) * value ** (p - n));
  }
  assertExpands(line(0, 0.9, 0.4).pow(6), 0.9, 0.4, (n) => Number(n === 6));
});

Deno.test("cosine, sine and arctangent follow their Taylor series", () => {
  line(0.7, 2, -1).cosSin().forEach((series, lag) =>
    assertExpands(series, 2, -1, (n) => Math.cos(0.7 + (n - lag) * Math.PI / 2) / factorial(n))
  );
  const y = line(0, 0.6, 2);
  assertExpands(y.atan2(y.constant(1)), 0.6, 2, (n) => n % 2 ? (-1) ** (n >> 1) / n : 0);
});

Deno.test("each function is undone by its inverse, on series with every term", () => {
  const radius = line(3, 0.5, 1).pow(1.5), wobble = line(1, 0.3, -2).pow(-1).minus(1);
  assertSame(radius.pow(0.25).pow(4), radius);
  assertSame(wobble.over(radius).times(radius), wobble);
  for (const angle of [0.5, 2.5, -2.5, -0.5].map((value) => wobble.plus(value))) {
    const [x, y] = angle.cosSin().map((each) => each.times(radius));
    assertSame(y.atan2(x), angle);
  }
});

Deno.test("leaving terms out changes none of those that are kept", () => {
  const taylor = (n) => choose(-0.5, n) * 2 ** (-0.5 - n);
  const some = new Monomials(2, ORDER, ([, j]) => j <= 2);
  assertExpands(line(2, 0.9, 0.4, some).pow(-0.5), 0.9, 0.4, taylor);
  const shorter = new Series(TERMS, TERMS.countUpTo(4)).add(line(2, 0.9, 0.4));
  assertExpands(shorter.pow(-0.5), 0.9, 0.4, taylor);
});

Deno.test("only add() changes its operand", () => {
  const a = line(2, 0.9, 0.4), b = line(1, 0.2, 3);
  a.plus(b).add(a.minus(1)).add(a.times(b)).add(a.over(b)).add(a.atan2(b)).add(a.cosSin()[0]);
  assert.deepEqual([a, b], [line(2, 0.9, 0.4), line(1, 0.2, 3)]);
  assertSame(a.add(a, 2), line(6, 2.7, 0.4));
});
