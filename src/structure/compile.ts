// From a Machine to its modal model.
import { Matrix } from "ml-matrix";
import { sourceOf } from "../model/machine.ts";
import { findPlace, type Place, pointsOf } from "../model/places.ts";
import { modelError } from "../model/problems.ts";
import type { Machine } from "../model/schema.ts";
import { addScaled } from "../numerics/vectors.ts";
import { compileJoints, type Dashpots, requireSupported } from "./joints.ts";
import type { ModalModel, ModeGroup, Rotor, Station } from "./modal_model.ts";
import { type RotorMatrices, rotorMatrices } from "./rotor_matrices.ts";
import { rotorModes } from "./rotor_modes.ts";
import { structureModes } from "./structure_modes.ts";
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
    ...[...machine.probes, ...machine.loads.flatMap(({ forces }) => forces)].map(({ at }) => at),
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

/** A load is cos(angle) times the first pattern, plus sin(angle) times the second. */
function loadStation(
  { forces }: Machine["loads"][number],
  stationOf: (place: string) => Station,
  modeCount: number,
): Station {
  const [cosine, sine] = emptyStation(modeCount);
  for (const { at, fx, fy, phaseDeg } of forces) {
    stationOf(at).forEach((pattern, axis) => {
      addScaled(cosine, [fx, fy][axis] * Math.cos(phaseDeg * Math.PI / 180), pattern);
      addScaled(sine, -[fx, fy][axis] * Math.sin(phaseDeg * Math.PI / 180), pattern);
    });
  }
  return [cosine, sine];
}

/** @param cutoffHz A rotor's modes above this give way to residual vectors. */
export function compileModel(machine: Machine, cutoffHz = Infinity): ModalModel {
  requireSupported(machine, machine.elements.keys());
  const planes = machine.rotors.map((_, index) => rotorPlane(machine, index, cutoffHz));
  const bodies = machine.structures.map((_, index) => structureModes(machine, index));
  const modeCount = planes.reduce((sum, plane) => sum + 2 * plane.omega.length, 0) +
    bodies.reduce((sum, body) => sum + body.omega.length, 0);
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
  const dashpots: Dashpots[] = [];
  const structures = bodies.map((body, index) => {
    const group = { first: nextMode(), count: body.omega.length };
    const station = (shapes: readonly (readonly number[])[]): Station => {
      const patterns = emptyStation(modeCount);
      shapes.forEach((shape, axis) => patterns[axis].set(shape, group.first));
      return patterns;
    };
    groups.push(group);
    modes.omega.set(body.omega, group.first);
    modes.dampingRatio.set(body.dampingRatio, group.first);
    station(body.participation).forEach((pattern, axis) =>
      addScaled(modes.base[axis], -1, pattern)
    );
    for (let i = 0; i < body.dashpots.length; i += 2) {
      const pair = body.dashpots.slice(i, i + 2);
      dashpots.push({
        name: `the damping of ${machine.structures[index].name}`,
        station: station(pair.map(({ shape }) => shape)),
        damping: [pair[0].damping, 0, 0, pair[1]?.damping ?? 0],
      });
    }
    return { modes: group, points: body.shapes.map(station) };
  });

  const stationAt = (place: Place): Station => {
    if (place.on === "ground") return emptyStation(modeCount);
    if (place.on === "rotor") return rotors[place.rotor].nodes[place.node];
    const point = pointsOf(machine.structures[place.structure]).indexOf(place.point);
    return structures[place.structure].points[point];
  };
  const stationOf = (text: string): Station => stationAt(findPlace(machine, text) as Place);
  return {
    machine,
    cutoffHz,
    ...modes,
    groups,
    rotors,
    structures,
    ...compileJoints(machine, stationAt, dashpots),
    probes: machine.probes.map(({ at }) => stationOf(at)),
    loads: machine.loads.map((load) => loadStation(load, stationOf, modeCount)),
  };
}
