// What a model amounts to: its sizes and masses, what its bearings carry, and how to march it.
import { FX, FY } from "../elements/force_law.ts";
import { InputError } from "../errors.ts";
import { DEFAULT_RATE } from "../march/rates.ts";
import { initialInputs, inputLayout } from "../model/inputs.ts";
import { defineModel, sourceOf } from "../model/machine.ts";
import { findPlace, nodeCount, type Place, pointsOf, shaftLength } from "../model/places.ts";
import { shaftElements } from "../model/rotor_layout.ts";
import type { ElementDef, Machine } from "../model/schema.ts";
import { modelWarnings, tableWarnings } from "../model/warnings.ts";
import { dot, maxAbs } from "../numerics/vectors.ts";
import { findEquilibrium } from "../steady/equilibrium.ts";
import { operatingPoint } from "../steady/operating_point.ts";
import { compileModel } from "../structure/compile.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import { polarInertiaOf, rotorMatrices } from "../structure/rotor_matrices.ts";
import { type SetupReport, setupReport } from "../structure/setup.ts";
import { instability } from "./linear/doubts.ts";
import { type Mode, spectrumFor, vibrates } from "./linear/spectrum.ts";

/** N/m */
const RIGID = 1e20;
/** Steps in a turn, and in a cycle of the highest of the first few modes: errors of 0.03 and 0.8 %. */
const STEPS_A_TURN = 100, STEPS_A_CYCLE = 20, FIRST_MODES = 4;
const BEARING_TYPES: readonly ElementDef["type"][] = [
  "linear",
  "journal",
  "squeezeFilm",
  "gasJournal",
  "tiltingPad",
  "rolling",
  "magnetic",
];

export interface RotorFigures {
  readonly name: string;
  readonly rpm: number;
  readonly nodes: number;
  /** Each layer counts. */
  readonly beams: number;
  readonly disks: number;
  /** m, kg, m from node 0, and kg m^2 about that centre. */
  readonly length: number;
  readonly mass: number;
  readonly centreOfMass: number;
  readonly polarInertia: number;
  readonly diametralInertia: number;
  /** Each node's y on rigid bearings, m; null if they do not hold it. */
  readonly sag: readonly number[] | null;
}

export interface ElementFigures {
  readonly name: string;
  readonly type: string;
  readonly at: string;
  readonly against: string;
  /** Upwards on a rotor, with every bearing rigid and no seals, N. The first bearing at a place has it all. */
  readonly rigidLoad: number | null;
  /** On `at` in the running equilibrium, N, and the position there, m. */
  readonly force: readonly number[] | null;
  readonly position: readonly number[] | null;
}

export interface Description {
  readonly name: string;
  readonly rotors: readonly RotorFigures[];
  readonly structures: readonly { name: string; modes: number; points: number; hz: number[] }[];
  readonly elements: readonly ElementFigures[];
  /** Steps a second; and the rate that `setup` is for. */
  readonly recommendedRate: number;
  readonly rate: number;
  readonly setup: SetupReport;
  readonly warnings: readonly string[];
}

export function isBearing(def: ElementDef): boolean {
  return BEARING_TYPES.includes(def.type) &&
    !(def.type === "linear" && (def.seal || ![def.kyy].flat().some((k) => k > 0)));
}

/** The rotors alone, held rigidly at each bearing: their sag, and the loads by element. */
function onRigidBearings(
  machine: Machine,
): { sag: number[][]; loads: Map<string, number> } | undefined {
  const onRotor = (text: string): boolean => (findPlace(machine, text) as Place).on === "rotor";
  const held = machine.elements.filter(isBearing).flatMap(({ name, ...def }) => {
    const [at, against = "ground"] = [def.at, def.against].filter(onRotor);
    return at ? { name, at, against } : [];
  })
    .filter((a, i, all) => all.findIndex((b) => a.at === b.at && a.against === b.against) === i);
  if (held.length === 0) return;
  const { gravity, materials } = machine;
  const rotors = machine.rotors.map((rotor) => ({ ...rotor, rpm: 0 }));
  const elements = held.map((def) => ({ ...def, type: "linear", kxx: RIGID, kyy: RIGID }));
  const bare = defineModel({ gravity, materials, rotors, elements }, sourceOf(machine));
  const model = compileModel(bare, DEFAULT_RATE / 2);
  const found = findEquilibrium(model, operatingPoint(model, []));
  if (typeof found === "string") return;
  return {
    sag: model.rotors.map(({ nodes }) => nodes.map(([, y]) => dot(y, found.q))),
    loads: new Map(held.map(({ name }, e) => [name, found.responses[e][FY]])),
  };
}

export function massOf({ rotors, materials }: Machine, index: number) {
  const rotor = rotors[index], { mass, rigid: [level, tilt] } = rotorMatrices(rotor, materials);
  const total = dot(level, mass.times(level)), moment = dot(tilt, mass.times(level));
  return {
    mass: total,
    centreOfMass: moment / total,
    polarInertia: polarInertiaOf(rotor, materials),
    diametralInertia: dot(tilt, mass.times(tilt)) - moment ** 2 / total,
  };
}

/** The lowest roots, and what they warn of. A machine that is too large for them has only a warning. */
function lowRoots(machine: Machine, inputs: readonly number[]): [Mode[], string[]] {
  try {
    const spectrum = spectrumFor(machine, { count: 2 * FIRST_MODES, cases: [inputs], cheap: 40 });
    const roots = spectrum.at(inputs);
    return typeof roots === "string" ? [[], []] : [roots, instability(roots, spectrum.cutoffHz)];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [[], ["Its modes cannot be found, so the rate suits only its speeds. modes says why."]];
  }
}

/** Rounded up to 1, 2 or 5 times a power of ten. */
function recommendedRate(
  machine: Machine,
  inputs: readonly number[],
  roots: readonly Mode[],
): number {
  const speeds = inputLayout(machine).drives.map(({ speed, unit }) => inputs[speed] * unit);
  const first = roots.filter((mode) => vibrates(mode) && mode.kind === "lateral").slice(
    0,
    FIRST_MODES,
  );
  const rate =
    Math.max(STEPS_A_TURN * maxAbs(speeds), STEPS_A_CYCLE * maxAbs(first.map(({ im }) => im))) /
      (2 * Math.PI) || DEFAULT_RATE;
  const power = 10 ** Math.max(0, Math.floor(Math.log10(rate)));
  return power * [1, 2, 5, 10].find((step) => step * power >= rate * (1 - 1e-9))!;
}

function structureFigures({ machine, structures, omega }: ModalModel): Description["structures"] {
  return structures.map(({ modes: { first, count }, residual }, s) => {
    const rising = omega.slice(first, first + count).filter((w) => w < residual).sort();
    const { name } = machine.structures[s], points = pointsOf(machine.structures[s]).length;
    const hz = [rising[0], rising.at(-1)].map((w = 0) => w / (2 * Math.PI));
    return { name, modes: rising.length, points, hz };
  });
}

export function describeMachine(
  machine: Machine,
  rpm: readonly number[],
  { rate = DEFAULT_RATE, cutoffHz = rate / 2 }: { rate?: number; cutoffHz?: number } = {},
): Description {
  const inputs = initialInputs(machine, rpm), model = compileModel(machine, cutoffHz);
  const found = findEquilibrium(model, operatingPoint(model, inputs));
  const running = typeof found === "string" ? undefined : found, rigid = onRigidBearings(machine);
  const [roots, doubts] = lowRoots(machine, inputs);
  return {
    name: machine.name,
    rotors: machine.rotors.map((rotor, r) => ({
      name: rotor.name,
      rpm: rpm[r],
      nodes: nodeCount(rotor),
      beams: shaftElements(rotor, machine.materials).flatMap(({ layers }) => layers).length,
      disks: rotor.disks.length,
      length: shaftLength(rotor),
      ...massOf(machine, r),
      sag: rigid?.sag[r] ?? null,
    })),
    structures: structureFigures(model),
    elements: machine.elements.map((def, e) => {
      const { name, at, against } = def, { station } = model.joints[model.elements[e].joint];
      return {
        name,
        type: "seal" in def && def.seal ? "seal" : def.type,
        at,
        against,
        rigidLoad: rigid?.loads.get(name) ?? null,
        force: running ? [FX, FY].map((slot) => running.responses[e][slot]) : null,
        position: running ? station.map((pattern) => dot(pattern, running.q)) : null,
      };
    }),
    recommendedRate: recommendedRate(machine, inputs, roots),
    rate,
    setup: setupReport(model),
    warnings: [
      ...modelWarnings(machine),
      ...tableWarnings(machine, inputs),
      ...running ? [] : [`There is no running equilibrium: ${found}`],
      ...doubts,
    ],
  };
}
