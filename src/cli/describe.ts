// `describe`: what a model amounts to, and a drawing of it.
import type { Command } from "../deps/commander.ts";
import { describeMachine, type Description } from "../analysis/description.ts";
import { DEFAULT_RATE, FASTEST_RATE } from "../march/rates.ts";
import { brief } from "../model/wording.ts";
import { maxAbs } from "../numerics/vectors.ts";
import { rotorPlot } from "../plot/rotor_plot.ts";
import { requireBetween } from "../runs/settings.ts";
import { describeSetup } from "../structure/setup.ts";
import { analysisCommand, type AnalysisFlags, report } from "./analysis.ts";
import { numberOf } from "./options.ts";
import { figure, textTable } from "./tables.ts";

function tableOf(titles: string[], rows: string[][], firstNumber: number): string {
  return rows.length > 0 ? textTable([titles, ...rows], firstNumber) : "";
}

function describe(result: Description): string {
  const { rotors, structures, elements, rate, recommendedRate, setup } = result;
  // Tenths of a newton or a micrometre, or finer for a machine so small that it needs it.
  const fixed = (all: (number | null | undefined)[], scale: number) => {
    const largest = scale * maxAbs(all.map((each) => each ?? 0));
    const places = largest > 1e-9 ? Math.max(1, 2 - Math.floor(Math.log10(largest))) : 1;
    return (value: number | null | undefined): string =>
      typeof value === "number"
        ? (Number((scale * value).toFixed(places)) + 0).toFixed(places)
        : "-";
  };
  const newtons = fixed(elements.flatMap(({ rigidLoad, force }) => [rigidLoad, ...force ?? []]), 1);
  const micrometres = fixed([
    ...rotors.flatMap(({ sag }) => sag),
    ...elements.flatMap(({ position }) => position),
  ], 1e6);
  return [
    result.name,
    tableOf(
      [
        "rotor",
        "rpm",
        "nodes",
        "beams",
        "disks",
        "length, m",
        "mass, kg",
        "centre, m",
        "Ip, kg m^2",
        "sag, µm",
      ],
      rotors.map((r) => [
        r.name,
        ...[brief(r.rpm, 6), r.nodes, r.beams, r.disks].map(String),
        ...[r.length, r.mass, r.centreOfMass, r.polarInertia].map((each) => figure(each)),
        micrometres(r.sag && maxAbs(r.sag)),
      ]),
      1,
    ),
    tableOf(
      ["structure", "modes", "points", "from Hz", "to Hz"],
      structures.map((
        s,
      ) => [s.name, String(s.modes), String(s.points), ...s.hz.map((hz) => figure(hz))]),
      1,
    ),
    tableOf(
      [
        "element",
        "type",
        "at",
        "against",
        "load if rigid, N",
        "running fx, N",
        "fy, N",
        "x, µm",
        "y, µm",
      ],
      elements.map(({ name, type, at, against, rigidLoad, force, position }) => [
        ...[name, type, at, against, newtons(rigidLoad)],
        ...[0, 1].map((axis) => newtons(force?.[axis])),
        ...[0, 1].map((axis) => micrometres(position?.[axis])),
      ]),
      4,
    ),
    `March it at ${recommendedRate} steps a second or more.\nAt ${rate}: ${describeSetup(setup)}`,
  ].filter(Boolean).join("\n\n");
}

export function addDescribe(program: Command): void {
  analysisCommand(program, "describe", "half the rate")
    .description("a model's masses, bearing loads and modes kept, a rate for it, and a drawing")
    .option("--rate <HZ>", "the step rate to count the modes kept at", numberOf("hz"), DEFAULT_RATE)
    .addHelpText("after", "\nExample:\n  whirl describe fixtures/demo.toml --out demo.svg")
    .action((path: string, flags: AnalysisFlags & { rate: number }) =>
      report(path, flags, (machine, inputs) => {
        const rate = requireBetween("--rate", flags.rate, 2, FASTEST_RATE);
        const rpm = inputs.slice(0, machine.rotors.length);
        const result = describeMachine(machine, rpm, { rate, cutoffHz: flags.cutoff });
        return { result, text: () => describe(result), plot: () => rotorPlot(machine, result) };
      })
    );
}
