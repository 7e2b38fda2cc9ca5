// The undamped modes of a machine about its equilibrium, which only one with symmetric matrices has.
import { linearise } from "../../analysis/linear/linearise.ts";
import { spectrumFor } from "../../analysis/linear/spectrum.ts";
import { addCoupling } from "../../analysis/linear/system.ts";
import { Matrix } from "../../deps/matrix.ts";
import { DAMPING, MOTION_SIZE, PHASED, STIFFNESS } from "../../elements/force_law.ts";
import { InputError } from "../../errors.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Machine } from "../../model/schema.ts";
import { quote } from "../../model/wording.ts";
import { addScaled, dot, maxAbs } from "../../numerics/vectors.ts";
import { findEquilibrium } from "../../steady/equilibrium.ts";
import { operatingPoint, underInputs } from "../../steady/operating_point.ts";
import { displacementOf, displacementsOf } from "../../steady/orbit_channels.ts";
import { matrixModes } from "../../structure/matrix_modes.ts";
import { chosen, numbered } from "../masters.ts";
import { type ClassicOptions, MARCH_IT, type Refusal } from "./method.ts";
import type { Port } from "./modal_forces.ts";

/** Up to this many coordinates are all kept. */
const CHEAP = 60;
/** Cross terms that differ by under this share of an element's largest are equal. */
const SYMMETRIC = 1e-9;
/** Frequencies within this share are one. */
const EQUAL = 1e-6;
/** A channel with under this share of its pattern in the mode is still. */
const STILL = 1e-7;

/** In mass-normalised modes, the chosen one first. */
export interface StandingModes {
  /** rad/s */
  readonly omega: readonly number[];
  /** The whole matrix, 1/s. */
  readonly damping: Matrix;
  readonly ports: readonly Port[];
  /** The channel for a unit of each mode, the first above 0; and in equilibrium, m. */
  readonly channel: Float64Array;
  readonly offset: number;
  /** The same pattern of every displacement that can move, by its name. */
  readonly displacements: ReadonlyMap<string, Float64Array>;
  /** Whether others have its frequency. The first is then the mix that the channel sees. */
  readonly isRepeated: boolean;
}

/** Turns modes of one frequency among themselves, until a pattern sees only the first. */
function align(shapes: readonly Float64Array[], pattern: Float64Array): void {
  const [first, ...others] = shapes;
  for (const other of others) {
    const angle = Math.atan2(dot(pattern, other), dot(pattern, first)), before = first.slice();
    first.forEach((value, i) => first[i] = Math.cos(angle) * value + Math.sin(angle) * other[i]);
    other.forEach((value, i) => other[i] = Math.cos(angle) * value);
    addScaled(other, -Math.sin(angle), before);
  }
}

export function standingModes(
  machine: Machine,
  inputs: readonly number[],
  { mode, channel, cutoffHz }: ClassicOptions,
  refusal: Refusal,
): StandingModes {
  const spinning = machine.rotors.find((_, r) => inputs[r] !== 0);
  if (spinning !== undefined) {
    throw refusal(
      `rotor ${quote(spinning.name)} spins, which gives gyroscopic terms`,
      "stop it with --rpm 0",
    );
  }
  const spectrum = spectrumFor(machine, { count: mode, cases: [inputs], cheap: CHEAP, cutoffHz });
  const { coordinates } = spectrum, [model] = underInputs(coordinates.model, inputs);
  const remembering = model.elements.find(({ law }) => law.states ?? law.hysteresis);
  if (remembering !== undefined) {
    throw refusal(
      `element ${quote(remembering.name)} has states or a memory of its own`,
      MARCH_IT,
      true,
    );
  }
  const { station, axis } = displacementOf(model, channel),
    seen = coordinates.reduce(station[axis]);
  const point = operatingPoint(model, inputs), rest = findEquilibrium(model, point);
  if (typeof rest === "string") {
    throw new InputError(`${sourceOf(machine)}: there is no equilibrium to swing about: ${rest}`);
  }
  const { system } = linearise(coordinates, point.spin, rest), { mass, stiffness } = system;
  const isSkew = (values: Float64Array): boolean =>
    Math.abs(values[1] - values[2]) > SYMMETRIC * maxAbs(values);
  const crossed = model.elements.find(({ law }, e) => {
    const inertia = new Float64Array(4);
    law.inertia?.(new Float64Array(MOTION_SIZE), inertia);
    return isSkew(inertia) ||
      [STIFFNESS, DAMPING].some((at) => isSkew(rest.responses[e].subarray(at, at + 4)));
  });
  if (crossed !== undefined) {
    throw refusal(`element ${quote(crossed.name)} is cross-coupled: its xy and yx terms differ`);
  }
  for (const spring of system.stiff) addCoupling(stiffness, spring);
  const modes = matrixModes(mass, stiffness);
  if ("key" in modes) {
    throw refusal("the equilibrium is statically unstable", "stiffen what holds the machine", true);
  }

  const roots = spectrum.at(inputs);
  if (typeof roots === "string") throw new InputError(`${sourceOf(machine)}: ${roots}`);
  const [root] = chosen(coordinates, numbered(coordinates, roots, inputs), [mode]);
  const [re, im] = [root.shape.re, root.shape.im]
    .map((part) => mass.mmul(Matrix.columnVector([...part])).to1DArray());
  const shares = modes.shapes.map((shape) => Math.hypot(dot(shape, re), dot(shape, im)));
  const master = shares.indexOf(Math.max(...shares));
  const order = [master, ...[...shares.keys()].filter((k) => k !== master)];
  const omega = order.map((k) => modes.omega[k]), shapes = order.map((k) => modes.shapes[k]);
  const alike = shapes.filter((_, k) => Math.abs(omega[k] / omega[0] - 1) < EQUAL);
  align(alike, seen);
  if (!(dot(seen, shapes[0]) ** 2 > STILL ** 2 * dot(seen, seen) * dot(shapes[0], shapes[0]))) {
    throw new InputError(
      `${sourceOf(machine)}: ${quote(channel)} does not move in mode ${mode}. Choose a channel ` +
        "that does.",
    );
  }
  shapes.forEach((shape, k) => {
    const sign = k === 0 ? dot(seen, shape) : Math.max(...shape) + Math.min(...shape);
    if (sign < 0) addScaled(shape, -2, shape);
  });
  const inModes = (pattern: Float64Array) => Float64Array.from(shapes, (s) => dot(s, pattern));
  const rows = new Matrix(shapes);
  return {
    omega,
    damping: rows.mmul(system.damping).mmul(rows.transpose()),
    ports: model.elements.flatMap(({ name, law, joint }, e) => {
      if (law.linear || law.proportional) return [];
      const motion = new Float64Array(MOTION_SIZE).with(PHASED, law.turns ? 1 : 0);
      motion.set(model.joints[joint].station.map((pattern) => dot(pattern, rest.q)));
      const patterns = coordinates.joints[joint].map(inModes);
      return { name, law, patterns, rest: motion, response: rest.responses[e] };
    }),
    channel: inModes(seen),
    offset: dot(station[axis], rest.q),
    displacements: new Map(
      displacementsOf(model).map((
        each,
      ) => [each.name, inModes(coordinates.reduce(each.station[each.axis]))]),
    ),
    isRepeated: alike.length > 1,
  };
}
