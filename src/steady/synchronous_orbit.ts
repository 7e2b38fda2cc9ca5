// The once-per-turn orbit by harmonic balance, with harmonics added until it stops changing.
import type { Matrix } from "ml-matrix";
import { addScaled, maxAbs, peakToPeak } from "../numerics/vectors.ts";
import { largestDifference, synthesise } from "../signal/harmonics.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import { BalanceEquations } from "./balance_equations.ts";
import { condensedHarmonic, type HarmonicLoad } from "./condense.ts";
import { channelScales } from "./marched_span.ts";
import type { OperatingPoint } from "./operating_point.ts";
import { solveBalance } from "./solve_balance.ts";

const FEWEST_HARMONICS = 4;
const MOST_HARMONICS = 64;
/** The orbit is final when doubling the harmonics moves it by less than this share. */
const HARMONIC_TOLERANCE = 1e-3;
/** Enough samples to find a first harmonic's peak to 5e-6. */
export const FINE_SAMPLES = 1024;

export interface SynchronousOrbit {
  /** rad/s */
  readonly frequency: number;
  readonly harmonics: number;
  /** The series of every station coordinate, in the order of `stationPatterns`. */
  readonly series: readonly Float64Array[];
  /** What differences in each of them are divided by, m. */
  readonly scales: readonly number[];
}

/** All unbalances, for rotors at `angles` when the phase is 0 and turning as fast as it does. */
function unbalanceLoad(
  model: ModalModel,
  { spin, unbalanceScale }: OperatingPoint,
  angles: readonly number[],
): HarmonicLoad {
  const cosine = new Float64Array(model.modeCount), sine = new Float64Array(model.modeCount);
  model.rotors.forEach(({ unbalance }, rotor) => {
    const size = unbalanceScale[rotor] * spin[rotor] ** 2, sense = Math.sign(spin[rotor]);
    const cos = size * Math.cos(angles[rotor]), sin = size * Math.sin(angles[rotor]);
    addScaled(cosine, cos, unbalance[0]);
    addScaled(cosine, sin, unbalance[1]);
    addScaled(sine, -sense * sin, unbalance[0]);
    addScaled(sine, sense * cos, unbalance[1]);
  });
  return [cosine, sine];
}

/**
 * The orbit, or why none was found.
 *
 * @param frequency The speed of every unbalanced rotor, in either sense, rad/s.
 * @param angles Each rotor's angle when the orbit's phase is 0, rad.
 * @param seed A first guess at each station coordinate's series, of any length.
 */
export function synchronousOrbit(
  model: ModalModel,
  point: OperatingPoint,
  frequency: number,
  angles: readonly number[],
  seed: readonly Float64Array[],
): SynchronousOrbit | string {
  const unbalance = unbalanceLoad(model, point, angles);
  const none = new Float64Array(model.modeCount);
  const transfers: Matrix[] = [];
  const linear = model.joints.every((joint) => joint.linear);
  let coarser: readonly Float64Array[] | undefined;
  for (let harmonics = linear ? 1 : FEWEST_HARMONICS; harmonics <= MOST_HARMONICS; harmonics *= 2) {
    for (let k = transfers.length + 1; k <= harmonics; k++) {
      const load: HarmonicLoad = k === 1 ? unbalance : [none, none];
      transfers.push(condensedHarmonic(model, point.spin, k * frequency, load));
    }
    const equations = new BalanceEquations(model, point, { frequency, transfers });
    const guess = new Float64Array(equations.size);
    equations.slots.flat().forEach((slots, coordinate) =>
      slots.forEach((slot, term) => guess[slot] = (coarser ?? seed)[coordinate][term] ?? 0)
    );
    const first = solveBalance(equations, guess);
    // A body that no spring holds, such as a ring on a damper, is in balance wherever the march has
    // left it. Any other body comes straight back from there.
    const { converged, trial } = first.converged
      ? solveBalance(equations, equations.movedTowards(first.trial, seed.map(([mean]) => mean)))
      : first;
    const series = converged ? equations.stationSeries(trial) : undefined;
    if (series !== undefined) {
      const scales = channelScales(
        series.map((each) => peakToPeak(synthesise(each, FINE_SAMPLES))),
      );
      const change = coarser?.map((each, i) => largestDifference(each, series[i]) / scales[i]);
      if (linear || (change !== undefined && maxAbs(change) <= HARMONIC_TOLERANCE)) {
        return { frequency, harmonics, series, scales };
      }
    } else if (linear || harmonics >= MOST_HARMONICS / 4) {
      // Too few harmonics may have no solution, but more than these seldom help and cost seconds.
      return `Harmonic balance did not converge with ${harmonics} harmonics.`;
    }
    coarser = series;
  }
  return `The orbit was still changing at ${MOST_HARMONICS} harmonics.`;
}
