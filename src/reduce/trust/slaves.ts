// Modes that are left out, though a term of the manifold drives them near their own frequency.
import { brief, percent } from "../../model/wording.ts";
import type { Mode } from "../../analysis/linear/spectrum.ts";
import { conjugate, inner, lengthOf } from "../../numerics/complex_vectors.ts";
import { forcingDegree, type Manifold } from "../manifold/parameterise.ts";
import type { Pumped } from "./pumping.ts";

/** Gaps between a term's exponent and a root, as shares of the root: a warning, and a refusal. */
const NEAR = 0.05, EXACT = 1e-4;
/** A slave counts if it is over half of a term that is this share of the trusted motion. */
const FELT = 1e-3;

export interface NearSlave {
  /** As `modes` numbers it. */
  readonly number: number;
  readonly hz: number;
  readonly gap: number;
  readonly powers: readonly number[];
  /** The size of the term at the trusted amplitude, over that of the masters. */
  readonly share: number;
  /** Whether the reduced model has the term, which then has no bound. */
  readonly isFatal: boolean;
}

/** For each slave, the lowest term that is near it. @param slaves By their numbers. */
export function nearSlaves(
  { monomials: { powers, degrees }, exponents, position, modes }: Manifold,
  slaves: ReadonlyMap<number, Mode>,
  isKept: readonly boolean[],
  trusted: number,
): NearSlave[] {
  const motion = trusted * Math.max(...modes.map(({ shape }) => lengthOf(shape)));
  return [...slaves].flatMap(([number, { re, im, shape }]) => {
    const near = exponents.flatMap((s, k): NearSlave[] => {
      const gap = Math.hypot(s.re - re, s.im - im) / Math.hypot(re, im);
      if (!(gap < NEAR)) return [];
      const size = lengthOf(position[k]), overlap = inner(conjugate(shape), position[k]);
      if (!(2 * (overlap.re ** 2 + overlap.im ** 2) > (size * lengthOf(shape)) ** 2)) return [];
      const share = size * trusted ** (degrees[k] - forcingDegree(powers[k])) / motion || 0;
      const isFatal = gap < EXACT && isKept[k] && share > FELT;
      return [{ number, hz: im / (2 * Math.PI), gap, powers: powers[k], share, isFatal }];
    });
    return near.find(isFelt) ?? near.slice(0, 1);
  });
}

export function isFelt({ share }: NearSlave): boolean {
  return share > FELT;
}

/** As "2 x mode 1 - the drive". */
function combination(powers: readonly number[], masters: readonly number[]): string {
  return [...masters.map((number) => `mode ${number}`), "the drive"]
    .map((name, k) => ({ name, times: powers[2 * k] - powers[2 * k + 1] }))
    .filter(({ times }) => times !== 0).sort((a, b) => b.times - a.times)
    .map(({ name, times }, i) =>
      (i === 0 ? "" : times > 0 ? " plus " : " less ") +
      (Math.abs(times) === 1 ? name : `${Math.abs(times)} times ${name}`)
    ).join("");
}

/**
 * @param masters Their numbers.
 * @param where Such as " at 3000 rpm".
 * @param remedy For a caller that cannot keep more modes.
 */
export function slaveSentence(
  { number, hz, gap, powers }: NearSlave,
  masters: readonly number[],
  where = "",
  remedy = keepingRemedy(number, masters),
): string {
  const near = gap < EXACT ? "at" : `within ${percent(gap)} of`;
  return `Mode ${number}, at ${brief(hz)} Hz, is left out, but is ${near} the frequency of ` +
    `${combination(powers, masters)}${where}. That may limit the trusted amplitude. ${remedy}`;
}

export function keepingRemedy(number: number, masters: readonly number[]): string {
  return `Keep it too, with --modes ${[...masters, number].sort((a, b) => a - b).join()}.`;
}

export function pumpedSentence(
  { number, hz, amplitude }: Pumped,
  where: string,
  remedy: string,
): string {
  const cause = amplitude > 0 ? `a motion of over ${brief(amplitude, 2)} m` : "the drive";
  return `Mode ${number}, at ${
    brief(hz)
  } Hz, is left out, but ${cause} may make it grow${where}, ` +
    `by changing the elements' stiffness or damping. ${remedy}`;
}
