// A round rotor is the same in both planes. With z = x + i y for deflections and tilts alike,
//
//   M z'' - i Omega P z' + K z = f,
//
// where M, P (polar inertia) and K are real, symmetric and for one plane. Node n has its
// deflection at 2 n and its tilt (the slope, but for shear) at 2 n + 1.
import { Matrix } from "ml-matrix";
import { nodeCount } from "../model/places.ts";
import type { Machine, RotorDef } from "../model/schema.ts";
import { beamMatrices } from "./beam.ts";

export interface RotorMatrices {
  readonly mass: Matrix;
  readonly stiffness: Matrix;
  readonly polar: Matrix;
  /** Axial position of each node, m. */
  readonly nodeZ: readonly number[];
}

function add(matrix: Matrix, first: number, block: readonly (readonly number[])[]): void {
  block.forEach((row, i) =>
    row.forEach((entry, j) =>
      matrix.set(first + i, first + j, matrix.get(first + i, first + j) + entry)
    )
  );
}

export function rotorMatrices(rotor: RotorDef, materials: Machine["materials"]): RotorMatrices {
  const size = 2 * nodeCount(rotor);
  const mass = new Matrix(size, size);
  const stiffness = new Matrix(size, size);
  const polar = new Matrix(size, size);
  const nodeZ = [0];
  for (const run of rotor.shaft) {
    const beam = beamMatrices(run, materials[run.material]);
    for (let i = 0; i < run.count; i++) {
      const node = nodeZ.length - 1;
      add(mass, 2 * node, beam.mass);
      add(stiffness, 2 * node, beam.stiffness);
      add(polar, 2 * node, beam.polar);
      nodeZ.push(nodeZ[node] + run.length);
    }
  }
  for (const disk of rotor.disks) {
    add(mass, 2 * disk.node, [[disk.mass, 0], [0, disk.diametralInertia]]);
    add(polar, 2 * disk.node + 1, [[disk.polarInertia]]);
  }
  return { mass, stiffness, polar, nodeZ };
}
