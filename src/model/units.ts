// Quantities written as text: "50 mm", "5000 g*mm", "2e5 lbf/in".
import { quote, suggest } from "./wording.ts";

/** Powers of mass, length, time, angle and, if it has any, current and temperature. */
type Dimension = readonly number[];

interface Unit {
  /** In SI, with angles in radians. */
  readonly size: number;
  readonly dimension: Dimension;
}

const INCH = 0.0254;
const POUND = 0.45359237;
export const STANDARD_GRAVITY = 9.80665;
const POUND_FORCE = POUND * STANDARD_GRAVITY;
const PSI = POUND_FORCE / INCH ** 2;
const TURN = 2 * Math.PI;
/** One rpm in rad/s. */
export const RPM = TURN / 60;

const FAMILIES: readonly (readonly [Dimension, Record<string, number>])[] = [
  [[1, 0, 0, 0], {
    kg: 1,
    g: 1e-3,
    mg: 1e-6,
    t: 1e3,
    lb: POUND,
    lbm: POUND,
    oz: POUND / 16,
    slug: POUND_FORCE / (12 * INCH),
    slinch: POUND_FORCE / INCH,
  }],
  [[0, 1, 0, 0], {
    m: 1,
    cm: 1e-2,
    mm: 1e-3,
    um: 1e-6,
    micron: 1e-6,
    microns: 1e-6,
    nm: 1e-9,
    in: INCH,
    inch: INCH,
    ft: 12 * INCH,
    mil: INCH / 1000,
    mils: INCH / 1000,
    thou: INCH / 1000,
    uin: INCH / 1e6,
  }],
  [[0, 0, 1, 0], { s: 1, sec: 1, ms: 1e-3, us: 1e-6, min: 60, h: 3600 }],
  [[0, 0, 0, 1], { rad: 1, deg: TURN / 360, "°": TURN / 360, rev: TURN }],
  [[0, 0, -1, 1], { Hz: TURN, kHz: 1e3 * TURN, rpm: RPM, RPM, krpm: 1e3 * RPM, cpm: RPM }],
  [[1, 1, -2, 0], {
    N: 1,
    mN: 1e-3,
    daN: 10,
    kN: 1e3,
    MN: 1e6,
    GN: 1e9,
    kgf: STANDARD_GRAVITY,
    lbf: POUND_FORCE,
    kip: 1e3 * POUND_FORCE,
  }],
  [[1, -1, -2, 0], {
    Pa: 1,
    uPa: 1e-6,
    mPa: 1e-3,
    kPa: 1e3,
    MPa: 1e6,
    GPa: 1e9,
    bar: 1e5,
    psi: PSI,
    ksi: 1e3 * PSI,
    Mpsi: 1e6 * PSI,
  }],
  [[1, -1, -1, 0], { Pas: 1, mPas: 1e-3, P: 0.1, cP: 1e-3, reyn: PSI, ureyn: 1e-6 * PSI }],
  [[1, 1, -1, 0], { Ns: 1, kNs: 1e3, MNs: 1e6 }],
  [[1, 1, 0, 0], { kgm: 1, gmm: 1e-6 }],
  [[1, 2, -2, 0], { Nm: 1, kNm: 1e3 }],
  [[0, 0, 0, 0, 1], { A: 1, mA: 1e-3 }],
  [[1, 2, -3, 0, -1], { V: 1, kV: 1e3, mV: 1e-3, uV: 1e-6 }],
  [[1, 0, -2, 0, -1], { T: 1, mT: 1e-3 }],
  [[0, 0, 0, 0, 0, 1], { K: 1, degC: 1, "°C": 1, degF: 5 / 9, "°F": 5 / 9 }],
  [[1, 2, -2, 0], { J: 1, kJ: 1e3 }],
  [[1, 2, -3, 0], { W: 1, kW: 1e3 }],
  // Known only so that the error can say what is wrong with it.
  [[0, 2, -1, 0], { cSt: 1e-6 }],
];

/** How many of its own degrees each scale's zero lies above absolute zero. */
const ZEROS: ReadonlyMap<string, number> = new Map([["C", 273.15], ["F", 459.67]]);

const UNITS: ReadonlyMap<string, Unit> = new Map(
  FAMILIES.flatMap(([dimension, sizes]) =>
    Object.entries(sizes).map(([symbol, size]): [string, Unit] => [symbol, { size, dimension }])
  ),
);

/** What each kind of quantity is called, the unit of a bare number, and how to write one. */
export const KINDS = {
  length: { noun: "a length", bare: "m", example: "50 mm" },
  area: { noun: "an area", bare: "m^2", example: "1200 mm^2" },
  secondMoment: { noun: "a second moment of area", bare: "m^4", example: "850 cm^4" },
  mass: { noun: "a mass", bare: "kg", example: "32 kg" },
  time: { noun: "a time", bare: "s", example: "500 ms" },
  perSecond: { noun: "a rate of decay", bare: "s^-1", example: "10 s^-1" },
  density: { noun: "a density", bare: "kg/m^3", example: "7810 kg/m^3" },
  modulus: { noun: "a pressure", bare: "Pa", example: "211 GPa" },
  pressure: { noun: "a pressure", bare: "Pa", example: "3 bar" },
  force: { noun: "a force", bare: "N", example: "5 kN" },
  torque: { noun: "a torque", bare: "N*m", example: "5 kN*m" },
  inertia: { noun: "a moment of inertia", bare: "kg*m^2", example: "0.3 kg*m^2" },
  unbalance: { noun: "an unbalance", bare: "kg*m", example: "500 g*mm" },
  stiffness: { noun: "a stiffness", bare: "N/m", example: "10 MN/m" },
  damping: { noun: "a damping coefficient", bare: "N*s/m", example: "2 kN*s/m" },
  angularStiffness: { noun: "an angular stiffness", bare: "N*m/rad", example: "3 MN*m/rad" },
  angularDamping: { noun: "an angular damping", bare: "N*m*s/rad", example: "40 N*m*s/rad" },
  angularCompliance: { noun: "a compliance", bare: "rad/N/m", example: "2e-4 rad/kN/m" },
  viscosity: { noun: "a dynamic viscosity", bare: "Pa*s", example: "32 cP" },
  acceleration: { noun: "an acceleration", bare: "m/s^2", example: "9.81 m/s^2" },
  velocity: { noun: "a velocity", bare: "m/s", example: "0.1 mm/s" },
  windage: {
    noun: "a torque over a speed squared",
    bare: "N*m*s^2/rad^2",
    example: "2e-5 N*m*s^2/rad^2",
  },
  current: { noun: "a current", bare: "A", example: "2 A" },
  voltage: { noun: "a voltage", bare: "V", example: "5 mV" },
  sensitivity: { noun: "a sensitivity", bare: "V/m", example: "200 mV/mil" },
  fluxDensity: { noun: "a flux density", bare: "T", example: "1.5 T" },
  lineLoad: { noun: "a force per length", bare: "N/m", example: "200 N/mm" },
  temperature: { noun: "a temperature", bare: "K", example: "40 degC" },
  perTemperature: { noun: "a change per degree", bare: "K^-1", example: "0.05 K^-1" },
  perPressure: { noun: "a change per pressure", bare: "Pa^-1", example: "20 GPa^-1" },
  conductivity: { noun: "a thermal conductivity", bare: "W/m/K", example: "46 W/m/K" },
  specificHeat: { noun: "a specific heat", bare: "J/kg/K", example: "470 J/kg/K" },
  rampRate: { noun: "a rate of change of speed", bare: "rpm/s", example: "200 rpm/s" },
  rpm: { noun: "a speed", bare: "rpm", example: "3000 rpm" },
  hz: { noun: "a frequency", bare: "Hz", example: "50 Hz" },
  degrees: { noun: "an angle", bare: "deg", example: "30 deg" },
} as const;

export type Kind = keyof typeof KINDS;

/** A number, or why there is none: a clause that can follow `KEY is VALUE: `. */
export type Parsed = { readonly value: number } | { readonly problem: string };

const QUANTITY = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/i;
/** Other ways to write rpm. 1/s is not among them, as it may mean Hz or rad/s. */
const PER_MINUTE = /^([1rU]\/min|min(\^?-1|⁻¹))$/;
/** A divisor such as "/(m K)", and what parts its symbols. */
const BRACKET = /\/\s*\(([^()/]+)\)/g, PRODUCT = /(?<=[A-Za-z\d])[-*·⋅.\s]+(?=[A-Za-z°])/g;
const FACTOR = /\s*(\/|[-*·⋅.]?)\s*([A-Za-z°]+)(?:(?:\^|\*\*)?(-?\d))?/y;

/** Multiplies out a unit from left to right; a `/` divides by the one symbol or bracket after it. */
function parseUnit(text: string): Unit | string {
  // NFKC turns superscripts into digits and the micro sign into the Greek letter.
  const plain = text.normalize("NFKC").replaceAll("μ", "u").replaceAll("−", "-")
    .replace(/^1\s*\//, "/")
    .replace(BRACKET, (_, inside) => `/${inside.trim().replace(PRODUCT, "/")}`);
  const dimension = [0, 0, 0, 0, 0, 0];
  let size = 1;
  FACTOR.lastIndex = 0;
  while (FACTOR.lastIndex < plain.length) {
    const match = FACTOR.exec(plain);
    if (match === null) return `cannot read ${quote(text)} as a unit.`;
    const [, operator, symbol, exponent = "1"] = match;
    const unit = UNITS.get(symbol);
    if (unit === undefined) {
      const hint = suggest(symbol, [...UNITS.keys()]);
      return `the unit ${quote(symbol)} is unknown.${hint.endsWith("?") ? ` ${hint}` : ""}`;
    }
    const power = Number(exponent) * (operator === "/" ? -1 : 1);
    size *= unit.size ** power;
    unit.dimension.forEach((base, i) => dimension[i] += base * power);
  }
  return { size, dimension };
}

export function isSi(text: string): boolean {
  const unit = parseUnit(text);
  return typeof unit !== "string" && unit.size === 1;
}

function bareUnit(kind: Kind): Unit {
  return parseUnit(KINDS[kind].bare) as Unit;
}

function measures(unit: Unit, kind: Kind): boolean {
  return bareUnit(kind).dimension.every((power, i) => power === unit.dimension[i]);
}

function wrongKind(symbols: string, unit: Unit, wanted: Kind): string {
  const actual = (Object.keys(KINDS) as Kind[]).find((kind) => measures(unit, kind));
  let hint = "";
  if (symbols === "cSt") hint = " Multiply centistokes by the specific gravity to get cP.";
  if (/\blb\b/.test(symbols)) hint = " A pound of force is lbf; lb is a mass.";
  const measured = actual === undefined
    ? "does not measure"
    : `measures ${KINDS[actual].noun}, not`;
  return `the unit ${quote(symbols)} ${measured} ${KINDS[wanted].noun}.${hint}`;
}

/** Converts text such as "50 mm" to the unit that a bare number of this kind has. */
export function parseQuantity(text: string, kind: Kind): Parsed {
  const { bare, example } = KINDS[kind];
  const refuse = (why: string): Parsed => ({
    problem: `${why} Write a bare number in ${bare}, or text like "${example}".`,
  });
  const match = QUANTITY.exec(text.trim().replace(/^−/, "-"));
  if (match === null) return refuse("it does not start with a number.");
  const [, digits, symbols] = match;
  if (/^(,|\d(?!\/))/.test(symbols)) {
    return refuse("a number takes a decimal point, and no comma or space between its digits.");
  }
  if (symbols === "") return refuse("text needs a unit.");
  const unit = parseUnit(kind === "rpm" && PER_MINUTE.test(symbols) ? "rpm" : symbols);
  if (typeof unit === "string") return refuse(unit);
  if (!measures(unit, kind)) return refuse(wrongKind(symbols, unit, kind));
  const scale = kind === "temperature" && /^(?:deg|°)([CF])$/.exec(symbols.normalize("NFKC"));
  const amount = Number(digits) + (scale ? ZEROS.get(scale[1])! : 0);
  // Rounding to 15 digits makes "100 um" the very same number as 1e-4.
  const value = Number((amount * unit.size / bareUnit(kind).size).toPrecision(15));
  return Number.isFinite(value) ? { value } : refuse("it is too large.");
}

/** The kind whose bare numbers are in the unit of a channel or an input, if any is. */
export function kindWithUnit(unit: string | undefined): Kind | undefined {
  return (Object.keys(KINDS) as Kind[]).find((each) => KINDS[each].bare === unit);
}

/** A bare number, or text with a unit, in the unit of a channel or an input. */
export function numberIn(given: number | string, unit: string): Parsed {
  if (typeof given === "number") {
    return Number.isFinite(given) ? { value: given } : { problem: "it must be a finite number." };
  }
  const kind = kindWithUnit(unit);
  return kind
    ? parseQuantity(given, kind)
    : { problem: `give a bare number${unit === "1" ? "" : ` in ${unit}`}.` };
}
