// Sets a live march up, on the thread that will run it.
import { defineModel } from "../model/machine.ts";
import { createLiveMarcher, setupOf, setupWarnings } from "../runs/marchers.ts";
import { Director, type News } from "./director.ts";
import { Playback } from "./playback.ts";
import { Ring } from "./ring.ts";
import type { MarchSetup, Started } from "./threads.ts";

export async function openDirector(
  setup: MarchSetup,
  news: (news: News) => void,
): Promise<[Director, Started]> {
  const { settings, pacing, journal, replay, plan } = setup;
  const marcher = createLiveMarcher(defineModel(setup.machine, setup.source), settings);
  const recording = replay && new (await import("../records/recording.ts")).Recording(replay);
  const director = new Director(marcher, settings, new Ring(setup.ring), {
    news,
    plan,
    journal: journal && ((change) => journal.postMessage(change)),
    playback: recording ? () => new Playback(recording) : undefined,
  }, 1000 * pacing.warmUp);
  // The clock waits until the server is ready.
  director.obey({ type: "pace", paused: true, timeScale: pacing.timeScale });
  return [director, {
    warnings: setupWarnings(marcher),
    report: setupOf(marcher),
    shapes: director.shapes.memory,
  }];
}
