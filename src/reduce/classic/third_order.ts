// A backbone by the closed third-order formulas, and how far it holds.
import type { Machine } from "../../model/schema.ts";
import { brief } from "../../model/wording.ts";
import { halfSpan } from "../../numerics/extremes.ts";
import { findRoot } from "../../numerics/root.ts";
import { addScaled, maxAbs, peakToPeak } from "../../numerics/vectors.ts";
import { differentiate, Lattice, multiples } from "../../signal/lattice.ts";
import {
  type BackbonePoint,
  type ClassicBackbone,
  type ClassicOptions,
  evenlyTo,
  FREQUENCY_ERROR,
  limitOf,
  pointOf,
} from "./method.ts";
import { modalForces } from "./modal_forces.ts";
import { type ModalForm, modalForm, requireSingle, resonanceWarnings } from "./modal_form.ts";
import { type FreeMotion, freeMotionOf, oscillatorOf } from "./third_order_formulas.ts";

const ORDERS = multiples(5), COARSE = new Lattice(ORDERS, 32), FINE = new Lattice(ORDERS, 1024);
/** The error is known once a sweep moves the orbit by under this share, within this many. */
const SETTLED = 2e-4, MOST_SWEEPS = 20;
/** The search for the trusted amplitude starts at this share of the form's scale. */
const LEAST = 0.01;

/** All in the mass-normalised modal coordinate x, whose velocity is v. */
export interface ThirdOrderDetails {
  /** The channel for a unit of x, to first order. */
  readonly channelPerUnit: number;
  /** The factors in x'' + ... = 0, by their terms: "x", "v", "xx", "xv" and so on to "vvv". */
  readonly oscillator: Readonly<Record<string, number>>;
  /** What the frequency (rad/s) and the rate of decay (1/s) gain for each amplitude squared. */
  readonly backboneCoefficient: number;
  readonly decayCoefficient: number;
  /** Each slave mode is w11 x^2 + 2 w12 x v + w22 v^2. */
  readonly slaves: readonly Record<"hz" | "w11" | "w12" | "w22", number>[];
}

/** Each mode's Fourier series, where the master's fundamental is r. */
function orbitAt({ seconds }: FreeMotion, r: number): Float64Array[] {
  return seconds.map(([mean, cosine, sine], k) => {
    const series = new Float64Array(COARSE.terms);
    series.set([mean * r * r, k === 0 ? r : 0, 0, cosine * r * r, sine * r * r]);
    return series;
  });
}

function channelOf({ channel, offset }: ModalForm, orbit: readonly Float64Array[]): Float64Array {
  const series = new Float64Array(FINE.terms).with(0, offset);
  orbit.forEach((mode, k) => addScaled(series, channel[k], mode));
  return FINE.synthesise(series);
}

/**
 * The frequency's error as a share, and the r at which the formulas give the true orbit's amplitude.
 * The laws' own forces along the orbit are put back on the linear modes, and each such sweep brings
 * in an order that the formulas leave out. The error is Infinity if those orders grow.
 */
function errorAt(form: ModalForm, motion: FreeMotion, r: number): [number, number] {
  const { omega, damping, ports } = form, { root: { im: linear }, shift: { im: shift } } = motion;
  let orbit = orbitAt(motion, r), w = linear + shift * r * r;
  const claimed = peakToPeak(channelOf(form, orbit));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = orbit;
    const rates = orbit.map((series) => differentiate(series, COARSE.frequencies([w])));
    const [x, v] = [orbit, rates].map((all) => all.map((series) => COARSE.synthesise(series)));
    const samples = [...x[0].keys()].map((n) => {
      const [position, velocity] = [x, v].map((all) => Float64Array.from(all, (mode) => mode[n]));
      return modalForces(ports, position, velocity);
    });
    const forces = omega.map((_, k) => COARSE.analyse(Float64Array.from(samples, (f) => f[k])));
    w = Math.sqrt(linear ** 2 - forces[0][1] / r);
    orbit = forces.map((force, k) => {
      const series = force.with(0, force[0] / omega[k] ** 2);
      ORDERS.forEach(([n]) => {
        const re = omega[k] ** 2 - (n * w) ** 2, im = n * w * damping[k], size = re * re + im * im;
        const [a, b] = force.subarray(2 * n - 1);
        const waves = [(a * re - b * im) / size, (b * re + a * im) / size];
        series.set(k === 0 && n === 1 ? [r, 0] : waves, 2 * n - 1);
      });
      return series;
    });
    const change = maxAbs(orbit.map((series, k) => maxAbs(series.map((v, t) => v - before[k][t]))));
    if (!(change <= SETTLED * r)) continue;
    const reached = r * peakToPeak(channelOf(form, orbit)) / claimed;
    return [Math.abs((linear + shift * reached ** 2) / w - 1), reached];
  }
  return [Infinity, 0];
}

export function thirdOrderBackbone(
  machine: Machine,
  inputs: readonly number[],
  options: ClassicOptions,
): ClassicBackbone<ThirdOrderDetails> {
  const form = modalForm(machine, inputs, options, { method: "third-order", isDamped: true });
  const { omega, damping, channel, scale, refusal } = form, { amplitude, order = 3 } = options;
  if (order !== 3) throw refusal(`its order is 3, not ${order}`, "leave --order out");
  requireSingle(form);
  const warnings = resonanceWarnings(form, [1, 2, 3]);
  const oscillator = oscillatorOf(form), motion = freeMotionOf(form, oscillator);
  const pointAt = (r: number): BackbonePoint =>
    pointOf(motion.root.im + motion.shift.im * r * r, channelOf(form, orbitAt(motion, r)));
  const holds = (r: number): boolean => errorAt(form, motion, r)[0] <= FREQUENCY_ERROR;
  const limit = limitOf(holds, scale, LEAST);
  const trusted = limit && Math.min(limit, errorAt(form, motion, limit)[1]);

  let top = trusted;
  if (amplitude !== undefined) {
    // Half the peak-to-peak is never less than the fundamental.
    const excess = (r: number): number => halfSpan(pointAt(r)) - amplitude;
    const most = 2 * amplitude / channel[0];
    top = findRoot(excess, [0, most], [-amplitude, excess(most)], 1e-12 * most);
  }
  if (!(pointAt(top).hz > 0)) {
    const last = halfSpan(pointAt(Math.sqrt(-motion.root.im / motion.shift.im)));
    throw refusal(
      `its frequency falls to 0 at an amplitude of ${brief(last)} m`,
      "give a smaller --amplitude",
    );
  }
  if (top === 0) throw refusal("its frequency is in doubt at every amplitude");
  const factors = [omega[0] ** 2, damping[0], ...oscillator.quadratic, ...oscillator.cubic];
  const terms = ["x", "v", "xx", "xv", "vv", "xxx", "xxv", "xvv", "vvv"];
  return {
    points: evenlyTo(top, options.points).map(pointAt),
    trustedAmplitude: halfSpan(pointAt(trusted)),
    details: {
      channelPerUnit: channel[0],
      oscillator: Object.fromEntries(terms.map((term, i) => [term, factors[i]])),
      backboneCoefficient: motion.shift.im,
      decayCoefficient: 0 - motion.shift.re,
      slaves: oscillator.slaves.map(([w11, both, w22], k) => (
        { hz: omega[k + 1] / (2 * Math.PI), w11, w12: both / 2, w22 }
      )),
    },
    warnings,
  };
}
