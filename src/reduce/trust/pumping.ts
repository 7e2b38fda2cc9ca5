// Slaves that the motion on a manifold makes grow, though nothing drives them. The elements' tangents
// swing with that motion, and a swing at the frequency nu couples two slaves a and b:
//
//   a' = root_a a + p_ab b* e^(i nu t),   b' = root_b b + p_ba a* e^(i nu t),
//
// which grow if nu is near the sum of their frequencies. One slave may be both.
import { grows, type Mode } from "../../analysis/linear/spectrum.ts";
import { DAMPING, STIFFNESS } from "../../elements/force_law.ts";
import { product, reading, type Scalar, sum } from "../../numerics/complex_vectors.ts";
import { findLimit } from "../../numerics/root.ts";
import type { MachineSystem } from "../machine_system.ts";
import { directTerm } from "../manifold/orders.ts";
import type { Manifold } from "../manifold/parameterise.ts";
import { SLOWEST_GROWTH } from "./amplitude.ts";
import type { Laws } from "./laws.ts";
import type { Sample } from "./rays.ts";

/** This many of the lowest slaves are watched, up to this multiple of the masters' and the drive's frequencies. */
const WATCHED = 6, REACH = 2.2;
/** The phases of a master and of the drive that are sampled, and the harmonics of the two that are read. */
const PHASES = 6, HARMONICS = [[1, 0], [2, 0], [0, 1], [0, 2], [1, 1], [1, -1], [-1, 1]];
/** The estimate is of first order, so a slave must keep this share of its damping. */
const MARGIN = 0.3;
/** Only a slave with a lower damping ratio can lose it to the mean's shift while first order holds. */
const LIGHT = 0.02;
/** The search begins at this share of the trusted amplitude, or at this many metres if that is less. */
const FIRST_SHARE = 1 / 16, FIRST = 1e-7, GROWTH = 2, HALVINGS = 4;
const ZERO = { re: 0, im: 0 };

export interface Pumped {
  /** The slave, as `modes` numbers it. */
  readonly number: number;
  readonly hz: number;
  /** The masters' amplitude from which it may grow, m. */
  readonly amplitude: number;
}

interface Slave extends Scalar {
  readonly number: number;
  /** Its two vectors, as each element's x and then y reads them. */
  readonly right: readonly Scalar[];
  readonly left: readonly Scalar[];
}

function conjugateOf({ re, im }: Scalar): Scalar {
  return { re, im: -im };
}

/** One master at a time, at even phases of it and of any drive. */
function grid(master: number, masterCount: number, drivePhases: number): number[][] {
  return Array.from({ length: PHASES * drivePhases }, (_, n) => {
    const state = Array(2 * masterCount + 2).fill(0);
    for (const [at, step] of [[2 * master, n], [2 * masterCount, Math.floor(n / PHASES)]]) {
      const phase = 2 * Math.PI * step / PHASES;
      [state[at], state[at + 1]] = [Math.cos(phase), Math.sin(phase)];
    }
    return state;
  });
}

/** Each element's change of tangents, as the coefficients of one harmonic. */
function swingOf(changes: readonly number[][], [own, driven]: readonly number[]): Scalar[] {
  const swing = changes[0].map(() => ({ ...ZERO }));
  changes.forEach((change, n) => {
    const phase = 2 * Math.PI * (own * n + driven * Math.floor(n / PHASES)) / PHASES;
    const cos = Math.cos(phase) / changes.length, sin = Math.sin(phase) / changes.length;
    change.forEach((each, i) => {
      swing[i].re += each * cos;
      swing[i].im -= each * sin;
    });
  });
  return swing;
}

/** What a motion of this shape and root adds to a slave's rate, through a swing. */
function coupling(
  swing: readonly Scalar[],
  { left }: Slave,
  shape: readonly Scalar[],
  root: Scalar,
): Scalar {
  let total = ZERO;
  for (let at = 0; at < swing.length; at += 8) {
    for (let entry = 0; entry < 4; entry++) {
      const tangent = sum(swing[at + entry], product(root, swing[at + 4 + entry]));
      const [row, column] = [left[at / 4 + (entry >> 1)], shape[at / 4 + (entry & 1)]];
      total = sum(total, product(product(row, tangent), column));
    }
  }
  return { re: -total.re, im: -total.im };
}

/**
 * Returns a function that gives the first slave to grow below an amplitude, if any does. Its `slack`
 * is how far the drive's speed may be from this one's, rad/s.
 */
export function pumpingOf(
  { coordinates, drive }: MachineSystem,
  { pencil, modes, dynamics, monomials }: Manifold,
  all: ReadonlyMap<number, Mode>,
  { laws, sample }: { laws: Laws; sample: (states: number[][]) => Sample[] },
): (trusted: number, slack: number) => Pumped | undefined {
  if (laws.elements.length === 0) return () => undefined;
  const patterns = laws.elements.flatMap(({ joint }) => coordinates.joints[joint]);
  const top = REACH * Math.max(Math.abs(drive?.frequency ?? 0), ...modes.map(({ im }) => im));
  const watched = [...all].filter(([, mode]) => mode.im <= top || grows(mode)).slice(0, WATCHED);
  const slaves = watched.map(([number, mode]): Slave => {
    const { re, im, shape, left } = pencil.withLeft(mode);
    const [right, own] = [shape, left].map((each) => patterns.map((p) => reading(p, each)));
    return { number, re, im, right, left: own };
  });
  const speed = drive?.frequency ?? 0, direct = directTerm(monomials.powers, speed);
  const motions = Array.from({ length: modes.length / 2 }, (_, k) => ({
    samples: sample(grid(k, modes.length / 2, drive ? PHASES : 1)),
    frequency: modes[2 * k].im,
    isDriven: Boolean(dynamics[2 * k].re[direct] || dynamics[2 * k].im[direct]),
  }));

  const growingAt = (amplitude: number, slack: number): Slave | undefined => {
    for (const { samples, frequency, isDriven } of motions) {
      const changes = samples.map((each) =>
        (laws.responses(each, amplitude) ?? []).flatMap((response, e) =>
          [...response.subarray(STIFFNESS, DAMPING + 4)]
            .map((value, i) => value - laws.elements[e].response[STIFFNESS + i])
        )
      );
      const mean = swingOf(changes, [0, 0]);
      // Terms of second order may undo the mean's shift of a root, so any part of it is allowed for.
      const roots = slaves.map((slave) => {
        const shift = coupling(mean, slave, slave.right, slave);
        const lost = slave.re > -LIGHT * slave.im ? Math.max(0, shift.re) : 0;
        const re = slave.re - MARGIN * Math.min(0, slave.re) + lost;
        return { re, im: slave.im + shift.im / 2, doubt: Math.abs(shift.im) / 2 };
      });
      for (const harmonic of HARMONICS.filter(([, driven]) => drive || driven === 0)) {
        const swing = swingOf(changes, harmonic), [own, driven] = harmonic;
        // A master that the drive holds moves at the drive's frequency.
        const bands = [[own * frequency + driven * speed, Math.abs(driven) * slack]];
        if (isDriven) bands.push([own * Math.abs(speed) + driven * speed, 2 * slack]);
        for (const sense of [1, -1]) {
          const part = sense > 0 ? swing : swing.map(conjugateOf);
          const pulls = slaves.map((a) =>
            slaves.map((b) => coupling(part, a, b.right.map(conjugateOf), conjugateOf(b)))
          );
          const found = slaves.find((_, j) =>
            roots.some((b, k) => {
              const a = roots[j], pull = product(pulls[j][k], conjugateOf(pulls[k][j]));
              const gaps = bands.map(([nu, width]) =>
                Math.abs(a.im + b.im - sense * nu) - width - a.doubt - b.doubt
              );
              const half = { re: (a.re - b.re) / 2, im: Math.max(0, Math.min(...gaps)) / 2 };
              const square = sum(product(half, half), pull);
              const spread = Math.sqrt((Math.hypot(square.re, square.im) + square.re) / 2);
              return a.re >= b.re && (a.re + b.re) / 2 + spread > SLOWEST_GROWTH * a.im;
            })
          );
          if (found) return found;
        }
      }
    }
  };
  return (trusted, slack) => {
    let slave = growingAt(trusted, slack) ?? growingAt(0, slack);
    if (slave === undefined) return;
    const isCalm = (size: number): boolean => {
      const found = growingAt(size, slack);
      slave = found ?? slave;
      return found === undefined;
    };
    const first = Math.min(FIRST, FIRST_SHARE * trusted);
    const amplitude = isCalm(0) ? findLimit(isCalm, [first, trusted], GROWTH, HALVINGS) : 0;
    return { number: slave.number, hz: slave.im / (2 * Math.PI), amplitude };
  };
}
