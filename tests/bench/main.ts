// Speed against the wall clock and against the TypeScript twin, and allocation, all in one run.
// Exits 1 if a target is missed. Run it on a quiet machine.
import { getHeapStatistics } from "node:v8";
import { createSimulation, loadModel } from "../../mod.ts";
import { discretise } from "../../src/march/discrete_model.ts";
import { Marcher } from "../../src/march/marcher.ts";
import { NEWTON_SOLVES, SPLIT_STEPS, STEPS } from "../../src/march/state.ts";
import { simdKernel } from "../../src/march/sweep.ts";
import { twinKernel } from "../../src/march/sweep_twin.ts";
import { startInEquilibrium } from "../../src/runs/start.ts";
import { compileModel } from "../../src/structure/compile.ts";

const RATE = 10_000;
const STEPS_PER_ROUND = 100_000;
const ROUNDS = 7;
const TARGET_TIMES_REAL_TIME = 20;
/** The smallest heap object has 12 bytes; reading the counters costs under 1,000 a round. */
const MOST_BYTES_PER_STEP = 0.05;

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

/** The median round's time and allocation, after two rounds for the compiler. */
function measure(round, steps = STEPS_PER_ROUND) {
  const rounds = Array.from({ length: ROUNDS + 2 }, () => {
    const heap = getHeapStatistics(), began = performance.now();
    round(steps);
    return [1000 * (performance.now() - began) / steps, allocatedSince(heap) / steps];
  }).slice(2);
  const median = (column) => rounds.map((row) => row[column]).sort((a, b) => a - b)[ROUNDS >> 1];
  return { microseconds: median(0), bytes: median(1) };
}

function marcherOf(
  machine,
  { rpm = machine.rotors[0].rpm, rate = RATE, kernel = simdKernel } = {},
) {
  const model = compileModel(machine);
  return new Marcher(discretise(model, rate), startInEquilibrium(model, [rpm], true), kernel);
}

function steady(marcher) {
  return (steps) => {
    for (let i = 0; i < steps; i++) marcher.step();
  };
}

function changingSpeed(marcher) {
  const { inputs } = marcher.state, rpm = inputs[0];
  return (steps) => {
    for (let i = 0; i < steps; i++) {
      inputs[0] = rpm + (i & 1023) / 100;
      marcher.step();
    }
  };
}

const twoDisk = await loadModel("fixtures/two-disk.toml");
const demo = await loadModel("fixtures/demo.toml");
const failures = [];

function report(name, { microseconds, bytes }, marcher) {
  const { counters } = marcher?.state ?? {};
  const rate = marcher?.discrete.rate ?? RATE;
  const cells = [
    microseconds.toFixed(2),
    (1e6 / rate / microseconds).toFixed(1),
    bytes.toFixed(1),
    counters ? (counters[NEWTON_SOLVES] / counters[STEPS]).toFixed(2) : "",
    counters ? (100 * counters[SPLIT_STEPS] / counters[STEPS]).toFixed(0) : "",
  ];
  console.log(name.padEnd(40) + cells.map((cell) => cell.padStart(13)).join(""));
  if (bytes > MOST_BYTES_PER_STEP) failures.push(`${name} allocates ${bytes} bytes a step`);
  return microseconds;
}

function run(name, marcher, drive = steady, steps = STEPS_PER_ROUND) {
  return report(name, measure(drive(marcher), steps), marcher);
}

const columns = ["us a step", "x real time", "bytes a step", "solves", "% split"];
console.log("".padEnd(40) + columns.map((title) => title.padStart(13)).join(""));
const simulation = createSimulation(twoDisk, { rate: RATE });
const headline = report(
  "two-disk, through the library",
  measure((steps) => simulation.step(steps)),
);
const twoDiskSimd = run("two-disk", marcherOf(twoDisk));
run("two-disk, a new speed every step", marcherOf(twoDisk), changingSpeed);
const demoSimd = run("demo", marcherOf(demo));
run("demo in oil whirl, 9000 rpm", marcherOf(demo, { rpm: 9000 }));
run("demo in oil whirl at 1 kHz", marcherOf(demo, { rpm: 9000, rate: 1000 }), steady, 50_000);
// Last, because a second kind of kernel slows the call to either.
const twoDiskTwin = run("two-disk, TypeScript twin", marcherOf(twoDisk, { kernel: twinKernel }));
const demoTwin = run("demo, TypeScript twin", marcherOf(demo, { kernel: twinKernel }));

const sink = [{}];
const control = measure((steps) => {
  for (let i = 0; i < steps; i++) sink[0] = { i };
});
if (control.bytes < 8) failures.push("the allocation counter missed a loop that does allocate");

const timesRealTime = 1e6 / RATE / headline;
if (timesRealTime < TARGET_TIMES_REAL_TIME) failures.push("the two-disk model is too slow");
console.log(`
The two-disk model runs at ${
  timesRealTime.toFixed(0)
} times real time (target ${TARGET_TIMES_REAL_TIME}).
The SIMD kernel makes a step ${(twoDiskTwin / twoDiskSimd).toFixed(1)} times faster there, and ${
  (demoTwin / demoSimd).toFixed(1)
} times on the demo.
As a control, a loop that makes one object a pass measures ${control.bytes.toFixed(0)} bytes.`);
for (const failure of failures) console.error(`MISSED: ${failure}.`);
Deno.exitCode = failures.length > 0 ? 1 : 0;
