// A machine as one master mode and the slaves that its nonlinear forces set moving:
//
//   eta_k'' + damping_k eta_k' + omega_k^2 eta_k = f_k(eta, eta'),    k = 0 for the master.
//
// Any other mode stays at rest, and is left out.
import { InputError } from "../../errors.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Machine } from "../../model/schema.ts";
import { brief, percent, quote } from "../../model/wording.ts";
import type { Scalar } from "../../numerics/complex_vectors.ts";
import { Monomials } from "../../numerics/monomials.ts";
import { Series } from "../../numerics/series.ts";
import { dot, maxAbs, spread } from "../../numerics/vectors.ts";
import { type ClassicOptions, MARCH_IT, type Refusal, refusalOf } from "./method.ts";
import { modalSeries, type Port, portSeries, seriesAtPorts } from "./modal_forces.ts";
import { type StandingModes, standingModes } from "./standing_modes.ts";

/** Forces are probed to this degree, the highest of a polynomial element. */
export const PROBED_DEGREE = 15;
/** A force on a mode under this share of those that make it up is round-off. */
const CANCELLED = 1e-9;
/** Damping may mix one mode into another by this share. */
const MIXING = 0.01;
/** A slave within these shares of a multiple of the master's root is refused, or warned of. */
const RESONANT = 1e-3, NEARLY_RESONANT = 0.05;

export interface ModalForm extends Omit<StandingModes, "damping"> {
  /** 2 zeta omega, 1/s. */
  readonly damping: readonly number[];
  /** The master's amplitude at which the nonlinear forces first match the linear ones. */
  readonly scale: number;
  readonly refusal: Refusal;
}

/** Each mode's displacement, as its weight times the one variable of a series. */
function along(weights: readonly number[]): Series[] {
  const unit = new Series(new Monomials(1, PROBED_DEGREE));
  unit.re[1] = 1;
  return weights.map((weight) => unit.times(weight));
}

/** The master, the modes that its motion forces, those that theirs does, and so on. */
function drivenModes({ omega, ports }: StandingModes): number[] {
  const patterns = ports.flatMap((port) => port.patterns), sizes = patterns.map(maxAbs);
  for (let driven = [0];;) {
    const [position, velocity] = [1, omega[0]].map((unit, which) =>
      along([...spread(omega.length, which)].map((v, k) => driven.includes(k) ? unit * v : 0))
    );
    const forces = seriesAtPorts(ports, position, velocity).flat();
    const byDegree = [...position[0].re.keys()].map((d) => forces.map(({ re }) => re[d]));
    const more = [...omega.keys()].filter((k) =>
      driven.includes(k) ||
      byDegree.some((force) =>
        Math.abs(dot(force, patterns.map((pattern) => pattern[k]))) >
          CANCELLED * dot(force.map(Math.abs), sizes)
      )
    );
    if (more.length === driven.length) return driven;
    driven = more;
  }
}

function scaleOf(omega: readonly number[], ports: readonly Port[]): number {
  const [position, velocity] = [1, omega[0]].map((unit) =>
    along(omega.map((_, k) => k ? 0 : unit))
  );
  return Math.min(
    ...modalSeries(ports, position, velocity).flatMap(({ re }, k) =>
      [...re].slice(2).map((f, d) =>
        (Math.max(omega[0], omega[k]) ** 2 / Math.abs(f)) ** (1 / (d + 1))
      )
    ),
  );
}

/** The largest share by which damping mixes a driven mode into another, at the master's harmonics. */
function mixingOf({ omega, damping }: StandingModes, driven: readonly number[]): number {
  const impedance = (k: number, w: number): number =>
    Math.hypot(omega[k] ** 2 - w * w, w * damping.get(k, k));
  return maxAbs(driven.map((i) => {
    const w = (i === 0 ? 1 : 2) * omega[0];
    return maxAbs(omega.map((_, j) => {
      const coupling = i === j ? 0 : w * Math.abs(damping.get(i, j));
      if (coupling <= CANCELLED * w * w) return 0;
      return coupling / (i === 0 ? impedance(j, w) : Math.sqrt(impedance(i, w) * impedance(j, w)));
    }));
  }));
}

/** @param isDamped Whether the method allows damping, which must then be proportional. */
export function modalForm(
  machine: Machine,
  inputs: readonly number[],
  options: ClassicOptions,
  { method, isDamped }: { method: string; isDamped: boolean },
): ModalForm {
  const refusal = refusalOf(machine, method),
    all = standingModes(machine, inputs, options, refusal);
  for (const port of all.ports) {
    const still = along([0, 0]), why = portSeries(port, still, still);
    if (typeof why === "string") {
      throw refusal(`element ${quote(port.name)} has no series: ${why}`, MARCH_IT, true);
    }
  }
  const driven = drivenModes(all), omega = driven.map((k) => all.omega[k]);
  const damping = driven.map((k) => all.damping.get(k, k));
  if (omega.includes(0)) {
    throw refusal(
      "the mode drives a rigid-body motion, which nothing holds",
      "add a spring there",
      true,
    );
  }
  const ratio = maxAbs(damping.map((c, k) => c / (2 * omega[k])));
  if (!isDamped && ratio > CANCELLED) {
    throw refusal(
      `the machine has damping, with a ratio of up to ${brief(ratio, 2)}`,
      "take the damping out",
    );
  }
  const mixing = mixingOf(all, driven);
  if (mixing > MIXING) {
    throw refusal(`the damping is not proportional, and mixes the modes by ${percent(mixing)}`);
  }
  const kept = (pattern: Float64Array) => Float64Array.from(driven, (k) => pattern[k]);
  const ports = all.ports.map((port) => ({ ...port, patterns: port.patterns.map(kept) }));
  let scale = scaleOf(omega, ports);
  if (scale === Infinity) scale = (options.amplitude ?? NaN) / all.channel[0];
  if (Number.isNaN(scale)) {
    throw new InputError(
      `${sourceOf(machine)}: no nonlinear force acts on mode ${options.mode}, so its frequency ` +
        "does not change. Choose another mode, or give --amplitude for a straight line.",
    );
  }
  const displacements = new Map([...all.displacements].map(([name, each]) => [name, kept(each)]));
  const channel = kept(all.channel);
  return { ...all, omega, damping, ports, channel, displacements, scale, refusal };
}

/** A mode's root, 1/s: its imaginary part is 0 if it is overdamped. */
export function rootOf({ omega, damping }: ModalForm, k: number): Scalar {
  return { re: -damping[k] / 2, im: Math.sqrt(Math.max(0, omega[k] ** 2 - damping[k] ** 2 / 4)) };
}

/**
 * A warning for each slave whose root is near one of these multiples of the master's.
 *
 * @throws {InputError} if one is on it.
 */
export function resonanceWarnings(form: ModalForm, multiples: readonly number[]): string[] {
  const { re: decay, im: frequency } = rootOf(form, 0);
  return form.omega.slice(1).flatMap((_, slave) =>
    multiples.flatMap((n) => {
      const { re, im } = rootOf(form, slave + 1);
      const gap = Math.hypot(re - n * decay, im - n * frequency) / (n * form.omega[0]);
      const what = `the mode at ${brief(im / (2 * Math.PI))} Hz, which has ${
        brief(im / frequency)
      } times the frequency`;
      if (gap < RESONANT) throw form.refusal(`there is a 1:${n} internal resonance with ${what}`);
      if (gap > NEARLY_RESONANT) return [];
      return `There is nearly a 1:${n} internal resonance with ${what}. One oscillator holds only ` +
        "for small motion there. Use --method manifold, with both modes as masters.";
    })
  );
}

/** @throws {InputError} if the master shares its frequency, and so has no manifold of its own. */
export function requireSingle({ isRepeated, refusal }: ModalForm): void {
  if (!isRepeated) return;
  throw refusal(
    "another mode has the same frequency, as on round supports, which is a 1:1 internal resonance",
  );
}
