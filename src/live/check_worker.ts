// The checking thread. After its set-up, it answers each request with a verdict on the newest steps.
import { messageOf } from "../errors.ts";
import { checkSteadyState } from "../steady/check.ts";
import { type CheckResult, withoutOrbit } from "../steady/verdict/verdict.ts";
import { compileModel } from "../structure/compile.ts";
import { Ring } from "./ring.ts";
import type { CheckNews, HeldInputs, Setup, WorkerScope } from "./threads.ts";

const scope = globalThis as unknown as WorkerScope<Setup | HeldInputs, CheckNews>;

/** Only this much of the ring is used, which leaves time to read it before it is overwritten. */
const USED_SHARE = 0.8;

function checker(setup: Setup): (request: HeldInputs) => CheckNews {
  const model = compileModel(setup.machine, setup.settings.cutoffHz);
  const ring = new Ring(setup.ring);
  const depth = Math.floor(USED_SHARE * ring.depth);

  const check = (held: HeldInputs, lastStep: number): CheckResult => {
    let overwritten = false;
    const result = checkSteadyState(model, {
      ...held,
      rate: setup.settings.rate,
      lastStep,
      depth,
      read(channel, steps): Float64Array {
        const values = steps.map((step) => ring.data[ring.offsetOf(step) + channel]);
        overwritten ||= !ring.holds(steps[0]);
        return values;
      },
    });
    return overwritten
      ? withoutOrbit("unresolved", "The check could not read the motion before it was overwritten.")
      : result;
  };

  return (held) => {
    const step = ring.newest;
    let result: CheckResult;
    try {
      result = check(held, step);
    } catch (error) {
      result = withoutOrbit("unresolved", `The check failed: ${messageOf(error)}`);
    }
    return { check: { type: "check", step, ...result }, firstStep: held.firstStep };
  };
}

scope.onmessage = ({ data: setup }): void => {
  const answer = checker(setup as Setup);
  scope.onmessage = ({ data }): void => scope.postMessage(answer(data as HeldInputs));
};
