// The checking thread. After its set-up, it answers each request with a verdict on the newest steps.
// In between, it searches for the threshold of instability.
import { receiveMessageOnPort } from "node:worker_threads";
import { messageOf } from "../errors.ts";
import { channelLayout } from "../model/channels.ts";
import type { WorkerScope } from "../runs/worker_scope.ts";
import { STEADY_SPEED } from "../signal/steady_speed.ts";
import { checkSteadyState } from "../steady/check.ts";
import { type CheckResult, withoutOrbit } from "../steady/verdict/verdict.ts";
import { compileModel } from "../structure/compile.ts";
import { type Search, type Searched, searchStability } from "./margin_search.ts";
import type { Check } from "./protocol.ts";
import { FIRST, Ring } from "./ring.ts";
import type { HeldInputs, Setup } from "./threads.ts";

/** Requests come through the port, where a search can look for them. Each is followed by a null. */
type First = Setup & { readonly requests: MessagePort };

const scope = globalThis as unknown as WorkerScope<First | null, Check | Searched>;

/** Only this much of the ring is used, which leaves time to read it before it is overwritten. */
const USED_SHARE = 0.8;

function checker({ machine, settings, ring: memory }: Setup): (request: HeldInputs) => Check {
  const model = compileModel(machine, settings.cutoffHz), ring = new Ring(memory);
  const depth = Math.floor(USED_SHARE * ring.depth), { speeds } = channelLayout(machine);

  let last = { step: 0, at: performance.now() }, copy: Float64Array | undefined;

  const check = (held: HeldInputs, lastStep: number): CheckResult => {
    if (lastStep === ring.marks[FIRST]) {
      return withoutOrbit("settling", "No step has been taken yet.");
    }
    const inputs = [...held.inputs], oldest = Math.max(held.firstStep, lastStep - depth);
    // A march that outruns the clock would overwrite the ring before a check was done with it.
    const elapsed = (performance.now() - last.at) / 1000,
      isFast = lastStep - last.step > 1.5 * settings.rate * elapsed;
    const data = isFast ? (copy ??= new Float64Array(ring.data.length)) : ring.data;
    if (isFast) {
      // The oldest rows go first, as they are the next to be lost.
      const seam = ring.offsetOf(oldest);
      data.set(ring.data.subarray(seam), seam);
      data.set(ring.data.subarray(0, seam));
    }
    let isLost = !ring.holds(oldest);
    last = { step: lastStep, at: performance.now() };
    const at = (step: number, channel: number): number => data[ring.offsetOf(step) + channel];
    let { firstStep } = held;
    machine.rotors.forEach((_, r) => {
      const rpm = inputs[r] = at(lastStep, speeds + 2 * r);
      let step = lastStep;
      while (
        step > oldest && Math.abs(at(step, speeds + 2 * r) - rpm) <= STEADY_SPEED * Math.abs(rpm)
      ) step--;
      if (step > oldest) firstStep = Math.max(firstStep, step);
    });
    if (firstStep > held.firstStep && lastStep - firstStep < settings.rate / 10) {
      return withoutOrbit("settling", "The speed is changing.");
    }
    const read = (channel: number, steps: Float64Array): Float64Array => {
      const values = steps.map((step) => at(step, channel));
      isLost ||= !isFast && !ring.holds(steps[0]);
      return values;
    };
    const result = checkSteadyState(model, {
      inputs,
      firstStep,
      rate: settings.rate,
      lastStep,
      depth,
      read,
    });
    return isLost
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
    return { type: "check", step, ...result };
  };
}

scope.onmessage = ({ data }): void => {
  const setup = data!, answer = checker(setup);
  let waiting: Search | undefined;
  /** Answers any checks. Returns whether a search has been asked for, which replaces one under way. */
  const attend = (): boolean => {
    for (let mail; (mail = receiveMessageOnPort(setup.requests as never));) {
      const request = mail.message as HeldInputs | Search;
      if ("firstStep" in request) scope.postMessage(answer(request));
      else waiting = request;
    }
    return waiting !== undefined;
  };
  scope.onmessage = (): void => {
    while (attend()) {
      const search = waiting!;
      waiting = undefined;
      const searched = searchStability(setup.machine, search, attend);
      if (searched) scope.postMessage(searched);
    }
  };
};
