// Reads a recording, a piece at a time, as far as it is whole.
import { McapStreamReader } from "../deps/mcap.ts";
import { z } from "../deps/zod.ts";
import { InputError, messageOf } from "../errors.ts";
import { channelsOf, type Signal, signalFinder } from "../model/channels.ts";
import { list, named, pureNumber, text, wholeNumber } from "../model/fields.ts";
import { defineModel } from "../model/machine.ts";
import { parsedBy } from "../model/parsed_by.ts";
import type { Machine } from "../model/schema.ts";
import { brief } from "../model/wording.ts";
import { resolveSettings, type Settings } from "../runs/settings.ts";
import { checkedSnapshot } from "../runs/snapshot.ts";
import { decodeFrame, type Frame } from "../signal/frame.ts";

export const RECORDING_FORMAT = "whirl-recording";
export const TOPICS = { start: "/whirl/start", inputs: "/whirl/inputs", samples: "/whirl/samples" };
const PIECE_BYTES = 2 ** 18;

/** Inputs by name, and the step from which they acted. */
export interface Change {
  readonly step: number;
  readonly values: Readonly<Record<string, number>>;
}

const start = z.object({
  format: z.literal(RECORDING_FORMAT, { error: "this is not a recording by Whirl. Name one." }),
  version: z.literal(1, { error: "this release reads version 1. Use a newer Whirl." }),
  channels: list(text).min(1),
  snapshot: z.unknown(),
});
const inputs = z.object({
  changes: list(z.object({ step: wholeNumber(0), values: named(pureNumber()) })),
});

function jsonOf(bytes: Uint8Array): unknown {
  return JSON.parse(new TextDecoder().decode(bytes));
}

/** Each message's topic and data. It returns whether the file ends as it should. */
function* messagesIn(path: string): Generator<[string, Uint8Array], boolean> {
  const file = Deno.openSync(path), reader = new McapStreamReader({ validateCrcs: true });
  const topics = new Map<number, string>(), piece = new Uint8Array(PIECE_BYTES);
  try {
    for (let count: number | null; (count = file.readSync(piece)) !== null;) {
      reader.append(piece.subarray(0, count));
      for (let record; (record = reader.nextRecord());) {
        if (record.type === "Channel") topics.set(record.id, record.topic);
        if (record.type === "Message") yield [topics.get(record.channelId) ?? "", record.data];
      }
    }
    return reader.done();
  } finally {
    file.close();
  }
}

function startOf(path: string): unknown {
  let why = "it holds no start";
  try {
    for (const [topic, data] of messagesIn(path)) if (topic === TOPICS.start) return jsonOf(data);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) {
      throw new InputError(`${path}: no such file. Check the path.`);
    }
    why = /magic/i.test(messageOf(error)) ? "it is not MCAP" : messageOf(error);
  }
  throw new InputError(
    `${path}: this is not a recording by Whirl, or its start is lost: ${why}. Name a file that --record wrote.`,
  );
}

export class Recording {
  readonly path: string;
  readonly machine: Machine;
  /** These resume from its first step. */
  readonly settings: Settings;
  readonly firstStep: number;
  readonly channels: readonly Signal[];
  /** Once `pieces` has ended: the last step that it gave, and a sentence if the file ends early. */
  lastStep: number;
  warnings: string[] = [];
  /** Whether it was read only up to bytes that are wrong, and not to the end of those that there are. */
  isDamaged = false;

  /** @throws {InputError} if it is not a recording. */
  constructor(path: string) {
    const head = parsedBy(start, startOf(path), path),
      snapshot = checkedSnapshot(head.snapshot, path);
    this.path = path;
    this.machine = defineModel(snapshot.model, path);
    this.settings = resolveSettings(this.machine, {}, { snapshot });
    this.firstStep = snapshot.step;
    this.lastStep = snapshot.step - 1;
    const all = channelsOf(this.machine);
    this.channels = head.channels.map(signalFinder(all, "channel")).map((column) => all[column]);
  }

  /** Every sample in order, with the changes that were made up to the end of each frame. */
  *pieces(): Generator<{ changes: Change[]; frame: Frame }> {
    const messages = messagesIn(this.path);
    let changes: Change[] = [], lastStep = this.firstStep - 1, fault: string | undefined;
    try {
      for (;;) {
        const { done, value } = messages.next();
        if (done) {
          if (!value) fault = "It was not closed, as after a crash or a full disk";
          break;
        }
        const [topic, data] = value;
        if (topic === TOPICS.inputs) changes = changes.concat(inputs.parse(jsonOf(data)).changes);
        if (topic !== TOPICS.samples) continue;
        const frame = decodeFrame(data.slice().buffer), { length } = this.channels;
        const isNext = frame.firstStep === lastStep + 1 && frame.channelCount === length;
        if (!isNext || frame.values.length !== frame.sampleCount * length) {
          throw new Error("A frame is out of place.");
        }
        lastStep += frame.sampleCount;
        yield { changes, frame };
        changes = [];
      }
    } catch {
      fault = "It is damaged";
      this.isDamaged = true;
    } finally {
      messages.return(false);
    }
    this.lastStep = lastStep;
    const end = `${brief(Math.max(0, lastStep) / this.settings.rate, 9)} s`;
    this.warnings = fault ? [`${this.path}: ${fault}, so it is read only up to ${end}.`] : [];
  }
}
