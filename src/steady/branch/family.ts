// The balance equations at every value of a parameter.
import { InputError } from "../../errors.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Signals } from "../../signal/lattice.ts";
import { multiples } from "../../signal/lattice.ts";
import { compileModel } from "../../structure/compile.ts";
import type { ModalModel } from "../../structure/modal_model.ts";
import { BalanceEquations } from "../balance/balance_equations.ts";
import { forcedMotion, type Motion } from "../balance/motion.ts";
import { latticeFor } from "../find_orbit.ts";
import { type OperatingPoint, operatingPoint } from "../operating_point.ts";
import { type Case, type Parameter, parameterOf } from "./parameter.ts";
import { motionOf, type StoredOrbit } from "./stored_orbit.ts";

/** Equations are kept for this many values, as a corrector comes back to the last few. */
const REMEMBERED = 4;

/** All that defines a set of branches, as plain data. */
export interface Sweep extends Case {
  readonly parameter: string;
  readonly from: number;
  readonly to: number;
  readonly cutoffHz: number;
}

export interface Setting {
  readonly model: ModalModel;
  readonly point: OperatingPoint;
  /** The motion that the drives cause. */
  readonly forced: Motion;
}

/** What tells one branch's equations from another's. A free frequency's `hz` is only nominal. */
export type Shape = Pick<StoredOrbit, "periods" | "hz">;

/** What stepping along a branch needs: a parameter's range, and the equations at each value. */
export interface Parametrised {
  readonly sweep: Pick<Sweep, "from" | "to">;
  equations(value: number, shape: Shape, harmonics: number, reference?: Signals): BalanceEquations;
}

export class Family implements Parametrised {
  readonly sweep: Sweep;
  readonly parameter: Parameter;
  /** The drives' motion in the middle of the range. A scale of 0 at an end does not change it. */
  readonly #forced: Motion;
  #model: ModalModel | undefined;
  readonly #latest = new Map<string, BalanceEquations>();

  /** @throws {InputError} if the parameter, its range or the drives cannot be followed. */
  constructor(sweep: Sweep) {
    this.sweep = sweep;
    this.parameter = parameterOf(sweep, sweep.parameter);
    const [first, last, middle] = [0, 1, Math.SQRT1_2]
      .map((share) =>
        this.#unforced(share === 1 ? sweep.to : sweep.from + share * (sweep.to - sweep.from))
      );
    this.#forced = forcedMotion(middle.model, middle.point);
    const refusal = (why: string): InputError =>
      new InputError(`${sourceOf(sweep.machine)}: ${why}`);
    if (this.#forced.fundamentals.length > 1) {
      throw refusal(
        "rotors or loads drive this machine at two frequencies, and a branch follows one. Turn " +
          "the others off, as with --set NAME.unbalanceScale=0 or --set NAME.scale=0.",
      );
    }
    if (
      this.#forced.driveOrders.some((order, d) =>
        order && !(first.point.spin[d] * last.point.spin[d] > 0)
      )
    ) {
      throw refusal(
        `the range ${sweep.from} to ${sweep.to} reaches a standstill. Keep to one side of 0.`,
      );
    }
  }

  get isForced(): boolean {
    return this.#forced.fundamentals.length > 0;
  }

  #unforced(value: number): Omit<Setting, "forced"> {
    const { machine, inputs } = this.parameter.at(value);
    if (this.#model?.machine !== machine) this.#model = compileModel(machine, this.sweep.cutoffHz);
    return { model: this.#model, point: operatingPoint(this.#model, inputs) };
  }

  at(value: number): Setting {
    const { model, point } = this.#unforced(value), { driveOrders } = this.#forced;
    const drive = driveOrders.findIndex(Boolean);
    const fundamentals = drive < 0 ? [] : [point.spin[drive] / driveOrders[drive]![0]];
    return { model, point, forced: { ...this.#forced, fundamentals } };
  }

  equations(value: number, shape: Shape, harmonics: number, reference?: Signals): BalanceEquations {
    const key = `${value},${shape.periods},${shape.hz}`, earlier = this.#latest.get(key);
    const { model, point, forced } = earlier ? { ...earlier, forced: undefined } : this.at(value);
    const motion = forced ? motionOf(forced, shape) : earlier!.motion!;
    const lattice = latticeFor(model, multiples(motion.fundamentals.length * harmonics));
    const equations = new BalanceEquations(model, point, { motion, lattice, reference }, earlier);
    this.#latest.set(key, equations);
    if (this.#latest.size > REMEMBERED) this.#latest.delete(this.#latest.keys().next().value!);
    return equations;
  }
}
