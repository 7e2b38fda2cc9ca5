// Times a march, watches its allocation, and keeps the score of the targets.
import { getHeapStatistics } from "node:v8";
import { NEWTON_SOLVES, SPLIT_STEPS, STEPS } from "../../src/march/state.ts";
import { resolveSettings } from "../../src/runs/settings.ts";
import { createMarcher } from "../../src/runs/marchers.ts";

const ROUNDS = 21;
const ROUND_MILLISECONDS = 70;
/** The smallest heap object has 12 bytes; reading the counters costs under 1,000 a round. */
const MOST_ROUND_BYTES = 2000;

/**
 * The heap in use is exact but falls at a collection; the running total never falls but moves in
 * blocks of 256 KiB. Between them they see a few bytes or a few gigabytes.
 */
function allocatedSince(before) {
  const after = getHeapStatistics();
  return Math.max(
    Math.abs(after.used_heap_size - before.used_heap_size),
    after.total_allocated_bytes - before.total_allocated_bytes - 2 ** 19,
  );
}

/**
 * The time of a step in the best round, as the native sweep takes it, and whether the median round
 * allocates. The compiler gets half a second first.
 */
export function measure(round) {
  let steps = 0;
  for (const end = performance.now() + 500; performance.now() < end; steps += 100) round(100);
  steps = Math.ceil(steps * ROUND_MILLISECONDS / 500);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const heap = getHeapStatistics(), began = performance.now();
    round(steps);
    return [1000 * (performance.now() - began) / steps, allocatedSince(heap)];
  });
  const sorted = (column) => rounds.map((row) => row[column]).sort((a, b) => a - b);
  return { microseconds: sorted(0)[0], allocates: sorted(1)[ROUNDS >> 1] > MOST_ROUND_BYTES };
}

export async function timed(work) {
  const began = performance.now(), result = await work();
  return { result, seconds: (performance.now() - began) / 1000 };
}

export function marcherOf(machine, options = {}) {
  return createMarcher(machine, resolveSettings(machine, options));
}

export function steady(marcher) {
  return (steps) => {
    for (let i = 0; i < steps; i++) marcher.step();
  };
}

/** Marches the same first steps over and over. */
export function repeating(count) {
  return (marcher) => {
    const start = marcher.state.all.slice();
    return (steps) => {
      for (let i = 0; i < steps; i++) {
        if (marcher.state.counters[STEPS] === count) marcher.restore(start);
        marcher.step();
      }
    };
  };
}

/** Gives every rotor a new speed at every step. */
export function changingSpeeds(marcher) {
  const { inputs } = marcher.state, rpm = inputs.slice(0, marcher.model.rotors.length);
  let count = 0;
  return (steps) => {
    for (let i = 0; i < steps; i++, count++) {
      for (let r = 0; r < rpm.length; r++) {
        inputs[r] = rpm[r] + Math.abs((count & 2047) - 1024) / 100;
      }
      marcher.step();
    }
  };
}

function row(name, cells) {
  console.log(name.padEnd(48) + cells.map((cell) => cell.padStart(12)).join(""));
}

export function heading(title) {
  console.log();
  row(title, ["modes", "us a step", "x real time", "iterations", "% split"]);
}

/** Prints a row, and returns the microseconds that a step takes. */
export function timeSteps(name, marcher, drive = steady) {
  const { microseconds, allocates } = measure(drive(marcher)), { counters } = marcher.state;
  row(`  ${name}`, [
    String(marcher.model.modeCount),
    microseconds.toFixed(2),
    (1e6 / marcher.rate / microseconds).toFixed(1),
    (counters[NEWTON_SOLVES] / counters[STEPS]).toFixed(2),
    (100 * counters[SPLIT_STEPS] / counters[STEPS]).toFixed(1),
  ]);
  if (allocates) verdict(false, `${name}: a step allocates`);
  return microseconds;
}

export function verdict(met, sentence) {
  console.log(`${met ? "met   " : "MISSED"} ${sentence}.`);
  if (!met) Deno.exitCode = 1;
}

const figure = (value) => value < 0.01 ? value.toExponential(1) : Number(value.toPrecision(3));

export function atMost(what, value, limit) {
  verdict(value <= limit, `${what}: ${figure(value)}, at most ${limit}`);
}

export function atLeast(what, value, limit) {
  verdict(value >= limit, `${what}: ${figure(value)}, at least ${limit}`);
}

export function note(sentence) {
  console.log(`       ${sentence}.`);
}
