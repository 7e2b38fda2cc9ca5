// Speed, memory and allocation against their targets, with the baselines measured in the same run.
// Exits 1 if a target is missed. Run it on a quiet machine; name parts to run only those.
import * as engine from "./engine.ts";
import { measure, verdict } from "./measure.ts";
import * as rotors from "./rotors.ts";

const parts = {
  engine: engine.speed,
  conventional: engine.conventional,
  serving: engine.serving,
  scipy: rotors.againstScipy,
  numpy: rotors.againstNumpy,
  films: rotors.films,
};

for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(parts)) {
  if (!(name in parts)) throw new Error(`The parts are ${Object.keys(parts).join(", ")}.`);
  await parts[name]();
}

const sink = [{}];
const control = measure((steps) => {
  for (let i = 0; i < steps; i++) sink[0] = { i };
});
console.log();
verdict(control.allocates, "The heap counters see a control loop that does allocate");
