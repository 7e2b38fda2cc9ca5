// A reduced model as one C99 file, which includes nothing, allocates nothing and needs no libm.
import { inputLayout } from "../../model/inputs.ts";
import { rangeOfReduced, type Reduced } from "../../model/reduced.ts";
import type { Machine } from "../../model/schema.ts";
import { C_BODY } from "./c_body.ts";
import { Basis, rowIndices, Rows, TURNS } from "./rows.ts";
import {
  averagingTime,
  driveHz,
  FAINTEST_SQUARE,
  lowestRate,
  nudgeOf,
  PARTS_IN_A_CYCLE,
  STAGES,
  TAYLOR,
  WEIGHTS,
} from "./stepping.ts";

const LINE_WIDTH = 100;

/** Nothing in it can end a comment, or be taken for a trigraph or for `$` and `@`. */
function commentText(text: string): string {
  return text.replace(/[^\w .,:;()+='"%^/-]/gu, "_");
}

function identifier(text: string): string {
  return text.replace(/[^A-Za-z0-9]+/g, "_").replace(/^_|_$/g, "");
}

/** It reads back as the same number. */
function literal(value: number): string {
  return String(value).replace(/^-?\d+$/, "$&.0");
}

function wrapped(words: readonly string[], indent: string): string {
  const lines = [indent];
  for (const word of words) {
    if (lines.at(-1)!.length + word.length >= LINE_WIDTH) lines.push(indent);
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join("\n");
}

function array(type: string, name: string, values: ArrayLike<number>): string {
  const items = Array.from(values, (value) => type === "double" ? literal(value) : String(value));
  return `static const ${type} ${name}[${items.length}] = {\n${
    wrapped(items.map((item) => `${item},`), " ")
  }\n};`;
}

function byNode(name: string, nodes: readonly ArrayLike<number>[]): string {
  const rows = nodes.map((node) => wrapped(Array.from(node, (each) => `${literal(each)},`), "   "))
    .map((row) => `  {\n${row}\n  },\n`);
  return `static const double ${name}[NODES][${nodes[0].length}] = {\n${rows.join("")}};`;
}

/** An index for each name. Names that C would spell alike get their index too. */
function enumeration(kind: string, names: readonly string[], unitOf: (name: string) => string) {
  const words = names.map((name) => identifier(name).toUpperCase());
  const entries = words.map((word, i) => {
    const own = words.indexOf(word) === words.lastIndexOf(word) ? word : `${word}_${i}`;
    return `  @_${kind}_${own}, /* ${commentText(names[i])}, ${unitOf(names[i])} */\n`;
  });
  return `enum {\n${entries.join("")}  @_${kind}PUTS\n};`;
}

function isForce(name: string): boolean {
  return /\.f[xy]$/.test(name);
}

function declarations(machine: Machine, channels: readonly string[], entries: number): string {
  const reduced = machine.reduced as Reduced,
    { all, forces, unbalanceScales } = inputLayout(machine);
  const { masters, order, input, drive, values } = reduced, [low, high] = rangeOfReduced(reduced);
  const pushes = all.slice(forces, unbalanceScales).map(({ name }) => name);
  const hasRange = values.length > 1, speed = commentText(input ?? "");
  const held = input === undefined || hasRange ? "" : `, at ${speed} = ${low}`;
  return [
    `/* Written by whirl reduce: a model of order ${order}${held}, of`,
    ` * "${commentText(machine.name)}". Its table takes ${
      Math.ceil(values.length * entries / 125)
    } kB.`,
    " *",
    " *   static $_model m;",
    ` *   $_start(&m, rate${hasRange ? ", speed" : ""});  The rate is in steps a second, ${
      lowestRate(reduced)
    } or more.`,
    " *   $_step(&m);  Set any inputs before each, and read the outputs after it.",
    " *",
    " * Both return @_OK; @_BAD_INPUT, having changed nothing; or @_RAN_AWAY,",
    " * from then on, with the outputs of the last good step. A double must have 64 bits.",
    " * For a header, define @_DECLARE_ONLY and include this file.",
    ...reduced.warnings.map((warning) =>
      ` *\n${wrapped(`Warning: ${commentText(warning)}`.split(" "), " *")}`
    ),
    " */",
    `enum { @_OK, @_BAD_INPUT, @_RAN_AWAY };\nenum { @_STATES = ${2 * masters.length} };`,
    enumeration("OUT", channels, (name) => isForce(name) ? "N, the mean over the step" : "m"),
    pushes.length > 0 && enumeration("IN", pushes, () => "N"),
    "\ntypedef struct {",
    (hasRange || drive !== undefined || pushes.length > 0) && "  /* Inputs. */",
    hasRange && `  double speed; /* ${speed}, from ${low} to ${high} */`,
    drive !== undefined && `  double scale; /* on the excitation of ${commentText(drive)} */`,
    pushes.length > 0 && "  double force[@_INPUTS];",
    "  /* Outputs. */",
    "  double output[@_OUTPUTS];",
    "  int beyond_trust; /* 1 beyond the trusted amplitude, scale or forces */",
    "  /* Each master's complex amplitude in m, and then the drive's phase. The rest is private. */",
    `  double state[@_STATES + ${TURNS + 1}];`,
    `  double h, limit[${1 + pushes.length}];`,
    pushes.length > 0 && "  double mean_force[@_INPUTS];",
    hasRange && `  double entry_speed, entry[${entries}];`,
    "  int parts, has_run_away;",
    "} $_model;\n",
    `int $_start($_model *m, double rate${hasRange ? ", double speed" : ""});`,
    "int $_step($_model *m);",
  ].filter(Boolean).join("\n");
}

function tables(machine: Machine, channels: readonly string[], rows: Rows): string {
  const reduced = machine.reduced as Reduced, { values, powers, trustedForces } = reduced;
  const { terms, isImaginary } = new Basis(reduced), [fixed, perSpeed] = driveHz(machine, reduced);
  const counts = {
    TERMS: powers.length,
    FORCES: trustedForces.length,
    NODES: values.length,
    IS_DRIVEN: Number(reduced.drive !== undefined),
    TURNS: 2 * reduced.masters.length + TURNS,
    PARTS_IN_A_CYCLE,
  };
  const numbers = {
    SPEED: values[0],
    FIXED_HZ: fixed,
    HZ_PER_SPEED: perSpeed,
    FASTEST_HZ: reduced.fastestHz,
    LOWEST_RATE: lowestRate(reduced),
    TRUSTED_SCALE: reduced.trustedScale,
    FARTHEST: reduced.farthest,
    AVERAGING_TIME: averagingTime(reduced),
    FAINTEST_SQUARE,
    NUDGE: nudgeOf(reduced),
  };
  const limits = reduced.trusted.map((each, i) => [each, ...reduced.trustedSteadyForces[i]]);
  return [
    ...Object.entries(counts).map(([name, count]) => `#define ${name} ${count}`),
    ...Object.entries(numbers).map(([name, value]) => `#define ${name} (${literal(value)})`),
    "",
    array("double", "stage_at", STAGES),
    array("double", "stage_weight", WEIGHTS),
    reduced.drive !== undefined && array("double", "taylor", TAYLOR),
    values.length > 1 && array("double", "node", values),
    "/* At each speed: the trusted amplitude, and each trusted steady force. */",
    byNode("limits", limits),
    trustedForces.length > 0 && array("double", "trusted_force", trustedForces),
    array("unsigned short", "parent", terms.parents),
    array("unsigned char", "variable", terms.variables.with(0, 0)),
    array("unsigned char", "is_imaginary", isImaginary),
    array("unsigned char", "is_force", channels.map((name) => Number(isForce(name)))),
    "/* A sparse matrix at each speed. Its rows: the states' rates, their drift with speed, the outputs. */",
    array("long", "first", rows.starts),
    array("unsigned short", "column", rows.columns),
    byNode("table", rows.nodes),
  ].filter((part) => part !== false).join("\n");
}

/**
 * @param machine One that carries a reduced model.
 * @param name What its public names begin with, once C can spell it.
 * @param channels One or more of its `outputs`.
 */
export function cSource(machine: Machine, name: string, channels: readonly string[]): string {
  const reduced = machine.reduced as Reduced;
  const rows = new Rows(reduced, rowIndices(reduced, channels).flat());
  const prefix = identifier(name).toLowerCase().replace(/^(?=\d)/, "whirl_") || "whirl";
  return [
    declarations(machine, channels, rows.columns.length),
    "#ifndef @_DECLARE_ONLY",
    tables(machine, channels, rows),
    `${C_BODY}#endif\n`,
  ].join("\n\n").replaceAll("$", prefix).replaceAll("@", prefix.toUpperCase());
}
