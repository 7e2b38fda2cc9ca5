import { samplerOf } from "../../src/steady/branch/branch_point.ts";
import { Family } from "../../src/steady/branch/family.ts";
import { sampledContactOrbit } from "../../src/steady/contact_orbit.ts";
import { compileModel } from "../../src/structure/compile.ts";
import { edited } from "../support/machines.ts";
import { checked, continued, marked, published, sweepOf, TURN } from "../support/steady.ts";
import { between, EXACT, meanOf, REFERENCE, same, within } from "./figures.ts";

const FIRST_MODE = 2 * Math.sin(Math.PI / 40);
const rod = await published("generated/meingast-rod");

/** At a share of the rod's first frequency. */
function tipOf(machine, share, scheme, samples) {
  const hz = share * FIRST_MODE / TURN;
  const { model, point, forced } = new Family(sweepOf(machine, hz, 2 * hz)).at(hz);
  const read = samplerOf(sampledContactOrbit(model, point, forced, { scheme, samples }));
  const tip = read("tip.x"), push = -meanOf(read("contact.fx"));
  return { minimum: Math.min(...tip), maximum: Math.max(...tip), mean: meanOf(tip), push };
}

function* compared(name, found, expected, shares) {
  for (const [i, [key, value]] of Object.entries(expected).entries()) {
    yield within(`${name}: ${key}`, REFERENCE, value, found[key], shares[i] ?? shares[0]);
  }
}

export default [{
  title: "Meingast et al. (2014), A: rod",
  fixture: "published/generated/meingast-rod",
  about:
    `Ten unit springs in series give way by ten times the mean push on any periodic orbit. At 0.4 and
    1.3 of the first frequency the march does not repeat each cycle, although the contact problem has a
    solution, so the check must not agree.`,
  *figures() {
    yield within("First frequency, w", EXACT, FIRST_MODE, compileModel(rod).omega[0], 1e-9);
    for (const share of [0.4, 0.9, 1.3]) {
      const { mean, push } = tipOf(rod, share, "backward", 500);
      yield within(`Mean tip over mean push at ${share}`, EXACT, -10, mean / push, 1e-6);
      const { verdict } = checked(rod, { "drive.hz": share * FIRST_MODE / TURN });
      yield same("The verdict is synchronous", REFERENCE, share === 0.9, verdict === "synchronous");
    }
  },
}, {
  title: "Meingast et al. (2014), B: the rod's tip at 0.9 of its first frequency",
  fixture: "published/generated/meingast-rod",
  about:
    `The first rows are against a long march with plastic impacts. Backward differences damp the
    motion, by 4 % in the maximum at 500 instants. The last rows are against a separate program with the
    same differences. Here they also damp the mode that moves the wall, by up to 0.3 % of these values.`,
  *figures() {
    const march = { minimum: -0.5, maximum: 0.4589, mean: -0.0461, push: 0.00461 };
    yield* compared("Central, 500", tipOf(rod, 0.9, "central", 500), march, [0.005]);
    yield* compared("Backward, 500", tipOf(rod, 0.9, "backward", 500), march, [0.015, 0.05]);
    for (
      const [samples, maximum, mean] of [[250, 0.4215, -0.04555], [500, 0.4416, -0.04572], [
        1000,
        0.4539,
        -0.0459,
      ]]
    ) {
      yield* compared(`Backward, ${samples}`, tipOf(rod, 0.9, "backward", samples), {
        maximum,
        mean,
      }, [0.003]);
    }
  },
}, {
  title: "Meingast et al. (2014), C: finite elements in time, at 0.4 of the first frequency",
  fixture: "published/generated/meingast-rod",
  about:
    `The damping is divided by the first frequency, as the paper may mean it. The first rows are
    against a long march, and the rest against a separate program with the same scheme. The minimum falls
    just after an impact, and moves by 0.5 % with where that lies among the instants.`,
  *figures() {
    const damped = edited(rod, ({ structures: [body] }) => {
      body.damping = body.damping.map((row) => row.map((entry) => entry / FIRST_MODE));
    });
    const cases = [
      ["central", 1500, [-0.5116, 0.5018, -0.0939]],
      ["elements", 501, [-0.5052, 0.4986, -0.0941]],
      ["backward", 500, [-0.5, 0.4589, -0.0853]],
    ];
    for (const [scheme, samples, [minimum, maximum, mean]] of cases) {
      const name = `${scheme[0].toUpperCase()}${scheme.slice(1)}, ${samples}`;
      yield* compared(name, tipOf(damped, 0.4, scheme, samples), { minimum, maximum, mean }, [
        0.005,
      ]);
    }
  },
}, {
  title: "Meingast et al. (2014), D: contact resonances of a substitute blade",
  fixture: "published/generated/meingast-blade",
  about:
    `The paper's blade peaks at 0.26, 0.35 and 0.52 of its first frequency, and its shape is not
    given. A **substitute** must peak a little above 1/4, 1/3 and 1/2, as contact stiffens it: here by
    1 to 15 %.`,
  async *figures() {
    const machine = await published("generated/meingast-blade");
    const first = compileModel(machine).omega[0] / TURN;
    const options = {
      points: 76,
      sampling: { scheme: "central", samples: 256 },
      channels: ["tip.x"],
    };
    const { branches: [upwards] } = await continued(machine, 0.22 * first, 0.6 * first, options);
    const peaks = marked(upwards.points, "peak");
    for (const order of [4, 3, 2]) {
      const height = ({ channels }) => channels["tip.x"].peakToPeak;
      const [peak] = peaks.filter(({ value }) => Math.round(first / value) === order)
        .sort((a, b) => height(b) - height(a));
      yield between(
        `Highest peak near 1/${order}, over that`,
        REFERENCE,
        [1.01, 1.15],
        order * peak.value / first,
      );
    }
  },
}];
