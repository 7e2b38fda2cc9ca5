// Spreads branches over threads.
import { follow, type Followed, type Job, type Progress } from "../../steady/branch/follow.ts";
import type { Reply } from "./branch_worker.ts";

function ask(worker: Worker, job: Job, progress?: Progress): Promise<Followed> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if ("progress" in data) progress?.(...data.progress);
      else if ("followed" in data) resolve(data.followed);
      else reject(new Error(data.failure));
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      reject(new Error(`A thread died: ${event.message}`));
    };
    worker.postMessage(job);
  });
}

/** The results are in the jobs' order, and do not depend on the number of threads. */
export async function followAll(
  jobs: readonly Job[],
  threads: number,
  progress?: Progress,
): Promise<Followed[]> {
  if (Math.min(threads, jobs.length) < 2) return jobs.map((job) => follow(job, progress));
  const results: Followed[] = [], queue = jobs.entries();
  const workers = jobs.slice(0, threads)
    .map(() => new Worker(new URL("./branch_worker.ts", import.meta.url), { type: "module" }));
  try {
    await Promise.all(workers.map(async (worker) => {
      for (const [i, job] of queue) results[i] = await ask(worker, job, progress);
    }));
  } finally {
    for (const worker of workers) worker.terminate();
  }
  return results;
}
