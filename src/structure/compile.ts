// From a Machine to its modal model.
import { Matrix } from "ml-matrix";
import { sourceOf } from "../model/machine.ts";
import { findPlace, type Place, pointsOf } from "../model/places.ts";
import { modelError } from "../model/problems.ts";
import type { Machine, StructureDef } from "../model/schema.ts";
import { addScaled } from "../numerics/vectors.ts";
import { compileJoints, requireSupported } from "./joints.ts";
import type { ModalModel, ModeGroup, Rotor, Station } from "./modal_model.ts";
import { type RotorMatrices, rotorMatrices } from "./rotor_matrices.ts";
import { rotorModes } from "./rotor_modes.ts";
import { truncate, type TruncatedModes } from "./truncation.ts";

/** The per-mode arrays, which each rotor and structure fills its own range of. */
type Modes = Pick<ModalModel, "modeCount" | "omega" | "dampingRatio" | "weight" | "base">;

/** One plane of a rotor. */
interface Plane extends TruncatedModes {
  readonly matrices: RotorMatrices;
}

function emptyStation(modeCount: number): Station {
  return [new Float64Array(modeCount), new Float64Array(modeCount)];
}

/** The nodes of a rotor at which a force can act. */
function loadedNodes(machine: Machine, rotor: number): Set<number> {
  const places = [
    ...machine.elements.flatMap(({ at, against }) => [at, against]),
    ...machine.probes.map(({ at }) => at),
  ].map((text) => findPlace(machine, text) as Place);
  return new Set([
    ...places.flatMap((place) => place.on === "rotor" && place.rotor === rotor ? [place.node] : []),
    ...machine.rotors[rotor].unbalances.map(({ node }) => node),
  ]);
}

function rotorPlane(machine: Machine, index: number, cutoffHz: number): Plane {
  const matrices = rotorMatrices(machine.rotors[index], machine.materials);
  const modes = rotorModes(matrices);
  if (modes === undefined) {
    throw modelError(sourceOf(machine), machine, [{
      path: ["rotors", index, "shaft"],
      state: "beyond double precision",
      message: "its natural frequencies span too wide a range. Check the units (a bare number " +
        "is SI), and merge very short elements into their neighbours.",
    }]);
  }
  return { matrices, ...truncate(modes, 2 * Math.PI * cutoffHz, loadedNodes(machine, index)) };
}

function compileRotor(
  machine: Machine,
  index: number,
  plane: Plane,
  modes: Modes,
  first: number,
): Rotor {
  const def = machine.rotors[index], { matrices, shapes, residualCount } = plane;
  const count = plane.omega.length;
  const xPlane = { first, count };
  const yPlane = { first: first + count, count };
  modes.omega.set(plane.omega, xPlane.first);
  modes.omega.set(plane.omega, yPlane.first);
  // Uniform acceleration is orthogonal to every mode but the first, which is translation.
  const uniform = Matrix.rowVector(matrices.nodeZ.flatMap(() => [1, 0]));
  const participation = uniform.mmul(matrices.mass).mmul(shapes).get(0, 0);
  modes.weight[yPlane.first] = -machine.gravity * participation;
  modes.base[0][xPlane.first] = modes.base[1][yPlane.first] = -participation;

  const nodes = matrices.nodeZ.map((_, node) => {
    const [x, y] = emptyStation(modes.modeCount);
    x.set(shapes.getRow(2 * node), xPlane.first);
    y.set(shapes.getRow(2 * node), yPlane.first);
    return [x, y] as const;
  });
  const unbalance = emptyStation(modes.modeCount);
  for (const { node, amount, phaseDeg } of def.unbalances) {
    const [x, y] = nodes[node];
    const cos = amount * Math.cos(phaseDeg * Math.PI / 180);
    const sin = amount * Math.sin(phaseDeg * Math.PI / 180);
    addScaled(unbalance[0], cos, x);
    addScaled(unbalance[0], sin, y);
    addScaled(unbalance[1], -sin, x);
    addScaled(unbalance[1], cos, y);
  }
  const polar = shapes.transpose().mmul(matrices.polar).mmul(shapes);
  return { xPlane, yPlane, residualCount, polar, unbalance, nodes };
}

/** The patterns of a structure's point. A mode that does not name the point does not move it. */
function pointStation(def: StructureDef, point: string, first: number, modeCount: number): Station {
  const [x, y] = emptyStation(modeCount);
  def.modes.forEach(({ shape }, i) => {
    if (Object.hasOwn(shape, point)) [x[first + i], y[first + i]] = shape[point];
  });
  return [x, y];
}

/** @param cutoffHz A rotor's modes above this give way to residual vectors. */
export function compileModel(machine: Machine, cutoffHz = Infinity): ModalModel {
  requireSupported(machine, machine.elements.keys());
  const planes = machine.rotors.map((_, index) => rotorPlane(machine, index, cutoffHz));
  const modeCount = planes.reduce((sum, plane) => sum + 2 * plane.omega.length, 0) +
    machine.structures.reduce((sum, structure) => sum + structure.modes.length, 0);
  const modes: Modes = {
    modeCount,
    omega: new Float64Array(modeCount),
    dampingRatio: new Float64Array(modeCount),
    weight: new Float64Array(modeCount),
    base: emptyStation(modeCount),
  };

  const groups: ModeGroup[] = [];
  const nextMode = (): number => groups.reduce((sum, group) => sum + group.count, 0);
  const rotors = planes.map((plane, index) => {
    const rotor = compileRotor(machine, index, plane, modes, nextMode());
    groups.push(rotor.xPlane, rotor.yPlane);
    return rotor;
  });
  const structures = machine.structures.map((def) => {
    const group = { first: nextMode(), count: def.modes.length };
    groups.push(group);
    modes.omega.set(def.modes.map((mode) => 2 * Math.PI * mode.hz), group.first);
    modes.dampingRatio.set(def.modes.map((mode) => mode.dampingRatio), group.first);
    modes.base.forEach((load, axis) =>
      load.set(def.modes.map((mode) => 0 - (mode.participation?.[axis] ?? 0)), group.first)
    );
    const points = pointsOf(def).map((point) => pointStation(def, point, group.first, modeCount));
    return { modes: group, points };
  });

  const stationAt = (place: Place): Station => {
    if (place.on === "ground") return emptyStation(modeCount);
    if (place.on === "rotor") return rotors[place.rotor].nodes[place.node];
    const point = pointsOf(machine.structures[place.structure]).indexOf(place.point);
    return structures[place.structure].points[point];
  };
  return {
    machine,
    cutoffHz,
    ...modes,
    groups,
    rotors,
    structures,
    ...compileJoints(machine, stationAt),
    probes: machine.probes.map(({ at }) => stationAt(findPlace(machine, at) as Place)),
  };
}
