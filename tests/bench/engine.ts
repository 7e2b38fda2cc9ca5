// The twin-spool engine at 20 kHz: against a native sweep, a conventional method, and the clock.
import { createSimulation, defineModel } from "../../mod.ts";
import { twinSpool } from "../../scripts/fixtures/twin_spool.ts";
import { nonlinearJointCount } from "../../src/structure/modal_model.ts";
import { errorOverPeak } from "../support/assert.ts";
import { record } from "../support/machines.ts";
import { nativeSweep, output, python, stationChannels } from "./baselines.ts";
import {
  atLeast,
  atMost,
  changingSpeeds,
  heading,
  marcherOf,
  note,
  repeating,
  timeSteps,
  verdict,
} from "./measure.ts";

const rate = 20_000;
/** Ten turns of the low spool, as in the paper. */
const STEPS = 1200, EVERY = 2;
/** The trapezoidal rule needs this much finer a step before it can serve as the truth. */
const FINER = 4;
/** Long enough for the ring of recent steps to fill. */
const SERVED_SECONDS = 25;

const [short, sealed] = ["short", "sealed"].map((films) => defineModel(twinSpool({ films })));

export async function speed() {
  const native = await nativeSweep();
  heading("Engine at 20 kHz");
  const marcher = marcherOf(short, { rate }), modes = marcher.model.modeCount;
  const shortStep = timeSteps("short films", marcher);
  const sealedStep = timeSteps("end-sealed films", marcherOf(sealed, { rate }));
  timeSteps("end-sealed films, new speeds every step", marcherOf(sealed, { rate }), changingSpeeds);
  const lost = marcherOf(sealed, { rate });
  lost.state.inputs[lost.layout.unbalanceScales] = 100;
  timeSteps("end-sealed films, unbalance times 100", lost);
  const casingModes = short.structures[0].modes.length + 9 * modes;
  const large = marcherOf(defineModel(twinSpool({ films: "short", casingModes })), { rate });
  const largeStep = timeSteps("short films, ten times the modes", large);

  note(`A native sweep takes ${native.toFixed(2)} us`);
  atMost("Native sweeps in a step, on short films", shortStep / native, 4);
  atLeast("Times real time, on end-sealed films", 1e6 / rate / sealedStep, 2);
  atMost("Cost of ten times the modes", largeStep / shortStep, 12);
  const [few, many] = [marcher, large].map(({ model }) => 2 * nonlinearJointCount(model));
  verdict(few === many, `Newton's unknowns: ${few}, and then ${many}`);
}

export async function conventional() {
  for (const [films, machine] of Object.entries({ short, sealed })) {
    const names = stationChannels(machine);
    const run = (finer) =>
      python("conventional.py", machine, {
        rate: finer * rate,
        steps: finer * STEPS,
        every: finer * EVERY,
      });
    const worst = (series, truth) =>
      Math.max(...truth.map((expected, i) => errorOverPeak(series[i], expected)));
    const ours = record(
      createSimulation(machine, { rate, start: "rest" }),
      names,
      STEPS / EVERY,
      EVERY,
    );
    const truth = await run(FINER);
    heading(`Ten turns from rest on ${films} films`);
    const step = timeSteps("Whirl", marcherOf(machine, { rate, start: "rest" }), repeating(STEPS));
    atMost(
      `Error of the peak, against the trapezoidal rule at ${FINER * rate / 1000} kHz`,
      worst(Object.values(ours), truth.series),
      5e-3,
    );
    // The baseline's sealed film is brute force, so timing it would flatter Whirl.
    if (films === "sealed") continue;
    const { seconds, factorisations, series } = await run(1);
    note(
      `At 20 kHz that rule takes ${seconds.toFixed(1)} s with ${factorisations} factorisations, ` +
        `and its error is ${worst(series, truth.series).toExponential(1)}`,
    );
    atLeast("Times faster than that", 1e6 * seconds / STEPS / step, 40);
  }
}

export async function serving() {
  const began = performance.now();
  const task = new Deno.Command(Deno.execPath(), {
    args: ["task", "--quiet", "engine", "--port", "0"],
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const { value } = await task.stdout.getReader().read(), ready = performance.now() - began;
  const url = /http:\S+/.exec(new TextDecoder().decode(value))[0];
  const socket = new WebSocket(`${url.replace("http", "ws")}/stream`, "whirl.v1"), last = {};
  socket.onmessage = ({ data }) => {
    if (typeof data !== "string") return;
    const message = last[JSON.parse(data).type] = JSON.parse(data);
    if (message.type !== "hello") return;
    const channels = message.channels.map(({ name }) => name);
    socket.send(JSON.stringify({ type: "subscribe", channels }));
  };
  let most = 0;
  for (let second = 0; second < SERVED_SECONDS; second++) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const processes = (await output("ps", ["-A", "-o", "pid=,ppid=,rss="])).trim().split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number));
    const kibibytes = (pid) =>
      processes.reduce(
        (sum, [own, parent, size]) =>
          sum + (own === pid ? size : parent === pid ? kibibytes(own) : 0),
        0,
      );
    most = Math.max(most, kibibytes(task.pid) * 1024 / 1e6);
  }
  socket.close();
  task.kill("SIGTERM");
  await task.status;
  console.log(`\nServing the engine for ${SERVED_SECONDS} s, with a client on every channel`);
  atMost("Seconds until ready", ready / 1000, 3);
  atMost("Resident memory of the task and its server, MB", most, 300);
  const { stepMicroseconds: { p50, p99 }, lateMicroseconds } = last.status;
  note(
    `A step takes ${p50} us at p50 and ${p99} at p99; late by ${lateMicroseconds.p50} us at p50`,
  );
  note(`The verdict is ${last.check?.verdict}: ${last.check?.reason.slice(0, -1)}`);
}
