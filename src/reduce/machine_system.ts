// A machine about its running equilibrium, as the manifold solver takes it. The matrices have the
// elements' own tangents, so its roots are those of `modes`; the laws' series give all the rest.
import { type Coordinates, linearise } from "../analysis/linear/linearise.ts";
import { noEquilibrium } from "../analysis/linear/spectrum.ts";
import {
  DAMPING,
  FX,
  MOTION_SIZE,
  type SeriesForce,
  type SeriesMotion,
  STIFFNESS,
  X,
} from "../elements/force_law.ts";
import { percent, quote } from "../model/wording.ts";
import { Monomials } from "../numerics/monomials.ts";
import { Series } from "../numerics/series.ts";
import { dot, maxAbs } from "../numerics/vectors.ts";
import { findEquilibrium } from "../steady/equilibrium.ts";
import { operatingPoint } from "../steady/operating_point.ts";
import { drivePatterns, type Element, setSpins } from "../structure/modal_model.ts";
import { seriesByEvaluation } from "./cubic/by_evaluation.ts";
import type { NonlinearSystem, Phase } from "./manifold/system.ts";

export const TERM_SOURCES = ["series", "forces"] as const;
export type TermSource = typeof TERM_SOURCES[number];

/** A series whose slopes are further from its law's tangents is of another force. A coarse grid's err by half this. */
const SAME_FORCE = 0.2;
/** The terms of first order in x, y, vx and vy. */
const SLOPES = new Monomials(4, 1);

export interface RestingElement extends Element {
  /** Its motion buffer and its response in equilibrium. */
  readonly rest: Float64Array;
  readonly response: Float64Array;
  readonly isLinear: boolean;
  /** Its force less the constant and linear parts, given x, y, vx and vy less those at rest. */
  beyondLinear(motion: readonly Series[], drive?: Phase): Series[];
}

export interface MachineSystem extends NonlinearSystem {
  readonly coordinates: Coordinates;
  /** The model's own modes in equilibrium. */
  readonly q: Float64Array;
  readonly elements: readonly RestingElement[];
  /** An index into the rotors and then the loads, and its speed in rad/s. */
  readonly drive?: { readonly index: number; readonly frequency: number };
}

function sourceOfTerms(
  { law }: Element,
  rest: Float64Array,
  terms: TermSource,
): ((motion: SeriesMotion) => SeriesForce) | string {
  if (law.turns && !law.series) return "it changes as its rotor turns";
  if (law.states) return "it has states of its own";
  if (terms === "forces") return seriesByEvaluation(law, rest);
  return law.series?.bind(law) ?? "its force is not smooth";
}

/** The element, or a clause that says why it has no series. */
function resting(
  element: Element,
  rest: Float64Array,
  response: Float64Array,
  terms: TermSource,
  isDriven: boolean,
): RestingElement | string {
  const { law } = element, known = { ...element, rest, response };
  if (law.linear || (law.proportional && !law.turns)) {
    return { ...known, isLinear: true, beyondLinear: ([x]) => [x.constant(0), x.constant(0)] };
  }
  const source = sourceOfTerms(element, rest, terms);
  if (typeof source === "string") return source;
  const forceOf = ([x, y, vx, vy]: readonly Series[], phase?: Phase): SeriesForce =>
    source({ x: x.plus(rest[X]), y: y.plus(rest[X + 1]), vx, vy, rest, ...isDriven && { phase } });
  const first = forceOf([1, 2, 3, 4].map((term) => {
    const variable = new Series(SLOPES);
    variable.re[term] = 1;
    return variable;
  }));
  if (typeof first === "string") return first;
  for (const [slot, term] of [[STIFFNESS, 1], [DAMPING, 3]]) {
    const own = response.subarray(slot, slot + 4);
    const misfit = maxAbs(own.map((value, i) => value + first[i >> 1].re[term + (i & 1)]));
    if (terms === "series" && !(misfit <= SAME_FORCE * maxAbs(own))) {
      return `the slopes of its series are ${percent(misfit / maxAbs(own))} from its own`;
    }
  }
  return {
    ...known,
    isLinear: false,
    beyondLinear: (motion, drive) =>
      (forceOf(motion, drive) as readonly Series[]).map((force, axis) => {
        const { re } = first[axis];
        return motion.reduce((sum, each, i) => sum.add(each, -re[1 + i]), force.minus(force.value));
      }),
  };
}

/** An element's whole force along an axis, given x, y, vx and vy less those at rest. */
export function linearForce({ response }: RestingElement, axis: number, motion: Series[]): Series {
  return motion.reduce(
    (sum, each, i) => sum.add(each, -response[(i < 2 ? STIFFNESS : DAMPING) + 2 * axis + (i & 1)]),
    motion[0].constant(response[FX + axis]),
  );
}

/**
 * The system, or why there is none, as a sentence without its capital.
 *
 * @param drive The rotor or load that forces it, as an index into the rotors and then the loads.
 */
export function machineSystem(
  coordinates: Coordinates,
  inputs: readonly number[],
  { terms = "series", drive }: { terms?: TermSource; drive?: number } = {},
): MachineSystem | string {
  const { model } = coordinates, point = operatingPoint(model, inputs);
  const equilibrium = findEquilibrium(model, point), elements: RestingElement[] = [];
  if (typeof equilibrium === "string") return noEquilibrium(model.machine, inputs, equilibrium);
  for (const [e, element] of model.elements.entries()) {
    const rest = new Float64Array(MOTION_SIZE), joint = model.joints[element.joint];
    rest.set(joint.station.map((pattern) => dot(pattern, equilibrium.q)), X);
    setSpins(rest, joint, point.spin);
    const found = resting(element, rest, equilibrium.responses[e], terms, joint.drive === drive);
    if (typeof found === "string") {
      const name = e < model.machine.elements.length
        ? `element ${quote(element.name)}`
        : element.name;
      return `${name} has no power series, which a manifold needs: ${found.replace(/\.$/, "")}. ` +
        "The commands run, check and continue take any element.";
    }
    elements.push(found);
  }
  const nonlinear = elements.filter(({ isLinear }) => !isLinear);
  const speed = drive === undefined ? 0 : point.spin[drive];
  const size = drive! < model.rotors.length ? speed * speed : 1;
  const loads = drive === undefined ? [] : drivePatterns(model)[drive];
  return {
    coordinates,
    q: equilibrium.q,
    elements,
    drive: drive === undefined ? undefined : { index: drive, frequency: speed },
    linear: linearise(coordinates, point.spin, equilibrium).system,
    patterns: [
      ...nonlinear.flatMap(({ joint }) => coordinates.joints[joint]),
      ...loads.map((pattern) => coordinates.reduce(pattern)),
    ],
    forces: (position, velocity, phase) => [
      ...nonlinear.flatMap((element, n) =>
        element.beyondLinear(
          [position, velocity].flatMap((all) => all.slice(2 * n, 2 * n + 2)),
          phase,
        )
      ),
      ...loads.map((_, quarter) => phase![quarter].times(size)),
    ],
  };
}
