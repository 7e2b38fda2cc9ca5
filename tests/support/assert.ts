import assert from "node:assert/strict";
import { InputError } from "../../mod.ts";

export function assertNear(actual, expected, tolerance, what = "value") {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${what} is ${actual}, not within ${tolerance} of ${expected}`,
  );
}

export function assertRelative(actual, expected, share, what = "value") {
  assertNear(actual, expected, share * Math.abs(expected), what);
}

export function assertBelow(actual, limit, what = "value") {
  assert.ok(actual < limit, `${what} is ${actual}, not below ${limit}`);
}

export function assertMentions(text, ...parts) {
  for (const part of parts) assert.ok(text.includes(part), `"${part}" is not in: ${text}`);
}

/** For `assert.throws` and `assert.rejects`: an InputError whose message holds all the parts. */
export function refusal(...parts) {
  return (error) => {
    assert.ok(error instanceof InputError, `not an InputError: ${error.stack}`);
    assertMentions(error.message, ...parts);
    return true;
  };
}

/** The largest difference between two series, over the peak of the second. */
export function errorOverPeak(actual, expected) {
  assert.equal(actual.length, expected.length);
  const peak = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return expected.reduce((most, value, i) => Math.max(most, Math.abs(actual[i] - value)), 0) / peak;
}
