// The checks that span several keys of a model: references, names, geometry and size.
import { moduleOf } from "../elements/registry.ts";
import { findPlace, placeKey } from "./places.ts";
import { type Problem, under } from "./problems.ts";
import { rotorProblems } from "./rotor_problems.ts";
import type { Machine } from "./schema.ts";
import { structureProblems } from "./structure_problems.ts";
import { brief, suggest } from "./wording.ts";

/** A step may factorise a dense matrix of up to twice this size. */
const MOST_ELEMENTS = 200;
const MOST_PROBES = 500, MOST_LOADS = 50, MOST_ROTORS = 20, MOST_STRUCTURES = 200;

function* materialProblems(machine: Machine): Generator<Problem> {
  for (const [name, material] of Object.entries(machine.materials)) {
    const { youngsModulus, shearModulus, poissonRatio } = material;
    const path = ["materials", name, "shearModulus"];
    if (shearModulus === undefined) {
      if (poissonRatio === undefined) yield { path, message: "give it or poissonRatio." };
    } else if (poissonRatio !== undefined) {
      yield { path, message: "give it or poissonRatio, not both." };
    } else if (youngsModulus / shearModulus > 500) {
      const ratio = brief(youngsModulus / shearModulus);
      yield { path, message: `youngsModulus is ${ratio} times that. A bare number is in Pa.` };
    }
  }
}

/** The lists given share one set of names, because their names end up side by side. */
function* repeatedNames(
  machine: Machine,
  lists: readonly ("rotors" | "structures" | "loads" | "elements" | "probes" | "sensors")[],
): Generator<Problem> {
  const firstUse = new Map<string, string>();
  for (const key of lists) {
    for (const [i, { name }] of (machine[key] ?? []).entries()) {
      const earlier = firstUse.get(name);
      if (earlier === undefined) firstUse.set(name, `${key}[${i}]`);
      else {
        const message = `the name is repeated: ${earlier} already has it. Rename one of them.`;
        yield { path: [key, i, "name"], message };
      }
    }
  }
}

function* placeProblems(machine: Machine): Generator<Problem> {
  const placed = [
    ...(["elements", "probes"] as const).flatMap((key) =>
      machine[key].map(({ at }, i) => ({ at, path: [key, i, "at"] }))
    ),
    ...machine.loads.flatMap(({ forces }, i) =>
      forces.map(({ at }, f) => ({ at, path: ["loads", i, "forces", f, "at"] }))
    ),
  ];
  for (const { at: text, path } of placed) {
    const at = findPlace(machine, text);
    if (typeof at === "string") yield { path, message: at };
    else if (at.on === "ground") yield { path, message: "name a place on a rotor or a structure." };
  }
  for (const [i, element] of machine.elements.entries()) {
    const path = ["elements", i, "against"];
    const at = findPlace(machine, element.at);
    const against = findPlace(machine, element.against);
    if (typeof against === "string") yield { path, message: against };
    else if (typeof at !== "string" && at.on !== "ground" && placeKey(at) === placeKey(against)) {
      const message = 'that is the same place as "at". Name another, or leave it out for ground.';
      yield { path, message };
    } else if (against.on === "rotor") {
      const key = moduleOf(element).fixedKey?.(element);
      if (key === undefined) continue;
      const message = 'that needs a bore that stands still, and "against" is on a rotor. Put the ' +
        'journal in "at" and its housing in "against", or leave this key out.';
      yield { path: ["elements", i, key], message };
    }
  }
}

/** A load acts through its forces, or through the elements that follow it. */
function* loadProblems({ loads, elements }: Machine): Generator<Problem> {
  const names = loads.map(({ name }) => name);
  const followed = elements.map((def) => moduleOf(def).followedLoad?.(def));
  for (const [i, load] of followed.entries()) {
    if (load === undefined || names.includes(load.name)) continue;
    const hint = names.length > 0 ? suggest(load.name, names) : "Add one under [[loads]].";
    yield { path: ["elements", i, ...load.path], message: `name a load. ${hint}` };
  }
  for (const [i, { name, forces }] of loads.entries()) {
    if (forces.length > 0 || followed.some((load) => load?.name === name)) continue;
    const message = "give at least one force. Only a load that an element follows needs none.";
    yield { path: ["loads", i, "forces"], message };
  }
}

/** Sensors and alarms watch an element or a probe, and a keyphasor a rotor. */
function* watchProblems(machine: Machine): Generator<Problem> {
  const { rotors, elements, probes, sensors = [], alarms = [] } = machine,
    watched = [...elements, ...probes];
  for (const [key, defs] of [["sensors", sensors], ["alarms", alarms]] as const) {
    for (const [i, def] of defs.entries()) {
      const isOfRotor = "type" in def && def.type === "keyphasor";
      const names = (isOfRotor ? rotors : watched).map(({ name }) => name);
      const place = findPlace(machine, watched.find(({ name }) => name === def.of)?.at ?? "");
      if (!names.includes(def.of)) {
        const message = `name ${isOfRotor ? "a rotor" : "an element or a probe"}. ${
          suggest(def.of, names)
        }`;
        yield { path: [key, i, "of"], message };
      } else if (
        "runout" in def && def.runout.length > 0 && typeof place !== "string" &&
        place.on !== "rotor"
      ) {
        yield {
          path: [key, i, "runout"],
          state: "given",
          message: "only a rotor has any. Leave it out.",
        };
      } else if (key === "alarms" && alarms.findIndex(({ of }) => of === def.of) < i) {
        yield { path: [key, i, "of"], message: "it already has an alarm. Remove one." };
      }
    }
  }
}

function* sizeProblems(machine: Machine): Generator<Problem> {
  if (machine.rotors.length + machine.structures.length === 0) {
    yield { path: ["rotors"], message: "a model needs at least one rotor or structure." };
  }
  for (
    const [key, most] of [
      ["rotors", MOST_ROTORS],
      ["structures", MOST_STRUCTURES],
      ["elements", MOST_ELEMENTS],
      ["probes", MOST_PROBES],
      ["loads", MOST_LOADS],
      ["sensors", MOST_PROBES],
      ["alarms", MOST_PROBES],
    ] as const
  ) {
    const count = machine[key]?.length ?? 0;
    if (count > most) {
      yield { path: [key], state: `${count} long`, message: `the limit is ${most}.` };
    }
  }
}

export function consistencyProblems(machine: Machine): Problem[] {
  const materials = Object.keys(machine.materials), sizes = [...sizeProblems(machine)];
  if (sizes.length > 0) return sizes;
  return [
    ...materialProblems(machine),
    ...machine.rotors.flatMap((def, i) => [...under(["rotors", i], rotorProblems(def, materials))]),
    ...machine.structures.flatMap((def, i) => [
      ...under(["structures", i], structureProblems(def, materials)),
    ]),
    ...repeatedNames(machine, ["rotors", "structures", "loads"]),
    ...repeatedNames(machine, ["elements", "probes", "sensors"]),
    ...placeProblems(machine),
    ...loadProblems(machine),
    ...watchProblems(machine),
  ];
}
