// A scenario's player for a live march. That does not wait for a check, so a stage settles when a verdict has come.
import { STEPS } from "../march/state.ts";
import type { Stepper } from "../march/stepper.ts";
import type { Sighting } from "../runs/settle.ts";
import type { Plan } from "../scenario/plan.ts";
import { Player, type Stagehand } from "../scenario/player.ts";

/** @param latest Gives the newest verdict of this run. */
export function livePlayer(
  plan: Plan,
  { model, rate, state }: Stepper,
  latest: () => Sighting | undefined,
  hand: Omit<Stagehand, "watch">,
): Player {
  return new Player(plan, model.machine, rate, state, {
    ...hand,
    watch() {
      let heard = state.counters[STEPS];
      return () => {
        const sighting = latest();
        if (sighting === undefined || sighting.step <= heard) return;
        heard = sighting.step;
        return sighting;
      };
    },
  });
}
