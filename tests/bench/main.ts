// Speed, memory and allocation against their targets, with the baselines measured in the same run.
// Exits 1 if a target is missed. Run it on a quiet machine; name parts to run only those.
import * as engine from "./engine.ts";
import * as imported from "./imported.ts";
import { roundTrip } from "./lockstep.ts";
import { measure, verdict } from "./measure.ts";
import { page } from "./page.ts";
import { reduction } from "./reduced.ts";
import * as rotors from "./rotors.ts";
import { scaling, scenarioMemory } from "./sweeps.ts";
import * as steady from "./steady.ts";

const parts = {
  engine: engine.speed,
  conventional: engine.conventional,
  serving: engine.serving,
  scipy: rotors.againstScipy,
  numpy: rotors.againstNumpy,
  films: rotors.films,
  lubricated: rotors.lubricated,
  imported: imported.compressor,
  large: imported.large,
  parts: imported.parts,
  blades: imported.blades,
  lockstep: roundTrip,
  page,
  sweeps: scaling,
  scenario: scenarioMemory,
  checks: steady.checks,
  curve: steady.responseCurve,
  reduced: reduction,
};

const names = Deno.args.length > 0 ? Deno.args : Object.keys(parts);
if (!names.every((name) => Object.hasOwn(parts, name))) {
  console.error(`The parts are ${Object.keys(parts).join(", ")}.`);
  Deno.exit(2);
}

if (names.length === 1) {
  await parts[names[0]]();
  const sink = [{}];
  const control = measure((steps) => {
    for (let i = 0; i < steps; i++) sink[0] = { i };
  });
  if (!control.allocates) verdict(false, "The heap counters miss a loop that does allocate");
} else {
  // A process each, as a user's machine has: code that V8 compiled for many machines is slower.
  for (const name of names) {
    const args = ["task", "--quiet", "bench", name];
    const { success } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
    if (!success) Deno.exitCode = 1;
  }
}
