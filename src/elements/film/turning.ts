// A film with no fixed direction of its own turns with the journal: turning e and w together turns
// the force. So K (z x e) + C (z x w) = -z x F, which gives the stiffness across the eccentricity
// even when the feed moves with it.
import { DAMPING, FX, FY, STIFFNESS } from "../force_law.ts";
import { EX, EY, WX, WY } from "./pad.ts";

/** Keeps a response's stiffness along the eccentricity, and replaces that across it. */
export function turnWithJournal(state: Float64Array, response: Float64Array): void {
  const ex = state[EX], ey = state[EY], square = ex * ex + ey * ey;
  // Nearer the centre than this, round-off and the grid's own unevenness would be all there is.
  if (square < 1e-16) return;
  for (let row = 0; row < 4; row += 2) {
    const k = STIFFNESS + row, c = DAMPING + row;
    const along = response[k] * ex + response[k + 1] * ey;
    const across = (row === 0 ? response[FY] : -response[FX]) + response[c] * state[WY] -
      response[c + 1] * state[WX];
    response[k] = (along * ex - across * ey) / square;
    response[k + 1] = (along * ey + across * ex) / square;
  }
}
