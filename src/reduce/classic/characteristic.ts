// The transport equation of an invariant manifold (Blanc et al., 2013), on one of its characteristics.
// The master is a cos(phi), with the velocity -a omega sin(phi), and each slave is P_k(a, phi):
//
//   V . grad (V . grad P_k) + omega_k^2 P_k = f_k,
//   V_a = -f_0 sin(phi) / omega,    V_phi = omega - f_0 cos(phi) / (a omega).
//
// Along da/dphi = V_a / V_phi, V . grad is V_phi d/dphi. The surface closes if a and P_k are periodic,
// and with no damping they are even, so they are collocated as series of cosines from 0 to pi. A grid
// of such curves needs no values from beyond its edge, and a stiff slave does not shorten its steps.
import { addScaled, dot } from "../../numerics/vectors.ts";
import type { Evaluated } from "../../steady/balance/newton.ts";
import { modalForces } from "./modal_forces.ts";
import type { ModalForm } from "./modal_form.ts";

/** Phases midway between even steps from 0 to pi, and the calculus of series through them. */
export class Phases {
  readonly angles: Float64Array;
  /** Rows that give an even function's slope, an odd one's slope, and an odd one's integral from 0. */
  readonly evenSlope: readonly Float64Array[];
  readonly oddSlope: readonly Float64Array[];
  readonly integral: readonly Float64Array[];
  readonly #cosines: readonly Float64Array[];

  constructor(count: number) {
    const angles = this.angles = new Float64Array(count).map((_, j) => (j + 0.5) * Math.PI / count);
    const [cos, sin] = [Math.cos, Math.sin]
      .map((wave) => [...angles].map((_, n) => angles.map((angle) => wave(n * angle))));
    const rows = (from: Float64Array[], to: (n: number, i: number) => number): Float64Array[] =>
      [...angles].map((_, i) => {
        const row = new Float64Array(count);
        for (let n = 1; n < count; n++) addScaled(row, 2 / count * to(n, i), from[n]);
        return row;
      });
    this.#cosines = cos;
    this.evenSlope = rows(cos, (n, i) => -n * sin[n][i]);
    this.oddSlope = rows(sin, (n, i) => n * cos[n][i]);
    this.integral = rows(sin, (n, i) => (1 - cos[n][i]) / n);
  }

  /** The factors on cos(n phi) of an even function. */
  series(values: Float64Array): number[] {
    return this.#cosines.map((wave, n) => dot(wave, values) * (n ? 2 : 1) / wave.length);
  }

  /** An even function at other phases. */
  resample(values: Float64Array, angles: ArrayLike<number>): Float64Array {
    const series = this.series(values);
    return Float64Array.from(angles, (angle) => {
      // Clenshaw's recurrence.
      const cos = Math.cos(angle);
      let next = 0, after = 0;
      for (let n = series.length - 1; n > 0; n--) {
        [next, after] = [series[n] + 2 * cos * next - after, next];
      }
      return series[0] + cos * next - after;
    });
  }
}

/** `unknowns` holds a, then each P_k, at every phase; and last a at the phase 0. */
export interface Characteristic extends Evaluated {
  readonly phases: Phases;
  /** At each phase: V_phi, 1/s; each mode's force; and their slopes by each mode, row by row. */
  readonly turning: Float64Array;
  readonly forces: readonly Float64Array[];
  readonly slopes: readonly Float64Array[];
}

/** The values of a, or of slave k, among unknowns or along a direction. */
export function fieldOf(
  { angles: { length } }: Phases,
  all: Float64Array,
  k: number,
): Float64Array {
  return all.subarray(k * length, (k + 1) * length);
}

function applied(rows: readonly Float64Array[], values: Float64Array): Float64Array {
  return values.map((_, i) => dot(rows[i], values));
}

/** The last entry of the residual is left at 0. */
export function evaluateCharacteristic(
  { omega, ports }: ModalForm,
  phases: Phases,
  unknowns: Float64Array,
): Characteristic {
  const { angles } = phases, [w] = omega, count = angles.length, a = fieldOf(phases, unknowns, 0);
  const slopes = [...angles].map(() => new Float64Array(omega.length ** 2));
  const forces = [...angles].map((angle, j) => {
    const position = Float64Array.from(omega, (_, k) => unknowns[k * count + j]);
    position[0] *= Math.cos(angle);
    return modalForces(ports, position, undefined, slopes[j]);
  });
  const turning = angles.map((angle, j) => w - forces[j][0] * Math.cos(angle) / (a[j] * w));
  const growth = angles.map((angle, j) => -forces[j][0] * Math.sin(angle) / (w * turning[j]));
  const residual = new Float64Array(unknowns.length);
  residual.set(applied(phases.integral, growth).map((gain, j) => a[j] - unknowns.at(-1)! - gain));
  for (let k = 1; k < omega.length; k++) {
    const slave = fieldOf(phases, unknowns, k), own = omega[k] ** 2;
    const velocity = applied(phases.evenSlope, slave).map((slope, j) => turning[j] * slope);
    applied(phases.oddSlope, velocity).forEach((slope, j) =>
      residual[k * count + j] = (turning[j] * slope + own * slave[j] - forces[j][k]) / (own + w * w)
    );
  }
  return { unknowns, residual, phases, turning, forces, slopes };
}

/** All rows but the last, into a zeroed matrix. */
export function writeCharacteristicJacobian(
  { omega }: ModalForm,
  { unknowns, phases, turning, forces, slopes }: Characteristic,
  matrix: Float64Array,
): void {
  const { angles, evenSlope, oddSlope, integral } = phases, [w] = omega;
  const count = angles.length, size = unknowns.length, modes = omega.length;
  const rising = omega.map((_, k) => applied(evenSlope, fieldOf(phases, unknowns, k)));
  const bending = rising.map((slope) => applied(oddSlope, slope.map((v, j) => v * turning[j])));
  const weights = omega.map((own) => 1 / (own * own + w * w));
  angles.forEach((angle, j) => {
    const cos = Math.cos(angle), sin = Math.sin(angle), a = unknowns[j], [force] = forces[j];
    const column = evenSlope.map((row, m) => row[j] * turning[m]);
    const inertia = oddSlope.map((row, i) => turning[i] * dot(row, column));
    for (let l = 0; l < modes; l++) {
      const at = l * count + j, byUnknown = l === 0 ? cos : 1, byForce = slopes[j][l] * byUnknown;
      const byTurning = -(byForce - (l === 0 ? force / a : 0)) * cos / (a * w);
      const byGrowth = -(byForce - force * byTurning / turning[j]) * sin / (w * turning[j]);
      for (let i = 0; i < count; i++) matrix[i * size + at] = -integral[i][j] * byGrowth;
      for (let k = 1; k < modes; k++) {
        for (let i = 0; i < count; i++) {
          matrix[(k * count + i) * size + at] = weights[k] *
            (turning[i] * oddSlope[i][j] * rising[k][j] * byTurning + (k === l ? inertia[i] : 0));
        }
        matrix[(k * count + j) * size + at] += weights[k] *
          (byTurning * bending[k][j] - slopes[j][k * modes + l] * byUnknown +
            (k === l ? omega[k] ** 2 : 0));
      }
    }
    matrix[j * size + j] += 1;
    matrix[j * size + size - 1] = -1;
  });
}
