// The solvers' ratios for one size of ball in one oil, over dimensionless load and speed.
//
// The point contact's are over Moes' M and L, which serve both raceways. Heat brings in the speed
// itself, so the line contact's are over Hertz's pressure and the speed.
import { cachedNumbers } from "../../cache.ts";
import { InputError, SimulationError } from "../../errors.ts";
import { brief } from "../../model/wording.ts";
import { type SmoothOil, smoothOil } from "./oil.ts";
import { type BallGeometry, FLAT, INNER, MODULUS, OUTER, Raceway } from "./raceway.ts";
import { DirectSolves, type HeatRatios, type RatioSource, type RollingRatios } from "./solves.ts";
import { along, type Span, Surface } from "./surface.ts";

/** Raise this whenever a solver, a grid or a ratio changes. */
const VERSION = 1;

export const MOES_LOAD: Span = { low: 1, high: 400, nodes: 9, power: -0.35 };
/** Pa */
export const PRESSURE: Span = { low: 3e8, high: 4e9, nodes: 11, power: -0.4 };
/** The top speed has this L or this Brinkman number, whichever comes first, and is at most this, m/s. */
const MOST_MOES_SPEED = 40, MOST_BRINKMAN = 4, FASTEST = 60;
/** L / pressureViscosity sets the pressure at the greatest M, which Hertz's theory must allow, Pa. */
const MOST_PRESSURE_SCALE = 2e9;
/** The top speed over the lowest. */
const SPEED_RATIO = 1000;
/** Places between the nodes, as shares of the spans, at which each build measures its error. */
const CHECKS = [[0.17, 0.85], [0.62, 0.5]];

/** Logarithms, but for the first ratio. That is a traction's, whose logarithm would dip too steeply. */
function smoothed(ratio: number, index: number): number {
  return index === 0 ? Math.sqrt(ratio) : Math.log(ratio);
}

function restored(value: number, index: number): number {
  return index === 0 ? value * value : Math.exp(value);
}

/** The entrainment speeds that the tables cover, m/s. */
export function speedSpan(geometry: BallGeometry, oil: SmoothOil): Span {
  const high = Math.min(
    new Raceway(geometry, FLAT).speedAt(
      oil,
      Math.min(MOST_MOES_SPEED, oil.pressureViscosity * MOST_PRESSURE_SCALE),
    ),
    Math.sqrt(MOST_BRINKMAN * oil.conductivity / (oil.temperatureViscosity * oil.viscosity)),
    FASTEST,
  );
  return { low: high / SPEED_RATIO, high, nodes: 6, power: 1 / 3 };
}

export class ContactTables implements RatioSource {
  /** The largest error of the central film at the places of CHECKS, as a share. */
  readonly error: number;
  readonly #oil: SmoothOil;
  readonly #flat: Raceway;
  readonly #moesSpeed: Span;
  readonly #rolling: Surface;
  readonly #heat: Surface;
  /** The smoothed ratios at each surface's nodes. */
  readonly #rollingValues: Float64Array;
  readonly #heatValues: Float64Array;

  /**
   * @param onProgress Is told the share that is done, if the tables are not in the cache.
   * @throws {InputError} if a solve fails. Nothing is then cached.
   */
  constructor(geometry: BallGeometry, oil: SmoothOil, onProgress?: (share: number) => void) {
    const { ballDiameter, pitchDiameter, conformity } = geometry, speeds = speedSpan(geometry, oil);
    this.#oil = oil;
    this.#flat = new Raceway(geometry, FLAT);
    this.#moesSpeed = {
      low: new Raceway(geometry, OUTER).moesSpeed(oil, speeds.low),
      high: new Raceway(geometry, INNER).moesSpeed(oil, speeds.high),
      nodes: 4,
      power: 0,
    };
    this.#rolling = new Surface(MOES_LOAD, this.#moesSpeed);
    this.#heat = new Surface(PRESSURE, speeds);
    const key = JSON.stringify([
      "ball",
      VERSION,
      ballDiameter,
      pitchDiameter,
      conformity,
      smoothOil(oil),
    ]);
    const numbers = cachedNumbers(key, () => this.#build(onProgress));
    const split = 2 + numbers[1];
    this.error = numbers[0];
    this.#heatValues = numbers.subarray(2, split);
    this.#rollingValues = numbers.subarray(split);
  }

  /** The load (N) and speed (m/s) at which the flat raceway has these numbers. */
  #fromMoes([moesLoad, moesSpeed]: readonly number[]): [number, number] {
    const flat = this.#flat, speed = flat.speedAt(this.#oil, moesSpeed);
    const square = moesLoad * flat.speedRoot(this.#oil, speed) / (2 * Math.PI);
    return [flat.loadAt(MODULUS * Math.sqrt(square)), speed];
  }

  /** The error, the count of the heat's values, those values, and then the rolling ones. */
  #build(onProgress?: (share: number) => void): Float64Array {
    const solves = new DirectSolves(this.#oil), flat = this.#flat;
    const heatNodes = this.#heat.nodes(), rollingNodes = this.#rolling.nodes();
    let done = 0;
    const solved = (solver: keyof RatioSource, [load, speed]: readonly number[]): number[] => {
      try {
        const values = solves[solver](flat, load, speed).map(smoothed);
        if (!values.every(Number.isFinite)) {
          throw new InputError("The film does not part the surfaces.");
        }
        onProgress?.(++done / (heatNodes.length + rollingNodes.length + CHECKS.length));
        return values;
      } catch (error) {
        if (!(error instanceof InputError || error instanceof SimulationError)) throw error;
        throw new InputError(
          `its tables could not be built, at a ball load of ${brief(load, 3)} N and a rolling ` +
            `speed of ${
              brief(speed, 3)
            } m/s. Check the lubricant's values and units. ${error.message}`,
        );
      }
    };
    const heat = heatNodes.flatMap(([pressure, speed]) =>
      solved("heat", [flat.loadAt(pressure), speed])
    );
    const rolling = Float64Array.from(
      rollingNodes.flatMap((node) => solved("rolling", this.#fromMoes(node))),
    );
    const errors = CHECKS.map(([loadShare, speedShare]) => {
      const place = [along(MOES_LOAD, loadShare), along(this.#moesSpeed, speedShare)];
      const [, direct] = solved("rolling", this.#fromMoes(place));
      return Math.abs(Math.expm1(this.#rolling.at(rolling, place[0], place[1])[1] - direct));
    });
    return Float64Array.of(Math.max(...errors), heat.length, ...heat, ...rolling);
  }

  rolling(raceway: Raceway, load: number, speed: number): RollingRatios {
    // A light load is carried well beyond the ellipse, over a width that depends on its shape.
    const oil = this.#oil, widening = Math.sqrt(raceway.flatness / this.#flat.flatness);
    const [traction, film, lift, loss, ...films] = this.#rolling
      .at(
        this.#rollingValues,
        widening * raceway.moesLoad(oil, load, speed),
        raceway.moesSpeed(oil, speed),
      )
      .map(restored);
    return [traction, film, lift, loss, ...films];
  }

  heat(raceway: Raceway, load: number, speed: number): HeatRatios {
    const { pressure } = raceway.hertz(load);
    const at = (p: number): number[] => this.#heat.at(this.#heatValues, p, speed).map(restored);
    // The inlet is like the flat raceway's at the same M, and the middle at the same pressure.
    const [, film, loss] = at(pressure * (raceway.radiusX / this.#flat.radiusX) ** 0.25);
    return [at(pressure)[0], film, loss];
  }
}
