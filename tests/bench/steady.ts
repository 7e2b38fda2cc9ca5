// The check, and a response curve against marching each of its points.
import { createSimulation, loadModel } from "../../mod.ts";
import { maxAbs, peakToPeak } from "../../src/numerics/vectors.ts";
import { Lookout, settle } from "../../src/runs/settle.ts";
import { demo, edited, record, twoDisk } from "../support/machines.ts";
import { continued } from "../support/steady.ts";
import { atLeast, atMost, marcherOf, note, timed, verdict } from "./measure.ts";

/** The seconds of the first check of a settled march, and of the median one after it. */
async function timeChecks(name, machine, options, expected) {
  const { step } = settle(marcherOf(machine, options), { isDisturbed: true });
  const marcher = marcherOf(machine, options), lookout = new Lookout(marcher, step);
  for (lookout.keep(); marcher.state.counters[0] < step; lookout.keep()) marcher.step();
  const runs = [];
  while (runs.length < 7) runs.push(await timed(() => lookout.look()));
  const { verdict: word, harmonics, mismatch } = runs[0].result;
  verdict(
    word === expected,
    `${name}: ${word}, ${harmonics} harmonics, mismatch ${mismatch?.toExponential(1)}`,
  );
  return runs.map(({ seconds }) => seconds).sort((a, b) => a - b)[3];
}

export async function checks() {
  console.log();
  const engine = await loadModel("fixtures/engine.toml"), rate = 20_000;
  const both = edited(engine, (data) => data.rotors[1].unbalances = [{ node: 4, amount: 2.5e-3 }]);
  atMost("Its warm check, ms", 1000 * await timeChecks("Two-disk", twoDisk, {}, "synchronous"), 50);
  atMost("Its check, s", await timeChecks("Engine", engine, { rate }, "synchronous"), 2);
  atMost(
    "Its check, s",
    await timeChecks("Both spools unbalanced", both, { rate }, "quasi-periodic"),
    2,
  );
}

const ACCURACY = 1e-3, LONGEST_SECONDS = 200;

/**
 * The steps at a point's speed until the peak-to-peaks have stayed within ACCURACY of the answer for
 * a second. Knowing the answer, it has the best possible test of settling, and that second is free.
 */
function marchTo(simulation, { value, channels }) {
  const names = Object.keys(channels), turn = Math.ceil(60 * simulation.rate / value);
  const began = simulation.stepCount;
  simulation.set({ "main.rpm": value });
  for (let since = began; simulation.stepCount - began < LONGEST_SECONDS * simulation.rate;) {
    const series = record(simulation, names, turn);
    const error = maxAbs(
      names.map((name) => peakToPeak(series[name]) / channels[name].peakToPeak - 1),
    );
    if (error > ACCURACY) since = simulation.stepCount;
    else if (simulation.stepCount - since >= simulation.rate) return since + turn - began;
  }
  throw new Error(`The march did not reach the curve at ${value} rpm`);
}

/** How many times faster than marching a stable curve is followed. */
async function timeCurve(name, machine, from, to, channels) {
  const follow = (stability) => continued(machine, from, to, { points: 199, stability, channels });
  const [plain, whole] = [await timed(() => follow(false)), await timed(() => follow(true))];
  const [{ points }] = whole.result.branches, simulation = createSimulation(machine, { rpm: from });
  verdict(
    points.length >= 200 && points.every(({ stable }) => stable),
    `${name}: ${points.length} stable points`,
  );
  const sum = (steps) => points.reduce((total, point) => total + steps(point), 0);
  const afresh = sum((point) => marchTo(createSimulation(machine, { rpm: point.value }), point));
  const swept = sum((point) => marchTo(simulation, point));
  const step = (await timed(() => simulation.step(1e6))).seconds / 1e6;
  const [a, b, c, d] = [plain.seconds, whole.seconds, afresh * step, swept * step].map((s) =>
    s.toFixed(2)
  );
  note(`Following it takes ${a} s, or ${b} s with multipliers`);
  note(`Marching each point to ${ACCURACY} takes ${c} s, or ${d} s if each goes on from the last`);
  return afresh * step / plain.seconds;
}

export async function responseCurve() {
  console.log();
  // The range keeps clear of oil whip, at 2076 rpm, near which a march would take for ever.
  const ratio = await timeCurve("Two-disk", twoDisk, 1200, 1900, ["disk.x", "disk.y"]);
  atLeast("Times faster than marching each point, with no multipliers", ratio, 20);
  await timeCurve("Demo", demo, 2000, 6000, ["driveEnd.x", "driveEnd.y"]);
}
