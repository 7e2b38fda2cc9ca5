// A machine's elements, gathered into joints.
import type { ForceLaw } from "../elements/force_law.ts";
import { moduleOf } from "../elements/registry.ts";
import { findPlace, type Place, placeKey, shaftLength } from "../model/places.ts";
import type { Machine } from "../model/schema.ts";
import type { Element, Joint, Station } from "./modal_model.ts";

/** Structures have no size of their own, and may be written in made-up units. */
const FARTHEST_ON_A_STRUCTURE = 1e6;

/** Part of a body itself, which couples its modes and so acts as an element does. */
export interface InnerJoint {
  readonly name: string;
  readonly station: Station;
  readonly law: ForceLaw;
  /** The rotor that it is part of, or -1. */
  readonly rotor: number;
}

export function compileJoints(
  machine: Machine,
  stationAt: (place: Place) => Station,
  inner: readonly InnerJoint[],
): { joints: Joint[]; elements: Element[] } {
  const laws = machine.elements.map((def) => moduleOf(def).createLaw(def));
  const ends = machine.elements.map(({ at, against }) =>
    [at, against].map((text) => findPlace(machine, text) as Place)
  );
  // A table against speed that touches no rotor, as under a pedestal, follows the first one.
  const borrowsSpeed = (e: number): boolean =>
    "rpm" in machine.elements[e] && machine.rotors.length > 0 &&
    ends[e].every(({ on }) => on !== "rotor");
  const loads = machine.elements.map((def) =>
    machine.loads.findIndex(({ name }) => name === moduleOf(def).followedLoad?.(def)?.name)
  );
  // Steady solvers meet rigid friction singly, and rigid walls apart from all else.
  const kindOf = (e: number): string =>
    laws[e].rigid === "friction" ? `${e}` : `${typeof laws[e].rigid} ${borrowsSpeed(e)}`;
  const sharing = Map.groupBy(
    ends.keys(),
    (e) => [...ends[e].map(placeKey), kindOf(e), loads[e]].join(),
  );
  const joints = [...sharing.values()].map((elements): Joint => {
    const places = ends[elements[0]];
    const [at, against] = places.map(stationAt);
    const relative = (axis: 0 | 1): Float64Array => at[axis].map((v, i) => v - against[axis][i]);
    const rotors = places.map((place) => place.on === "rotor" ? place.rotor : -1);
    const rotorLengths = rotors.filter((rotor) => rotor >= 0).map((rotor) =>
      shaftLength(machine.rotors[rotor])
    );
    const rotorAt = borrowsSpeed(elements[0]) ? 0 : rotors[0], load = loads[elements[0]];
    return {
      station: [relative(0), relative(1)],
      elements,
      linear: elements.every((element) => laws[element].linear),
      walls: elements.flatMap((element) =>
        laws[element].walls.map(({ x, y, radius, roughness, electrode }) => (
          { x, y, radius, roughness, electrode, element }
        ))
      ),
      rotorAt,
      rotorAgainst: rotors[1],
      drive: load < 0 ? rotorAt : machine.rotors.length + load,
      farthest: Math.min(FARTHEST_ON_A_STRUCTURE, ...rotorLengths),
    };
  });
  const named = machine.elements.map(({ name }, e) => ({ name, law: laws[e] }));
  for (const { name, station, law, rotor } of inner) {
    const unplaced = {
      walls: [],
      rotorAt: rotor,
      rotorAgainst: -1,
      drive: rotor,
      farthest: Infinity,
    };
    joints.push({ station, elements: [named.length], linear: law.linear, ...unplaced });
    named.push({ name, law });
  }
  return gathered(joints, named);
}

/** Puts the nonlinear joints first, and tells each element its joint. */
export function gathered(
  unsorted: readonly Joint[],
  named: readonly Omit<Element, "joint">[],
): { joints: Joint[]; elements: Element[] } {
  const joints = unsorted.toSorted((a, b) => Number(a.linear) - Number(b.linear));
  const elements = named.map(({ name, law }, e) => (
    { name, law, joint: joints.findIndex((joint) => joint.elements.includes(e)) }
  ));
  return { joints, elements };
}
