// `bearing`: one element's equilibrium and coefficients under a load.
import type { Command } from "../deps/commander.ts";
import { analyseBearing, type BearingResult } from "../analysis/bearing.ts";
import { loadModel, WHOLE_ONLY } from "../import/load.ts";
import { brief, quote } from "../model/wording.ts";
import { requireBetween, rotorSpeeds } from "../runs/settings.ts";
import { prepareElements } from "./model.ts";
import { type CommonFlags, numberOf, warn, withCommonFlags } from "./options.ts";

/** N */
const LARGEST_LOAD = 1e12;
const HIGHEST_HZ = 1e6;

interface BearingFlags extends CommonFlags {
  readonly load: number;
  readonly hz?: readonly number[];
}

function describe(result: BearingResult): string {
  const figures: [string, number | null, number, string][] = [
    ["eccentricity ratio", result.eccentricityRatio, 1, ""],
    ["attitude angle", result.attitudeDeg, 1, "degrees, from the load in the sense of rotation"],
    ["x", result.x, 1e6, "µm"],
    ["y", result.y, 1e6, "µm"],
    ["minimum film", result.minimumFilm, 1e6, "µm"],
    ["central film", result.channels?.film ?? null, 1e6, "µm"],
    ["solid share of the load", result.channels?.solidShare ?? null, 100, "%"],
    ["traction coefficient", result.channels?.traction ?? null, 1, ""],
    ["peak pressure", result.peakPressure, 1e-6, "MPa, gauge"],
    ["friction loss", result.frictionLoss, 1, "W"],
    ["Sommerfeld number", result.sommerfeld, 1, ""],
  ];
  const row = (title: string, cells: readonly string[]): string =>
    title.padEnd(20) + cells.map((cell) => cell.padStart(12)).join("");
  const coefficients = (square: BearingResult["stiffness"]): string[] =>
    square.flat().map((value) => value.toExponential(3));
  return [
    `${quote(result.element)} at ${brief(result.rpm, 6)} rpm, under ${result.load} N along -y:`,
    ...figures.flatMap(([title, value, scale, unit]) =>
      value === null ? [] : [`${row(title, [brief(scale * value)])} ${unit}`.trimEnd()]
    ),
    ...(result.byFrequency ?? [result]).flatMap(({ hz, stiffness, damping }) => [
      "",
      ...hz === null ? [] : [`For motion at ${brief(hz, 6)} Hz:`],
      row("F = -K u - C u'", ["xx", "xy", "yx", "yy"]),
      row("stiffness, N/m", coefficients(stiffness)),
      row("damping, N s/m", coefficients(damping)),
    ]),
  ].join("\n");
}

async function bearing(modelPath: string, element: string, flags: BearingFlags): Promise<void> {
  requireBetween("--load", flags.load, 0, LARGEST_LOAD);
  for (const hz of flags.hz ?? []) requireBetween("--hz", hz, 0, HIGHEST_HZ);
  const machine = await loadModel(modelPath);
  prepareElements(machine, machine.elements.filter(({ name }) => name === element));
  const result = analyseBearing(
    machine,
    element,
    flags.load,
    rotorSpeeds(machine, flags.rpm),
    flags.hz,
  );
  if (machine.reduced) warn(`${modelPath} ${WHOLE_ONLY}`);
  result.warnings.forEach(warn);
  console.log(flags.json ? JSON.stringify({ ok: true, ...result }) : describe(result));
}

export function addBearing(program: Command): void {
  const command = program.command("bearing")
    .description("one element's equilibrium, stiffness and damping under a load")
    .argument("<MODEL>", "a model file, or a rotor saved by ROSS")
    .argument("<ELEMENT>", "the name of one of its elements")
    .requiredOption("--load <N>", "the load, along -y", numberOf("force"))
    .option(
      "--hz <A,B>",
      "the frequencies of motion to give coefficients for (default: the shaft's)",
      (text) => text.split(",").map((each) => numberOf("hz")(each)),
    );
  withCommonFlags(command)
    .addHelpText("after", "\nExample:\n  whirl bearing fixtures/two-disk.toml left --load 500")
    .action(bearing);
}
