// A backbone by the oscillator that is fitted to a numerically computed manifold.
import type { Machine } from "../../model/schema.ts";
import { brief } from "../../model/wording.ts";
import { halfSpan } from "../../numerics/extremes.ts";
import { findRoot } from "../../numerics/root.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { energyTerms } from "./energy.ts";
import { fitOscillator, type FittedOscillator, swingOf } from "./fitted_oscillator.ts";
import {
  type BackbonePoint,
  type ClassicBackbone,
  type ClassicOptions,
  evenlyTo,
  FREQUENCY_ERROR,
} from "./method.ts";
import { type ModalForm, modalForm, requireSingle, resonanceWarnings } from "./modal_form.ts";
import {
  FEWEST_PHASES,
  FEWEST_RINGS,
  growManifold,
  MOST_UNKNOWNS,
  type Ring,
} from "./transport.ts";

/** The first of these whose frequencies are within this share of the manifold's, or else the best. */
const USUAL_DEGREES = [3, 5, 7, 9], CLOSE = 1e-3;
const HIGHEST_DEGREE = 11;
/** Beside a fold the surface is too steep for a polynomial, so by default the fit ends at this share. */
const SHORT_OF_FOLD = 0.9;
/** It also gives up its outer rings, keeping this share each time, until it can be trusted on all. */
const KEPT = 0.8;

/** All in the mass-normalised modal coordinate x, whose velocity is v. */
export interface NumericalDetails extends FittedOscillator {
  /** The channel for a unit of x, to first order. */
  readonly channelPerUnit: number;
  readonly degree: number;
  /** The backbone of the manifold itself. */
  readonly manifold: readonly BackbonePoint[];
  /** The orbit on which it folds, and the master's phase and amplitude at the fold; null if none was met. */
  readonly fold: BackbonePoint & { readonly phaseDeg: number; readonly radius: number } | null;
}

function startOf({ unknowns }: Ring): number {
  return unknowns.at(-1)!;
}

/** The oscillator's start that gives the channel an amplitude, sought about a guess. */
function startFor(
  form: ModalForm,
  fit: FittedOscillator,
  amplitude: number,
  guess: number,
): number {
  const excess = (start: number): number => {
    const point = swingOf(form, fit, start);
    return point ? halfSpan(point) - amplitude : NaN;
  };
  const here = excess(guess), sense = here > 0 ? -1 : 1;
  for (let away = 1e-3; away < 0.3; away *= 3) {
    const other = guess * (1 + sense * away), there = excess(other);
    if (here * there <= 0) return findRoot(excess, [guess, other], [here, there], 1e-8 * guess);
  }
  return NaN;
}

/** A fit, and its frequency's error at each ring's amplitude. */
function compared(form: ModalForm, rings: readonly Ring[], degree: number) {
  const fit = fitOscillator(form, rings, degree);
  const errors = rings.map((ring) => {
    const swing = swingOf(form, fit, startFor(form, fit, halfSpan(ring.point), startOf(ring)));
    return Math.abs((swing?.hz ?? Infinity) / ring.point.hz - 1);
  });
  return { degree, fit, errors, worst: maxAbs(errors) };
}

function bestFit(form: ModalForm, rings: readonly Ring[], degrees: readonly number[]) {
  return degrees.slice(1).reduce((best, degree) => {
    const tried = best.worst <= CLOSE ? best : compared(form, rings, degree);
    return tried.worst < best.worst ? tried : best;
  }, compared(form, rings, degrees[0]));
}

export function numericalBackbone(
  machine: Machine,
  inputs: readonly number[],
  options: ClassicOptions,
): ClassicBackbone<NumericalDetails> {
  const form = modalForm(machine, inputs, options, { method: "numerical", isDamped: false });
  const { refusal, omega } = form, { amplitude, order } = options;
  if (order !== undefined && !(Number.isInteger(order) && order >= 2 && order <= HIGHEST_DEGREE)) {
    throw refusal(`it fits no degree ${order}`, `give an --order from 2 to ${HIGHEST_DEGREE}`);
  }
  energyTerms(form);
  requireSingle(form);
  const warnings = resonanceWarnings(form, [1, 2, 3]), most = MOST_UNKNOWNS / FEWEST_PHASES;
  if (omega.length > most) {
    throw refusal(
      `the mode drives ${omega.length - 1} others, and the limit is ${Math.floor(most) - 1}`,
      "give a lower --cutoff",
    );
  }

  const { rings: all, fold, lost } = growManifold(form, amplitude);
  const sizes = all.map(({ point }) => halfSpan(point)), largest = maxAbs(sizes);
  const end = fold
    ? `the manifold folds at an amplitude of ${brief(sizes.at(-1)!)} m and ${
      brief(fold.ring.point.hz)
    } Hz, beyond which no one oscillator describes the mode`
    : lost && `the manifold ends at an amplitude of ${brief(largest)} m, as ${lost}`;
  if (end && (amplitude !== undefined || all.length < 2)) {
    throw refusal(end, amplitude === undefined ? undefined : "give a smaller --amplitude");
  }
  if (end) warnings.push(`Further out, ${end}.`);
  const limit = end ? SHORT_OF_FOLD * largest : Infinity;
  const cut = sizes.findIndex((size, r) => size > limit || size < sizes[r - 1]);
  if (cut >= 0 && amplitude !== undefined) {
    throw refusal(
      `the channel's amplitude falls again beyond ${brief(sizes[cut - 1])} m`,
      "choose another channel",
    );
  }
  const inner = (count: number): readonly Ring[] =>
    count >= FEWEST_RINGS
      ? all.slice(0, count)
      : growManifold(form, sizes[Math.max(0, count - 1)]).rings;
  const degrees = order === undefined ? USUAL_DEGREES : [order];
  let count = cut < 0 ? all.length : cut, rings = amplitude === undefined ? inner(count) : all;
  let best = bestFit(form, rings, degrees);
  while (amplitude === undefined && best.worst > FREQUENCY_ERROR && count > 1) {
    rings = inner(count = Math.floor(KEPT * count));
    best = bestFit(form, rings, degrees);
  }
  const { degree, fit, errors } = best;
  const doubted = errors.findIndex((error) => !(error <= FREQUENCY_ERROR));
  const outer = rings.at(-1)!, reach = amplitude ?? halfSpan(outer.point);
  const top = startFor(form, fit, reach, startOf(outer));
  const points = evenlyTo(top, options.points).flatMap((x) => swingOf(form, fit, x) ?? []);
  if (points.length < options.points) {
    throw refusal(
      `the oscillator of degree ${degree} does not swing that far`,
      "give another --order or a smaller --amplitude",
    );
  }
  return {
    points,
    trustedAmplitude: doubted < 0
      ? halfSpan(points.at(-1)!)
      : doubted && halfSpan(rings[doubted - 1].point),
    details: {
      channelPerUnit: form.channel[0],
      degree,
      ...fit,
      manifold: all.map(({ point }) => point),
      fold: fold
        ? { ...fold.ring.point, phaseDeg: 180 * fold.phase / Math.PI, radius: fold.radius }
        : null,
    },
    warnings,
  };
}
