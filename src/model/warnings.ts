// Reasons to doubt a model that is nonetheless allowed: likely slips of unit, and tables overrun.
import { doubtsAbout, moduleOf } from "../elements/registry.ts";
import { isMirrored } from "../elements/speed_table.ts";
import { notesOf } from "./machine.ts";
import { findPlace, type Place, tableSpeed } from "./places.ts";
import { bothOf, SUSPECT_DIAMETER } from "./rotor_layout.ts";
import type { Machine, RotorDef } from "./schema.ts";
import { RPM } from "./units.ts";
import { brief, quote } from "./wording.ts";

/** The speed of sound in a bar, m/s: about 1,000 in soft plastics and 19,000 in diamond. */
const SLOWEST_SOUND = 500, FASTEST_SOUND = 25_000;

/** A flat disk's polar inertia is twice its diametral one, and no body's is more. This allows for rounding. */
const FLATTEST = 2.2;

function* rotorWarnings({ name, shaft, disks }: RotorDef): Generator<string> {
  const thick = shaft.find(({ outerDiameter = 0 }) => outerDiameter > SUSPECT_DIAMETER);
  if (thick) {
    yield `The shaft of ${quote(name)} is ${thick.outerDiameter} m thick. A bare number is SI.`;
  }
  for (const { node, polarInertia = 0, diametralInertia = 0 } of disks) {
    const [a, b] = bothOf(diametralInertia);
    if (!(a + b > 0 && 2 * polarInertia > FLATTEST * (a + b))) continue;
    yield `No real disk is like that at node ${node} of ${
      quote(name)
    }, whose polarInertia is over ` +
      "twice its diametralInertia. Check their units.";
  }
}

/** No runout or limit of vibration is this large, m; and no eddy-current probe's gain outside these, V/m. */
const SUSPECT_RUNOUT = 1e-3, SUSPECT_LIMIT = 0.1, SENSITIVITIES = [300, 1e6];

function* benchWarnings({ rotors, sensors = [], alarms = [] }: Machine): Generator<string> {
  for (const def of sensors.filter((each) => each.type === "proximity")) {
    const { name, sensitivity, runout } = def,
      most = Math.max(0, ...runout.map(({ amount }) => amount));
    if (sensitivity < SENSITIVITIES[0] || sensitivity > SENSITIVITIES[1]) {
      yield `The sensitivity of ${
        quote(name)
      } is ${sensitivity} V/m, unlike a real probe's. Write it as in "200 mV/mil".`;
    }
    if (most > SUSPECT_RUNOUT) {
      yield `The runout at ${quote(name)} is ${most} m. A bare number is SI.`;
    }
  }
  for (const { of, alert, danger = alert } of rotors.length > 0 ? alarms : []) {
    if (danger > SUSPECT_LIMIT) {
      yield `The alarm at ${quote(of)} has a limit of ${danger} m. A bare number is SI.`;
    }
  }
}

export function* modelWarnings(machine: Machine): Generator<string> {
  yield* notesOf(machine);
  for (const rotor of machine.rotors) yield* rotorWarnings(rotor);
  yield* benchWarnings(machine);
  // A sleeve or a disk may be given next to no stiffness on purpose.
  const bent = [
    ...machine.rotors.flatMap(({ shaft }) => shaft),
    ...machine.structures.map((s) => s.blade),
  ];
  for (const [name, { youngsModulus, density }] of Object.entries(machine.materials)) {
    if (!bent.some((part) => part?.material === name)) continue;
    const sound = Math.sqrt(youngsModulus / density);
    if (sound >= SLOWEST_SOUND && sound <= FASTEST_SOUND) continue;
    yield `No real material is like ${quote(name)}, with youngsModulus ${
      brief(youngsModulus)
    } Pa ` +
      `and density ${brief(density)} kg/m^3. A bare number is SI.`;
  }
  for (const def of machine.elements) {
    const [at, against] = [def.at, def.against].map((text) =>
      (findPlace(machine, text) as Place).on
    );
    if (moduleOf(def).hasInnerPart && at === "structure" && against === "rotor") {
      yield `Element ${quote(def.name)}: "at" is the inner part, so this is a stator inside a ` +
        'hollow rotor. For a rotor inside its stator, swap "at" and "against".';
    }
    yield* doubtsAbout([def]);
  }
}

/** Names the elements whose tables do not reach these speeds of the rotors, rpm. */
export function* tableWarnings(machine: Machine, rpm: ArrayLike<number>): Generator<string> {
  yield* coefficientWarnings(machine, rpm);
  for (const def of machine.elements) {
    const { speedDoubts } = moduleOf(def);
    if (speedDoubts === undefined) continue;
    const [at, against] = [def.at, def.against].map((text) => findPlace(machine, text) as Place)
      .map((place) => place.on === "rotor" ? rpm[place.rotor] * RPM : 0);
    for (const doubt of speedDoubts(def, at - against)) {
      yield `Element ${quote(def.name)}: ${doubt}`;
    }
  }
}

/** The same, for tables of coefficients alone. */
export function* coefficientWarnings(machine: Machine, rpm: ArrayLike<number>): Generator<string> {
  const beyond = machine.elements.flatMap((def) => {
    if (def.type !== "linear" || def.rpm === undefined) return [];
    const signed = tableSpeed(machine, def, rpm), [low, high] = [def.rpm[0], def.rpm.at(-1)!];
    const speed = isMirrored(def.rpm, signed) ? -signed : signed, slack = 1e-9 * Math.abs(speed);
    return speed < low - slack || speed > high + slack ? { def, signed, low, high } : [];
  });
  if (beyond.length === 0) return;
  const [{ def, signed, low, high }] = beyond;
  const others = beyond.length > 1 ? `, and outside ${beyond.length - 1} more` : "";
  yield `The speed ${brief(signed, 6)} rpm is outside the table of ${quote(def.name)}, which ` +
    `covers ${brief(low, 6)} to ${brief(high, 6)} rpm${others}. The nearest row is held.`;
}

/** Passes each warning on once, however often it comes again with other figures. */
export function onceEach(
  listener: (warning: string) => void,
): (warnings: readonly string[]) => void {
  const heard = new Set<string>();
  return (warnings) => {
    for (const warning of warnings) {
      const gist = warning.replace(
        /"[^"]*"| -?\d[\d.e+-]*/g,
        (part) => part[0] === " " ? "" : part,
      );
      if (!heard.has(gist)) listener(warning);
      heard.add(gist);
    }
  };
}
