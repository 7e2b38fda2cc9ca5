// Static equilibrium: the rotors spin and carry their weight, with no unbalance.
import { doubtsAbout } from "../elements/registry.ts";
import { THINNEST_GAP } from "../elements/walls.ts";
import { InputError } from "../errors.ts";
import { sourceOf } from "../model/machine.ts";
import { quote } from "../model/wording.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import { BalanceEquations, type Trial } from "./balance/balance_equations.ts";
import { staticResponse } from "./balance/joint_forces.ts";
import type { OperatingPoint } from "./operating_point.ts";
import { type Balance, imbalance, leastGap, solveBalance } from "./balance/solve_balance.ts";

/** Each clearance that a body falls through takes a dozen or so. */
const MOST_ITERATIONS = 150;
/** A load or speed that Newton's method cannot take at once is doubled up to it this often. */
const DOUBLINGS = 24;
/** A gap under this share of the clearance takes a pressure that no metal bears. */
const CRUSHED = 10 * THINNEST_GAP;

export interface Equilibrium {
  /** Modal displacements. */
  readonly q: Float64Array;
  /** Each element's force and tangents there, as its law gives them. */
  readonly responses: readonly Float64Array[];
}

/** Follows the equilibrium as `pointAt` goes from a share of next to nothing up to 1. */
function ramp(model: ModalModel, pointAt: (share: number) => OperatingPoint): Balance {
  let seed: Float64Array | undefined;
  for (let doublings = DOUBLINGS;; doublings--) {
    const equations = new BalanceEquations(model, pointAt(2 ** -doublings));
    const balance = solveBalance(
      equations,
      seed ?? new Float64Array(equations.size),
      MOST_ITERATIONS,
    );
    if (!balance.converged || doublings === 0) return balance;
    seed = balance.trial.unknowns;
  }
}

/** At once; or else with the load rising; or else with the speeds rising, which friction needs. */
function search(equations: BalanceEquations, point: OperatingPoint): Balance {
  const direct = solveBalance(equations, new Float64Array(equations.size), MOST_ITERATIONS);
  for (const key of direct.converged ? [] : ["steadyLoad", "spin"] as const) {
    const ramped = ramp(
      equations.model,
      (share) => ({ ...point, [key]: point[key].map((value) => share * value) }),
    );
    if (ramped.converged) return ramped;
  }
  return direct;
}

/** The electrode to blame, if there would be an equilibrium without any. */
function pulledIn(equations: BalanceEquations, { unknowns }: Trial): string | undefined {
  const { model, point } = equations;
  const isPlate = (e: number) => model.elements[e].law.walls.some(({ electrode }) => electrode);
  const gapAt = (e: number) => leastGap(equations, unknowns, model.elements[e].joint);
  const [nearest] = [...model.elements.keys()].filter(isPlate).sort((a, b) => gapAt(a) - gapAt(b));
  if (nearest === undefined) return;
  const off = {
    linear: false,
    walls: [],
    evaluate: (_: unknown, out: Float64Array) => out.fill(0),
  };
  const elements = model.elements.map((each, e) => isPlate(e) ? { ...each, law: off } : each);
  const joints = model.joints.map((joint) => (
    { ...joint, walls: joint.walls.filter(({ electrode }) => !electrode) }
  ));
  const without = new BalanceEquations({ ...model, elements, joints }, point);
  return search(without, point).converged ? model.elements[nearest].name : undefined;
}

function whyNone(equations: BalanceEquations, trial: Trial): string {
  const { model } = equations, plate = pulledIn(equations, trial);
  if (plate !== undefined) {
    return `element ${quote(plate)} pulls in: nothing holds its plates apart. Lower its voltage ` +
      "or the loads, or widen its gap.";
  }
  const crushed = model.joints.find((_, j) => leastGap(equations, trial.unknowns, j) < CRUSHED);
  if (crushed !== undefined) {
    return `element ${quote(model.elements[crushed.walls[0].element].name)} is crushed against ` +
      "its wall. Check its size and the units of its load.";
  }
  const net = imbalance(equations, trial).net.map(Math.abs);
  const mode = equations.means.rigidModes[net.indexOf(Math.max(...net))];
  const rotor = model.rotors.findIndex(({ xPlane, yPlane }) =>
    mode >= xPlane.first && mode < yPlane.first + yPlane.count
  );
  if (rotor < 0) return "the elements do not hold the machine up. Check their stiffness.";
  const bearings = model.joints.filter((joint) =>
    !joint.linear && (joint.rotorAt === rotor || joint.rotorAgainst === rotor)
  );
  if (bearings.length > 1) {
    return `none was found for rotor ${quote(model.machine.rotors[rotor].name)}. Friction in a ` +
      "contact may keep it moving.";
  }
  return `nothing holds up rotor ${quote(model.machine.rotors[rotor].name)}. It needs stiffness ` +
    "in y (kyy), or a bearing, at two places.";
}

/** @param positions Each joint's x and y, m. */
export function responsesAt(
  model: ModalModel,
  { spin }: OperatingPoint,
  positions: Float64Array,
): Float64Array[] {
  return model.elements.map(({ joint }, e) =>
    staticResponse(model, model.joints[joint], [e], positions.subarray(2 * joint), spin)
  );
}

/** The equilibrium, stable or not, or why there is none. */
export function findEquilibrium(model: ModalModel, point: OperatingPoint): Equilibrium | string {
  const equations = new BalanceEquations(model, point);
  const { converged, trial } = search(equations, point);
  if (!converged) return whyNone(equations, trial);
  return { q: equations.meanModes(trial), responses: responsesAt(model, point, trial.unknowns) };
}

/** @throws {InputError} if the machine has no equilibrium. */
export function staticEquilibrium(model: ModalModel, point: OperatingPoint): Equilibrium {
  const found = findEquilibrium(model, point);
  if (typeof found !== "string") return found;
  throw new InputError(
    `${sourceOf(model.machine)}: there is no static equilibrium to start from: ${found} ` +
      'To start centred instead, use the start "rest" (--start rest).' +
      doubtsAbout(model.machine.elements).map((doubt) => `\n${doubt}`).join(""),
  );
}
