import { branchPoint } from "../../src/steady/branch/branch_point.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { edited } from "../support/machines.ts";
import { balanced, published, TURN } from "../support/steady.ts";
import { EXACT, PRINTED, REFERENCE, within } from "./figures.ts";

/** The first harmonic in the middle of the beam, with the thesis's three harmonics, mm. */
function middle(machine, w) {
  const orbit = balanced(machine, w / TURN, { harmonics: 3 });
  return 1e3 * branchPoint({ orbit }, 1, ["middle.x"]).channels["middle.x"].firstHarmonic;
}

export default [{
  title: "Blahoš (2022), A: clamped beam, tuned",
  fixture: "published/generated/blahos-beam",
  about:
    `The reference is a mesh of solid bricks. This is a beam with mid-plane stretching, whose first
    frequency is **tuned** to the mesh's, and 2 % allows for the difference between the two theories.
    Stretching lowers the first amplitude by only 1.1 %, so that ratio is tested too.`,
  async *figures() {
    const machine = await published("generated/blahos-beam");
    yield within(
      "First frequency, tuned, w",
      REFERENCE,
      1012.76,
      compileModel(machine).omega[0],
      1e-5,
    );
    yield within("First harmonic at w = 980, mm", REFERENCE, 1.09336, middle(machine, 980), 0.02);
    yield within("The same at w = 1000", REFERENCE, 2.44357, middle(machine, 1000), 0.02);
    const linear = middle(edited(machine, (data) => data.elements = []), 980);
    const ratio = middle(machine, 980) / linear;
    yield within("Over the linear beam's at w = 980", REFERENCE, 1.09336 / 1.10573, ratio, 0.002);
  },
}, {
  title: "Blahoš (2022), B: the same beam scaled, tuned",
  fixture: "published/generated/blahos-scaled-beam",
  about: `Frequencies are a thousandth, and displacements a tenth, under a force of 1e-10. The two
    fixtures are rounded to seven digits, which the resonance magnifies, so no tolerance of the solver
    may depend on units. The printed frequency is of a finer mesh.`,
  async *figures() {
    const [full, machine] = await Promise.all(
      ["beam", "scaled-beam"].map((name) => published(`generated/blahos-${name}`)),
    );
    yield within("First frequency, tuned, w", PRINTED, 1.003, compileModel(machine).omega[0], 0.02);
    for (const [w, size] of [[0.98, 0.109336], [1, 0.244357]]) {
      const found = middle(machine, w);
      yield within(`First harmonic at w = ${w}, mm`, REFERENCE, size, found, 0.02);
      yield within("Over the full beam's", EXACT, 0.1, found / middle(full, 1000 * w), 1e-4);
    }
  },
}];
