// A steel ball's contact with one raceway, and the dimensionless numbers that place it in a table.
import { type HertzEllipse, hertzEllipse } from "../hertz.ts";
import { reducedModulus, type Solid } from "../schema.ts";
import type { SmoothOil } from "./oil.ts";

export const STEEL: Solid = {
  youngsModulus: 208e9,
  poissonRatio: 0.3,
  density: 7850,
  conductivity: 21,
  specificHeat: 470,
};
/** E', Pa. */
export const MODULUS: number = reducedModulus([STEEL]);

export interface BallGeometry {
  /** m */
  readonly ballDiameter: number;
  readonly pitchDiameter: number;
  readonly conformity: number;
}

/** A flat raceway lies between the two real ones, and the tables are built on it. */
export const INNER = 1, FLAT = 0, OUTER = -1;

export class Raceway {
  /** The reduced radii along the rolling direction and across it, m. */
  readonly radiusX: number;
  readonly radiusY: number;
  /** Of the pressed surface, across the groove: between the ball's and the groove's, m. */
  readonly #pressedRadius: number;
  /** Under 1 N. */
  readonly #unit: HertzEllipse;

  constructor({ ballDiameter, pitchDiameter, conformity }: BallGeometry, side: number) {
    this.radiusX = ballDiameter / 2 * (1 - side * ballDiameter / pitchDiameter);
    this.radiusY = ballDiameter / (2 - 1 / conformity);
    this.#pressedRadius = 2 * conformity * ballDiameter / (2 * conformity + 1);
    this.#unit = hertzEllipse([1 / this.radiusX, 1 / this.radiusY], MODULUS / 2, 1);
  }

  /** The undeformed gap at the ends of the ellipse, over that at its front. */
  get flatness(): number {
    return (this.#unit.b / this.#unit.a) ** 2 * this.radiusX / this.radiusY;
  }

  /** @param load N */
  hertz(load: number): HertzEllipse {
    const { a, b, pressure, depth } = this.#unit, size = Math.cbrt(load);
    return { a: a * size, b: b * size, pressure: pressure * size, depth: depth * size * size };
  }

  /** The load that gives this Hertz pressure, N. */
  loadAt(pressure: number): number {
    return (pressure / this.#unit.pressure) ** 3;
  }

  /**
   * The ellipse is curved across the groove, so only two lines of it can roll without slip. This is
   * how much the slide-to-roll ratio changes from its middle to its ends.
   */
  slipSpan(load: number): number {
    return this.hertz(load).b ** 2 / (2 * this.#pressedRadius * this.radiusX);
  }

  /** The root of 2 viscosity speed / (E' radiusX), which Moes' numbers are made of. */
  speedRoot({ viscosity }: SmoothOil, speed: number): number {
    return Math.sqrt(2 * viscosity * speed / (MODULUS * this.radiusX));
  }

  /** Moes' load number M, of the line contact that has the same Hertz pressure. */
  moesLoad(oil: SmoothOil, load: number, speed: number): number {
    return 2 * Math.PI * (this.hertz(load).pressure / MODULUS) ** 2 / this.speedRoot(oil, speed);
  }

  /** Moes' L, which for one oil is a number for the speed. */
  moesSpeed(oil: SmoothOil, speed: number): number {
    return oil.pressureViscosity * MODULUS * Math.sqrt(this.speedRoot(oil, speed));
  }

  /** The speed, m/s, at which L has this value. */
  speedAt(oil: SmoothOil, moesSpeed: number): number {
    return (moesSpeed / this.moesSpeed(oil, 1)) ** 4;
  }

  /** Moes' asymptote for the film of that line contact, if it is elastic and piezoviscous, m. */
  filmScale(oil: SmoothOil, load: number, speed: number): number {
    return 1.311 * this.radiusX * this.speedRoot(oil, speed) *
      this.moesLoad(oil, load, speed) ** -0.125 * this.moesSpeed(oil, speed) ** 0.75;
  }
}

/** The speed at which both raceways draw oil in, m/s, for each rad/s between the rings. */
export function entrainmentRadius({ ballDiameter, pitchDiameter }: BallGeometry): number {
  return pitchDiameter / 4 * (1 - (ballDiameter / pitchDiameter) ** 2);
}
