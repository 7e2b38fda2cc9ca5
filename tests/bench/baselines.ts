// Runs the programs that Whirl is measured against, on one core, and hands them a machine.
import { fileURLToPath } from "node:url";
import { RPM } from "../../src/model/units.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { stationPatterns } from "../../src/structure/modal_model.ts";

const FOLDER = fileURLToPath(new URL("baselines/", import.meta.url));

export async function output(program, args, input = "") {
  const env = { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", PYTHONDONTWRITEBYTECODE: "1" };
  const child = new Deno.Command(program, { args, env, stdin: "piped", stdout: "piped" }).spawn();
  const [{ success, stdout }] = await Promise.all([
    child.output(),
    new Response(input).body.pipeTo(child.stdin).catch(() => {}),
  ]);
  if (!success) throw new Error(`${program} failed. See docs/measurements.md for what it needs.`);
  return new TextDecoder().decode(stdout);
}

/** The time of one native sweep, us. */
export async function nativeSweep() {
  const folder = await Deno.makeTempDir({ prefix: "whirl-" }), program = `${folder}/sweep`;
  const wide = Deno.build.arch === "x86_64" ? ["-mprefer-vector-width=512"] : [];
  const flags = ["-O3", "-march=native", ...wide, "-ffp-contract=fast"];
  try {
    await output("cc", [...flags, `${FOLDER}native-sweep.c`, "-o", program]);
    return 1e6 * Number(await output(program, []));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** The names of the channels that a baseline puts out: each joint's and probe's x and y. */
export function stationChannels(machine) {
  const { joints, elements } = compileModel(machine);
  return [...joints.map((joint) => elements[joint.elements[0]]), ...machine.probes]
    .flatMap(({ name }) => [`${name}.x`, `${name}.y`]);
}

/** Every modal equation, none truncated, as baselines/system.py reads them. */
function equations(machine) {
  const model = compileModel(machine), spins = machine.rotors.map(({ rpm }) => rpm * RPM);
  const diagonal = (entry) => Array.from(model.omega, (omega, i) => [i, i, entry(omega, i)]);
  const stiffness = diagonal((omega) => omega * omega);
  const damping = diagonal((omega, i) => 2 * model.dampingRatio[i] * omega);
  model.rotors.forEach(({ xPlane: { first: x }, yPlane: { first: y }, polar }, rotor) =>
    polar.to2DArray().forEach((row, i) =>
      row.forEach((p, j) =>
        damping.push([x + i, y + j, spins[rotor] * p], [y + i, x + j, -spins[rotor] * p])
      )
    )
  );
  const films = [], springs = [];
  machine.elements.forEach((def, e) => {
    const joint = model.joints[model.elements[e].joint];
    const station = joint.station.map((pattern) => [...pattern]);
    const spin = def.type === "journal" ? spins[joint.rotorAt] : 0;
    (def.type === "linear" ? springs : films).push({ ...def, station, spin });
  });
  return {
    mass: diagonal(() => 1),
    stiffness,
    damping,
    weight: [...model.weight],
    unbalances: model.rotors.map(({ unbalance }, rotor) => ({
      spin: spins[rotor],
      load: unbalance.map((pattern) => [...pattern].map((v) => v * spins[rotor] ** 2)),
    })).filter(({ load }) => load[0].some(Boolean)),
    films,
    springs,
    outputs: stationPatterns(model).map((pattern) => [...pattern]),
  };
}

/** PYTHON names an interpreter that has SciPy, if Debian's does not. */
export async function python(script, machine, settings) {
  const input = JSON.stringify({ ...equations(machine), ...settings });
  const interpreter = Deno.env.get("PYTHON") ?? "/usr/bin/python3";
  return JSON.parse(await output(interpreter, [`${FOLDER}${script}`], input));
}
