// The series of a film that is solved whole, and then cut off by Gumbel's rule or not at all.
//
// As in rupture.ts, the excess over the cavitation pressure is a parabola along the axis,
// middle + ramp zeta - bulge zeta^2. Each way in which it can meet 0 is a stretch of its own.
import type { Series } from "../../../numerics/series.ts";
import { axialModes } from "../axial_modes.ts";
import type { PadSpec } from "../pad.ts";
import type { SealedFilm } from "../sealed.ts";
import { SeparatedFilm } from "../separated.ts";
import type { Feature, MovingGrid } from "./moving_grid.ts";
import { cellAngles, endsOf, settledForce, TURN } from "./shores.ts";

/**
 * What is wet along the axis: all, none, all but a "hollow", an "island", or the part towards the
 * supply. Where that is "scooped" the parabola has its least value within the land.
 */
type Form = "wet" | "dry" | "hollow" | "island" | "fed" | "scooped";

/** An end that is within this share of the supply from the cavitation pressure has not ruptured. */
const SLACK = 1e-6;
/** A layer at a pad's edge counts as this many of the first mode's decay lengths. */
const LAYER = 1;

/** @param ends The mean of the excess at the two ends. */
function formOf(ends: number, ramp: number, bulge: number): Form {
  const turns = ramp < 2 * Math.abs(bulge) && ramp ** 2 + 4 * (ends + bulge) * bulge > 0;
  if (ends - ramp > -SLACK * ramp) return turns && bulge < 0 ? "hollow" : "wet";
  if (ends + ramp > 0) return ramp + 2 * bulge < 0 ? "scooped" : "fed";
  return turns && bulge > 0 ? "island" : "dry";
}

/** How many of the land's two ends are wet. */
const WET_ENDS = { wet: 2, hollow: 2, fed: 1, scooped: 1, island: 0, dry: 0 };

function discriminantOf(ends: Series, ramp: number, bulge: Series): Series {
  return ends.plus(bulge).times(bulge).times(4).plus(ramp ** 2);
}

/** The mean along the axis of the excess where it is above 0. */
function meanExcess(form: Form, ends: Series, ramp: number, bulge: Series): Series {
  const whole = WET_ENDS[form] === 2 ? ends.plus(bulge, 2 / 3) : ends.constant(0);
  if (form === "wet" || form === "dry") return whole;
  const discriminant = discriminantOf(ends, ramp, bulge);
  if (WET_ENDS[form] !== 1) {
    return discriminant.value > 0
      ? whole.add(discriminant.pow(1.5).over(bulge.pow(2)), 1 / 12)
      : whole;
  }
  // From its root, where its slope is the discriminant's root, to the end that is fed.
  const slope = discriminant.pow(0.5);
  const wet = ends.plus(bulge).over(slope.plus(ramp)).times(2).plus(1);
  return slope.times(1 / 4).add(bulge.times(wet), -1 / 6).times(wet.pow(2));
}

/** The two parts of the pressure that motion causes at each node, as `Rupture` takes them. */
function causedPressures(
  spec: PadSpec,
  film: SealedFilm | SeparatedFilm,
  grid: MovingGrid,
): { flat: Series[]; bulge: Series[] } {
  const { edgePressure, endLeakageFactor: sealed, extent } = spec, isShort = spec.film === "short";
  const modes = film instanceof SeparatedFilm && !isShort
    ? film.modes
    : sealed > 0
    ? axialModes({ ...spec, film: "long" }, 1)
    : [];
  const solved = modes.length === 0
    ? []
    : grid.pressures(modes.map(({ leak }) => leak), [edgePressure, edgePressure]);
  if (spec.film !== "finite" && extent === "ring" && solved.length > 0) {
    // No net oil leaks from a long ring.
    const [net, all] = grid.integrals(2, ({ cube, index }) => [cube.times(solved[0][index]), cube]);
    const level = net.over(all);
    for (const pressure of solved[0]) pressure.add(level, -1);
  }
  const short = isShort ? grid.shortPressures(axialModes(spec, 1)[0].leak) : undefined;
  const flat = (short ?? solved[0]).map((each) => each.constant(0));
  const bulge = flat.map((zero, i) => short?.[i].times(1.5 * (1 - sealed)) ?? zero.constant(0));
  modes.forEach(({ mean, middle }, m) =>
    solved[m].forEach((pressure, i) => {
      flat[i].add(pressure, isShort ? sealed : 3 * mean - 2 * middle);
      bulge[i].add(pressure, 3 * (middle - mean));
    })
  );
  return { flat, bulge };
}

/** @param film Solved at rest. */
export function gumbelSeries(
  spec: PadSpec,
  state: readonly Series[],
  film: SealedFilm | SeparatedFilm,
): Series[] | undefined {
  const { ramp, cavitation } = spec, still = spec.level - spec.cavitationPressure;
  const { rupture, grid: { closed } } = film, [start, end] = endsOf(spec.extent, state);
  const angles = cellAngles(film.grid, start.value);
  const cellForms = angles.map((_, i): Form => {
    const ends = still + rupture.flat[i], bulge = rupture.bulge[i];
    if (cavitation === "none") return "wet";
    if (rupture.partial) return formOf(ends, ramp, bulge);
    return ends + 2 / 3 * bulge > 0 ? "wet" : "dry";
  });
  const changes = [...angles.keys()].filter((i) =>
    (closed || i > 0) && cellForms[i] !== cellForms.at(i - 1)
  );
  const shores = changes.map((i) => (angles[i] + (angles[i - 1] ?? angles.at(-1)! - TURN)) / 2);
  const wraps = closed && shores.length > 0;
  const forms = [...wraps ? [] : [0], ...changes].map((i) => cellForms[i]);
  if (forms.every((form) => form === "dry")) return [start.constant(0), start.constant(0)];
  const ends = wraps ? [...shores, shores[0] + TURN] : [start, ...shores, end];

  const features: Feature[] = [];
  if (!closed && spec.film === "finite") {
    const layer = LAYER * spec.lengthOverRadius / Math.PI;
    features.push([start.value, layer], [end.value, layer]);
  }
  const places = ends.map((each) => typeof each === "number" ? each : each.value);
  forms.forEach((form, s) => {
    if (form === "wet" || form === "dry") return;
    const width = (places[s + 1] - places[s]) / 8;
    features.push([places[s], width], [places[s + 1], width]);
  });

  /** Whether the parabola just touches 0 at an end of a stretch, where its roots have no series. */
  const touches = (at: number): boolean =>
    typeof ends[at] === "number" && WET_ENDS[forms[at % forms.length]] !== 1 &&
    WET_ENDS[forms[at % forms.length]] === WET_ENDS[forms.at(at - 1)!];
  // A short film's open end is at the cavitation pressure all round, so one root never moves.
  const isPinned = spec.film === "short" && spec.endLeakageFactor === 0 && still === ramp;

  return settledForce(state, { ends, closed, features }, (grid) => {
    const { flat, bulge } = causedPressures(spec, film, grid);
    for (const each of flat) each.re[0] += still;
    return {
      step(at: number): Series {
        const [before, after] = [WET_ENDS[forms.at(at - 1)!], WET_ENDS[forms[at]]];
        const { value, slope } = grid.atEnd(at, false, (i) => {
          if (!rupture.partial) return flat[i].plus(bulge[i], 2 / 3);
          if (before !== after) return flat[i].plus(Math.max(before, after) === 2 ? -ramp : ramp);
          return touches(at) && !isPinned
            ? discriminantOf(flat[i], ramp, bulge[i])
            : bulge[i].times(2).plus(ramp);
        });
        return value.over(slope).times(-1);
      },
      force: () =>
        grid.integrals(2, (node, s) => {
          const { nodes } = grid.stretches[s], { index, nx, ny } = node;
          const isTip = node === nodes[0] && touches(s) || node === nodes.at(-1) && touches(s + 1);
          const form = !isTip ? forms[s] : WET_ENDS[forms[s]] === 2 ? "wet" : "dry";
          if (form === "dry") return [];
          const excess = meanExcess(form, flat[index], ramp, bulge[index]);
          return [excess.times(nx), excess.times(ny)];
        }).map((push) => push.times(-1)),
    };
  });
}
