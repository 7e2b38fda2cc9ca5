// The top of the page: whether what it shows is live, and the machine's state at a glance.
import type { Feed } from "./data/feed.ts";
import { rpmOf, type Scene } from "./data/scene.ts";
import { byId, setText } from "./page.ts";
import { ALARM_SIGNS } from "./panels/machine.ts";
import { onsetOf } from "./panels/onset.ts";
import { trustOf } from "./panels/trust.ts";
import { SIGNS, verdictOf } from "./panels/verdict.ts";
import { rounded, secondsText } from "./units.ts";

/** Status comes each second, so a longer silence means that the server has stalled, ms. */
const SILENCE = 2500;
/** Data is late after this long and a few samples' time; and a gap is shown for this long, ms. */
const LATE = 1000, GAP_SHOWN = 5000;

export interface Link {
  readonly feed: Feed | undefined;
  readonly isConnected: boolean;
  /** When the server last spoke, ms. */
  readonly heardAt: number;
  readonly hasFailed: boolean;
}

export type Liveness =
  | "connecting"
  | "lost"
  | "failed"
  | "seeking"
  | "paused"
  | "waiting"
  | "gap"
  | "live";

export function livenessOf({ feed, isConnected, heardAt, hasFailed }: Link): Liveness {
  const now = performance.now();
  if (feed === undefined) return "connecting";
  if (hasFailed) return "failed";
  if (!isConnected || now - heardAt > SILENCE) return "lost";
  const { state: { seeking, paused, timeScale }, scene: { every, hello, status, step } } = feed;
  if (seeking !== undefined) return "seeking";
  if (paused) return "paused";
  if (now - feed.gapAt < GAP_SHOWN) return "gap";
  const isLate = now - feed.dataAt > LATE + 3000 * every / hello.rate / timeScale;
  return isLate && (feed.scene.recent.names.length > 0 || status?.step === step)
    ? "waiting"
    : "live";
}

function connectionText(liveness: Liveness, feed: Feed | undefined): string {
  if (feed === undefined) {
    return performance.now() < SILENCE
      ? "Connecting"
      : "Not connected. If the server has a token, add #token=TOKEN to the address.";
  }
  const { hello: { mode, rate, replay, viewOnly }, step } = feed.scene,
    { timeScale, seeking = 0 } = feed.state;
  const time = secondsText(step / rate),
    manner = [
      replay && "a replay",
      mode !== "paced" && mode,
      timeScale !== 1 && `${timeScale} times the clock`,
      viewOnly && "view only",
    ].filter(Boolean).map((words) => `, ${words}`).join("");
  return {
    connecting: "",
    lost: `Not live: nothing from the server since ${time}. Trying again.`,
    failed: `Not live: the run failed at ${time}.`,
    seeking: `Seeking ${secondsText(seeking / rate)}, now at ${
      secondsText((feed.scene.status?.step ?? 0) / rate)
    }`,
    paused: `Paused at ${time}${manner}`,
    waiting: `Waiting for steps at ${time}${manner}`,
    gap: `Live after a gap, ${time}${manner}`,
    live: `Live, ${time}${manner}`,
  }[liveness];
}

function speedsText(scene: Scene): string {
  return scene.shafts.map((shaft) =>
    `${shaft.name} ${
      rounded(rpmOf(scene, shaft) / shaft.toRpm, shaft.toRpm === 1 ? 5 : 4).replace(
        /^(-?\d{3,})\..*/,
        "$1",
      )
    }\u00a0${shaft.toRpm === 1 ? "rpm" : "Hz"}`
  ).join(", ");
}

/** Whose plot a picture is, and of when. */
export function stampOf(scene: Scene): string {
  const { name, rate } = scene.hello;
  return [name, trustOf(scene)?.words, secondsText(scene.step / rate, 2), speedsText(scene)]
    .filter(Boolean).join(", ");
}

/** It always tells of the run itself, frozen or not. */
export function showMasthead(
  liveness: Liveness,
  feed: Feed | undefined,
  frozen: Scene | undefined,
): void {
  const { dataset } = document.body,
    isKnown = !["connecting", "lost", "failed", "seeking"].includes(liveness);
  dataset.liveness = liveness;
  dataset.frozen = String(frozen !== undefined);
  setText(byId("connection"), connectionText(liveness, feed));
  setText(
    byId("frozen"),
    frozen ? `The plots are frozen at ${secondsText(frozen.step / frozen.hello.rate)}.` : "",
  );
  byId("glance").hidden = !isKnown;
  if (feed === undefined) return;
  const { scene } = feed,
    { word, tone, sign } = verdictOf(scene),
    levels = Object.entries(scene.alarms);
  setText(byId("speeds"), scene.recent.count > 0 ? speedsText(scene) : "");
  setText(byId("verdict"), word);
  setText(byId("verdict-sign"), sign);
  byId("verdict").parentElement!.dataset.level = tone;
  for (const [id, said] of [["trust", trustOf(scene)], ["onset", onsetOf(scene)]] as const) {
    setText(byId(id), said ? `${SIGNS[said.tone]} ${said.words}` : "");
    Object.assign(byId(id), { title: said?.sentence ?? "" }).dataset.level = said?.tone;
  }
  const worst = (["danger", "alert"] as const).find((level) =>
    levels.some(([, own]) => own === level)
  );
  const where = levels.filter(([, level]) => level === worst).map(([name]) => name);
  byId("alarm").dataset.level = worst ?? "good";
  setText(
    byId("alarm"),
    worst
      ? `${ALARM_SIGNS[worst]} at ${where[0]}${
        where.length > 1 ? ` and ${where.length - 1} more` : ""
      }`
      : levels.length > 0
      ? "✓ no alarm"
      : "",
  );
  setText(byId("warnings"), scene.status?.warnings.join("\n") ?? "");
}
