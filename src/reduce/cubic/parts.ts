// The parts of each degree of a cubic function that can only be called. Along a line,
//
//   F(t v) = F0 + t F1(v) + t^2 F2(v) + t^3 F3(v),
//
// so its values at t = 0, +-r and +-2r give them all. Any r would do but for round-off, which is a
// share of the largest value. So each part is read at the r where it stands out most.
import { maxAbs } from "../../numerics/vectors.ts";

/** A real function of a real vector, which is an offset from some state of rest. */
export interface BlackBox {
  readonly at: (offset: readonly number[]) => readonly number[];
  /** The size of the terms that add up to its value at rest, which sets the least round-off. */
  readonly floor: number;
}

/** A function of one degree: doubling its argument multiplies it by 2, by 4 or by 8. */
export type Form = (v: readonly number[]) => number[];

/** The offsets between which a function is called. They span any machine's, in SI units. */
export const NEAREST = 2 ** -50, FARTHEST = 2 ** 50;
const STRIDE = 32;

/** For F1 and F2: the weights of the values at r, -r, 2r and -2r, each less the value at rest. */
const WEIGHTS = [
  [2 / 3, -2 / 3, -1 / 12, 1 / 12],
  [0, 0, 1 / 8, 1 / 8],
];

/** Far enough out, the cubic part is all that is left of the odd part. */
function cubicPart({ at }: BlackBox): Form {
  return (v) => {
    const r = FARTHEST / (maxAbs(v) || 1), offset = v.map((each) => r * each), ahead = at(offset);
    for (let i = 0; i < offset.length; i++) offset[i] = -offset[i];
    return at(offset).map((behind, i) => (ahead[i] - behind) / (2 * r * r * r));
  };
}

export function partOfDegree(degree: 1 | 2 | 3, box: BlackBox, size: number): Form {
  if (degree === 3) return cubicPart(box);
  const { at, floor } = box, atRest = at(new Array(size).fill(0)), weights = WEIGHTS[degree - 1];
  // Each search starts where the last one ended.
  let reach = 1;
  return (v) => {
    const length = maxAbs(v);
    if (length === 0) return atRest.map(() => 0);
    const read = (reach: number) => {
      const r = reach / length;
      const values = [r, -r, 2 * r, -2 * r].map((t) => at(v.map((each) => t * each)));
      return { reach, values, noise: (floor + maxAbs(values.map(maxAbs))) / reach ** degree };
    };
    let best = read(reach);
    for (const stride of [STRIDE, 1 / STRIDE]) {
      while (best.reach * stride >= NEAREST && best.reach * stride <= FARTHEST) {
        const next = read(best.reach * stride);
        if (!(next.noise < best.noise / 2)) break;
        best = next;
      }
    }
    reach = best.reach;
    const scale = (length / reach) ** degree;
    return atRest.map((rest, i) =>
      scale * best.values.reduce((sum, value, n) => sum + weights[n] * (value[i] - rest), 0)
    );
  };
}
