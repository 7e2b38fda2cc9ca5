// Frequency-domain receptances of the machine without its elements. Nothing here knows a time step.
//
// A harmonic a cos(w t) + b sin(w t) is the real vector [a; b], so a complex receptance
// H' + i H'' acts on it as the matrix [[H', H''], [-H'', H']].
import { LuDecomposition, Matrix } from "ml-matrix";
import type { ModalModel, ModeGroup, Rotor } from "../structure/modal_model.ts";

/** An undamped mode exactly on a harmonic gets this loss factor, to keep its receptance finite. */
const LEAST_LOSS = 1e-7;

type Complex = readonly [real: Matrix, imaginary: Matrix];

/** The real form of a complex matrix. */
export function realForm([real, imaginary]: Complex): Matrix {
  const { rows, columns } = real;
  return new Matrix(2 * rows, 2 * columns)
    .setSubMatrix(real, 0, 0).setSubMatrix(imaginary, 0, columns)
    .setSubMatrix(Matrix.mul(imaginary, -1), rows, 0).setSubMatrix(real, rows, columns);
}

function part(patterns: readonly Float64Array[], { first, count }: ModeGroup): Matrix {
  return new Matrix(patterns.map((pattern) => pattern.subarray(first, first + count)));
}

/**
 * Forward and backward whirl see the real dynamic stiffnesses D + w Omega P and D - w Omega P,
 * with D = omega^2 - w^2. Half the sum of their inverses acts within a plane, and half the
 * difference across the planes, a quarter period later.
 */
function rotorReceptance(
  rotor: Rotor,
  dynamicStiffness: Float64Array,
  spinTimesFrequency: number,
  outputs: readonly Float64Array[],
  loads: readonly Float64Array[],
): Complex {
  const { xPlane, yPlane, polar } = rotor;
  const direct = Matrix.diag([...dynamicStiffness.subarray(xPlane.first, yPlane.first)]);
  const [forward, backward] = [1, -1].map((sense) =>
    new LuDecomposition(Matrix.mul(polar, sense * spinTimesFrequency).add(direct))
  );
  const [fromX, fromY] = [xPlane, yPlane].map((plane) => {
    const load = part(loads, plane).transpose().mul(0.5);
    const a = forward.solve(load), b = backward.solve(load);
    return { within: Matrix.add(a, b), across: Matrix.sub(a, b) };
  });
  const x = part(outputs, xPlane), y = part(outputs, yPlane);
  return [
    x.mmul(fromX.within).add(y.mmul(fromY.within)),
    x.mmul(fromY.across).sub(y.mmul(fromX.across)),
  ];
}

/**
 * The response at each of `outputs` to each of `loads` at a frequency above 0, in real form.
 *
 * @param frequency rad/s
 * @param spin Each rotor's speed, rad/s.
 */
export function receptance(
  model: ModalModel,
  spin: Float64Array,
  frequency: number,
  outputs: readonly Float64Array[],
  loads: readonly Float64Array[],
): Matrix {
  const stiffness = model.omega.map((omega) => omega * omega - frequency * frequency);
  const ofRotors = model.rotors.map((rotor, i) =>
    rotorReceptance(rotor, stiffness, spin[i] * frequency, outputs, loads)
  );
  const ofStructures = model.structures.map(({ modes }): Complex => {
    const real: number[] = [], imaginary: number[] = [];
    for (let mode = modes.first; mode < modes.first + modes.count; mode++) {
      const floor = LEAST_LOSS * frequency * frequency;
      let loss = 2 * model.dampingRatio[mode] * model.omega[mode] * frequency;
      if (Math.hypot(stiffness[mode], loss) < floor) loss = floor;
      real.push(stiffness[mode] / (stiffness[mode] ** 2 + loss ** 2));
      imaginary.push(-loss / (stiffness[mode] ** 2 + loss ** 2));
    }
    const through = (weights: number[]): Matrix =>
      part(outputs, modes).mulRowVector(weights).mmul(part(loads, modes).transpose());
    return [through(real), through(imaginary)];
  });
  return [...ofRotors, ...ofStructures].map(realForm).reduce((sum, each) => sum.add(each));
}
