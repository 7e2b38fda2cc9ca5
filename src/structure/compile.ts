// From a Machine to its modal model.
import { Matrix } from "ml-matrix";
import { createLaw } from "../elements/registry.ts";
import { sourceOf } from "../model/machine.ts";
import {
  findPlace,
  nodeCount,
  type Place,
  placeKey,
  pointsOf,
  shaftLength,
} from "../model/places.ts";
import { modelError, type Problem } from "../model/problems.ts";
import type { Machine, StructureDef } from "../model/schema.ts";
import { addScaled } from "../numerics/vectors.ts";
import type { Element, Joint, ModalModel, ModeGroup, Rotor, Station } from "./modal_model.ts";
import { rotorMatrices } from "./rotor_matrices.ts";
import { rotorModes } from "./rotor_modes.ts";

/** Structures have no size of their own, and may be written in made-up units. */
const FARTHEST_ON_A_STRUCTURE = 1e6;

/** The per-mode arrays, which each rotor and structure fills its own range of. */
type Modes = Pick<ModalModel, "modeCount" | "omega" | "dampingRatio" | "weight">;

function emptyStation(modeCount: number): Station {
  return [new Float64Array(modeCount), new Float64Array(modeCount)];
}

function compileRotor(machine: Machine, index: number, modes: Modes, first: number): Rotor {
  const def = machine.rotors[index];
  const matrices = rotorMatrices(def, machine.materials);
  const plane = rotorModes(matrices);
  if (plane === undefined) {
    throw modelError(sourceOf(machine), machine, [{
      path: ["rotors", index, "shaft"],
      state: "beyond double precision",
      message: "its natural frequencies span too wide a range. Check the units (a bare number " +
        "is SI), and merge very short elements into their neighbours.",
    }]);
  }
  const count = plane.omega.length;
  const xPlane = { first, count };
  const yPlane = { first: first + count, count };
  modes.omega.set(plane.omega, xPlane.first);
  modes.omega.set(plane.omega, yPlane.first);
  const fall = Matrix.rowVector(matrices.nodeZ.flatMap(() => [-machine.gravity, 0]));
  // Uniform acceleration is orthogonal to every mode but the first, which is translation.
  modes.weight[yPlane.first] = fall.mmul(matrices.mass).mmul(plane.shapes).get(0, 0);

  const nodes = matrices.nodeZ.map((_, node) => {
    const [x, y] = emptyStation(modes.modeCount);
    x.set(plane.shapes.getRow(2 * node), xPlane.first);
    y.set(plane.shapes.getRow(2 * node), yPlane.first);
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
  return { xPlane, yPlane, polar: plane.polar, unbalance, nodes };
}

/** The patterns of a structure's point. A mode that does not name the point does not move it. */
function pointStation(def: StructureDef, point: string, first: number, modeCount: number): Station {
  const [x, y] = emptyStation(modeCount);
  def.modes.forEach(({ shape }, i) => {
    if (Object.hasOwn(shape, point)) [x[first + i], y[first + i]] = shape[point];
  });
  return [x, y];
}

/** Throws an InputError if an element asks for something that no solver here provides. */
function compileLaws(machine: Machine): Element["law"][] {
  const problems: Problem[] = [];
  const laws = machine.elements.flatMap((def, i) => {
    const law = createLaw(def);
    if ("evaluate" in law) return [law];
    problems.push({
      path: ["elements", i, law.key],
      state: law.state,
      message: `this release cannot simulate that. ${law.remedy}`,
    });
    return [];
  });
  if (problems.length > 0) throw modelError(sourceOf(machine), machine, problems);
  return laws;
}

function compileJoints(
  machine: Machine,
  laws: readonly Element["law"][],
  stationAt: (place: Place) => Station,
): Joint[] {
  const ends = machine.elements.map(({ at, against }) =>
    [at, against].map((text) => findPlace(machine, text) as Place)
  );
  const sharing = Map.groupBy(ends.keys(), (element) => ends[element].map(placeKey).join());
  return [...sharing.values()].map((elements): Joint => {
    const places = ends[elements[0]];
    const [at, against] = places.map(stationAt);
    const relative = (axis: 0 | 1): Float64Array => at[axis].map((v, i) => v - against[axis][i]);
    const rotors = places.map((place) => place.on === "rotor" ? place.rotor : -1);
    const rotorLengths = rotors.filter((rotor) => rotor >= 0).map((rotor) =>
      shaftLength(machine.rotors[rotor])
    );
    const tightest = elements.reduce((a, b) => laws[b].clearance < laws[a].clearance ? b : a);
    return {
      station: [relative(0), relative(1)],
      elements,
      linear: elements.every((element) => laws[element].linear),
      clearance: laws[tightest].clearance,
      tightest,
      rotorAt: rotors[0],
      rotorAgainst: rotors[1],
      farthest: Math.min(FARTHEST_ON_A_STRUCTURE, ...rotorLengths),
    };
  });
}

export function compileModel(machine: Machine): ModalModel {
  const laws = compileLaws(machine);
  const modeCount = machine.rotors.reduce((sum, rotor) => sum + 4 * nodeCount(rotor), 0) +
    machine.structures.reduce((sum, structure) => sum + structure.modes.length, 0);
  const modes: Modes = {
    modeCount,
    omega: new Float64Array(modeCount),
    dampingRatio: new Float64Array(modeCount),
    weight: new Float64Array(modeCount),
  };

  const groups: ModeGroup[] = [];
  const nextMode = (): number => groups.reduce((sum, group) => sum + group.count, 0);
  const rotors = machine.rotors.map((_, index) => {
    const rotor = compileRotor(machine, index, modes, nextMode());
    groups.push(rotor.xPlane, rotor.yPlane);
    return rotor;
  });
  const structures = machine.structures.map((def) => {
    const group = { first: nextMode(), count: def.modes.length };
    groups.push(group);
    modes.omega.set(def.modes.map((mode) => 2 * Math.PI * mode.hz), group.first);
    modes.dampingRatio.set(def.modes.map((mode) => mode.dampingRatio), group.first);
    const points = pointsOf(def).map((point) => pointStation(def, point, group.first, modeCount));
    return { modes: group, points };
  });

  const stationAt = (place: Place): Station => {
    if (place.on === "ground") return emptyStation(modeCount);
    if (place.on === "rotor") return rotors[place.rotor].nodes[place.node];
    const point = pointsOf(machine.structures[place.structure]).indexOf(place.point);
    return structures[place.structure].points[point];
  };
  const joints = compileJoints(machine, laws, stationAt);
  return {
    machine,
    ...modes,
    groups,
    rotors,
    structures,
    joints,
    elements: machine.elements.map(({ name }, i) => ({
      name,
      law: laws[i],
      joint: joints.findIndex((joint) => joint.elements.includes(i)),
    })),
    probes: machine.probes.map(({ at }) => stationAt(findPlace(machine, at) as Place)),
  };
}
