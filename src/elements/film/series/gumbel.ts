// The series of a film that is solved whole, and then cut off by Gumbel's rule or not at all.
//
// Where still oil is at the cavitation pressure, the film ruptures where its mean along the axis, p,
// falls below 0. Otherwise its ends stay wet, and the cavity opens between them. The excess over the
// cavitation pressure is then taken as the parabola with that mean,
//
//   still + ramp zeta - depth (1 - zeta^2),    depth = -3 p / 2,
//
// and cutting off its dip adds (ramp^2 + 4 depth (depth - still))^(3/2) / (12 depth^2) to the mean.
// That is exact for a short film. The fit in rupture.ts is no nearer to a finite one, and has corners
// where it crosses 0 at the ends, which the true pressure does not.
import type { Series } from "../../../numerics/series.ts";
import { type AxialMode, axialModes } from "../axial_modes.ts";
import type { PadSpec } from "../pad.ts";
import type { SealedFilm } from "../sealed.ts";
import { SeparatedFilm } from "../separated.ts";
import type { Feature, MovingGrid } from "./moving_grid.ts";
import { cellAngles, endsOf, settledForce, TURN, UNSETTLED } from "./shores.ts";

/** A cavity's tip counts as a feature of this share of the cavity's length. */
const TIP = 0.1;

/** The mean along the axis of the pressure that motion causes at each node. */
function causedPressures(spec: PadSpec, modes: readonly AxialMode[], grid: MovingGrid): Series[] {
  const { edgePressure, endLeakageFactor: sealed, extent, film } = spec;
  const flowing = (modes: readonly AxialMode[]): Series[] => {
    const solved = grid.pressures(modes.map(({ leak }) => leak), [edgePressure, edgePressure]);
    const means = solved[0].map((first, i) =>
      modes.reduce((sum, { mean }, m) => sum.add(solved[m][i], mean), first.constant(0))
    );
    if (film === "finite" || extent !== "ring") return means;
    // No net oil leaks from a long ring.
    const [net, all] = grid.integrals(({ cube, index }) => [cube.times(means[index]), cube]);
    const level = net.over(all);
    return means.map((mean) => mean.add(level, -1));
  };
  if (film !== "short") return flowing(modes);
  const short = grid.shortPressures(modes[0].leak);
  if (sealed === 0) return short;
  return flowing(axialModes({ ...spec, film: "long" }, 1))
    .map((long, i) => long.times(sealed).add(short[i], 1 - sealed));
}

/** @param film Solved at rest. */
export function gumbelSeries(
  spec: PadSpec,
  state: readonly Series[],
  film: SealedFilm | SeparatedFilm,
): Series[] | string {
  const { ramp } = spec, still = spec.level - spec.cavitationPressure;
  const { rupture: { flat, bulge, partial, byFlat }, grid: { closed } } = film;
  if (spec.endLeakageFactor > 0 && byFlat.some((wet) => wet < 1)) {
    return "a film with end seals has a series only while it is full; raise its supplyPressure, " +
      'or write cavitation = "none"';
  }
  // The p at which a cavity opens.
  const lowest = partial ? -(still + Math.sqrt((still - ramp) * (still + ramp))) / 3 : -still;
  const staysFull = spec.cavitation === "none" || spec.endLeakageFactor > 0;
  const fullCells = Array.from(flat, (p, i) => staysFull || p + 2 / 3 * bulge[i] > lowest);

  const [start, end] = endsOf(spec.extent, state), angles = cellAngles(film.grid, start.value);
  const changes = [...angles.keys()].filter((i) =>
    (closed || i > 0) && fullCells[i] !== fullCells.at(i - 1)
  );
  const shores = changes.map((i) => (angles[i] + (angles[i - 1] ?? angles.at(-1)! - TURN)) / 2);
  const wraps = closed && shores.length > 0;
  const isFull = [...wraps ? [] : [0], ...changes].map((i) => fullCells[i]);
  if (!partial && !isFull.includes(true)) return [start.constant(0), start.constant(0)];
  const ends = wraps ? [...shores, shores[0] + TURN] : [start, ...shores, end];

  const places = ends.map((each) => typeof each === "number" ? each : each.value);
  const features = isFull.flatMap((full, s): Feature[] =>
    full || !partial ? [] : [s, s + 1].map((at) => [places[at], TIP * (places[s + 1] - places[s])])
  );
  if (!closed && spec.film === "finite") {
    // The pressure rises from a pad's edges over the first mode's decay length.
    for (const { value } of [start, end]) features.push([value, spec.lengthOverRadius / Math.PI]);
  }
  const edgesAreRoots = !closed && spec.film !== "short" && spec.edgePressure === lowest;
  const modes = film instanceof SeparatedFilm ? film.modes : axialModes(spec, 1);

  return settledForce(state, { ends, closed, features, isSharp: partial }, (grid) => {
    const caused = causedPressures(spec, modes, grid);
    return {
      step(at: number): Series {
        const isBefore = at > 0 && places[at] - places[at - 1] < places[at + 1] - places[at];
        const { value, slope, length } = grid.atEnd(isBefore ? at - 1 : at, isBefore, caused);
        // A pad's edge that is a root too is divided out, or a shore near it would be ill-conditioned.
        if (edgesAreRoots && typeof ends[isBefore ? at - 1 : at + 1] !== "number") {
          slope.add(value.over(length), isBefore ? -1 : 1);
        }
        return value.minus(lowest).over(slope).times(-1);
      },
      excess(index: number, stretch: number, isEnd: boolean): Series | undefined {
        if (!isFull[stretch] && !partial) return;
        const p = caused[index], whole = p.plus(still);
        // At the cavity's tip the dip is nothing, and its formula has no series.
        if (isFull[stretch] || isEnd || p.value >= lowest) return whole;
        const depth = p.times(-1.5), dip = depth.times(depth.minus(still)).times(4).plus(ramp ** 2);
        return whole.add(dip.pow(1.5).times(depth.pow(-2)), 1 / 12);
      },
    };
  }) ?? UNSETTLED;
}
