// Static equilibrium: the rotors spin and carry their weight, with no unbalance.
import { THINNEST_FILM } from "../elements/clearance.ts";
import { InputError } from "../errors.ts";
import { sourceOf } from "../model/machine.ts";
import { quote } from "../model/wording.ts";
import type { ModalModel } from "../structure/modal_model.ts";
import { BalanceEquations, type Trial } from "./balance_equations.ts";
import { staticResponse } from "./joint_forces.ts";
import type { OperatingPoint } from "./operating_point.ts";
import { type Balance, eccentricity, solveBalance } from "./solve_balance.ts";

/** A load that Newton's method cannot take at once is doubled up to its full size this often. */
const LOAD_DOUBLINGS = 24;

export interface Equilibrium {
  /** Modal displacements. */
  readonly q: Float64Array;
  /** Each element's force and tangents there, as its law gives them. */
  readonly responses: readonly Float64Array[];
}

function rampLoad(model: ModalModel, point: OperatingPoint, size: number): Balance {
  let seed: Float64Array = new Float64Array(size);
  for (let doublings = LOAD_DOUBLINGS;; doublings--) {
    const steadyLoad = point.steadyLoad.map((load) => load / 2 ** doublings);
    const balance = solveBalance(new BalanceEquations(model, { ...point, steadyLoad }), seed);
    if (!balance.converged || doublings === 0) return balance;
    seed = balance.trial.unknowns;
  }
}

function whyNone(equations: BalanceEquations, trial: Trial): string {
  const { model } = equations;
  const onTheWall = model.joints.find((_, j) => eccentricity(equations, trial.unknowns, j) > 0.99);
  if (onTheWall !== undefined) {
    return `element ${quote(model.elements[onTheWall.tightest].name)} sinks to its wall. A ` +
      "journal carries load only while it turns, and a squeeze film needs a linear element " +
      "beside it as a centring spring.";
  }
  const net = equations.imbalance(trial).net.map(Math.abs);
  const mode = equations.rigidModes[net.indexOf(Math.max(...net))];
  const rotor = model.rotors.findIndex(({ xPlane, yPlane }) =>
    mode >= xPlane.first && mode < yPlane.first + yPlane.count
  );
  if (rotor < 0) return "the elements do not hold the machine up. Check their stiffness.";
  return `nothing holds up rotor ${quote(model.machine.rotors[rotor].name)}. It needs stiffness ` +
    "in y (kyy) or a turning journal at two places; a squeeze film or a stopped journal bears no " +
    "steady load.";
}

/** The equilibrium, stable or not, or why there is none. */
export function findEquilibrium(model: ModalModel, point: OperatingPoint): Equilibrium | string {
  const equations = new BalanceEquations(model, point);
  const direct = solveBalance(equations, new Float64Array(equations.size));
  const { converged, trial } = direct.converged ? direct : rampLoad(model, point, equations.size);
  const collapsed = (_: unknown, joint: number): boolean =>
    eccentricity(equations, trial.unknowns, joint) > 1 - THINNEST_FILM;
  if (!converged || model.joints.some(collapsed)) return whyNone(equations, trial);
  return {
    q: equations.meanModes(trial),
    responses: model.elements.map(({ joint }, e) =>
      staticResponse(
        model,
        model.joints[joint],
        [e],
        trial.unknowns.subarray(2 * joint),
        point.spin,
      )
    ),
  };
}

/** @throws {InputError} if the machine has no equilibrium. */
export function staticEquilibrium(model: ModalModel, point: OperatingPoint): Equilibrium {
  const found = findEquilibrium(model, point);
  if (typeof found !== "string") return found;
  throw new InputError(
    `${sourceOf(model.machine)}: there is no static equilibrium to start from: ${found} ` +
      'To start centred instead, use the start "rest" (--start rest).',
  );
}
