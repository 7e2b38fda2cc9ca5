// Preloaded into a server: SIGUSR2 then ends its marching thread without a word to the rest of it.
import { MAIL, STOP } from "../../src/live/threads.ts";

globalThis.Worker = class extends Worker {
  postMessage(message, transfer) {
    super.postMessage(message, transfer);
    // `terminate` does not stop a thread that never returns to its event loop.
    if (message?.flags) {
      Deno.addSignalListener(
        "SIGUSR2",
        () => [STOP, MAIL].forEach((flag) => Atomics.store(message.flags, flag, 1)),
      );
    }
  }
};
