// What a change of speed does to the masters. Their z is counted from the equilibrium, which moves
// with the speed while the machine at first does not. A change dF in the elements' forces at rest
// acts as a step, after which z' = root z + left . dF settles; so from the new equilibrium,
//
//   z changes by left . dF / root.
import { linearise } from "../../analysis/linear/linearise.ts";
import type { Mode, Spectrum } from "../../analysis/linear/spectrum.ts";
import { FX } from "../../elements/force_law.ts";
import { inverse, product, reading, type Scalar } from "../../numerics/complex_vectors.ts";
import { addScaled, dot } from "../../numerics/vectors.ts";
import { responsesAt, staticEquilibrium } from "../../steady/equilibrium.ts";
import { operatingPoint } from "../../steady/operating_point.ts";
import { stationPatterns } from "../../structure/modal_model.ts";
import { Pencil } from "../manifold/pencil.ts";
import { channelPlaces, scaledAt, shapePlaces } from "../masters.ts";

/** The step of the central difference, as a share of the speed or of 1 rpm. */
const DIFFERENCE = 1e-4;

/**
 * The change in each z for one rpm more, m.
 *
 * @param masters The spectrum's own at this speed.
 * @param names Of the places whose amplitudes the z are.
 */
export function driftAt(
  { coordinates }: Spectrum,
  inputsAt: (rpm: number) => readonly number[],
  rpm: number,
  masters: readonly Mode[],
  names: readonly string[],
): Scalar[] {
  const { model } = coordinates, point = operatingPoint(model, inputsAt(rpm));
  const equilibrium = staticEquilibrium(model, point),
    step = DIFFERENCE * Math.max(1, Math.abs(rpm));
  const positions = Float64Array.from(stationPatterns(model), (each) => dot(each, equilibrium.q));
  const [faster, slower] = [step, -step]
    .map((more) => responsesAt(model, operatingPoint(model, inputsAt(rpm + more)), positions));
  const load = new Float64Array(coordinates.omega.length);
  model.elements.forEach(({ joint }, e) =>
    coordinates.joints[joint].forEach((pattern, axis) =>
      addScaled(load, (faster[e][FX + axis] - slower[e][FX + axis]) / (2 * step), pattern)
    )
  );
  const pencil = new Pencil(linearise(coordinates, point.spin, equilibrium).system);
  const places = [...channelPlaces(model), ...shapePlaces(model)];
  return masters.map((mode, k) => {
    const place = places.find(({ name }) => name === names[k])!;
    const { left } = pencil.withLeft(scaledAt(coordinates, mode, place));
    return product(reading(load, left), inverse(mode));
  });
}
