// What a film's pressure field says of a journal that is running steadily.
import { type Bore, boreOf, thinnestFilm } from "../elements/film/bore.ts";
import { FilmLaw, wallContacts } from "../elements/film/film_law.ts";
import type { FilmDef } from "../elements/film/keys.ts";
import type { FieldSolver } from "../elements/film/pad.ts";
import { fieldSolver } from "../elements/film/solvers.ts";
import { FX, FY, RESPONSE_SIZE, SPIN_AGAINST, SPIN_AT, X, Y } from "../elements/force_law.ts";
import { MINIMUM_FILM, PEAK_PRESSURE } from "../elements/interior/interior.ts";
import type { InteriorLaw } from "../elements/interior/interior_law.ts";
import { dragLoss } from "./element_report.ts";

export interface FilmSurvey {
  /** m */
  readonly minimumFilm: number;
  /** Gauge, Pa. */
  readonly peakPressure: number;
  /** W */
  readonly frictionLoss: number;
  /** The size of the force that the wall carries, N. */
  readonly wallLoad: number;
}

/**
 * Int fill / H dt. Past the film's rupture the oil runs on in streamers, which fill the share
 * (gap at the rupture) / gap of the length.
 */
function shearIntegral(field: FieldSolver, sense: number): number {
  const { grid: { cells: { gap, width }, count, closed }, pressure } = field,
    wet = field.wetShares();
  const first = closed ? pressure.indexOf(Math.max(...pressure)) : sense > 0 ? 0 : count - 1;
  // The share of the length that has ruptured, and the mean depth of the oil there.
  let dry = 0, oil = 0, sum = 0;
  for (let n = 0; n < count; n++) {
    const i = (first + sense * n + count) % count, now = 1 - wet[i];
    const fresh = now > dry ? 1 - dry / now : 0;
    oil = Math.min(gap[i], oil + fresh * (gap[i] - oil));
    dry = now;
    sum += (gap[i] + dry * (oil - gap[i])) * width[i] / gap[i] ** 2;
  }
  return sum;
}

/** The power that shear and the flow under pressure take, W. */
function filmLoss(def: FilmDef, bore: Bore, fields: FieldSolver[], motion: Float64Array): number {
  const radius = def.diameter / 2, oilSpeed = (motion[SPIN_AT] + motion[SPIN_AGAINST]) / 2;
  const sliding = radius * (motion[SPIN_AT] - motion[SPIN_AGAINST]);
  return bore.pads.reduce((loss, pad, k) => {
    const { grid: { cells: { nx, ny, width } }, pressure } = fields[k];
    const x = motion[X] - pad.x, y = motion[Y] - pad.y;
    const shear = def.viscosity * sliding ** 2 / bore.padClearance *
      shearIntegral(fields[k], oilSpeed < 0 ? -1 : 1);
    const atEdges = pad.spec.level + pad.spec.edgePressure;
    const pumping = pressure.reduce(
      (sum, p, i) => sum + (p - atEdges) * width[i] * oilSpeed * (y * nx[i] - x * ny[i]),
      0,
    );
    return loss + radius * def.length * (shear + pumping);
  }, 0);
}

/** @param motion With no velocity. */
export function surveyFilm(def: FilmDef, motion: Float64Array): FilmSurvey {
  const bore = boreOf(def), response = new Float64Array(RESPONSE_SIZE);
  const fields = bore.pads.map(({ spec }) => fieldSolver(spec, def.solver ?? "separated", "fine"));
  new FilmLaw(def, bore, fields).evaluate(motion, response);

  // Friction at a wall acts across the line from its centre, and works against the sliding.
  const sliding = def.diameter / 2 * Math.abs(motion[SPIN_AT] - motion[SPIN_AGAINST]);
  const total = new Float64Array(RESPONSE_SIZE);
  let rubbing = 0;
  wallContacts(def, bore.walls).forEach((contact, k) => {
    contact.add(motion, total);
    contact.add(motion, response.fill(0));
    const angle = Math.atan2(motion[Y] - bore.walls[k].y, motion[X] - bore.walls[k].x);
    rubbing += sliding * Math.abs(response[FY] * Math.cos(angle) - response[FX] * Math.sin(angle));
  });
  return {
    minimumFilm: thinnestFilm(bore, motion[X], motion[Y]).gap,
    peakPressure: Math.max(...fields.map((field) => field.peakPressure())),
    frictionLoss: def.type === "journal" ? filmLoss(def, bore, fields, motion) + rubbing : 0,
    wallLoad: Math.hypot(total[FX], total[FY]),
  };
}

/** The same for an element with states, which has a steady state at the motion's position. */
export function surveyStates(law: InteriorLaw, motion: Float64Array): FilmSurvey {
  const { readings } = law.solver.interior, wall = new Float64Array(RESPONSE_SIZE);
  const slip = motion[SPIN_AT] - motion[SPIN_AGAINST];
  law.restingStates(motion);
  law.touch(motion, wall);
  return {
    minimumFilm: readings[MINIMUM_FILM],
    peakPressure: readings[PEAK_PRESSURE],
    frictionLoss: Math.abs(dragLoss(law, [motion[X], motion[Y]], wall, slip)),
    wallLoad: Math.hypot(wall[FX], wall[FY]),
  };
}
