// Keeps the scene's record of what the server says: verdicts, timing, alarms and other events.
import type { Check, RunState, ServerMessage, Status } from "../../src/live/protocol.ts";
import { rounded, secondsText } from "../units.ts";
import { type LoggedEvent, rpmOf, type Scene } from "./scene.ts";

const MOST_EVENTS = 200, MOST_VERDICTS = 100;
export const TIMING = [
  "time",
  "stepP50",
  "stepP99",
  "stepMax",
  "lateP50",
  "lateP99",
  "lateMax",
] as const;

export function log(
  scene: Scene,
  kind: LoggedEvent["kind"],
  what: LoggedEvent["what"],
  step = scene.step,
): void {
  scene.events = [...scene.events.slice(1 - MOST_EVENTS), {
    time: step / scene.hello.rate,
    kind,
    what,
  }];
}

function settingsText({ hello }: Scene, values: readonly [string, number][]): string {
  const some = values.slice(0, 3).map(([name, value]) => {
    const unit = hello.inputs.find((input) => input.name === name)?.unit ?? "1";
    return `${name} = ${rounded(value, 6)}${unit === "1" ? "" : ` ${unit}`}`;
  });
  return some.join(", ") + (values.length > 3 ? ` and ${values.length - 3} more` : "");
}

function noteCheck(scene: Scene, check: Check): void {
  const time = check.step / scene.hello.rate, last = scene.verdicts.at(-1), { verdict } = check;
  const shaft = scene.shafts.at(0);
  const rpm = scene.recent.count > 0 || !shaft
      ? rpmOf(scene, shaft)
      : shaft.toRpm * (scene.status ?? scene.hello).values[shaft.speed],
    goesOn = last?.verdict === verdict;
  scene.check = check;
  if (time === scene.margins.newest("time")) scene.margins.pop();
  scene.margins.push([time, check.largestMultiplier ?? NaN]);
  const span = {
    verdict,
    from: goesOn ? last.from : time,
    to: time,
    rpm: [goesOn ? last.rpm[0] : rpm, rpm] as const,
  };
  scene.verdicts = [...scene.verdicts.slice(1 - MOST_VERDICTS, goesOn ? -1 : undefined), span];
  if (!goesOn && verdict !== "settling") {
    log(scene, "verdict", `The verdict is ${verdict}.`, check.step);
  }
}

function noteStatus(scene: Scene, status: Status): void {
  const before = scene.status, { step, stepMicroseconds: took, lateMicroseconds: late } = status;
  [scene.status, scene.alarms] = [status, status.alarms];
  if (step !== before?.step) {
    scene.timing.push([
      step / scene.hello.rate,
      took.p50,
      took.p99,
      took.max,
      late.p50,
      late.p99,
      late.max,
    ]);
  }
  // A warning's figures move, and it is still the same warning.
  const gist = (warning: string): string => warning.replace(/[\d.e+-]*\d/g, "");
  for (const warning of status.warnings) {
    if (!before?.warnings.some((old) => gist(old) === gist(warning))) {
      log(scene, "warning", warning, step);
    }
  }
  const changed = Object.entries(status.values).filter(([name, value]) =>
    value !== (before ?? scene.hello).values[name]
  );
  if (changed.length === 0) return;
  // A controller that sets the same inputs without end gets one line, and not every line.
  const last = scene.events.at(-1), text = settingsText(scene, changed);
  if (
    last?.kind === "input" && gist(String(last.what)) === gist(text) && before &&
    last.time >= before.step / scene.hello.rate
  ) {
    scene.events = scene.events.slice(0, -1);
  }
  // A drive changes its speed without being told.
  log(scene, "input", text, status.heldSince >= (before?.step ?? 0) ? status.heldSince : step);
}

export function noteState(scene: Scene, before: RunState, now: RunState & { step: number }): void {
  if (now.paused !== before.paused) {
    log(scene, "run", now.paused ? "Paused." : "Resumed.", now.step);
  }
  if (now.recording === before.recording) return;
  log(
    scene,
    "run",
    now.recording
      ? `Recording to ${now.recording}.`
      : `The recording ${before.recording} has ended.`,
    now.step,
  );
}

export function note(scene: Scene, message: ServerMessage): void {
  if (message.type === "check") noteCheck(scene, message);
  else if (message.type === "margin") scene.onset = message;
  else if (message.type === "status") noteStatus(scene, message);
  else if (message.type === "alarm") {
    scene.alarms = { ...scene.alarms, [message.of]: message.level };
    log(scene, "alarm", message, message.step);
  } else if (message.type === "timeout") {
    log(
      scene,
      "warning",
      `Timed out: ${settingsText(scene, Object.entries(message.values))}.`,
      message.step,
    );
  } else if (message.type === "stage") {
    log(scene, "scenario", `Stage ${message.name}`, message.step);
  } else if (message.type === "expectation") {
    log(
      scene,
      "scenario",
      `${message.met ? "✓ Met" : "◆ FAILED"}: ${message.expected}. ${message.found}`,
      message.step,
    );
  } else if (message.type === "finished") {
    log(
      scene,
      "scenario",
      `${message.name}: ${message.passed ? "passed" : "FAILED"}.`,
      message.step,
    );
  } else if (message.type === "gap") {
    const lost = secondsText((message.to - message.from + scene.every) / scene.hello.rate, 2);
    log(scene, "stream", `A gap: this page was too slow, and missed ${lost}.`, message.from);
  }
}
