// The terms that a truncated power series in several variables keeps, and how they multiply.

/** Terms with their powers in base 32 as one number, which has room for ten variables. */
const BASE = 32;

function keyOf(powers: readonly number[]): number {
  return powers.reduce((key, power) => key * BASE + power, 0);
}

/** By falling power of the first variable, then of the second, and so on. */
function* ofDegree(degree: number, variables: number): Generator<number[]> {
  if (variables === 1) return yield [degree];
  for (let first = degree; first >= 0; first--) {
    for (const rest of ofDegree(degree - first, variables - 1)) yield [first, ...rest];
  }
}

export class Monomials {
  /** Each term's power of each variable. Terms go by rising degree, from the constant. */
  readonly powers: readonly (readonly number[])[];
  readonly degrees: Uint8Array;
  /** Term k is left[n] times right[n] for each n from starts[k] to before starts[k + 1]. */
  readonly starts: Int32Array;
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly #indices: ReadonlyMap<number, number>;

  /** @param keeps Which terms up to `order` are kept. It must keep every factor of one that it keeps. */
  constructor(
    variables: number,
    order: number,
    keeps: (powers: readonly number[]) => boolean = () => true,
  ) {
    this.powers = Array.from({ length: order + 1 }, (_, d) => [...ofDegree(d, variables)]).flat()
      .filter(keeps);
    this.degrees = Uint8Array.from(this.powers, (each) => each.reduce((sum, p) => sum + p));
    const keys = this.powers.map(keyOf), left: number[] = [], right: number[] = [], starts = [0];
    this.#indices = new Map(keys.map((key, k) => [key, k]));
    this.powers.forEach((whole, k) => {
      for (let i = 0; i <= k; i++) {
        if (!this.powers[i].every((power, v) => power <= whole[v])) continue;
        left.push(i);
        right.push(this.#indices.get(keys[k] - keys[i])!);
      }
      starts.push(left.length);
    });
    [this.starts, this.left, this.right] = [starts, left, right].map((a) => Int32Array.from(a));
  }

  /** -1 for a term that is not kept. */
  indexOf(powers: readonly number[]): number {
    return powers.some((power) => power < 0) ? -1 : this.#indices.get(keyOf(powers)) ?? -1;
  }

  /** How many terms have this degree or less. */
  countUpTo(degree: number): number {
    return this.degrees.findLastIndex((each) => each <= degree) + 1;
  }
}
