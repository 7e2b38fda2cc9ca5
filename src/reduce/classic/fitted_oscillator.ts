// One oscillator x'' + omega^2 x = f(x, v), whose polynomial is fitted to the force on a manifold.
import { Matrix, solve } from "../../deps/matrix.ts";
import { Monomials } from "../../numerics/monomials.ts";
import { type BackbonePoint, pointOf } from "./method.ts";
import type { ModalForm } from "./modal_form.ts";
import type { Ring } from "./transport.ts";

/** Fourth-order steps in half a cycle, which give its time to about 1e-8. */
const STEPS = 180;

/** coefficient x^x v^v */
export interface Term {
  readonly x: number;
  readonly v: number;
  readonly coefficient: number;
}

export interface FittedOscillator {
  /** The terms of f, and those of the channel beyond its linear one. */
  readonly force: readonly Term[];
  readonly channel: readonly Term[];
}

function valueOf(terms: readonly Term[], x: number, v: number): number {
  let sum = 0;
  for (const term of terms) {
    let value = term.coefficient;
    for (let n = 0; n < term.x; n++) value *= x;
    for (let n = 0; n < term.v; n++) value *= v;
    sum += value;
  }
  return sum;
}

/**
 * Least squares on the error over the linear force, which is what shifts a frequency. There is no
 * linear term, so small motion keeps its frequency, and none odd in v, so energy is kept.
 */
export function fitOscillator(
  { omega: [w], channel: [linear] }: ModalForm,
  rings: readonly Ring[],
  degree: number,
): FittedOscillator {
  const powers = new Monomials(2, degree).powers.filter(([x, v]) => x + v >= 2 && v % 2 === 0);
  const unit = Math.max(...rings.map(({ unknowns }) => unknowns.at(-1)!));
  const rows: number[][] = [], sides: number[][] = [];
  rings.forEach(({ phases: { angles }, unknowns, forces, channel }, r) => {
    // Rings crowd together where the manifold bends.
    const width = Math.abs(unknowns.at(-1)! - (r > 0 ? rings[r - 1].unknowns.at(-1)! : 0));
    angles.forEach((angle, j) => {
      const a = unknowns[j], [x, v] = [a * Math.cos(angle), a * Math.sin(angle)];
      const weight = Math.sqrt(width / unit / angles.length) * unit / a;
      rows.push(powers.map(([i, k]) => weight * (x / unit) ** i * (v / unit) ** k));
      sides.push([weight * forces[j][0], weight * (channel[j] - linear * x)]);
    });
  });
  const fitted = solve(new Matrix(rows), new Matrix(sides));
  const [force, channel] = [0, 1].map((column) =>
    powers.map(([x, v], t) => (
      { x, v, coefficient: 0 + fitted.get(t, column) / unit ** (x + v) / w ** v }
    ))
  );
  return { force, channel };
}

/** The oscillation from rest at x = `start`. Undefined if it does not swing back. */
export function swingOf(
  { omega: [w], channel: [linear], offset }: Pick<ModalForm, "omega" | "channel" | "offset">,
  { force, channel }: FittedOscillator,
  start: number,
): BackbonePoint | undefined {
  if (start === 0) return pointOf(w, [offset]);
  // The slopes of the amplitude and of the time by the phase.
  const rates = (phase: number, a: number): number[] => {
    const cos = Math.cos(phase), sin = Math.sin(phase), f = valueOf(force, a * cos, a * w * sin);
    const turning = w - f * cos / (a * w);
    return turning > 0 ? [-f * sin / (w * turning), 1 / turning] : [NaN, NaN];
  };
  const step = Math.PI / STEPS, samples = [];
  let time = 0;
  for (let n = 0, a = start;; n++) {
    const phase = n * step, x = a * Math.cos(phase);
    samples.push(offset + linear * x + valueOf(channel, x, a * w * Math.sin(phase)));
    if (n === STEPS) break;
    const k1 = rates(phase, a), k2 = rates(phase + step / 2, a + step / 2 * k1[0]);
    const k3 = rates(phase + step / 2, a + step / 2 * k2[0]);
    const k4 = rates(phase + step, a + step * k3[0]);
    const [growth, delay] = [0, 1].map((i) => step * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]) / 6);
    [a, time] = [a + growth, time + delay];
  }
  return time > 0 && samples.every(Number.isFinite) ? pointOf(Math.PI / time, samples) : undefined;
}
