// The series of a film under Reynolds' rule, which holds for each axial mode by itself. Each wet run
// of a mode is a problem of its own: at an end that is free, the pressure and its slope vanish.
import type { Series } from "../../../numerics/series.ts";
import type { PadSpec } from "../pad.ts";
import type { SeparatedFilm } from "../separated.ts";
import type { Feature } from "./moving_grid.ts";
import { cellAngles, endsOf, settledForce, TURN, UNSETTLED } from "./shores.ts";

/** A layer at the end of a run counts as this many of its mode's decay lengths. */
const LAYER = 3;

/** @param film Solved at rest. */
export function reynoldsSeries(
  spec: PadSpec,
  state: readonly Series[],
  film: SeparatedFilm,
): Series[] | string {
  const { closed, count } = film.grid, [start, end] = endsOf(spec.extent, state);
  const angles = cellAngles(film.grid, start.value);
  const angleOf = (cell: number): number => angles[cell % count] + TURN * Math.floor(cell / count);
  const edge = spec.edgePressure + spec.level - spec.cavitationPressure;
  const total = [start.constant(0), start.constant(0)];
  for (const { leak, mean, chain: { wet } } of film.modes) {
    for (let first = 0; first < count; first++) {
      if (!wet[first] || ((closed || first > 0) && wet.at(first - 1))) continue;
      let past = first + 1;
      while ((closed || past < count) && wet[past % count]) past++;
      const ends = [
        closed || first > 0 ? angleOf(first - 1 + count) - TURN : start,
        closed || past < count ? angleOf(past) : end,
      ];
      const decay = Math.sqrt(leak);
      const features = ends.map((each): Feature => [
        typeof each === "number" ? each : each.value,
        LAYER / decay,
      ]);
      const edges = ends.map((each) => typeof each === "number" ? 0 : edge);
      const force = settledForce(state, { ends, closed: false, features }, (grid) => {
        const [pressure] = grid.pressures([leak], edges);
        return {
          // Moving an end changes the slope there by the curvature, and by the layer that keeps p at 0.
          step(at: number): Series {
            const { node, slope } = grid.atEnd(0, at === 1, pressure);
            return slope.over(node.squeeze.over(node.cube).add(slope, at === 1 ? decay : -decay));
          },
          excess: (index: number) => pressure[index],
        };
      });
      if (!force) return UNSETTLED;
      total.forEach((sum, axis) => sum.add(force[axis], mean));
    }
  }
  return total;
}
