// The elements' own laws, asked along a manifold's motion.
import { FX, RESPONSE_SIZE, X } from "../../elements/force_law.ts";
import { gapTo } from "../../elements/walls.ts";
import { reading } from "../../numerics/complex_vectors.ts";
import { setAngles } from "../../structure/modal_model.ts";
import type { MachineSystem, RestingElement } from "../machine_system.ts";
import type { Manifold } from "../manifold/parameterise.ts";
import { type Sample, valueOf } from "./rays.ts";

export class Laws {
  /** The nonlinear ones, as a sample has them. */
  readonly elements: readonly RestingElement[];
  readonly #system: MachineSystem;
  readonly #motions: readonly Float64Array[];
  readonly #responses: readonly Float64Array[];
  /** By element and axis: what a newton adds to the real and imaginary part of each z'. */
  readonly #gains: readonly (readonly number[])[][];
  readonly #size: number;

  constructor(system: MachineSystem, { modes }: Manifold) {
    this.elements = system.elements.filter(({ isLinear }) => !isLinear);
    this.#system = system;
    this.#motions = this.elements.map(({ rest }) => rest.slice());
    this.#responses = this.elements.map(() => new Float64Array(RESPONSE_SIZE));
    this.#gains = this.elements.map(({ joint }) =>
      system.coordinates.joints[joint].map((pattern) =>
        modes.filter((_, v) => v % 2 === 0).map(({ left }) => reading(pattern, left))
          .flatMap(({ re, im }) => [re, im])
      )
    );
    this.#size = modes.length;
  }

  /** They hold until the next call. Undefined if an element is on its wall. */
  responses({ state, elements }: Sample, amplitude: number): readonly Float64Array[] | undefined {
    const { coordinates: { model }, drive } = this.#system;
    const scales = new Float64Array(model.rotors.length + model.loads.length)
      .map((_, d) => Number(d === drive?.index));
    const angles = scales.map((scale) => scale * Math.atan2(state.at(-1)!, state.at(-2)!));
    for (const [e, { law, joint }] of this.elements.entries()) {
      const motion = this.#motions[e];
      for (let i = 0; i < 4; i++) motion[X + i] = valueOf(elements[e][i], amplitude);
      if (!law.walls.every((wall) => gapTo(wall, motion[X], motion[X + 1]) > wall.roughness)) {
        return;
      }
      if (drive) setAngles(motion, model.joints[joint], angles, scales);
      law.evaluate(motion, this.#responses[e]);
    }
    return this.#responses;
  }

  /** What the laws' forces add to each z' beyond their series', m/s. */
  misfit(sample: Sample, amplitude: number): number[] {
    const responses = this.responses(sample, amplitude);
    const rates: number[] = Array(this.#size).fill(responses ? 0 : Infinity);
    responses?.forEach((response, e) =>
      this.#gains[e].forEach((gain, axis) => {
        const misfit = response[FX + axis] - valueOf(sample.elements[e][4 + axis], amplitude);
        gain.forEach((each, i) => rates[i] += each * misfit);
      })
    );
    return rates;
  }

  /** What they add to the rate of growth over a cycle, 1/s. A film's coarse grid shows here. */
  extraGrowth(samples: readonly Sample[], amplitude: number): number {
    const along = (sample: Sample): number =>
      this.misfit(sample, amplitude).reduce((sum, rate, i) => sum + rate * sample.state[i], 0);
    return samples.reduce((sum, sample) => sum + along(sample), 0) / samples.length / amplitude;
  }
}
