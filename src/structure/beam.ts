// One plane of a round Timoshenko shaft element, with consistent mass and Cowper's shear
// coefficient. The coordinates are deflection and section tilt at each end.
//
// The matrices are integrals of the static shape functions. With t = z / l and
// phi = 12 E I / (kappa G A l^2), the deflection is cubic in t and the tilt quadratic, and the
// shear strain is constant.
import type { MaterialDef } from "../model/schema.ts";

export interface BeamSection {
  /** m */
  readonly length: number;
  readonly outerDiameter: number;
  readonly innerDiameter: number;
}

/** Each is 4 x 4, for (deflection 1, tilt 1, deflection 2, tilt 2). */
export interface BeamMatrices {
  /** Translational and rotary inertia. */
  readonly mass: number[][];
  readonly stiffness: number[][];
  /** Polar inertia, which times the spin couples the two planes. */
  readonly polar: number[][];
}

/** A shape function for each coordinate, as coefficients of 1, t, t^2, ... */
type Shapes = readonly (readonly number[])[];

/** The integrals over 0 < t < 1 of all products of two shapes. */
function overlaps(shapes: Shapes): number[][] {
  const integral = (p: readonly number[], q: readonly number[]): number =>
    p.reduce((sum, a, i) => q.reduce((inner, b, j) => inner + a * b / (i + j + 1), sum), 0);
  return shapes.map((p) => shapes.map((q) => integral(p, q)));
}

export function beamMatrices(section: BeamSection, material: MaterialDef): BeamMatrices {
  const { length: l, outerDiameter, innerDiameter } = section;
  const { density, youngsModulus } = material;
  const shearModulus = material.shearModulus ?? youngsModulus / (2 + 2 * material.poissonRatio!);
  const poisson = youngsModulus / (2 * shearModulus) - 1;
  const area = Math.PI / 4 * (outerDiameter ** 2 - innerDiameter ** 2);
  const secondMoment = Math.PI / 64 * (outerDiameter ** 4 - innerDiameter ** 4);

  // Cowper's kappa is 6 (1 + poisson) times this, and (1 + poisson) G = E / 2.
  const bore2 = (innerDiameter / outerDiameter) ** 2;
  const sectionFactor = (1 + bore2) ** 2 /
    ((7 + 6 * poisson) * (1 + bore2) ** 2 + (20 + 12 * poisson) * bore2);
  const shearRigidity = 3 * youngsModulus * sectionFactor * area;
  const phi = 12 * youngsModulus * secondMoment / (shearRigidity * l * l);

  const normalised = (shapes: Shapes): Shapes => shapes.map((p) => p.map((a) => a / (1 + phi)));
  const deflection = normalised([
    [1 + phi, -phi, -3, 2],
    [0, l * (1 + phi / 2), -l * (2 + phi / 2), l],
    [0, phi, 3, -2],
    [0, -l * phi / 2, -l * (1 - phi / 2), l],
  ]);
  const tilt = normalised([
    [0, -6 / l, 6 / l],
    [1 + phi, -4 - phi, 3],
    [0, 6 / l, -6 / l],
    [0, phi - 2, 3],
  ]);
  const translation = overlaps(deflection);
  const rotation = overlaps(tilt);
  const bending = overlaps(tilt.map(([, a, b]) => [a / l, 2 * b / l]));
  const shear = overlaps(normalised([[-phi / l], [-phi / 2], [phi / l], [-phi / 2]]));

  const build = (entry: (i: number, j: number) => number): number[][] =>
    [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => l * entry(i, j)));
  return {
    mass: build((i, j) => density * (area * translation[i][j] + secondMoment * rotation[i][j])),
    stiffness: build((i, j) =>
      youngsModulus * secondMoment * bending[i][j] + shearRigidity * shear[i][j]
    ),
    polar: build((i, j) => 2 * density * secondMoment * rotation[i][j]),
  };
}
