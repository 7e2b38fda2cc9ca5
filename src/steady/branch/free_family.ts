// The balance equations of a conservative machine's free motion.
//
// Its orbits come in families with no parameter, and one of its equations follows from the others,
// since energy is kept. A trial damper at one place makes the set regular. Its size is the branch's
// parameter, and comes out as 0: no other lets an orbit close.
import { linearLaw } from "../../elements/linear.ts";
import { multiples, type Signals } from "../../signal/lattice.ts";
import type { ModalModel, Station } from "../../structure/modal_model.ts";
import { BalanceEquations } from "../balance/balance_equations.ts";
import { latticeFor } from "../find_orbit.ts";
import type { OperatingPoint } from "../operating_point.ts";
import type { Parametrised, Shape } from "./family.ts";

/** The model with a nonlinear joint at a station, whose motion is then among the unknowns. */
function withJointAt(model: ModalModel, station: Station): ModalModel {
  if (model.joints.some((joint) => joint.station === station && !joint.linear)) return model;
  const joint = { station, elements: [], linear: false, walls: [], farthest: Infinity };
  return {
    ...model,
    joints: [{ ...joint, rotorAt: -1, rotorAgainst: -1, drive: -1 }, ...model.joints],
    elements: model.elements.map((element) => ({ ...element, joint: element.joint + 1 })),
  };
}

/** The parameter is the damping ratio that the trial damper gives the linear mode. */
export class FreeFamily implements Parametrised {
  readonly sweep = { from: -1, to: 1 };
  /** Without the damper. */
  readonly model: ModalModel;
  readonly #point: OperatingPoint;
  readonly #joint: number;
  readonly #critical: number;
  #earlier: BalanceEquations | undefined;

  /** @param critical The damper at the station that would damp the mode critically, N s/m. */
  constructor(model: ModalModel, point: OperatingPoint, station: Station, critical: number) {
    this.model = withJointAt(model, station);
    // An alternating voltage would otherwise leave its mean pull.
    this.#point = { ...point, scale: point.scale.map(() => 0) };
    this.#joint = this.model.joints.findIndex((joint) => joint.station === station);
    this.#critical = critical;
  }

  #damped(ratio: number): ModalModel {
    const { joints, elements } = this.model, joint = this.#joint, c = ratio * this.#critical;
    const law = linearLaw([0, 0, 0, 0], [c, 0, 0, c]), own = joints[joint];
    return {
      ...this.model,
      elements: [...elements, { name: "trial damper", law, joint }],
      joints: joints.with(joint, { ...own, elements: [...own.elements, elements.length] }),
    };
  }

  equations(ratio: number, { hz }: Shape, count: number, reference?: Signals): BalanceEquations {
    const motion = { fundamentals: [2 * Math.PI * hz], freeCount: 1, driveOrders: [], angles: [] };
    const vibration = { motion, lattice: latticeFor(this.model, multiples(count)), reference };
    // The damper is at a nonlinear joint, so the transfers do not depend on it.
    return this.#earlier = new BalanceEquations(
      this.#damped(ratio),
      this.#point,
      vibration,
      this.#earlier,
    );
  }
}
