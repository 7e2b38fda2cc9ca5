// A film as a force law: the sum of its pads, and of contact with its walls.
import { RingContact } from "../contact/ring.ts";
import { AsperitySpring } from "../contact/springs.ts";
import {
  clearResponse,
  DAMPING,
  DRAG,
  type ForceLaw,
  FX,
  FY,
  type SeriesForce,
  type SeriesMotion,
  SLIP,
  SPIN_AGAINST,
  SPIN_AT,
  STIFFNESS,
  VX,
  VY,
  X,
  Y,
} from "../force_law.ts";
import type { Wall } from "../walls.ts";
import type { Bore } from "./bore.ts";
import type { FilmDef } from "./keys.ts";
import { EX, EY, isAmbient, type PadSolver, type PadSpec, WX, WY } from "./pad.ts";
import { padSeries } from "./series/pad_series.ts";

/** The scale of the asperities' force, over length times diameter, Pa. */
const ASPERITY_PRESSURE = 1e6;
/** Steel on white metal under a boundary film of oil. */
export const USUAL_WALL_FRICTION = 0.1;
/** Pads that cancel to this share leave only round-off, which a damper at rest could not hold. */
const CANCELLED = 1e-14;

export function wallContacts(def: FilmDef, walls: readonly Wall[]): RingContact[] {
  return walls.map(({ x, y, radius, roughness }) =>
    new RingContact({
      x,
      y,
      clearance: radius - roughness,
      spring: new AsperitySpring(ASPERITY_PRESSURE * def.length * def.diameter, roughness),
      damping: 0,
      friction: def.wallFriction ?? USUAL_WALL_FRICTION,
      surfaceRadius: def.type === "journal" ? def.diameter / 2 : 0,
    })
  );
}

export class FilmLaw implements ForceLaw {
  readonly linear = false;
  /** A film only dissipates, and its grid and the step each err by more than this. */
  readonly tolerance = 1e-5;
  readonly walls: readonly Wall[];
  readonly tableError: number | undefined;
  readonly #bore: Bore;
  readonly #solvers: readonly PadSolver[];
  readonly #contacts: readonly RingContact[];
  /** The oil's mean speed over the sum of the two spins: a squeeze film's surfaces do not turn. */
  readonly #dragged: number;
  readonly #def: FilmDef;
  /** The first pad's pressures under the model's own supply. */
  readonly #supplied: PadSpec;
  /** R L times the share of the oil that is left, m^2; and 12 mu R^2 / c^3, which makes a pressure of a velocity, Pa s/m. */
  #area: number;
  #squeeze: number;
  /** Whether Reynolds' rule would find no film at all under a journal at rest. */
  readonly #restsDry: boolean;
  readonly #state = new Float64Array(4);
  readonly #padResponse = new Float64Array(DAMPING + 4);

  /** @param solvers One for each pad. */
  constructor(def: FilmDef, bore: Bore, solvers: readonly PadSolver[], tableError?: number) {
    this.walls = bore.walls;
    this.tableError = tableError;
    this.#def = def;
    this.#supplied = { ...bore.pads[0].spec };
    this.#bore = bore;
    this.#solvers = solvers;
    this.#contacts = wallContacts(def, bore.walls);
    this.#dragged = def.type === "journal" ? 0.5 : 0;
    this.#restsDry = bore.pads[0].spec.cavitation === "reynolds" && isAmbient(bore.pads[0].spec);
    this.#area = def.diameter / 2 * def.length;
    this.#squeeze = 3 * def.viscosity * def.diameter ** 2 / bore.padClearance ** 3;
  }

  tune(inputs: Float64Array, first: number): void {
    const { diameter, length, supplyPressure } = this.#def, { pads, padClearance } = this.#bore;
    this.#squeeze = 3 * inputs[first] * diameter ** 2 / padClearance ** 3;
    this.#area = diameter / 2 * length * inputs[first + 1];
    for (let k = 0; supplyPressure && k < pads.length; k++) {
      const { spec } = pads[k], full = this.#supplied, share = inputs[first + 2] / supplyPressure;
      spec.level = share * full.level;
      spec.ramp = share * full.ramp;
      spec.edgePressure = share * full.edgePressure;
      spec.groovePressure = share * full.groovePressure;
    }
  }

  /** The shear of a full film, mu R^3 L Omega Int dt / h, with the gap's mean taken round a whole ring. */
  drag(running: Float64Array): void {
    const { pads, padClearance } = this.#bore;
    for (let k = 0; this.#dragged > 0 && k < pads.length; k++) {
      const x = running[X] - pads[k].x, y = running[Y] - pads[k].y, { extent } = pads[k].spec;
      const gap = Math.sqrt(Math.max(1e-4, 1 - (x * x + y * y) / padClearance ** 2));
      const span = typeof extent === "string" ? 2 * Math.PI : extent.span;
      running[DRAG] += this.#area * this.#squeeze * padClearance ** 2 / 12 * running[SLIP] * span /
        gap;
    }
    for (let k = 0; k < this.#contacts.length; k++) this.#contacts[k].drag(running);
  }

  series({ x, y, vx, vy, rest }: SeriesMotion): SeriesForce {
    const { pads, padClearance } = this.#bore, squeeze = this.#squeeze;
    const oilSpeed = this.#dragged * (rest[SPIN_AT] + rest[SPIN_AGAINST]);
    const touches = (wall: Wall): boolean =>
      Math.hypot(x.value - wall.x, y.value - wall.y) >= wall.radius - wall.roughness;
    if (this.walls.some(touches)) return "its journal touches the wall; raise the speed";
    const force = [x.constant(0), x.constant(0)] as const;
    for (const pad of this.#area > 0 ? pads : []) {
      const dx = x.minus(pad.x), dy = y.minus(pad.y);
      const part = padSeries(pad.spec, [
        dx.times(1 / padClearance),
        dy.times(1 / padClearance),
        vx.plus(dy, oilSpeed).times(squeeze),
        vy.plus(dx, -oilSpeed).times(squeeze),
      ]);
      if (typeof part === "string") return part;
      force.forEach((sum, axis) => sum.add(part[axis], this.#area));
    }
    return force;
  }

  evaluate(motion: Float64Array, response: Float64Array): void {
    const { pads, padClearance } = this.#bore, state = this.#state, pad = this.#padResponse;
    const oilSpeed = this.#dragged * (motion[SPIN_AT] + motion[SPIN_AGAINST]);
    const perClearance = 1 / padClearance, area = this.#area, squeeze = this.#squeeze;
    let gross = 0;
    clearResponse(response);
    for (let k = 0; k < pads.length; k++) {
      const x = motion[X] - pads[k].x, y = motion[Y] - pads[k].y;
      state[EX] = x * perClearance;
      state[EY] = y * perClearance;
      state[WX] = squeeze * (motion[VX] + oilSpeed * y);
      state[WY] = squeeze * (motion[VY] - oilSpeed * x);
      if (this.#restsDry && state[WX] === 0 && state[WY] === 0) this.#solveAtRest(k);
      else this.#solvers[k].solve(state, pad);
      response[FX] += area * pad[FX];
      response[FY] += area * pad[FY];
      gross += area * (Math.abs(pad[FX]) + Math.abs(pad[FY]));
      for (let row = 0; row < 4; row += 2) {
        const cx = area * squeeze * pad[DAMPING + row],
          cy = area * squeeze * pad[DAMPING + row + 1];
        response[DAMPING + row] += cx;
        response[DAMPING + row + 1] += cy;
        // The terms in oilSpeed are C dw/du: the cross-coupling that drives oil whirl.
        const at = STIFFNESS + row;
        response[at] += area * perClearance * pad[at] - oilSpeed * cy;
        response[at + 1] += area * perClearance * pad[at + 1] + oilSpeed * cx;
      }
    }
    if (Math.abs(response[FX]) + Math.abs(response[FY]) < CANCELLED * gross) {
      response[FX] = response[FY] = 0;
    }
    for (let k = 0; k < this.#contacts.length; k++) this.#contacts[k].add(motion, response);
  }

  /** With no wedge or squeeze, the force is nothing and the damping is that of a steady whirl. */
  #solveAtRest(k: number): void {
    const state = this.#state, pad = this.#padResponse;
    state[WX] = -state[EY];
    state[WY] = state[EX] === 0 && state[EY] === 0 ? 1 : state[EX];
    this.#solvers[k].solve(state, pad);
    for (let slot = FX; slot < DAMPING; slot++) pad[slot] = 0;
  }
}
