// An element's series from its forces alone, for a law that is cubic in position and velocity.
import {
  type ForceLaw,
  FX,
  FY,
  RESPONSE_SIZE,
  type SeriesForce,
  type SeriesMotion,
  VX,
  VY,
  X,
  Y,
} from "../../elements/force_law.ts";
import { gapTo, THINNEST_GAP } from "../../elements/walls.ts";
import { maxAbs } from "../../numerics/vectors.ts";
import { cubicMisfit, type Misfit } from "./guard.ts";
import { composeCubic } from "./identities.ts";
import type { BlackBox } from "./parts.ts";

const SLOTS = [X, Y, VX, VY];
/** Each axis, and two lines on which no likely product of x and y vanishes. */
const LINES = [[1, 0], [0, 1], [0.8, 0.6], [-0.28, 0.96]];
/** Velocity over displacement, 1/s, for forces that need both: a contact's damping, for one. */
const RATES = [1e-3, 1, 1e3, 1e6];
const DIRECTIONS = [
  ...LINES.map((line) => [...line, 0, 0]),
  ...LINES.map((line) => [0, 0, ...line]),
  ...RATES.flatMap((rate) => [[0.8, 0.6, -0.28 * rate, 0.96 * rate], [-0.6, 0.8, rate, rate / 3]]),
];

function blackBox(law: ForceLaw, rest: Float64Array): BlackBox {
  const motion = rest.slice(), response = new Float64Array(RESPONSE_SIZE);
  const at = (offset: readonly number[]) => {
    for (let i = 0; i < SLOTS.length; i++) motion[SLOTS[i]] = rest[SLOTS[i]] + offset[i];
    law.evaluate(motion, response);
    return [response[FX], response[FY]];
  };
  // Large terms may cancel at rest, but not all the way back to the origin.
  const onTheWay = [0, 0.25, 0.5, 0.75].flatMap((t) => at([-t * rest[X], -t * rest[Y], 0, 0]));
  return { at, floor: maxAbs(onTheWay) };
}

function describe({ share, offset: [x, y, vx, vy] }: Misfit): string {
  const figure = (value: number) => Number(value.toPrecision(2)).toExponential().replace("e+0", "");
  const reach = [[Math.hypot(x, y), "m"], [Math.hypot(vx, vy), "m/s"]] as const;
  const within = reach.filter(([size]) => size > 0).map(([size, unit]) =>
    `${figure(size)} ${unit}`
  );
  const percent = Number((100 * share).toPrecision(2));
  return `its force is not cubic: within ${within.join(" and ")} of rest, ` +
    `it departs from a cubic by ${percent} %`;
}

/**
 * A stand-in for `law.series` that calls only `law.evaluate`, or a clause that says why there is none.
 *
 * @param rest The motion buffer of the equilibrium.
 */
export function seriesByEvaluation(
  law: ForceLaw,
  rest: Float64Array,
): ((motion: SeriesMotion) => SeriesForce) | string {
  if (law.hysteresis || law.states) return "its force is not cubic: it depends on past motion";
  if (law.rigid) return "its force is not cubic: it has no give";
  const box = blackBox(law, rest);
  const isInside = ([x, y]: readonly number[]) =>
    law.walls.every((wall) => gapTo(wall, rest[X] + x, rest[Y] + y) > THINNEST_GAP * wall.radius);
  const misfit = cubicMisfit(box, DIRECTIONS, isInside);
  if (misfit) return describe(misfit);
  if (law.walls.length > 0) return "its force is not cubic: it ends at a wall";
  return ({ x, y, vx, vy }) => {
    const end = x.monomials.countUpTo(1);
    const [length, speed] = [[x, y], [vx, vy]].map((pair) =>
      maxAbs(pair.flatMap(({ re, im }) => [...re.subarray(1, end), ...im.subarray(1, end)]))
    );
    const rate = length > 0 && speed > 0 ? speed / length : 1;
    const [fx, fy] = composeCubic(box, [x, y, vx, vy], [1, 1, rate, rate]);
    return [fx, fy];
  };
}
