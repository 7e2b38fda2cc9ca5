// A force that depends on the path taken, but not on how fast. Its memory z is the force with which
// it resists, so F = -z, and a rule gives the z at the end of any straight move.
import {
  ANCHOR,
  clearResponse,
  COMPLIANCE,
  type ForceLaw,
  FX,
  LEAD,
  type Measured,
  MEMORY,
  NEXT_MEMORY,
  STEP,
  STIFFNESS,
  VX,
  X,
} from "../force_law.ts";
import {
  BY_END,
  GRIP,
  type Hysteresis,
  MOVE_END,
  MOVE_SIZE,
  MOVE_START,
  Z_END,
  Z_START,
} from "./move.ts";

/**
 * A rigid contact sticks with this stiffness times the step's receptance. Its give then vanishes as
 * the square of the step, and what it leaves of a velocity dies within a few steps.
 */
const RIGID_GRIP = 2;

export class HystereticLaw implements ForceLaw {
  readonly linear = false;
  readonly walls = [];
  readonly hysteresis: Hysteresis;
  readonly rigid: ForceLaw["rigid"];
  readonly measured: Measured | undefined;
  readonly #move = new Float64Array(MOVE_SIZE);

  constructor(hysteresis: Hysteresis, traits: Pick<ForceLaw, "rigid" | "measured"> = {}) {
    this.hysteresis = hysteresis;
    this.rigid = traits.rigid;
    this.measured = traits.measured;
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    const move = this.#move, step = motion[STEP], lead = step === 0 ? 1 : motion[LEAD];
    for (let axis = 0; axis < 2; axis++) {
      move[Z_START + axis] = motion[MEMORY + axis];
      move[MOVE_START + axis] = motion[ANCHOR + axis];
      move[MOVE_END + axis] = motion[X + axis] + (1 - lead) * step * motion[VX + axis];
    }
    move[GRIP] = motion[COMPLIANCE] > 0 ? RIGID_GRIP / motion[COMPLIANCE] : 0;
    this.hysteresis.advance(move);
    clearResponse(response);
    const share = this.rigid === undefined ? lead : 1;
    for (let axis = 0; axis < 2; axis++) {
      const start = move[Z_START + axis], end = response[NEXT_MEMORY + axis] = move[Z_END + axis];
      response[FX + axis] = 0 - start - share * (end - start);
    }
    for (let i = 0; i < 4; i++) response[STIFFNESS + i] = share / lead * move[BY_END + i];
  }
}
