// Writes a recording: an MCAP file with a snapshot, every change of input after it, and samples.
//
// Each message is a chunk with its own checksum, written at once, so a file that is cut short is good
// up to the cut. There is no index, as that would grow in memory all night.
import { McapWriter } from "../deps/mcap.ts";
import { messageOf, OutputError } from "../errors.ts";
import type { Snapshot } from "../runs/snapshot.ts";
import { encodeFrame, type Frame } from "../signal/frame.ts";
import { createFile } from "./new_file.ts";
import { type Change, RECORDING_FORMAT, TOPICS } from "./recording.ts";

export interface RecordOptions {
  /** An MCAP file. It must not exist, unless `force` is set. */
  readonly path: string;
  /** Default: all. A replay can give the others. */
  readonly channels?: readonly string[];
  readonly force?: boolean;
}

export class RecordingWriter {
  readonly #path: string;
  readonly #file: Deno.FsFile;
  readonly #mcap: McapWriter;
  readonly #rate: number;
  readonly #ids = new Map<string, number>();
  /** Each write waits for the one before. After a failure, all fail. */
  #written: Promise<void>;
  #sequence = 0;

  /** @throws {InputError} if the file cannot be created. */
  constructor({ path, force }: RecordOptions, snapshot: Snapshot, channels: readonly string[]) {
    let position = 0n;
    const file = this.#file = createFile("--record", path, force);
    const write = async (bytes: Uint8Array): Promise<void> => {
      position += BigInt(bytes.length);
      while (bytes.length > 0) bytes = bytes.subarray(await file.write(bytes));
    };
    this.#path = path;
    this.#rate = snapshot.options.rate as number;
    this.#mcap = new McapWriter({
      writable: { write, position: () => position },
      chunkSize: 0,
      useChunkIndex: false,
      useMessageIndex: false,
    });
    this.#written = this.#begin(snapshot, channels);
    this.#written.catch(() => {});
  }

  /** The changes must include all before the frame's last step. Resolves when both are in the file. */
  add(changes: readonly Change[], frame: Frame): Promise<void> {
    const bytes = encodeFrame(frame), { firstStep, sampleCount } = frame;
    return this.#queue(async () => {
      if (changes.length > 0) await this.#message(TOPICS.inputs, changes[0].step, { changes });
      if (sampleCount > 0) await this.#message(TOPICS.samples, firstStep, bytes);
    });
  }

  async close(): Promise<void> {
    try {
      await this.#queue(async () => {
        await this.#mcap.end();
        if ((await this.#file.stat()).isFile) await this.#file.syncData();
      });
    } finally {
      this.#file.close();
    }
  }

  #queue(work: () => Promise<void>): Promise<void> {
    this.#written = this.#written.then(work);
    return this.#written.catch((error) => {
      throw new OutputError(
        `The recording ${this.#path} has stopped: ${messageOf(error)}. What it holds still opens.`,
      );
    });
  }

  async #begin(snapshot: Snapshot, channels: readonly string[]): Promise<void> {
    const mcap = this.#mcap, data = new TextEncoder().encode('{"type":"object"}');
    await mcap.start({ profile: "", library: "Whirl" });
    const object = await mcap.registerSchema({
      name: "whirl.Object",
      encoding: "jsonschema",
      data,
    });
    for (const topic of Object.values(TOPICS)) {
      const [schemaId, messageEncoding] = topic === TOPICS.samples
        ? [0, "whirl.frame"]
        : [object, "json"];
      this.#ids.set(
        topic,
        await mcap.registerChannel({ topic, schemaId, messageEncoding, metadata: new Map() }),
      );
    }
    const began = new Date().toISOString();
    await this.#message(TOPICS.start, snapshot.step, {
      format: RECORDING_FORMAT,
      version: 1,
      began,
      channels,
      snapshot,
    });
  }

  #message(topic: string, step: number, content: object): Promise<void> {
    const time = BigInt(Math.round(1e9 * step / this.#rate));
    return this.#mcap.addMessage({
      channelId: this.#ids.get(topic)!,
      sequence: this.#sequence++ % 2 ** 32,
      logTime: time,
      publishTime: time,
      data: content instanceof Uint8Array
        ? content
        : new TextEncoder().encode(JSON.stringify(content)),
    });
  }
}
