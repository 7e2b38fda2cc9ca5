// Reduces one step to the joints alone, at the speeds of the moment.
//
// A pair of gyroscopic ports, as one complex number, has the force g = i a move with a = Omega / h,
// and moves by move = rest + r g, where r is its own receptance and `rest` is the move that all
// else gives it. Hence g = gain * rest with gain = i a / (1 - i a r), which is finite at any speed.
import type { DiscreteModel, StepLevel } from "./discrete_model.ts";

export class SpinningReceptance {
  readonly level: StepLevel;
  /** Among the joints' coordinates, with gyroscopic moments included, m/N, row by row. */
  readonly matrix: Float64Array;
  /** Each port's move under all but the elements' forces, m. The joints' come first. */
  readonly freeMove: Float64Array;
  readonly #discrete: DiscreteModel;
  readonly #jointSize: number;
  /** The speeds for which `matrix` and `#gain` hold, rad/s. */
  readonly #spin: Float64Array;
  /** Real and imaginary parts for each pair of gyroscopic ports, N/m. */
  readonly #gain: Float64Array;
  /** Gyroscopic force for a unit force at each joint coordinate, shaped as `crossReceptance`. */
  readonly #reaction: Float64Array;

  constructor(discrete: DiscreteModel, level: StepLevel) {
    this.level = level;
    this.matrix = level.jointReceptance.slice();
    this.freeMove = new Float64Array(discrete.moveCount);
    this.#discrete = discrete;
    this.#jointSize = 2 * discrete.model.joints.length;
    this.#spin = new Float64Array(discrete.model.rotors.length);
    this.#gain = new Float64Array(2 * discrete.gyroRotor.length);
    this.#reaction = new Float64Array(level.crossReceptance.length);
  }

  /** Costs nothing unless a speed has changed. */
  setSpin(spin: Float64Array): void {
    let changed = false;
    for (let rotor = 0; rotor < spin.length; rotor++) {
      changed ||= spin[rotor] !== this.#spin[rotor];
      this.#spin[rotor] = spin[rotor];
    }
    if (!changed) return;

    const { h, gyroReceptance, jointReceptance, crossReceptance: cross } = this.level;
    const gain = this.#gain, reaction = this.#reaction, size = this.#jointSize, width = gain.length;
    for (let pair = 0; pair < gyroReceptance.length; pair++) {
      const a = spin[this.#discrete.gyroRotor[pair]] / h;
      const ar = a * gyroReceptance[pair];
      gain[2 * pair] = -a * ar / (1 + ar * ar);
      gain[2 * pair + 1] = a / (1 + ar * ar);
    }
    for (let j = 0; j < size; j++) {
      for (let k = 0, at = j * width; k < width; k += 2, at += 2) {
        reaction[at] = gain[k] * cross[at] - gain[k + 1] * cross[at + 1];
        reaction[at + 1] = gain[k + 1] * cross[at] + gain[k] * cross[at + 1];
      }
      for (let i = 0; i < size; i++) {
        let sum = jointReceptance[i * size + j];
        for (let k = 0; k < width; k++) sum += cross[i * width + k] * reaction[j * width + k];
        this.matrix[i * size + j] = sum;
      }
    }
  }

  /**
   * Fills `freeMove` from the sweep's, under the loads already in `forces`, and writes into
   * `forces` the gyroscopic forces that would act if the elements did not.
   */
  applyLoads(sweptMove: Float64Array, forces: Float64Array): void {
    const { loadPorts, stationCount, moveCount } = this.#discrete;
    const { loadReceptance, crossReceptance: cross } = this.level;
    const move = this.freeMove, gain = this.#gain, width = gain.length;
    for (let i = 0; i < moveCount; i++) move[i] = sweptMove[i];
    for (let load = 0; load < loadPorts.length; load++) {
      const force = forces[loadPorts[load]];
      if (force === 0) continue;
      for (let i = 0; i < moveCount; i++) move[i] += loadReceptance[load * moveCount + i] * force;
    }
    for (let k = 0, port = stationCount; k < width; k += 2, port += 2) {
      forces[port] = gain[k] * move[port] - gain[k + 1] * move[port + 1];
      forces[port + 1] = gain[k + 1] * move[port] + gain[k] * move[port + 1];
    }
    for (let i = 0; i < this.#jointSize; i++) {
      let sum = move[i];
      for (let k = 0; k < width; k++) sum += cross[i * width + k] * forces[stationCount + k];
      move[i] = sum;
    }
  }

  /** Adds to the gyroscopic forces the part that the joints' forces cause. */
  react(forces: Float64Array): void {
    const first = this.#discrete.stationCount;
    const reaction = this.#reaction, width = this.#gain.length;
    for (let j = 0; j < this.#jointSize; j += 2) {
      const fx = forces[j], fy = forces[j + 1];
      for (let k = 0, at = j * width; k < width; k++, at++) {
        forces[first + k] += reaction[at] * fx + reaction[at + width] * fy;
      }
    }
  }
}
