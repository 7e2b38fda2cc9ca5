// What a march needs of the whole machine beyond its manifold: how it answers probes' forces and
// changes of speed.
import { type Mode, spectrumFor } from "../../analysis/linear/spectrum.ts";
import { initialInputs } from "../../model/inputs.ts";
import type { Reduced } from "../../model/reduced.ts";
import { entryOf, type Scalar } from "../../numerics/complex_vectors.ts";
import { parameterOf } from "../../steady/branch/parameter.ts";
import type { ModalModel } from "../../structure/modal_model.ts";
import { numbered } from "../masters.ts";
import type { Coefficients, ReducedModel } from "../reduced_model.ts";
import { driftAt } from "./drift.ts";
import { trustedForces, trustedSteadyForces } from "./trusted_forces.ts";

/** Up to this many coordinates, the roots cost little. And those above the masters that are found well. */
const CHEAP = 50, SPARE_MODES = 2;

export interface Responses extends Pick<Reduced, "trustedForces" | "trustedSteadyForces"> {
  /** By node, as `driftAt` gives them. */
  readonly drifts: readonly (readonly Scalar[])[];
}

/** The masters' roots, 1/s. */
export function rootsOf({ dynamics }: Coefficients): Scalar[] {
  return dynamics.map((each, m) => entryOf(each, 1 + 2 * m));
}

/** The nearest of the modes to each of these roots, none of them twice; undefined if there are too few. */
function nearest(roots: readonly Scalar[], modes: readonly Mode[]): Mode[] | undefined {
  const left = new Set(modes.filter(({ kind }) => kind === "lateral"));
  if (left.size < roots.length) return;
  return roots.map(({ re, im }) => {
    const gap = (mode: Mode): number => Math.hypot(mode.re - re, mode.im - im);
    const [found] = [...left].sort((a, b) => gap(a) - gap(b));
    left.delete(found);
    return found;
  });
}

export function responsesOf(whole: ModalModel, model: ReducedModel): Responses {
  const { machine } = whole, { input, nodes, masters } = model, inputs = initialInputs(machine);
  // A load's frequency does not move the equilibrium.
  const hasSpeeds = input?.endsWith(".rpm") && nodes.length > 1;
  const inputsAt = (value: number): readonly number[] =>
    hasSpeeds ? parameterOf({ machine, inputs }, "rpm").at(value).inputs : inputs;
  const cases = (hasSpeeds ? [0, nodes.length >> 1, nodes.length - 1] : [0])
    .map((i) => ({ inputs: inputsAt(nodes[i].value), roots: rootsOf(nodes[i]) }));
  const spectrum = spectrumFor(machine, {
    count: Math.max(...masters.map(({ mode }) => mode)) + SPARE_MODES,
    cases: cases.map(({ inputs }) => inputs),
    cheap: CHEAP,
  });
  const mastersAt = (inputs: readonly number[], near: readonly Scalar[]): Mode[] | undefined => {
    const found = spectrum.at(inputs, Infinity);
    if (typeof found !== "string") {
      return nearest(near, numbered(spectrum.coordinates, found, inputs));
    }
  };
  const sizes = cases.map(({ inputs }) => trustedForces(whole, inputs))
    .reduce((a, b) => a.map((size, p) => Math.min(size, b[p])));
  const steady = trustedSteadyForces(machine, cases, sizes, mastersAt);
  return {
    trustedForces: sizes,
    trustedSteadyForces: nodes.map((node) => steady(rootsOf(node))),
    drifts: nodes.map((node) => {
      if (!hasSpeeds) return masters.map(() => ({ re: 0, im: 0 }));
      const own = mastersAt(inputsAt(node.value), rootsOf(node))!;
      return driftAt(spectrum, inputsAt, node.value, own, masters.map(({ place }) => place));
    }),
  };
}
