// How a line contact's solution is reached: from Hertz's pressure to an isothermal rolling film, then
// through rising slip, heat and load, and from one grid to another.
import { lagrange } from "../../numerics/lobatto.ts";
import { findEdge } from "../../numerics/root.ts";
import { type LineContact, lineHertz, moesFilm } from "./definition.ts";
import { edgeClusters, floodedInlet, interpolate, locate, placeNodes } from "./grid.ts";
import { converge, type Iterations } from "./newton.ts";
import { GAP, GRADIENT, WARMING } from "./sections.ts";
import { brief } from "../../model/wording.ts";
import { LineSystem, type Stage } from "./system.ts";

export interface Solution {
  readonly system: LineSystem;
  readonly state: Float64Array;
}

/** Enough for a point that is only passed through. */
const ON_THE_WAY = 1e-3, SHORTEST_STRIDE = 1 / 300;
/** K */
const HOTTEST_GUESS = 400;
const LIGHTER = 10;
const ROLLING: Stage = { slideToRoll: 0, heating: 0 };

export const NOT_ROLLING = "even in pure rolling and without heat";

/** Moes' estimate of H. */
export function expectedFilm(contact: LineContact): number {
  return moesFilm(contact) * contact.radius / lineHertz(contact).halfWidth ** 2;
}

export function systemOf(contact: LineContact, count: number, layers: number): LineSystem {
  const film = expectedFilm(contact);
  const ends = [-(contact.solver.inlet ?? floodedInlet(film)), 1.5 + Math.sqrt(2 * film)] as const;
  return new LineSystem(
    contact,
    placeNodes(ends, count, edgeClusters(film)),
    layers,
  );
}

/** A state with this shape of pressure that carries the load, and this least H. */
function stateWith(system: LineSystem, shape: (x: number) => number, film: number): Float64Array {
  const { reynolds } = system, { nodes, lengths } = reynolds, state = new Float64Array(system.size);
  const pressure = nodes.map((x, i) => i === 0 || i === nodes.length - 1 ? 0 : shape(x));
  const load = pressure.reduce((sum, value, i) => sum + value * lengths[i], 0);
  state.set(pressure.map((value) => value * Math.PI / 2 / load));
  reynolds.load(state);
  state[nodes.length] = film - Math.min(...reynolds.gaps());
  return state;
}

/** The same fields on another grid. */
export function transfer(from: Solution, system: LineSystem, filmRatio = 1): Solution {
  const old = from.system, { nodes, size } = system.reynolds;
  old.reynolds.load(from.state);
  const state = stateWith(
    system,
    (x) => interpolate(old.reynolds.nodes, from.state, x),
    filmRatio * Math.min(...old.reynolds.gaps()),
  );
  if (!system.energy || !old.energy) return { system, state };
  const { stride } = system.energy, oldStride = old.energy.stride, oldPlaces = old.across.places;
  const middles = old.reynolds.middles();
  const shares = Array.from(
    system.across.places,
    (z) => oldPlaces.map((_, j) => lagrange(oldPlaces, j, z)),
  );
  for (let s = 0; s < nodes.length - 1; s++) {
    const [i, share] = locate(middles, (nodes[s] + nodes[s + 1]) / 2),
      at = old.reynolds.size + i * oldStride;
    const values = from.state.slice(at, at + oldStride).map((value, j) =>
      value + share * (from.state[at + oldStride + j] - value)
    );
    const warming = shares.map((row) =>
      row.reduce((sum, weight, j) => sum + weight * values[j], 0)
    );
    state.set([...warming, ...values.subarray(-2)], size + s * stride);
  }
  return { system, state };
}

/** Follows solutions from 0 to 1, in strides that halve after a failure. Returns the last one found. */
function follow(
  start: Solution,
  attempt: (from: Solution, share: number) => Solution | undefined,
): [Solution, number] {
  let last = start, reached = 0;
  for (let stride = 1; reached < 1 && stride >= SHORTEST_STRIDE;) {
    const share = Math.min(1, reached + stride), next = attempt(last, share);
    stride = (share - reached) * (next ? 1.5 : 0.5);
    if (next) [last, reached] = [next, share];
  }
  return [last, reached];
}

/** From a solution under another load to one under this. */
function followLoad(
  start: Solution,
  load: number,
  stage: Stage,
  tally: Iterations,
): Solution | undefined {
  const { contact, reynolds: { nodes, sections } } = start.system;
  const [last, reached] = follow(start, (from, share) => {
    const loaded = { ...contact, load: load * (contact.load / load) ** (1 - share) };
    const filmRatio = expectedFilm(loaded) / expectedFilm(from.system.contact);
    const next = transfer(from, systemOf(loaded, nodes.length, sections.layers), filmRatio);
    return converge(next.system, next.state, stage, ON_THE_WAY, tally) ? next : undefined;
  });
  return reached === 1 ? last : undefined;
}

/** The isothermal film in pure rolling. If Hertz's pressure is too far off, from another load. */
function rollingFilm(
  contact: LineContact,
  count: number,
  layers: number,
  tally: Iterations,
): Solution | undefined {
  const cold = (load: number): Solution | undefined => {
    const system = systemOf({ ...contact, load }, count, layers),
      film = expectedFilm(system.contact);
    const width = Math.sqrt(1 + 2 * film), shift = (width - 1) / 2;
    const shape = (x: number): number => Math.sqrt(Math.max(0, 1 - ((x + shift) / width) ** 2));
    const state = stateWith(system, shape, 0.8 * film);
    return converge(system, state, ROLLING, ON_THE_WAY, tally) ? { system, state } : undefined;
  };
  const direct = cold(contact.load);
  if (direct) return direct;
  for (const moesLoad of [10, 1, 0.1]) {
    const start = cold(contact.load * moesLoad / lineHertz(contact).moesLoad);
    if (start) return followLoad(start, contact.load, ROLLING, tally);
  }
}

/**
 * Gives each section the parabola of warming at which it would conduct the heat of its sliding to cool
 * walls. A cold film that slides makes so much heat that Newton's method finds no way from it.
 */
function warm({ system, state }: Solution, stage: Stage): void {
  const { reynolds, energy, across: { places }, contact } = system, { sections } = reynolds;
  reynolds.load(state);
  for (let s = 0; s < sections.stress.length; s++) {
    const first = s * sections.inputCount;
    const resistance = sections.inputs[first + GAP] / (8 * contact.lubricant.conductivity!);
    // Only where the pressure is high: the wide inlet is cooled by its flow.
    if (Math.abs(reynolds.nodes[s]) > 1) continue;
    sections.inputs[first + GRADIENT] = 0;
    let profile = places;
    const warmsFurther = (warming: number): boolean => {
      profile = places.map((z) => 4 * z * (1 - z) * warming);
      sections.inputs.set(profile, first + WARMING);
      sections.evaluate(s, stage.slideToRoll, 1);
      return stage.heating * sections.shearHeat[s] * resistance > warming;
    };
    findEdge(
      warmsFurther,
      [0, HOTTEST_GUESS],
      (low, high) => high - low > 0.5 ? (low + high) / 2 : undefined,
    );
    state.set(profile, reynolds.size + s * energy!.stride);
  }
}

/** Through rising slip and heat, or words that say where that stopped. */
function followSlip(
  contact: LineContact,
  count: number,
  layers: number,
  tally: Iterations,
): Solution | string {
  const rolling = rollingFilm(contact, count, layers, tally), { slideToRoll, solver } = contact;
  if (!rolling) return NOT_ROLLING;
  if (slideToRoll === 0 && !solver.thermal) return rolling;
  // Warming goes as the logarithm of the heat, so early strides must be short.
  const stageAt = (share: number): Stage => ({
    slideToRoll: slideToRoll * share ** 2,
    heating: share,
  });
  const [last, reached] = follow(rolling, (from, share) => {
    const next = { system: from.system, state: from.state.slice() }, stage = stageAt(share);
    if (solver.thermal && from === rolling && slideToRoll !== 0) warm(next, stage);
    return converge(next.system, next.state, stage, ON_THE_WAY, tally) ? next : undefined;
  });
  if (reached === 1) return last;
  if (reached === 0) return `once ${slideToRoll === 0 ? "heat" : "sliding"} began`;
  const slip = `a slide-to-roll ratio of ${brief(stageAt(reached).slideToRoll, 2)}`;
  const heat = `${brief(100 * reached, 2)} % of its heat`;
  return `beyond ${
    [...slideToRoll === 0 ? [] : [slip], ...solver.thermal ? [heat] : []].join(" and ")
  }`;
}

/** A rough solution from nothing, or words to follow "did not converge" that say where it stopped. */
export function approach(
  contact: LineContact,
  count: number,
  layers: number,
  tally: Iterations,
): Solution | string {
  const direct = followSlip(contact, count, layers, tally), { load, slideToRoll } = contact;
  if (typeof direct !== "string") return direct;
  // An oil that pressure has made glassy cannot start to slide cold, but can be loaded while it is hot.
  const lighter = followSlip({ ...contact, load: load / LIGHTER }, count, layers, tally);
  if (typeof lighter === "string") return direct;
  return followLoad(lighter, load, { slideToRoll, heating: 1 }, tally) ?? direct;
}
