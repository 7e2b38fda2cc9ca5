// A backbone by the geodesic series, with the channel as its reference coordinate.
import type { Machine } from "../../model/schema.ts";
import { brief, quote } from "../../model/wording.ts";
import { addScaled, maxAbs } from "../../numerics/vectors.ts";
import { decomposition, type Masses, reachOf, type Spring } from "./adomian.ts";
import { energyTerms } from "./energy.ts";
import {
  accelerationOn,
  frequencyOn,
  type Geodesic,
  placeOn,
  solveGeodesic,
} from "./geodesic_curve.ts";
import {
  type ClassicBackbone,
  type ClassicOptions,
  evenlyTo,
  FREQUENCY_ERROR,
  limitOf,
  pointOf,
  WIDEST_SHIFT,
} from "./method.ts";
import { modalForces } from "./modal_forces.ts";
import { type ModalForm, modalForm, PROBED_DEGREE, resonanceWarnings } from "./modal_form.ts";

const USUAL_TERMS = 4, MOST_TERMS = 12;
/** A slave of this many times the master's frequency is taken to have no mass. */
const STIFF = 6;
/** A series has room for this power of each variable. */
const HIGHEST_POWER = 31;
/** The search for the trusted amplitude starts at this share of the form's scale. */
const LEAST = 0.05;
/** A step in amplitude is halved, this often at most, if it changes a slope by more than this. */
const MOST_HALVINGS = 5, JUMP = 0.15;
/** A margin on the error's estimate. */
const SLOWLY = 1.5;
/** The laws' forces may differ from their polynomials by this share of the linear force. */
const SAME_FORCE = 1e-6;

/** At the greatest amplitude. The reference coordinate, over its value there, is s. */
export interface GeodesicDetails {
  readonly terms: number;
  /** J */
  readonly energy: number;
  /** Each displacement that moves, m, as its factors on s, s^3, s^5 and so on. */
  readonly shape: Readonly<Record<string, readonly number[]>>;
  /** The same for the mode's oscillator, s'' + ... = 0, 1/s^2. */
  readonly oscillator: readonly number[];
}

/** @throws {InputError} unless every element's energy is an even polynomial. */
function springsOf(form: ModalForm): Spring[] {
  return energyTerms(form).map((terms, p) => {
    const { name, patterns } = form.ports[p];
    if (terms.some(({ i, j }) => i + j > PROBED_DEGREE + 1)) {
      throw form.refusal(`the force of element ${quote(name)} is not a polynomial`);
    }
    if (terms.some(({ i, j }) => (i + j) % 2 === 1)) {
      throw form.refusal(
        `the energy of element ${quote(name)} is not even about the equilibrium, as with a ` +
          "quadratic force or a sag under weight",
      );
    }
    return { patterns, terms };
  });
}

/** Geodesics at any amplitude, each reached in steps from the nearest smaller one. */
class Geodesics {
  readonly #form: ModalForm;
  readonly #springs: readonly Spring[];
  readonly #series: ReturnType<typeof decomposition>;
  /** How many modes have mass. The slaves rise in frequency, so those come first. */
  readonly #moving: number;
  readonly #known: Map<number, Float64Array>;

  constructor(form: ModalForm, springs: readonly Spring[], terms: number) {
    this.#form = form;
    this.#springs = springs;
    this.#series = decomposition(terms, reachOf(springs));
    this.#moving = form.omega.filter((w) => w < STIFF * form.omega[0]).length;
    this.#known = new Map([[0, new Float64Array(this.#moving + 1).with(0, 1 / 2).with(-1, 1)]]);
  }

  /** In the units of `solveGeodesic`. */
  massesAt(amplitude: number): Masses {
    const { omega, channel } = this.#form, unit = amplitude / channel[0];
    return {
      stiffness: omega.map((w) => (w / omega[0]) ** 2),
      reference: channel.slice(0, this.#moving).map((c) => c / channel[0]),
      springs: this.#springs.map(({ patterns, terms }) => ({
        patterns,
        terms: terms.map(({ i, j, coefficient }) => (
          { i, j, coefficient: coefficient * unit ** (i + j - 2) / omega[0] ** 2 }
        )),
      })),
    };
  }

  /** Undefined if the branch does not get there. */
  at(amplitude: number, halvings = 0): Geodesic | undefined {
    const from = Math.max(...[...this.#known.keys()].filter((each) => each <= amplitude));
    const guess = this.#known.get(from)!;
    const channel = this.#form.channel.map((c) => c / this.#form.channel[0]);
    const found = solveGeodesic(this.massesAt(amplitude), this.#series, channel, guess);
    const change = found?.unknowns.map((v, k) => (v - guess[k]) / (k === 0 ? 2 * v : 1));
    if (found && maxAbs(change!) <= JUMP) {
      this.#known.set(amplitude, found.unknowns);
      return found;
    }
    if (halvings >= MOST_HALVINGS) return;
    return this.at((from + amplitude) / 2, halvings + 1) && this.at(amplitude, halvings + 1);
  }

  /** Over the linear one. NaN if there is no motion of that amplitude. */
  frequencyAt(amplitude: number): number {
    const found = this.at(amplitude);
    return found ? frequencyOn(this.massesAt(amplitude), found) : NaN;
  }

  /** Whether the laws give their polynomials' force at the curve's end, as they do short of a wall. */
  isPolynomialAt(amplitude: number): boolean {
    const { curve, unknowns } = this.at(amplitude)!;
    const { omega, channel, ports } = this.#form, unit = amplitude / channel[0];
    const masses = this.massesAt(amplitude),
      { position, forces } = placeOn(masses, curve, unknowns.at(-1)!);
    return [unit, -unit].every((end) =>
      modalForces(ports, position.map((value) => end * value)).every((force, k) =>
        Math.abs(force / end / omega[0] ** 2 - masses.stiffness[k] * position[k] - forces[k]) <=
          SAME_FORCE * (masses.stiffness[k] + maxAbs(forces))
      )
    );
  }
}

export function geodesicBackbone(
  machine: Machine,
  inputs: readonly number[],
  options: ClassicOptions,
): ClassicBackbone<GeodesicDetails> {
  const form = modalForm(machine, inputs, options, { method: "geodesic", isDamped: false });
  const { omega, channel, offset, refusal } = form, { order: terms = USUAL_TERMS } = options;
  const springs = springsOf(form), warnings = resonanceWarnings(form, [1, 3]);
  const most = Math.min(MOST_TERMS, 1 + Math.floor(HIGHEST_POWER / reachOf(springs)));
  if (!(Number.isInteger(terms) && terms >= 2 && terms <= most)) {
    throw refusal(`it cannot sum ${terms} terms`, `give an --order from 2 to ${most}`);
  }
  if (form.isRepeated) {
    warnings.push(
      `Another mode has the same frequency. This is the motion in the plane of ${
        quote(options.channel)
      }, which may be unstable.`,
    );
  }
  const [geodesics, shorter] = [terms, terms - 1].map((n) => new Geodesics(form, springs, n));
  const holds = (amplitude: number): boolean => {
    const ratio = geodesics.frequencyAt(amplitude);
    // The error falls only about as 1 / terms, so it is many times what the last term changes.
    return Math.abs(Math.log(ratio)) <= Math.log(WIDEST_SHIFT) &&
      SLOWLY * terms * Math.abs(shorter.frequencyAt(amplitude) / ratio - 1) <= FREQUENCY_ERROR &&
      geodesics.isPolynomialAt(amplitude);
  };
  const trustedAmplitude = limitOf(holds, form.scale * channel[0], LEAST);
  const top = options.amplitude ?? trustedAmplitude;
  if (top === 0) throw refusal("its series does not converge", "choose a livelier channel");

  const points = evenlyTo(top, options.points).map((amplitude) => {
    const ratio = amplitude === 0 ? 1 : geodesics.frequencyAt(amplitude);
    if (ratio > 0) return pointOf(ratio * omega[0], [offset - amplitude, offset + amplitude]);
    throw refusal(
      `no motion in unison was found at an amplitude of ${brief(amplitude)} m, as beyond a fold`,
      `give an --amplitude up to ${brief(trustedAmplitude, 3)}`,
    );
  });
  const last = geodesics.at(top)!, unit = top / channel[0], end = last.unknowns.at(-1)!;
  const ofShare = (factors: Float64Array, factor: number): number[] =>
    [...factors].map((each, n) => 0 + factor * each * end ** (2 * n));
  const shape = [...form.displacements].flatMap(([name, pattern]) => {
    const factors = new Float64Array(last.curve[0].length);
    last.curve.forEach((mode, k) => addScaled(factors, pattern[k], mode));
    return factors.some(Boolean) ? [[name, ofShare(factors, unit * end)]] : [];
  });
  const details = {
    terms,
    energy: last.unknowns[0] * (unit * omega[0]) ** 2,
    shape: Object.fromEntries(shape),
    oscillator: ofShare(accelerationOn(geodesics.massesAt(top), last), -(omega[0] ** 2)),
  };
  return { points, trustedAmplitude, details, warnings };
}
