// Reasons to doubt a linear analysis.
import type { Machine } from "../../model/schema.ts";
import { modelWarnings, onceEach, tableWarnings } from "../../model/warnings.ts";
import { brief, percent, quote } from "../../model/wording.ts";
import { structureModes } from "../../structure/structure_modes.ts";
import { grows, type Mode, TRUSTED, vibrates } from "./spectrum.ts";

/** With more than this in the last harmonic, those left out may matter. */
const SPILL = 0.01;
const SMOOTH = [
  "linear",
  "journal",
  "squeezeFilm",
  "gasJournal",
  "tiltingPad",
  "rolling",
  "polynomial",
  "electrostatic",
];

export const BEYOND_CUTOFF =
  "A mode that grows is only roughly known at this cutoff. Confirm it with a higher --cutoff.";

function* lawWarnings({ rotors, elements }: Machine): Generator<string> {
  for (const { name } of rotors.filter(({ cracks }) => cracks?.some((each) => each.breathing))) {
    yield `A crack in ${quote(name)} breathes, and counts here by its mean over a turn. ` +
      "That leaves out the 1X, 2X and 3X that the weight drives through it, which may far exceed " +
      "those of the unbalance. run, check and continue have them.";
  }
  const kinked = elements.filter(({ type }) => !SMOOTH.includes(type));
  if (kinked.length === 0) return;
  const others = kinked.length > 1 ? `, and ${kinked.length - 1} more,` : "";
  yield `Element ${
    quote(kinked[0].name)
  }${others} counts by its slope at rest: a gap stays open, ` +
    "and friction sticks.";
}

function* residualWarnings(machine: Machine, modes: readonly Mode[]): Generator<string> {
  for (const [s, { name }] of machine.structures.entries()) {
    const limit = TRUSTED * structureModes(machine, s).residual;
    if (!modes.some(({ kind, im }) => kind === "lateral" && im > limit)) continue;
    yield `Residual vectors stand for the higher modes of ${quote(name)}, so above about ` +
      `${
        brief(limit / (2 * Math.PI), 2)
      } Hz modes are approximate or missing. Import more of them.`;
  }
}

/** Says how the fastest of the roots that grow does so. */
export function instability(roots: readonly Mode[], cutoffHz: number): string[] {
  const [worst] = roots.filter(grows).sort((a, b) => b.re - a.re);
  if (worst === undefined) return [];
  const hz = worst.im / (2 * Math.PI);
  const motion = vibrates(worst)
    ? `a mode at ${brief(hz)} Hz grows`
    : "it drifts away without vibrating, as in buckling,";
  const doubt = hz > TRUSTED * cutoffHz ? ` ${BEYOND_CUTOFF}` : "";
  return [
    `The machine is unstable: ${motion} by a factor of e in ${brief(1 / worst.re, 2)} s.${doubt}`,
  ];
}

/** @param cases The inputs at which the machine was linearised, or those at the ends of a range. */
export function linearWarnings(
  machine: Machine,
  cases: readonly (readonly number[])[],
  modes: readonly Mode[] = [],
): string[] {
  const warnings: string[] = [], spill = Math.max(0, ...modes.map((mode) => mode.spill ?? 0));
  onceEach((warning) => warnings.push(warning))([
    ...modelWarnings(machine),
    ...lawWarnings(machine),
    ...residualWarnings(machine, modes),
    ...cases.flatMap((inputs) => [...tableWarnings(machine, inputs)]),
  ]);
  if (spill > SPILL) {
    warnings.push(
      "Neither the rotor nor its supports are round, and a mode has " +
        `${percent(spill)} of its motion four times the speed away from its frequency. It ` +
        "is approximate; a march is not.",
    );
  }
  return warnings;
}
