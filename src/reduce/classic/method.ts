// What the methods that give one mode's backbone take and return.
import { InputError } from "../../errors.ts";
import { sourceOf } from "../../model/machine.ts";
import type { Machine } from "../../model/schema.ts";
import { type Extremes, extremesAmong } from "../../numerics/extremes.ts";
import { findLimit } from "../../numerics/root.ts";

/** A method is trusted while it puts its frequency's error under this share. */
export const FREQUENCY_ERROR = 0.01;
/** With no amplitude given, a curve ends where the frequency has changed by this factor. */
export const WIDEST_SHIFT = 2;

export interface ClassicOptions {
  /** From 1, as `modes` lists them. */
  readonly mode: number;
  /** A displacement's name. */
  readonly channel: string;
  /** The channel's greatest half peak-to-peak, m. By default, as far as the method holds. */
  readonly amplitude?: number;
  /** How many, 2 or more, with the one at rest. */
  readonly points: number;
  /** The terms of a series, or the degree of a fit. */
  readonly order?: number;
  readonly cutoffHz?: number;
}

/** A frequency, and the channel's extremes there, m. They include its value in equilibrium. */
export interface BackbonePoint extends Extremes {
  readonly hz: number;
}

export interface ClassicBackbone<Details = object> {
  /** By rising amplitude, from 0. */
  readonly points: readonly BackbonePoint[];
  /** The half peak-to-peak up to which the frequency holds to `FREQUENCY_ERROR`, m. */
  readonly trustedAmplitude: number;
  /** Plain data that is the method's own. */
  readonly details: Details;
  readonly warnings: readonly string[];
}

/** @throws {InputError} if the machine is outside the method's assumptions. */
export type ClassicMethod = (
  machine: Machine,
  inputs: readonly number[],
  options: ClassicOptions,
) => ClassicBackbone;

/**
 * Makes the error for a cause, with anything else that would mend it. Both are clauses.
 *
 * @param isHopeless Whether the cause defeats the manifold solver too, which is then not advised.
 */
export type Refusal = (cause: string, remedy?: string, isHopeless?: boolean) => InputError;

/** The remedy for an element that no reduction takes. */
export const MARCH_IT = "march it with run, or follow a forced response with continue";

export function refusalOf(machine: Machine, method: string): Refusal {
  return (cause, remedy, isHopeless) => {
    const advice = [!isHopeless && "use --method manifold", remedy].filter(Boolean).join(", or ");
    return new InputError(
      `${sourceOf(machine)}: --method ${method} does not apply: ${cause}. ` +
        `${advice[0].toUpperCase()}${advice.slice(1)}.`,
    );
  };
}

export function pointOf(omega: number, samples: Iterable<number>): BackbonePoint {
  return { hz: omega / (2 * Math.PI), ...extremesAmong(samples) };
}

/** From 0 to `top`, both included. */
export function evenlyTo(top: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => top * (i / (count - 1)));
}

/** Each trial in the search for a limit is this many times the last, and the last gap is halved this often. */
const GROWTH = 1.15, HALVINGS = 6;
/** The search ends at this many times a form's scale. */
const MOST = 30;

/** The size up to which a method holds. @param first The share of the scale that is tried first. */
export function limitOf(holds: (size: number) => boolean, scale: number, first: number): number {
  return findLimit(holds, [first * scale, MOST * scale], GROWTH, HALVINGS);
}
