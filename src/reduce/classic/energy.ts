// The energy that nonlinear elements store about an equilibrium, for methods that need it to be kept.
import { quote } from "../../model/wording.ts";
import { Monomials } from "../../numerics/monomials.ts";
import { Series } from "../../numerics/series.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { type Port, portSeries } from "./modal_forces.ts";
import { type ModalForm, PROBED_DEGREE } from "./modal_form.ts";

/** Work under this share of the master's energy, at the form's scale, is round-off. */
const NEGLIGIBLE = 1e-9;

/** coefficient x^i y^j, J, where x and y are a port's motion from rest. */
export interface EnergyTerm {
  readonly i: number;
  readonly j: number;
  readonly coefficient: number;
}

/** Two degrees beyond any polynomial element's energy, so that a law that goes on shows it. */
let monomials: Monomials | undefined;

function variables(): Series[] {
  monomials ??= new Monomials(2, PROBED_DEGREE + 3);
  return [1, 2].map((at) => {
    const series = new Series(monomials!);
    series.re[at] = 1;
    return series;
  });
}

function termsOf({ omega, scale, refusal }: ModalForm, port: Port): EnergyTerm[] {
  const [a, b] = variables(), { powers } = a.monomials, still = a.constant(0);
  const reaches = port.patterns.map((pattern) => scale * maxAbs(pattern));
  const sizes = reaches.map((reach) => reach > NEGLIGIBLE * maxAbs(reaches) ? reach : 0);
  const least = NEGLIGIBLE * (omega[0] * scale) ** 2;
  const works = (position: Series[], velocity: Series[]): Float64Array[] => {
    const [u, v] = [position, velocity].map((all) => all.map((s, axis) => s.times(sizes[axis])));
    return (portSeries(port, u, v) as Series[]).map((force, axis) => force.times(sizes[axis]).re);
  };
  const moving = works([a, a.times(0.7)], [b.times(omega[0]), b.times(-0.6 * omega[0])]);
  if (moving.some((work) => powers.some(([, rate], k) => rate > 0 && Math.abs(work[k]) > least))) {
    throw refusal(`element ${quote(port.name)} has nonlinear damping`, "take the damping out");
  }
  const [byX, byY] = works([a, b], [still, still]);
  const slope = (work: Float64Array, i: number, j: number): number =>
    -(work[a.monomials.indexOf([i, j])] ?? 0);
  return powers.flatMap(([i, j]) => {
    const [fromX, fromY] = [slope(byX, i - 1, j) / i, slope(byY, i, j - 1) / j];
    if (i > 0 && j > 0 && Math.abs(fromX - fromY) > least + NEGLIGIBLE * Math.abs(fromX)) {
      throw refusal(`element ${quote(port.name)} is not conservative: its force has no energy`);
    }
    const energy = i > 0 ? fromX : fromY;
    // A high term of a law that is no polynomial may be tiny at this scale, yet tells of that.
    if (!(Math.abs(energy) > ((i + j) % 2 === 1 && i + j <= PROBED_DEGREE ? least : 0))) return [];
    return { i, j, coefficient: energy / sizes[0] ** i / sizes[1] ** j };
  });
}

/**
 * Each port's terms beyond the second degree.
 *
 * @throws {InputError} if an element's force depends on its velocity, or has no energy.
 */
export function energyTerms(form: ModalForm): EnergyTerm[][] {
  return form.ports.map((port) => termsOf(form, port));
}
