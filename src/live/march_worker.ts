// The marching thread.
import { receiveMessageOnPort } from "node:worker_threads";
import { InputError } from "../errors.ts";
import type { WorkerScope } from "../runs/worker_scope.ts";
import type { Director } from "./director.ts";
import { openDirector } from "./open_director.ts";
import { type Host, pace } from "./pacer.ts";
import {
  EAGER,
  MAIL,
  type Mailbox,
  type MarchNews,
  type MarchSetup,
  packError,
  STOP,
} from "./threads.ts";

const scope = globalThis as unknown as WorkerScope<MarchSetup & Mailbox, MarchNews>;

function hostOf(director: Director, { commands, flags }: Mailbox): Host {
  return {
    now: () => performance.now(),
    // This wakes ten times more exactly than a timer.
    sleep: (milliseconds) => void Atomics.wait(flags, MAIL, 0, milliseconds),
    batchDone(): void {
      if (Atomics.compareExchange(flags, EAGER, 1, 0) === 1) scope.postMessage({ type: "batch" });
    },
    attend(): boolean {
      if (Atomics.exchange(flags, MAIL, 0) === 0) return true;
      for (let mail; (mail = receiveMessageOnPort(commands as never));) {
        try {
          scope.postMessage({ type: "reply", reply: director.obey(mail.message) });
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          scope.postMessage({ type: "refused", error: packError(error) });
        }
      }
      return Atomics.load(flags, STOP) === 0;
    },
  };
}

scope.onmessage = async ({ data: setup }): Promise<void> => {
  try {
    const [director, started] = await openDirector(setup, (news) => scope.postMessage(news));
    scope.postMessage({ type: "started", ...started });
    pace(director, setup.pacing, hostOf(director, setup));
  } catch (error) {
    scope.postMessage({ type: "failed", error: packError(error) });
  }
};
