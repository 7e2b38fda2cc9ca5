// The check's verdict in plain words, its history, and the multipliers behind its margin.
import type { Check } from "../../src/live/protocol.ts";
import { currentCheck, type Scene } from "../data/scene.ts";
import { create, setText } from "../page.ts";
import { rounded, secondsText } from "../units.ts";
import { onsetOf } from "./onset.ts";
import { circle, type Context, type Panel, SLOW, TIME, type View } from "./panel.ts";
import { textTable } from "./text_table.ts";
import { trustOf } from "./trust.ts";

/** Each verdict's tone, which has a sign as well as a colour, and its meaning. */
const MEANINGS: Record<
  Check["verdict"],
  readonly ["good" | "waiting" | "alert" | "danger", string]
> = {
  "synchronous": ["good", "Steady, once a turn"],
  "stationary": ["good", "No vibration"],
  "subharmonic": ["alert", "Locked to a fraction of the speed"],
  "self-excited": ["alert", "Vibrating by itself"],
  "quasi-periodic": ["alert", "Vibrating at two frequencies"],
  "settling": ["waiting", "Not steady yet"],
  "unstable": ["danger", "Steady here, but a real machine would not stay"],
  "mismatch": ["danger", "The two methods disagree: do not trust these plots"],
  "irregular": ["danger", "Motion that does not repeat"],
  "unresolved": ["alert", "The check cannot tell"],
};
export const SIGNS = { good: "✓", waiting: "…", alert: "▲", danger: "◆" };

/** What the check says of the present speeds. */
export function verdictOf(
  scene: Scene,
): { word: string; tone: string; sign: string; meaning: string; reason: string } {
  const check = currentCheck(scene),
    word = check?.verdict ?? "settling",
    [usual, meaning] = MEANINGS[word];
  // Two spools drive two frequencies, and that is as it should be.
  const isDriven = word === "quasi-periodic" &&
    scene.shafts.some(({ speed, toRpm }) =>
      Math.abs(Math.abs(toRpm * scene.recent.newest(speed)) / 60 / check!.hz.at(-1)! - 1) < 1e-6
    );
  const tone = isDriven ? "good" : usual;
  const reason = check?.reason ??
    (scene.check ? "The speed is changing." : "The first check comes within a second or two.");
  return { word, tone, sign: SIGNS[tone], meaning, reason: reason.replaceAll(" %", "\u00a0%") };
}

function marginText(check: Check | undefined): string {
  const largest = check?.largestMultiplier ?? null;
  if (largest === null) {
    return check?.verdict === "quasi-periodic"
      ? "No margin is known for motion at two frequencies."
      : "No margin is known for this motion.";
  }
  const change = `${
    rounded(100 * Math.abs(1 - largest), 2)
  }\u00a0% each period (largest multiplier ${rounded(largest, 4)})`;
  return largest < 1
    ? `Margin: a disturbance shrinks by ${change}.`
    : `No margin: a disturbance grows by ${change}.`;
}

export const verdict: Panel = {
  ...{ id: "check", title: "Verdict", period: SLOW / 2 },
  mount(body) {
    const [headline, margin, reason, threshold, reduced] = [
      "meaning",
      "margin",
      "reason",
      "threshold",
      "reduced",
    ].map((id) => body.appendChild(create("p", { id })));
    return ({ scene }) => {
      const now = verdictOf(scene), check = currentCheck(scene);
      headline.dataset.level = now.tone;
      setText(headline, `${now.sign} ${now.meaning}`);
      setText(margin, now.word === "settling" ? "" : marginText(check));
      setText(reduced, trustOf(scene)?.sentence ?? "");
      setText(threshold, onsetOf(scene)?.sentence ?? "");
      setText(
        reason,
        now.reason + (check ? ` Checked at ${secondsText(check.step / scene.hello.rate)}.` : ""),
      );
    };
  },
};

function unitCircle({ scene }: Context): View {
  const check = currentCheck(scene), found = check?.multipliers ?? [];
  const [x, y] = [0, 1].map((part) => found.map((each) => each[part])),
    reach = 1.15 * Math.max(1, check?.largestMultiplier ?? 0);
  const tip = (n: number): string =>
    `${rounded(x[n], 4)} ${y[n] < 0 ? "−" : "+"} ${rounded(Math.abs(y[n]), 4)}i, modulus ${
      rounded(Math.hypot(x[n], y[n]), 4)
    }`;
  return {
    caption: marginText(check),
    figures: [{
      x: { name: "real part", unit: "", range: [-reach, reach] },
      y: { name: "imaginary part", unit: "", range: [-reach, reach] },
      traces: [
        { label: "limit of stability", colour: "muted", isGuide: true, ...circle(1) },
        { label: "multiplier", colour: "first", width: 0, radius: 4, x, y, tip },
      ],
    }],
  };
}

export const multipliers: Panel = {
  id: "multipliers",
  title: "Floquet multipliers",
  period: SLOW,
  charts: [{ isSquare: true }],
  view: unitCircle,
};

const HEADER = ["Time, s", "Speed, rpm", "Verdict"];

function historyRows({ scene }: Context): string[][] {
  const span = (ends: string[]): string => [...new Set(ends)].join(" to ");
  return scene.verdicts.toReversed().map(({ verdict, from, to, rpm }) => [
    span([from, to].map((time) => time.toFixed(1))),
    span(rpm.map((each) => each.toFixed(0))),
    verdict,
  ]);
}

export const verdictHistory: Panel = {
  ...{ id: "history", title: "Verdict history", period: SLOW, charts: [{}] },
  view: ({ scene: { margins } }) => ({
    caption: "The largest multiplier of each check. Above 1 is unstable.",
    figures: [{
      x: TIME,
      y: { name: "multiplier", unit: "", includes: [0, 1] },
      traces: [{
        label: "largest multiplier",
        colour: "first",
        radius: 1.5,
        isUnlisted: true,
        x: margins.last("time"),
        y: margins.last("multiplier"),
      }],
      under: (pen) => pen.draw(pen.x, [1, 1], { colour: "muted", dash: [6, 3], width: 1 }),
    }],
  }),
  mount: (body) => textTable(body, "Verdicts", HEADER, historyRows),
  cells: (context) => [HEADER, ...historyRows(context)],
};
