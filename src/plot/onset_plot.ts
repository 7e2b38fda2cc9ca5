// The modes' log decrements against speed, and under them the limit cycles near the threshold.
import { speedTitle } from "../analysis/speed_range.ts";
import { brief } from "../model/wording.ts";
import type { Onset } from "../reduce/onset/onset.ts";
import {
  COLOURS,
  dot,
  Frame,
  GREY,
  HALO,
  LEFT,
  legend,
  type LegendEntry,
  lengthScale,
  line,
  lineEntry,
  page,
  type Point,
  TOP,
} from "./chart.ts";
import { element, label } from "./svg.ts";

const UNSTABLE = "#d55e0022", UNKNOWN = "#00000014", DASHED = "7 5";
/** Log decrements beyond this would flatten those near 0. */
const HIGHEST_DECREMENT = 1.5;
const PANEL = 250, GAP = 84, MOST_CHANNELS = 4;

function shaded(frame: Frame, { unstable, unsolved }: Onset): string[] {
  return ([[unstable, UNSTABLE], [unsolved, UNKNOWN]] as const).flatMap(([ranges, fill]) =>
    ranges.map(({ from, to }) => {
      const [x, end] = [from, to].map(frame.x.place).sort((a, b) => a - b);
      const height = frame.bottom - frame.top;
      return element("rect", { x, y: frame.top, width: Math.max(1, end - x), height, fill });
    })
  );
}

function shadeEntry(words: string, fill: string): LegendEntry {
  return [words, ([x, y]) => element("rect", { x, y: y - 6, width: 28, height: 12, fill })];
}

function across(speeds: readonly number[], spare = 0): Point {
  const [low, high] = [Math.min(...speeds), Math.max(...speeds)];
  return [low - spare * (high - low), high + spare * (high - low)];
}

function decrements(result: Onset): string[] {
  const { rpm, onsetRpm, rotors, unstable, unsolved } = result;
  const leastOf = ({ logDecrement }: Onset["modes"][number]): number =>
    Math.min(...logDecrement.map((each) => each ?? Infinity));
  const highest = Math.max(HIGHEST_DECREMENT, 2 * Math.min(...result.modes.map(leastOf), 15));
  const modes = result.modes.filter((mode) => leastOf(mode) < highest)
    .sort((a, b) => leastOf(a) - leastOf(b));
  const values = modes.flatMap(({ logDecrement }) => logDecrement.map((each) => each ?? 0));
  const low = Math.max(-highest, Math.min(0, ...values));
  const high = Math.min(highest, Math.max(0.01, ...values)), spare = 0.05 * (high - low);
  const frame = new Frame(across(rpm), [low - spare, high + spare], [TOP, TOP + PANEL]);
  const curves = modes.map(({ logDecrement }, m) =>
    line(
      rpm.flatMap((at, i) => logDecrement[i] === null ? [] : [frame.at(at, logDecrement[i])]),
      COLOURS[m] ?? "#aaaaaa",
    )
  );
  const entries = modes.slice(0, COLOURS.length).map(({ hz }, m) => {
    const ends = across(hz.filter((each) => each !== null)).map((each) => brief(each, 3));
    return lineEntry(`${[...new Set(ends)].join(" to ")} Hz`, COLOURS[m]);
  });
  return [
    ...frame.drawn(speedTitle(rotors), "log decrement"),
    frame.clipped([
      ...shaded(frame, result),
      line(across(rpm).map((at) => frame.at(at, 0)), "#111", undefined, 1),
      ...curves.toReversed(),
    ]),
    ...onsetRpm === null ? [] : [dot(frame.at(onsetRpm, 0), `${brief(onsetRpm, 6)} rpm`)],
    ...legend([
      ...entries,
      ...unstable.length > 0 ? [shadeEntry("unstable", UNSTABLE)] : [],
      ...unsolved.length > 0 ? [shadeEntry("no equilibrium", UNKNOWN)] : [],
    ]),
  ];
}

function amplitudes(result: Onset, top: number): string[] {
  const { cycles, fold, rotors, trusted } = result, onsetRpm = result.onsetRpm!;
  const { channels } = cycles.at(-1)!, size = (name: string): number => channels[name].peakToPeak;
  const shown = Object.keys(channels).filter((name) => /\.[xy]$/.test(name))
    .sort((a, b) => size(b) - size(a)).slice(0, MOST_CHANNELS);
  const largest = Math.max(...cycles.map((each) => each.channels[shown[0]].peakToPeak));
  const [factor, prefix] = lengthScale(largest),
    speeds = [onsetRpm, ...cycles.map(({ rpm }) => rpm)];
  const frame = new Frame(across(speeds, 0.12), [0, 1.2 * factor * largest], [top, top + PANEL]);
  const curves = shown.flatMap((name, c) => {
    const at = (each: Onset["cycles"][number]): Point =>
      frame.at(each.rpm, factor * each.channels[name].peakToPeak);
    const turn = fold ? [at(fold)] : [];
    return [cycles[0].stable, !cycles[0].stable].flatMap((stable, isOuter) => {
      const own = cycles.filter((each) => each.stable === stable).map(at);
      const points = isOuter ? [...turn, ...own] : [frame.at(onsetRpm, 0), ...own, ...turn];
      return own.length > 0 ? line(points, COLOURS[c], stable ? undefined : DASHED) : [];
    }).concat(turn.map((point) => dot(point, `fold at ${brief(fold!.rpm, 5)} rpm`)));
  });
  const words = `Trusted from ${brief(trusted!.from, 5)} to ${brief(trusted!.to, 5)} rpm, and up ` +
    `to ${brief(factor * trusted!.peakToPeak, 3)} ${prefix}m`;
  return [
    ...frame.drawn(speedTitle(rotors), `limit cycle (${prefix}m peak-to-peak)`),
    frame.clipped([...shaded(frame, result), ...curves]),
    dot(frame.at(onsetRpm, 0), `${brief(onsetRpm, 6)} rpm`),
    label(words, { x: LEFT + 10, y: top + 20, ...HALO }),
    ...legend([
      ...shown.map((name, c) => lineEntry(name, COLOURS[c])),
      lineEntry("stable cycle", GREY),
      lineEntry("unstable cycle", GREY, DASHED),
    ], top),
  ];
}

export function onsetPlot(result: Onset): string {
  const { name, outcome, onsetRpm, criticality, cycles } = result, below = TOP + PANEL + GAP;
  const finding = onsetRpm !== null
    ? `${criticality ?? ""} onset at ${brief(onsetRpm, 5)} rpm`.trim()
    : { stable: "no onset", unstable: "already unstable" }[outcome as string] ?? "partly unknown";
  const hasCycles = cycles.length > 0;
  return page(`${name}, balanced: ${finding}`, (hasCycles ? below : TOP) + PANEL + 56, [
    ...decrements(result),
    ...hasCycles ? amplitudes(result, below) : [],
  ]);
}
