// A machine's elements, gathered into joints.
import { linearLaw } from "../elements/linear.ts";
import { moduleOf } from "../elements/registry.ts";
import { sourceOf } from "../model/machine.ts";
import { findPlace, type Place, placeKey, shaftLength } from "../model/places.ts";
import { modelError, type Problem } from "../model/problems.ts";
import type { Machine } from "../model/schema.ts";
import type { Element, Joint, Station } from "./modal_model.ts";

/** Structures have no size of their own, and may be written in made-up units. */
const FARTHEST_ON_A_STRUCTURE = 1e6;

/** Throws an InputError if one of these elements asks for something that no solver provides. */
export function requireSupported(machine: Machine, elements: Iterable<number>): void {
  const problems = [...elements].flatMap((i): Problem[] => {
    const def = machine.elements[i], lack = moduleOf(def).unsupported?.(def);
    if (lack === undefined) return [];
    const message = `this release cannot simulate that. ${lack.remedy}`;
    return [{ path: ["elements", i, lack.key], message }];
  });
  if (problems.length > 0) throw modelError(sourceOf(machine), machine, problems);
}

/** Part of a structure's own damping, which couples its modes and so acts as an element does. */
export interface Dashpots {
  readonly name: string;
  readonly station: Station;
  /** xx, xy, yx, yy, N s/m. */
  readonly damping: number[];
}

export function compileJoints(
  machine: Machine,
  stationAt: (place: Place) => Station,
  dashpots: readonly Dashpots[],
): { joints: Joint[]; elements: Element[] } {
  const laws = machine.elements.map((def) => moduleOf(def).createLaw(def));
  const ends = machine.elements.map(({ at, against }) =>
    [at, against].map((text) => findPlace(machine, text) as Place)
  );
  // Steady solvers meet rigid friction singly, and rigid walls apart from all else.
  const kindOf = (e: number): string =>
    laws[e].rigid === "friction" ? `${e}` : typeof laws[e].rigid;
  const sharing = Map.groupBy(ends.keys(), (e) => [...ends[e].map(placeKey), kindOf(e)].join());
  const joints = [...sharing.values()].map((elements): Joint => {
    const places = ends[elements[0]];
    const [at, against] = places.map(stationAt);
    const relative = (axis: 0 | 1): Float64Array => at[axis].map((v, i) => v - against[axis][i]);
    const rotors = places.map((place) => place.on === "rotor" ? place.rotor : -1);
    const rotorLengths = rotors.filter((rotor) => rotor >= 0).map((rotor) =>
      shaftLength(machine.rotors[rotor])
    );
    return {
      station: [relative(0), relative(1)],
      elements,
      linear: elements.every((element) => laws[element].linear),
      walls: elements.flatMap((element) =>
        laws[element].walls.map(({ x, y, radius, roughness }) => (
          { x, y, radius, roughness, element }
        ))
      ),
      rotorAt: rotors[0],
      rotorAgainst: rotors[1],
      farthest: Math.min(FARTHEST_ON_A_STRUCTURE, ...rotorLengths),
    };
  }).sort((a, b) => Number(a.linear) - Number(b.linear));
  const elements = machine.elements.map(({ name }, i) => ({
    name,
    law: laws[i],
    joint: joints.findIndex((joint) => joint.elements.includes(i)),
  }));
  for (const { name, station, damping } of dashpots) {
    const unplaced = { walls: [], rotorAt: -1, rotorAgainst: -1, farthest: Infinity };
    joints.push({ station, elements: [elements.length], linear: true, ...unplaced });
    elements.push({ name, law: linearLaw([0, 0, 0, 0], damping), joint: joints.length - 1 });
  }
  return { joints, elements };
}
