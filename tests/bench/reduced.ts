// Building a reduced model of a 50-node rotor, and its response curve against continuation.
import { createSimulation, loadModel } from "../../mod.ts";
import { initialInputs } from "../../src/model/inputs.ts";
import { withReduced } from "../../src/reduce/running/stored.ts";
import { responseOf } from "../../src/reduce/backbone/response.ts";
import { edited } from "../support/machines.ts";
import { reduced } from "../support/manifolds.ts";
import { continued } from "../support/steady.ts";
import { atLeast, atMost, measure, note, steady, timed, verdict } from "./measure.ts";

const POINTS = 100, ROUNDS = 3;
const fan = await loadModel("fixtures/hardening.toml");

/** Each of the fan's elements in seven. */
const fine = edited(fan, (data) => {
  const [{ shaft: [run], disks, unbalances }] = data.rotors;
  Object.assign(run, { count: 49, length: run.length / 7 });
  disks[0].node = unbalances[0].node = 49;
  [data.elements[1].at, data.probes[0].at] = ["main:35", "main:49"];
});

const onFilms = edited(fine, (data) => {
  const film = { diameter: 0.06, length: 0.03, radialClearance: 6e-5, viscosity: 0.02 };
  data.gravity = 9.80665;
  data.elements = data.elements.map(({ name, at }) => ({ name, at, type: "journal", ...film }));
});

async function median(work) {
  const runs = [];
  while (runs.length < ROUNDS) runs.push(await timed(work));
  return runs.sort((a, b) => a.seconds - b.seconds)[ROUNDS >> 1];
}

async function timeReduction(name, machine, range) {
  const built = await timed(() => reduced(machine, { order: 7, range })), model = built.result;
  atMost(`${name}: order 7 at ${model.nodes.length} speeds, s`, built.seconds, 10);
  const outputs = [model.outputs.findIndex((each) => each.name === "fan.y")];
  const own = await median(() =>
    responseOf(model, { speed: Math.PI / 30, scale: 1, outputs, points: POINTS })
  );
  const follow = (stability) =>
    continued(machine, ...range, { points: POINTS, stability, channels: ["fan.y"] });
  const [plain, whole] = [await median(() => follow(false)), await timed(() => follow(true))];
  const points = own.result.curves.flat(), theirs = plain.result.branches.flatMap((b) => b.points);
  const error = Math.max(...points.map(({ extremes: [{ min, max }] }) => max - min)) /
      Math.max(...theirs.map(({ channels }) => channels["fan.y"].peakToPeak)) - 1;
  verdict(
    Math.abs(error) < 0.01 && points.every(({ doubt }) => doubt === null),
    `Its ${points.length} points are trusted, and their peak is ${(100 * error).toFixed(2)} % out`,
  );
  note(
    `The curve takes ${(1000 * own.seconds).toFixed(0)} ms, with stability. Continuation's ` +
      `${theirs.length} points take ${plain.seconds.toFixed(2)} s, or ${
        whole.seconds.toFixed(2)
      } s with it`,
  );
  atLeast("Times faster than continuation with no stability", plain.seconds / own.seconds, 20);
}

export async function reduction() {
  console.log();
  await timeReduction("On cubic supports", fine, [1500, 2000]);
  await timeReduction("On finite films", onFilms, [3000, 4500]);
  const small = withReduced(onFilms, initialInputs(onFilms, [3500]));
  const [own, whole] = [small, onFilms]
    .map((machine) => measure(steady(createSimulation(machine, { rpm: 3500 }).stepper)));
  note(
    `A step takes ${own.microseconds.toFixed(1)} us, and the whole rotor's ${
      whole.microseconds.toFixed(1)
    } us`,
  );
  verdict(!own.allocates, "It allocates nothing");
}
