// The force -d(M u')/dt of an element with inertia, along a steady motion.
import { ANGLE_AT, MOTION_SIZE, PHASED } from "../../elements/force_law.ts";
import { zeros } from "../../numerics/zeros.ts";
import { differentiate } from "../../signal/lattice.ts";
import { type ModalModel, setSpins } from "../../structure/modal_model.ts";
import type { Cycle } from "./joint_forces.ts";
import { anglesOf } from "./motion.ts";
import { addTangentBlock, type JointForce } from "./tangent_block.ts";

export function inertiaForce(model: ModalModel, element: number, cycle: Cycle): JointForce {
  const { law, joint } = model.elements[element], { lattice, frequencies } = cycle;
  const { count, terms } = lattice, motion = zeros(MOTION_SIZE), mass = zeros(4);
  const angles = law.turns ? anglesOf(cycle, model.joints[joint].drive) : undefined;
  const masses = [0, 1, 2, 3].map(() => zeros(count));
  setSpins(motion, model.joints[joint], cycle.spin);
  motion[PHASED] = angles ? 1 : 0;
  for (let n = 0; n < count; n++) {
    if (angles) motion[ANGLE_AT] = angles[n];
    law.inertia!(motion, mass);
    for (let i = 0; i < 4; i++) masses[i][n] = mass[i];
  }
  const [vx, vy] = cycle.orbit.map((each) => lattice.synthesise(differentiate(each, frequencies)));
  return {
    series: [0, 2].map((row) =>
      differentiate(
        lattice.analyse(vx.map((v, n) => -masses[row][n] * v - masses[row + 1][n] * vy[n])),
        frequencies,
      )
    ),
    addTangents: (blocks) =>
      blocks.forEach((block, entry) => {
        if (block === undefined) return;
        // The momentum's slopes are those of a damper, and each of their rows is differentiated.
        const slopes = zeros(terms * terms), spectrum = lattice.spectrum(masses[entry]);
        addTangentBlock(slopes, lattice, frequencies, zeros(spectrum.length), spectrum);
        frequencies.forEach((frequency, h) => {
          for (let t = 0, cosine = (2 * h + 1) * terms; t < terms; t++, cosine++) {
            block[cosine] += frequency * slopes[cosine + terms];
            block[cosine + terms] -= frequency * slopes[cosine];
          }
        });
      }),
  };
}
