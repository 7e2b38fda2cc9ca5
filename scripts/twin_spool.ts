// A seeded stand-in for the twin-spool engine of Hai and Bonello (2008), whose data are private.
//
// From the paper: the number of modes, the five squeeze films with their oil and sizes, the two
// centring springs, the 7 and 12 gyroscopic stations, and the low spool's speed and unbalance (its
// "6.3 g" is read as g m). All else is made up, and the casing's modes are random numbers.

export interface TwinSpoolOptions {
  /** Default 880, which with the spools' own makes more than the paper's 934. */
  readonly casingModes?: number;
  /** The paper's end-sealed films (the default), or plain short ones. */
  readonly films?: "sealed" | "short";
  readonly seed?: number;
}

/** Each point of the casing, and its place along the engine from the centre of mass, m. */
const POINTS = { b1: -0.75, b2: -0.55, b3: -0.3, b4: 0.55, b5: 0.85, mount: 0.1 };
/** kg, and kg m^2. */
const CASING_MASS = 600, CASING_INERTIA = 220;
/** The mass that a bearing housing shows to a sudden force, kg. */
const HOUSING_MASS = 15;

/** Numbers between 0 and 1, by Park and Miller's rule. */
function randomFrom(seed: number): () => number {
  return () => (seed = seed * 48_271 % 2_147_483_647) / 2_147_483_647;
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

function shapeOf(at: (z: number) => number[]): Record<string, number[]> {
  return Object.fromEntries(Object.entries(POINTS).map(([name, z]) => [name, at(z).map(rounded)]));
}

/** The casing as a rigid body on its mounts: bounce and pitch in each plane. */
function mountModes(): object[] {
  return [0, 1].flatMap((axis) => {
    const along = (value: number): number[] => axis === 0 ? [value, 0] : [0, value];
    return [{
      hz: 14 + 4 * axis,
      dampingRatio: 0.08,
      participation: along(rounded(Math.sqrt(CASING_MASS))),
      shape: shapeOf(() => along(1 / Math.sqrt(CASING_MASS))),
    }, {
      hz: 22 + 5 * axis,
      dampingRatio: 0.08,
      participation: [0, 0],
      shape: shapeOf((z) => along(z / Math.sqrt(CASING_INERTIA))),
    }];
  });
}

/** As in the paper, the modes reach 1 kHz and are densest below 500 Hz. Each moves every point. */
function flexibleModes(count: number, random: () => number): object[] {
  const frequencies = Array.from({ length: count }, (_, i) => {
    const rank = (i + random()) / count;
    return rank < 0.7 ? 60 + 440 * rank / 0.7 : 500 + 500 * (rank - 0.7) / 0.3;
  });
  const total = frequencies.reduce((sum, hz) => sum + hz);
  return frequencies.map((hz) => {
    const size = Math.sqrt(3 * hz / total / HOUSING_MASS);
    return {
      hz: Number(hz.toFixed(2)),
      dampingRatio: rounded(0.01 + 0.01 * random()),
      shape: shapeOf(() => [size * (2 * random() - 1), size * (2 * random() - 1)]),
    };
  });
}

function tube(count: number, length: number, outerDiameter: number, innerDiameter: number): object {
  return { count, length, outerDiameter, innerDiameter, material: "steel" };
}

function disk([node, mass, radiusOfGyration]: readonly number[]): object {
  const polarInertia = rounded(mass * radiusOfGyration ** 2);
  return { node, mass, diametralInertia: rounded(0.53 * polarInertia), polarInertia };
}

const LOW_SPOOL = {
  name: "low",
  rpm: 10_000,
  shaft: [tube(7, 0.06, 0.15, 0.125), tube(14, 0.08, 0.095, 0.07), tube(6, 0.05, 0.14, 0.115)],
  disks: [
    [0, 26, 0.19],
    [1, 18, 0.17],
    [2, 14, 0.15],
    [5, 8, 0.12],
    [22, 16, 0.17],
    [24, 18, 0.18],
    [26, 18, 0.18],
  ].map(disk),
  unbalances: [{ node: 1, amount: "6.3 g*m" }, { node: 24, amount: "6.3 g*m" }],
};

const HIGH_SPOOL = {
  name: "high",
  rpm: 14_000,
  shaft: [tube(2, 0.04, 0.16, 0.135), tube(14, 0.05, 0.22, 0.204), tube(2, 0.035, 0.16, 0.135)],
  disks: [
    ...Array.from({ length: 10 }, (_, stage) => [2 + stage, 7.5 - 0.25 * stage, 0.14]),
    [15, 22, 0.15],
    [16, 20, 0.15],
  ].map(disk),
};

/** Each damper's journal, its land's length in mm, and whether a spring centres it. */
const DAMPERS = [
  ["low:3", 30, true],
  ["low:7", 34, false],
  ["high:0", 22, true],
  ["high:18", 16, false],
  ["low:27", 28, false],
] as const;

const SEALS = {
  supplyPressure: "3 bar",
  cavitationPressure: "-101.325 kPa",
  endLeakageFactor: 0.03,
};

/** The engine as model data. */
export function twinSpool(options: TwinSpoolOptions = {}): Record<string, unknown> {
  const { casingModes = 880, films = "sealed", seed = 2008 } = options;
  const mounts = mountModes();
  return {
    version: 1,
    name: "Twin-spool engine (stand-in)",
    materials: { steel: { density: 7850, youngsModulus: "207 GPa", poissonRatio: 0.3 } },
    rotors: [LOW_SPOOL, HIGH_SPOOL],
    elements: DAMPERS.flatMap(([at, land, centred], i) => {
      const between = { at, against: `casing:b${i + 1}` };
      const film = {
        name: `damper${i + 1}`,
        type: "squeezeFilm",
        ...between,
        film: "short",
        diameter: "200 mm",
        length: `${land} mm`,
        radialClearance: "0.1 mm",
        viscosity: 0.0049,
        ...films === "sealed" && SEALS,
      };
      const spring = { name: `spring${i + 1}`, type: "linear", ...between, kxx: 4e7, kyy: 4e7 };
      return centred ? [film, spring] : [film];
    }),
    probes: [{ name: "fan", at: "low:0" }, { name: "mount", at: "casing:mount" }],
    structures: [{
      name: "casing",
      modes: [...mounts, ...flexibleModes(casingModes - mounts.length, randomFrom(seed))],
    }],
  };
}
