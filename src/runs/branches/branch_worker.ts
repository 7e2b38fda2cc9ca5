// A thread that follows branches, one after another.
import { messageOf } from "../../errors.ts";
import { defineModel } from "../../model/machine.ts";
import { follow, type Followed, type Job, type Progress } from "../../steady/branch/follow.ts";
import type { WorkerScope } from "../worker_scope.ts";

export type Reply = { readonly followed: Followed } | { readonly failure: string } | {
  readonly progress: Parameters<Progress>;
};

const scope = globalThis as unknown as WorkerScope<Job, Reply>;

scope.onmessage = ({ data: job }): void => {
  try {
    const sweep = { ...job.sweep, machine: defineModel(job.sweep.machine) };
    const followed = follow({ ...job, sweep }, (...progress) => scope.postMessage({ progress }));
    scope.postMessage({ followed });
  } catch (error) {
    scope.postMessage({ failure: messageOf(error) });
  }
};
