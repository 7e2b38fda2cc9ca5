// A machine reduced at one set of inputs.
import type { Coordinates } from "../analysis/linear/linearise.ts";
import type { Mode } from "../analysis/linear/spectrum.ts";
import type { Complex } from "../numerics/complex_solver.ts";
import type { Series } from "../numerics/series.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { machineSystem, type TermSource } from "./machine_system.ts";
import { isWithin, type Orders, termsFor } from "./manifold/orders.ts";
import { type Expansion, parameterise } from "./manifold/parameterise.ts";
import { channelPlaces, type Place, scaledAt } from "./masters.ts";
import { displacementOf, elementSeries, outputsOf, pushesOf } from "./outputs.ts";
import type { Coefficients } from "./reduced_model.ts";
import { type NearSlave, nearSlaves } from "./trust/slaves.ts";
import { growthScale, SLOWEST_GROWTH, TRUSTED_ERROR, trustedAmplitude } from "./trust/amplitude.ts";
import { Laws } from "./trust/laws.ts";
import { pumpingOf } from "./trust/pumping.ts";
import { directions, type Sample, sampled } from "./trust/rays.ts";

/** A typical motion is this share of the trusted one. */
const TYPICAL = 0.7;

/** What is the same at every value of the input. */
export interface Recipe extends Orders, Pick<Expansion, "isResonant"> {
  readonly coordinates: Coordinates;
  /** Where each master's amplitude is read. */
  readonly places: readonly Place[];
  /** Outputs beyond the channels. */
  readonly further: readonly Place[];
  readonly terms?: TermSource;
  readonly drive?: number;
}

export interface Setting {
  readonly value: number;
  readonly inputs: readonly number[];
  /** As `numbered` gives them, and the masters among them. */
  readonly modes: readonly Mode[];
  readonly masters: readonly Mode[];
}

export interface Node extends Coefficients {
  readonly doubts: {
    readonly slaves: readonly NearSlave[];
    readonly pumped: ReturnType<typeof pumpingOf>;
    /** What the laws' own forces add to the rate of growth at an amplitude, 1/s. */
    extraGrowth(amplitude: number): number;
    /** The share by which that would move a typical steady amplitude. */
    readonly roughness: number;
  };
}

/** The masters' numbers. */
export function numbersOf({ modes, masters }: Setting): number[] {
  return masters.map((mode) => modes.indexOf(mode) + 1);
}

/** The coefficients, or why there are none. */
export function nodeOf(recipe: Recipe, { value, inputs, modes, masters }: Setting): Node | string {
  const { coordinates, places, further, isResonant } = recipe;
  const system = machineSystem(coordinates, inputs, recipe);
  if (typeof system === "string") return system;
  const slaves = new Map(
    modes.flatMap((mode, i) =>
      mode.kind === "lateral" && !masters.includes(mode) ? [[i + 1, mode]] : []
    ),
  );
  const monomials = termsFor(masters.length, recipe);
  const manifold = parameterise(system, {
    monomials,
    masters: masters.map((mode, k) => scaledAt(coordinates, mode, places[k])),
    slaves: [...slaves.values()],
    frequency: system.drive?.frequency,
    isResonant,
  });
  const elements = elementSeries(system, manifold), pushes = pushesOf(system, manifold, further);
  const outputs = outputsOf(system, manifold, further, elements);
  const dynamics = manifold.dynamics.filter((_, v) => v % 2 === 0);
  const numbers = [...outputs, ...dynamics].flatMap(({ re, im }) => [re, im]);
  if (!Number.isFinite(maxAbs([...numbers, ...pushes.map((push) => push.outputs)].map(maxAbs)))) {
    return "the manifold's terms have no bound. Check that elements hold every body, and that the " +
      "modes chosen move a node or a point.";
  }
  const isKept = monomials.powers.map((powers) => isWithin(recipe, powers));
  const moving = [...channelPlaces(coordinates.model), ...places]
    .map((place) => displacementOf(system, manifold, place));
  const nonlinear = elements.filter(({ element }) => !element.isLinear);
  const sample = (states: number[][], read: Series[] = []): Sample[] =>
    sampled(manifold, isKept, read, nonlinear, states);
  const samples = sample(directions(manifold), moving), laws = new Laws(system, manifold);
  const deflection = maxAbs(moving.map((each) => each.value));
  const trusted = trustedAmplitude(system, manifold, { samples, laws, deflection });
  const extraGrowth = (amplitude: number): number => laws.extraGrowth(samples, amplitude);
  const typical = TYPICAL * trusted, frequency = Math.min(...masters.map(({ im }) => im));
  const scale = growthScale(samples, typical) / typical +
    SLOWEST_GROWTH / TRUSTED_ERROR * frequency;
  const kept = ({ re, im }: Complex): Complex => (
    { re: re.filter((_, k) => isKept[k]), im: im.filter((_, k) => isKept[k]) }
  );
  return {
    value,
    trusted,
    dynamics: dynamics.map(kept),
    outputs: outputs.map(kept),
    pushes,
    doubts: {
      slaves: nearSlaves(manifold, slaves, isKept, trusted),
      pumped: pumpingOf(system, manifold, slaves, { laws, sample }),
      extraGrowth,
      roughness: Math.abs(extraGrowth(typical)) / scale || 0,
    },
  };
}
