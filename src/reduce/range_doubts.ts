// What the user should know of a reduced model, from all the nodes of its range.
import { grows } from "../analysis/linear/spectrum.ts";
import type { Course } from "./course.ts";
import { type Node, numbersOf } from "./reduce_at.ts";
import { isFelt, type NearSlave, slaveSentence } from "./slaves.ts";

const MOST_SLAVES = 2;

/** The nearest first. Modes change their numbers with speed, and these are as in the middle. */
export function slaveSentences(
  course: Course,
  nodes: readonly Node[],
  counts: (slave: NearSlave) => boolean = isFelt,
): string[] {
  const sentences = new Map<number, string>(), masters = numbersOf(course.middle);
  const all = nodes.flatMap(({ value, slaves }) =>
    slaves.filter(counts).map((slave) => ({ value, slave }))
  );
  for (const { value, slave } of all.sort((a, b) => a.slave.gap - b.slave.gap)) {
    const number = course.numberInMiddle(value, slave.number);
    if (sentences.has(number)) continue;
    sentences.set(number, slaveSentence({ ...slave, number }, masters, course.where(value)));
  }
  return [...sentences.values()].slice(0, MOST_SLAVES);
}

export function* rangeDoubts(course: Course, nodes: readonly Node[]): Generator<string> {
  yield* slaveSentences(course, nodes);
  for (const { value } of nodes) {
    const { modes, masters } = course.at(value), where = course.where(value);
    const loose = modes.findIndex((mode) => grows(mode) && !masters.includes(mode));
    if (loose < 0) continue;
    yield `Mode ${course.numberInMiddle(value, loose + 1)} is left out, but grows${where}, so ` +
      "the machine will leave this model's motion. Add it to --modes.";
    break;
  }
  const lost = nodes.find(({ trusted }) => trusted === 0);
  if (lost === undefined) return;
  yield `No amplitude can be trusted${course.where(lost.value)}: the drive alone moves the ` +
    "machine too far. Raise --order and --forcing-order, or add the modes that it drives to --modes.";
}
