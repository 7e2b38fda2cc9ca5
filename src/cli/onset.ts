// `onset`: the speed at which the machine goes unstable, and how the whirl then grows.
import type { Command } from "../deps/commander.ts";
import { speedTitle } from "../analysis/speed_range.ts";
import { brief } from "../model/wording.ts";
import { lengthScale } from "../plot/chart.ts";
import { onsetPlot } from "../plot/onset_plot.ts";
import { analyseOnset, type Onset, USUAL_ORDER } from "../reduce/onset/onset.ts";
import { analysisCommand, type RangeFlags, rangeOf, report, withRangeFlags } from "./analysis.ts";
import { numberOf } from "./options.ts";
import { figure, textTable } from "./tables.ts";

const SHOWN_CHANNELS = 4;

function span({ from, to }: { from: number; to: number }): string {
  return `from ${brief(from, 5)} to ${brief(to, 5)} rpm`;
}

function headline(result: Onset): string {
  const { outcome, onsetRpm, hz, order, whirl, rpm, unstable, unsolved, leastDamped } = result;
  if (onsetRpm !== null) {
    const sense = whirl === "none" ? "vibration" : `${whirl} whirl`;
    return `Onset at ${brief(onsetRpm, 6)} rpm: ${
      hz ? `${sense} at ${brief(hz)} Hz, ${brief(order!)}X` : "it drifts away without vibrating"
    }.`;
  }
  if (outcome === "unstable") {
    const { from } = unstable[0];
    return `Already unstable at ${brief(from, 5)} rpm, with no stable speed found below it.` +
      (from === rpm[0] && from !== 0 ? " For the threshold, give a lower --from." : "");
  }
  const least = leastDamped === null
    ? ""
    : ` The least log decrement is ${brief(leastDamped.logDecrement, 3)}, at ${
      brief(leastDamped.hz)
    } Hz and ${brief(leastDamped.rpm, 5)} rpm.${
      leastDamped.logDecrement === 0 ? " That mode is undamped: it neither grows nor decays." : ""
    }`;
  return outcome === "stable"
    ? `No onset ${span({ from: rpm[0], to: rpm.at(-1)! })}.${least}`
    : `No onset can be given: there is no equilibrium ${unsolved.map(span).join(", or ")}.`;
}

function cycleTable({ cycles, channel }: Onset): string {
  const { channels } = cycles.at(-1)!, size = (name: string): number => channels[name].peakToPeak;
  const shown = Object.keys(channels).filter((name) => /\.[xy]$/.test(name) && name !== channel)
    .sort((a, b) => size(b) - size(a)).toSpliced(0, 0, channel!).slice(0, SHOWN_CHANNELS);
  const [factor, prefix] = lengthScale(size(channel!));
  const rows = cycles.map((each) => [
    `${each.stable ? "stable" : "unstable"}${each.trusted ? "" : ", rough"}`,
    figure(each.rpm, 6),
    figure(each.hz),
    figure(each.order, 4),
    ...shown.map((name) => figure(factor * each.channels[name].peakToPeak, 3)),
  ]);
  return `Limit cycles, in ${prefix}m peak-to-peak:\n${
    textTable([["cycle", "rpm", "Hz", "order", ...shown], ...rows], 1)
  }${cycles.every(({ trusted }) => trusted) ? "" : "\nA rough cycle may be off by more than 2 %."}`;
}

function whirling(result: Onset): string[] {
  const { onsetRpm, criticality, reason, cycles, fold, trusted, channel, seriesOrder } = result;
  if (onsetRpm === null) return [];
  if (trusted === null) return [`The growth beyond it is not predicted. ${reason}`];
  const [factor, prefix] = lengthScale(trusted.peakToPeak);
  const size = (value: number): string => `${brief(factor * value, 3)} ${prefix}m peak-to-peak`;
  return [
    criticality === "supercritical"
      ? "It is supercritical: above that speed a steady whirl grows from nothing."
      : "It is subcritical: at that speed the rotor jumps to a larger whirl. Below it, a disturbance " +
        `greater than the unstable cycle does the same.${
          fold
            ? ""
            : " For how large that whirl is, and how far down it lasts, use continue or run."
        }`,
    ...cycles.length > 0 ? [cycleTable(result)] : [],
    ...fold
      ? [
        `The curve folds at ${brief(fold.rpm, 5)} rpm and about ${
          size(fold.channels[channel!].peakToPeak)
        }, where the rotor jumps ${
          criticality === "subcritical" ? "back to rest" : "to a larger whirl"
        }.`,
      ]
      : [],
    `At order ${seriesOrder} this can be trusted ${span(trusted)}, up to ${
      size(trusted.peakToPeak)
    } at ${channel}. There ${trusted.limit.replace(/^./, (first) => first.toLowerCase())}`,
  ];
}

function describe(result: Onset): string {
  const { rotors, unstable } = result;
  return [
    [
      ...rotors.length > 1 ? [`Against the ${speedTitle(rotors)}.`] : [],
      headline(result),
      ...unstable.length > 0 ? [`Unstable ${unstable.map(span).join(", and ")}.`] : [],
      "This is of the balanced machine. Unbalance can move a threshold either way.",
    ].join("\n"),
    ...whirling(result),
  ].join("\n\n");
}

export function addOnset(program: Command): void {
  withRangeFlags(analysisCommand(program, "onset", "well above the top speed"), 40)
    .description("the speed at which whirl begins, whether it jumps, and how large it grows")
    .option("--order <N>", "of the series for the amplitude; odd", numberOf(), USUAL_ORDER)
    .addHelpText(
      "after",
      "\nExample:\n  whirl onset fixtures/demo.toml --from 3000 --to 10000 --out onset.svg",
    )
    .action((path: string, flags: RangeFlags & { order: number }) =>
      report(path, flags, (machine, inputs) => {
        const options = { order: flags.order, cutoffHz: flags.cutoff };
        const result = analyseOnset(machine, rangeOf(machine, inputs, flags), options);
        return { result, text: () => describe(result), plot: () => onsetPlot(result) };
      })
    );
}
