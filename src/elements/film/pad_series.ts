// A pad's force as a power series in its state.
import type { Series } from "../../numerics/series.ts";
import { EX, EY, type PadSpec, WX, WY } from "./pad.ts";
import { isPlainShort, shortSeries } from "./short.ts";

/** An eccentricity below this is the centre, to the accuracy of an equilibrium. */
const CENTRED = 1e-7;

/** The force over R L, or a clause that says why it has no series. */
export function padSeries(spec: PadSpec, state: readonly Series[]): Series[] | string {
  if (!isPlainShort(spec)) return 'only a plain film = "short" has a series';
  const size = (x: number, y: number): number => Math.hypot(state[x].value, state[y].value);
  if (spec.cavitation !== "none" && (size(WX, WY) === 0 || size(EX, EY) < CENTRED)) {
    return "its film has no pressure at rest, so the cavity jumps to whichever side the journal " +
      'leaves; give it a load and a speed, or write cavitation = "none"';
  }
  return shortSeries(spec, state);
}
