// A pad's force as a power series in its state. A grid of cells finds roughly where the film is wet
// at rest. Its own series would be wrong, as a cavity that moves by less than a cell stands still.
import type { Series } from "../../../numerics/series.ts";
import { RESPONSE_SIZE } from "../../force_law.ts";
import { EX, EY, type PadSpec, WX, WY } from "../pad.ts";
import { SeparatedFilm } from "../separated.ts";
import { isPlainShort, shortSeries } from "../short.ts";
import { surfaceSolver } from "../solvers.ts";
import { gumbelSeries } from "./gumbel.ts";
import { reynoldsSeries } from "./reynolds.ts";

/** An eccentricity below this is the centre, to the accuracy of an equilibrium. */
const CENTRED = 1e-7;

function refusal(spec: PadSpec, rest: Float64Array): string | undefined {
  const isCentred = Math.hypot(rest[EX], rest[EY]) < CENTRED;
  const isIdle = isCentred || (rest[WX] === 0 && rest[WY] === 0);
  const hasReserve = spec.level > spec.cavitationPressure;
  if (spec.cavitation !== "none" && isIdle && !hasReserve) {
    return "its film has no pressure at rest, so the cavity jumps to whichever side the journal " +
      'leaves; give it a load and a speed, or write cavitation = "none"';
  }
  if (spec.extent === "fromThickest" && isCentred) {
    return "its feed follows the thickest film, which a centred journal does not have; " +
      'give it a load, or write bore = "grooved"';
  }
  if (spec.cavitation === "reynolds" && spec.film === "finite" && hasReserve) {
    return "Reynolds' rule has no series with a cavitationPressure or a supply at the ends; " +
      'write cavitation = "gumbel"';
  }
}

/** The force over R L, or a clause that says why it has no series. */
export function padSeries(spec: PadSpec, state: readonly Series[]): Series[] | string {
  const rest = Float64Array.from(state, ({ value }) => value), clause = refusal(spec, rest);
  if (clause) return clause;
  if (isPlainShort(spec)) return shortSeries(spec, state);
  const film = surfaceSolver(spec, "series");
  film.solve(rest, new Float64Array(RESPONSE_SIZE));
  const force = spec.cavitation === "reynolds" && film instanceof SeparatedFilm
    ? reynoldsSeries(spec, state, film)
    : gumbelSeries(spec, state, film);
  if (typeof force === "string" || typeof spec.extent === "string") return force;
  // The grooves close the circle, so their push is that of minus their pressure on the pad.
  const { start, span } = spec.extent, even = spec.cavitationPressure - spec.groovePressure;
  return [
    force[0].plus(Math.sin(start) - Math.sin(start + span), even),
    force[1].plus(Math.cos(start + span) - Math.cos(start), even),
  ];
}
