// What the user should know of a reduced model, from all the nodes of its range.
import { grows } from "../../analysis/linear/spectrum.ts";
import { percent } from "../../model/wording.ts";
import type { Course } from "../course.ts";
import { type Node, numbersOf } from "../reduce_at.ts";
import type { Pumped } from "./pumping.ts";
import { isFelt, keepingRemedy, type NearSlave, pumpedSentence, slaveSentence } from "./slaves.ts";

const MOST_SLAVES = 2;
/** Laws that would move a steady amplitude by more than this share get a warning. */
const ROUGH = 0.02;

/** The nearest first. Modes change their numbers with speed, and these are as in the middle. */
export function slaveSentences(
  course: Course,
  nodes: readonly Node[],
  counts: (slave: NearSlave) => boolean = isFelt,
): string[] {
  const sentences = new Map<number, string>(), masters = numbersOf(course.middle);
  const all = nodes.flatMap(({ value, doubts: { slaves } }) =>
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
  const lost = nodes.filter(({ trusted }) => trusted === 0).map(({ value }) => value);
  if (lost.length > 0) {
    yield `No amplitude can be trusted${
      course.where(...lost)
    }: the drive alone moves the machine ` +
      "too far. Raise --order and --forcing-order, or add the modes that it drives to --modes.";
  }
  const roughest = nodes.reduce((a, b) => b.doubts.roughness > a.doubts.roughness ? b : a);
  if (roughest.doubts.roughness <= ROUGH) return;
  yield "The forces that a march of the whole machine uses are not as smooth as their series, as " +
    `with a film on a coarse grid. Its rates of decay and its steady amplitudes may differ by ${
      percent(roughest.doubts.roughness)
    }${course.where(roughest.value)}, and by more near the onset of whirl.`;
}

/** @param pumped By node. */
export function pumpedSentences(
  course: Course,
  nodes: readonly Node[],
  pumped: readonly (Pumped | undefined)[],
): string[] {
  const found = pumped.flatMap((each, i) => {
    const { value } = nodes[i];
    if (each === undefined || grows(course.at(value).modes[each.number - 1])) return [];
    return { ...each, value, number: course.numberInMiddle(value, each.number) };
  });
  return [...Map.groupBy(found, ({ number }) => number).values()].map((own) =>
    pumpedSentence(
      own.reduce((a, b) => b.amplitude < a.amplitude ? b : a),
      course.where(...own.map(({ value }) => value)),
      keepingRemedy(own[0].number, numbersOf(course.middle)),
    )
  ).slice(0, MOST_SLAVES);
}
