// What a point contact is given, and the scales that make it dimensionless: lengths over Hertz's
// semi-axis a along the rolling direction, pressure over Hertz's p, and gaps over a^2 / radiusX.
import { InputError } from "../../errors.ts";
import { brief, quote } from "../../model/wording.ts";
import { type HertzEllipse, hertzEllipse } from "../hertz.ts";
import { ROELANDS_VISCOSITY } from "../schema.ts";

/** Two smooth elastic bodies that roll along x, fully flooded, at one temperature. All in SI. */
export interface PointContact {
  /** N */
  readonly load: number;
  /** The mean of the two surfaces' speeds, m/s. At 0 the contact is dry. */
  readonly speed: number;
  /** The reduced radii along the rolling direction and across it, m. A ball on a flat has one. */
  readonly radiusX: number;
  readonly radiusY?: number;
  /** E' = 2 / ((1 - v1^2) / E1 + (1 - v2^2) / E2), Pa. */
  readonly reducedModulus: number;
  /** At ambient pressure, Pa s. */
  readonly viscosity: number;
  /** The slope of ln(viscosity) at ambient pressure, 1/Pa. */
  readonly pressureViscosity: number;
  /** By default "barus", which is exponential. */
  readonly viscosityLaw?: "barus" | "roelands";
  /** By default true: the density follows Dowson and Higginson. */
  readonly compressible?: boolean;
  /** A gap this thin counts as touching, m. By default 0.02 nm. */
  readonly contactGap?: number;
}

/** In Hertz's semi-axes: how far the grid reaches upstream, downstream and to each side. */
export interface Extent {
  readonly inlet: number;
  readonly outlet: number;
  readonly side: number;
}

export interface Scales {
  readonly hertz: HertzEllipse;
  /** The unit of gap, m. */
  readonly gap: number;
  /** 12 viscosity speed radiusX^2 / (a^3 p). */
  readonly speedNumber: number;
  /** A first guess at the central film, m. */
  readonly estimate: number;
}

/** Roelands' law has every oil meet ROELANDS_VISCOSITY at this pressure below zero, Pa. */
export const ROELANDS_PRESSURE = 1.96e8;
export const CONTACT_GAP = 2e-11;
/** The half-space stops being a fair picture of a body when the contact is this share of its radius. */
const WIDEST_CONTACT = 0.5;
/** And the gap stops being a parabola, out to where the oil must reach, for a film of this share. */
const THICKEST_FILM = 0.01;
const MOST_RADIUS_RATIO = 1000, MOST_LOG_VISCOSITY = 600;

export function refuse(key: string, value: unknown, remedy: string): never {
  throw new InputError(`The point contact's ${key} is ${quote(value)}: ${remedy}`);
}

/** Hamrock and Dowson's fit for the central film of an elastic, piezoviscous contact, m. */
export function hamrockDowsonFilm(contact: PointContact): number {
  const { load, speed, radiusX, radiusY = radiusX, reducedModulus } = contact;
  const ellipticity = (radiusY / radiusX) ** (2 / Math.PI);
  return 2.69 * radiusX * (contact.viscosity * speed / (reducedModulus * radiusX)) ** 0.67 *
    (contact.pressureViscosity * reducedModulus) ** 0.53 *
    (load / (reducedModulus * radiusX ** 2)) ** -0.067 * (1 - 0.61 * Math.exp(-0.73 * ellipticity));
}

/** Their fits for an oil that pressure does not thicken, between soft bodies and between rigid ones. */
function isoviscousFilms(contact: PointContact): [number, number] {
  const { load, radiusX, radiusY = radiusX, reducedModulus } = contact, ratio = radiusY / radiusX;
  const u = contact.viscosity * contact.speed / (reducedModulus * radiusX);
  const w = load / (reducedModulus * radiusX ** 2);
  const leak = (0.131 * Math.atan(ratio / 2) + 1.683) / (1 + 2 / (3 * ratio));
  return [
    7.32 * radiusX * u ** 0.64 * w ** -0.22 * (1 - 0.72 * Math.exp(-0.29 * ratio ** 0.636)),
    128 * radiusX * ratio * (leak * u / w) ** 2,
  ];
}

/** @throws {InputError} for data that no contact can have. */
export function scalesOf(contact: PointContact): Scales {
  const { load, speed, radiusX, radiusY = radiusX, reducedModulus, viscosity } = contact;
  const { pressureViscosity, contactGap = CONTACT_GAP } = contact;
  const positive = { load, radiusX, radiusY, reducedModulus, viscosity };
  for (const [key, value] of Object.entries(positive)) {
    if (!(value > 0 && value < Infinity)) refuse(key, value, "give a number above 0.");
  }
  for (const [key, value] of Object.entries({ speed, pressureViscosity, contactGap })) {
    if (!(value >= 0 && value < Infinity)) refuse(key, value, "give 0 or more.");
  }
  if (Math.abs(Math.log(radiusY / radiusX)) > Math.log(MOST_RADIUS_RATIO)) {
    const remedy = `keep it within ${MOST_RADIUS_RATIO} times radiusX, or solve a line contact.`;
    refuse("radiusY", radiusY, remedy);
  }
  if (contact.viscosityLaw === "roelands" && viscosity <= ROELANDS_VISCOSITY) {
    refuse("viscosity", viscosity, "Roelands' law holds only above 6.3e-5 Pa s.");
  }
  const hertz = hertzEllipse([1 / radiusX, 1 / radiusY], reducedModulus / 2, load);
  const width = Math.max(hertz.a / radiusX, hertz.b / radiusY);
  if (width > WIDEST_CONTACT) {
    refuse(
      "load",
      load,
      `it flattens the bodies over ${brief(width, 2)} of their radius. Check the units of the ` +
        "load, the radii and the modulus.",
    );
  }
  if (pressureViscosity * hertz.pressure > MOST_LOG_VISCOSITY) {
    refuse("pressureViscosity", pressureViscosity, "it is in 1/Pa, and an oil's is near 2e-8.");
  }
  const estimate = Math.max(hamrockDowsonFilm(contact), ...isoviscousFilms(contact));
  if (estimate > THICKEST_FILM * Math.min(radiusX, radiusY)) {
    refuse(
      "load",
      load,
      `at this speed and viscosity the film would be near ${brief(estimate, 2)} m, which is not ` +
        "thin beside the radius. Check their units.",
    );
  }
  return {
    hertz,
    gap: hertz.a ** 2 / radiusX,
    speedNumber: 12 * viscosity * speed * radiusX ** 2 / (hertz.a ** 3 * hertz.pressure),
    estimate,
  };
}
