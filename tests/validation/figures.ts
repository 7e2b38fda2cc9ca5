// A case is { title, fixture, about, figures }, where `figures` yields what the functions here make.
import assert from "node:assert/strict";
import { brief, percent } from "../../src/model/wording.ts";

/** Where an expected value comes from. */
export const PRINTED = "printed", REFERENCE = "reference", EXACT = "exact", MARCH = "march";
export const BALANCE = "balance";

export function near(what, source, expected, obtained, tolerance) {
  const holds = Math.abs(obtained - expected) <= tolerance;
  return { what, source, expected, obtained, tolerance: brief(tolerance, 2), holds };
}

export function within(what, source, expected, obtained, share) {
  const figure = near(what, source, expected, obtained, share * Math.abs(expected));
  return { ...figure, tolerance: percent(share) };
}

export function between(what, source, [low, high], obtained) {
  const holds = obtained >= low && obtained <= high;
  return { what, source, expected: `${low} to ${high}`, obtained, tolerance: "", holds };
}

export function same(what, source, expected, obtained) {
  return { what, source, expected, obtained, tolerance: "", holds: obtained === expected };
}

/** The largest size of a channel at a point of a branch. */
export function amplitudeAt({ channels }, name) {
  return Math.max(channels[name].max, -channels[name].min);
}

/** Half a channel's peak-to-peak by harmonic balance, which the march must have agreed with. */
export function agreedAmplitude({ verdict, reason, channels }, name) {
  assert.equal(verdict, "synchronous", reason);
  return channels[name].peakToPeak / 2;
}

export function meanOf(values) {
  return values.reduce((sum, value) => sum + value) / values.length;
}
