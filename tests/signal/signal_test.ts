import assert from "node:assert/strict";
import { Decimator } from "../../src/signal/decimator.ts";
import { diamond, differentiate, Lattice, multiples, upright } from "../../src/signal/lattice.ts";
import { amplitudeSpectrum, strongestFrequency } from "../../src/signal/spectrum.ts";
import { assertBelow, assertNear, assertRelative, errorOverPeak } from "../support/assert.ts";

/** [step, value] for each output, from inputs that start at an arbitrary step. */
function decimated(every, signal) {
  const decimator = new Decimator(every, 1), outputs = [];
  const first = decimator.restart(13);
  for (let step = 13; step < 120 * every; step++) {
    if (decimator.push(step, Float64Array.of(signal(step)))) {
      outputs.push([step - decimator.delay, decimator.output[0]]);
    }
  }
  assert.ok(outputs.length > 70);
  outputs.forEach(([step], n) => assert.equal(step, first + n * every));
  assert.equal(first % every, 0);
  return outputs;
}

Deno.test("the decimator passes slow signals with no change of size or phase", () => {
  for (const every of [1, 2, 7, 100]) {
    for (const cycles of [0.01, 0.1, 0.2, 0.3, 0.33, 0.35]) {
      const sine = (step) => Math.sin(2 * Math.PI * cycles * step / every + 1);
      for (const [step, value] of decimated(every, sine)) assertNear(value, sine(step), 2e-4);
    }
    for (const [step, value] of decimated(every, (step) => 5 + step)) {
      assertRelative(value, 5 + step, 1e-13);
    }
  }
});

Deno.test("the decimator takes 74 dB off all that would alias", () => {
  for (const every of [2, 7, 100]) {
    for (let cycles = 0.5; cycles <= Math.min(every / 2, 1.6); cycles += 0.01) {
      const outputs = decimated(every, (step) => Math.cos(2 * Math.PI * cycles * step / every));
      for (const [, value] of outputs) assertNear(value, 0, 10 ** (-74 / 20));
    }
  }
});

Deno.test("a spectrum shows a sine's peak amplitude and frequency, wherever it falls between lines", () => {
  for (const hz of [50, 50.13, 50.5, 333.3]) {
    const samples = new Float64Array(4096).map((_, n) =>
      40 + 3 * Math.sin(2 * Math.PI * hz * n / 4096)
    );
    const spectrum = amplitudeSpectrum(samples, 4096);
    // An eighth of a line off centre, the Hann window is 1.0 % down.
    assertRelative(Math.max(...spectrum.amplitudes), 3, 0.0105);
    assertNear(strongestFrequency(spectrum), hz, 0.005);
  }
});

Deno.test("a series means a0 + a cos + b sin, to analyse(), synthesise() and differentiate()", () => {
  const series = Float64Array.of(1, 2, 0, 0, -3);
  const at = (wave) => new Float64Array(16).map((_, n) => wave(Math.PI * n / 8));
  const samples = at((t) => 1 + 2 * Math.cos(t) - 3 * Math.sin(2 * t));
  const lattice = new Lattice(multiples(2), 16);
  assertBelow(errorOverPeak(lattice.synthesise(series), samples), 1e-14);
  assertBelow(errorOverPeak(lattice.analyse(samples), series), 1e-14);
  const slopes = at((t) => -20 * Math.sin(t) - 60 * Math.cos(2 * t));
  const derivative = differentiate(series, lattice.frequencies([10]));
  assertBelow(errorOverPeak(lattice.synthesise(derivative), slopes), 1e-14);
});

Deno.test("the product of two phases' cosines lies at their sum and their difference", () => {
  const lattice = new Lattice(diamond(3));
  const wave = (order) => new Float64Array(lattice.terms).with(2 * lattice.indexOf(order) + 1, 1);
  const [a, b] = [[1, 0], [0, 1]].map((order) => lattice.synthesise(wave(order)));
  const difference = wave(upright([1, -1]));
  const expected = wave([1, 1]).map((value, i) => (value + difference[i]) / 2);
  assertBelow(errorOverPeak(lattice.analyse(a.map((value, n) => value * b[n])), expected), 1e-14);
});
