// `backbone`: frequency against amplitude, and the forced response of a reduced model.
import { type Command, InvalidArgumentError, Option } from "../deps/commander.ts";
import { InputError } from "../errors.ts";
import { brief, percent } from "../model/wording.ts";
import { RATIOS } from "../reduce/manifold/orders.ts";
import { analyseBackbone, type BackboneOptions, METHODS } from "../runs/backbone/backbone.ts";
import { backbonePlot } from "../runs/backbone/backbone_plot.ts";
import type { BackboneResult, ForcedResponse } from "../runs/backbone/result.ts";
import { requireBetween, requireWhole } from "../runs/settings.ts";
import { analysisCommand, type AnalysisFlags, report } from "./analysis.ts";
import { numberOf } from "./options.ts";
import { reduceOptions, type ReductionFlags, withReductionFlags } from "./reduction_options.ts";
import { figure, textTable } from "./tables.ts";

const MOST_POINTS = 2000, SHOWN_POINTS = 8;
/** A trusted amplitude above this is where the search for one ended, m. */
const BOUNDLESS = 10;

type BackboneFlags =
  & AnalysisFlags
  & ReductionFlags
  & Pick<BackboneOptions, "method" | "channel" | "amplitude" | "points" | "balance" | "ratios">;

function readRatios(text: string): number[] {
  return text.split(",").map((each) => {
    const [top, bottom = "1", more] = each.split("/"), ratio = Number(top) / Number(bottom);
    if (more === undefined && RATIOS.includes(ratio)) return ratio;
    throw new InvalidArgumentError("Give 1, 2, 3, 1/2 or 1/3 for each master.");
  });
}

function against(mismatch: number | null): string | false {
  return mismatch !== null &&
    `Where it is trusted, it is within ${percent(mismatch)} of harmonic balance.`;
}

function describeFree(result: BackboneResult): (string | false)[] {
  const { mode, channel, rpm, points, trustedAmplitude, mismatch } = result;
  if (points.length === 0) return [];
  const every = Math.ceil((points.length - 1) / SHOWN_POINTS);
  const isDamped = points.some(({ logDecrement = 0 }) => Math.abs(logDecrement) > 1e-7);
  const rows = points.filter((_, i) => i % every === 0 || i === points.length - 1).map((point) => [
    point.trusted ? "" : "not trusted",
    point.amplitude.toExponential(3),
    figure(point.hz, 7),
    ...isDamped ? [figure(point.logDecrement!, 4)] : [],
  ]);
  return [
    `Backbone of mode ${mode}${
      rpm.length > 0 ? ` at ${brief(rpm[0], 6)} rpm` : ""
    }. An amplitude ` +
    `is half the peak-to-peak of ${channel}.`,
    textTable([["", "amplitude, m", "Hz", ...isDamped ? ["log decrement"] : []], ...rows], 1),
    trustedAmplitude > BOUNDLESS && points.every(({ hz }) => hz === points[0].hz)
      ? "The mode is linear, so it can be trusted at any amplitude."
      : `It can be trusted up to ${brief(trustedAmplitude, 3)} m.`,
    against(mismatch),
  ];
}

function describeForced({ input, curves, mismatch }: ForcedResponse): (string | false)[] {
  const tables = curves.map((curve, n) => {
    const rows = curve.flatMap(({ mark, stable, trusted, value, amplitude }, i) =>
      mark || i === 0 || i === curve.length - 1
        ? [[
          mark ?? (i === 0 ? "start" : "end"),
          !trusted ? "not trusted" : mark && mark !== "peak" ? "" : stable ? "stable" : "unstable",
          brief(value, 6),
          amplitude.toExponential(3),
        ]]
        : []
    );
    return `\nForced response, curve ${n}:\n${
      textTable([["", "", input, "amplitude, m"], ...rows], 2)
    }`;
  });
  return [...tables, against(mismatch)];
}

function describe(result: BackboneResult): string {
  const forced = result.response ? describeForced(result.response) : [];
  return [...describeFree(result), ...forced].filter(Boolean).join("\n");
}

function optionsOf(flags: BackboneFlags): BackboneOptions {
  const { method, channel, amplitude, balance, ratios, modes, from } = flags;
  if (amplitude !== undefined) requireBetween("--amplitude", amplitude, 1e-12, 1e3);
  if (ratios && (from === undefined || ratios.length !== modes?.length)) {
    throw new InputError(
      "--ratios is for a forced response. Give --from, --to and --modes too, with one ratio for each mode.",
    );
  }
  const points = requireWhole("--points", flags.points, 2, MOST_POINTS);
  return { ...reduceOptions(flags), method, channel, amplitude, balance, ratios, points };
}

export function addBackbone(program: Command): void {
  const command = analysisCommand(program, "backbone", "well above the masters")
    .description("a mode's frequency against its amplitude, and a reduced model's forced response")
    .addOption(new Option("--method <NAME>", "how").choices(METHODS).default(METHODS[0]))
    .option("--channel <NAME>", "the displacement to show (default: the one that moves most)")
    .option(
      "--amplitude <M>",
      "the backbone's greatest half peak-to-peak (default: as far as it is trusted)",
      numberOf("length"),
    );
  withReductionFlags(command)
    .option(
      "--ratios <1,2>",
      "each master's frequency over the drive's (default: the nearest)",
      readRatios,
    )
    .option("--points <N>", "on the backbone, and at least across the range", numberOf(), 49)
    .option("--no-balance", "leave out harmonic balance of the whole machine")
    .addHelpText(
      "after",
      "\nExample:\n  whirl backbone fixtures/hardening.toml --from 1500 --to 2000 --out backbone.svg",
    )
    .action((path: string, flags: BackboneFlags) =>
      report(path, flags, async (machine, inputs) => {
        const result = await analyseBackbone(machine, inputs, optionsOf(flags));
        return { result, text: () => describe(result), plot: () => backbonePlot(result) };
      })
    );
}
