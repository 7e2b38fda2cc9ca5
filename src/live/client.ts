// A client of the stream, for Deno and for browsers. It needs nothing but a WebSocket.
import type { Snapshot } from "../runs/snapshot.ts";
import { decodeFrame, type Frame } from "../signal/frame.ts";
import {
  type Ack,
  type Film,
  type Hello,
  type ServerMessage,
  type Shapes,
  STREAM_PATH,
  SUBPROTOCOL,
} from "./protocol.ts";
import type { FaultKind } from "../runs/faults.ts";
import type { Fields } from "./requests.ts";

/** It tries again after the first wait, and then after ever longer ones up to the second, ms. */
const FIRST_RETRY = 100, LAST_RETRY = 2000;
/** Status comes each second, so a server that is silent for this many is gone. */
const SILENT_SECONDS = 10;

/**
 * @example
 * ```ts
 * await connect("http://127.0.0.1:8350", { onData: ({ firstStep }) => console.log(firstStep) });
 * ```
 */
export interface ClientOptions {
  readonly token?: string;
  /** Whether `connect` waits for a server that is not there yet. Default false. */
  readonly waitForServer?: boolean;
  /** Hears each piece of the subscription. */
  readonly onData?: (frame: Frame) => void;
  /** Hears every other message, and so a `hello` for each connection. */
  readonly onMessage?: (message: ServerMessage, client: Client) => void;
  /** The connection is lost, and with it control and the samples until the next `hello`. */
  readonly onLost?: () => void;
}

/**
 * When inputs act, and for how long.
 *
 * @example
 * ```ts
 * await client.set({ "disk.fx": 100 }, { timeout: 0.05, safe: { "disk.fx": 0 } });
 * ```
 */
export interface Timing {
  /** The step from which they act. Default: the next. */
  readonly step?: number;
  /** After this many simulated seconds without being set again, they fall back. */
  readonly timeout?: number;
  /** What they fall back to. Default: what the run began with. */
  readonly safe?: Readonly<Record<string, number>>;
}

/**
 * Each request resolves with the step in its `ack`. It rejects with the server's reason, or if the
 * connection is lost: it may then have acted or not, and is never sent again.
 *
 * @example
 * ```ts
 * await client.subscribe(["left.x"]);
 * await client.step(100, { "main.rpm": 1600 });
 * console.log(client.read("left.x"));
 * ```
 */
export class Client {
  /** That of the latest connection. */
  hello!: Hello;
  readonly #url: URL;
  readonly #options: ClientOptions;
  readonly #first = Promise.withResolvers<Client>();
  readonly #asked = new Map<unknown, PromiseWithResolvers<Ack> & { onAck?(): void }>();
  #socket: WebSocket | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #retry = FIRST_RETRY;
  #nextId = 1;
  #silence = 0;
  #isGreeted = false;
  #isClosed = false;
  /** On this connection. */
  #hasSubscribed = false;
  #subscription: { channels: readonly string[]; every: number } = { channels: [], every: 1 };
  #latest: Frame | undefined;

  private constructor(address: string | URL, options: ClientOptions) {
    const url = this.#url = new URL(address);
    url.protocol = url.protocol.replace("http", "ws");
    url.pathname = url.pathname.replace(/\/(stream)?$/, "") + STREAM_PATH;
    url.hash = "";
    if (options.token) url.searchParams.set("token", options.token);
    this.#options = options;
    this.#open();
  }

  /** Use `connect`. */
  static open(address: string | URL, options: ClientOptions): Promise<Client> {
    return new Client(address, options).#first.promise;
  }

  get connected(): boolean {
    return this.#isGreeted;
  }

  /** A subscribed channel's last sample, or undefined if none has come on this connection. */
  read(channel: string): number | undefined {
    const column = this.#subscription.channels.indexOf(channel), frame = this.#latest;
    if (column < 0) throw new Error(`${JSON.stringify(channel)} is not subscribed to.`);
    return frame?.values[(frame.sampleCount - 1) * frame.channelCount + column];
  }

  /**
   * It is made again on each new connection.
   *
   * @param history How many steps before the newest to begin, this once.
   */
  async subscribe(channels: readonly string[], every = 1, history = 0): Promise<number> {
    this.#hasSubscribed = true;
    const wanted = { channels: [...channels], every };
    const onAck = (): void => void ([this.#subscription, this.#latest] = [wanted, undefined]);
    return (await this.#ask({ type: "subscribe", ...wanted, history }, onAck)).step;
  }

  set(values: Readonly<Record<string, number>>, timing: Timing = {}): Promise<number> {
    return this.#command({ type: "set", values, ...timing });
  }

  fault(kind: FaultKind, target: string, more: Timing & { size?: number } = {}): Promise<number> {
    return this.#command({ type: "fault", kind, target, ...more });
  }

  /** In lockstep. The data of those steps has come by the time that it resolves. */
  step(
    count = 1,
    values?: Readonly<Record<string, number>>,
    timing: Omit<Timing, "step"> = {},
  ): Promise<number> {
    return this.#command({ type: "step", count, values, ...timing });
  }

  pause(): Promise<number> {
    return this.#command({ type: "pause" });
  }

  resume(): Promise<number> {
    return this.#command({ type: "resume" });
  }

  reset(): Promise<number> {
    return this.#command({ type: "reset" });
  }

  setTimeScale(value: number): Promise<number> {
    return this.#command({ type: "timeScale", value });
  }

  /** In a replay: goes to a step as fast as it can. It resolves before it gets there. */
  seek(step: number): Promise<number> {
    return this.#command({ type: "seek", step });
  }

  /** Starts or stops recording. */
  record(on: boolean): Promise<number> {
    return this.#command({ type: "record", on });
  }

  /** The rotors' deflections over the last few turns. */
  async shapes(): Promise<Shapes> {
    return (await this.#ask({ type: "shapes" })).shapes!;
  }

  /** A film's pressure, at the newest step or as near as can be to an earlier one. */
  async film(element: string, step?: number): Promise<Film & { step: number }> {
    const ack = await this.#ask({ type: "film", element, step });
    return { ...ack.film!, step: ack.step };
  }

  /** Gives up control. */
  release(): Promise<number> {
    return this.#command({ type: "release" });
  }

  async snapshot(): Promise<Snapshot> {
    return (await this.#ask({ type: "snapshot" })).snapshot!;
  }

  /** For good. */
  close(): void {
    this.#isClosed = true;
    this.#lose();
  }

  async #command(request: Fields): Promise<number> {
    return (await this.#ask(request)).step;
  }

  #ask(request: Fields, onAck?: () => void): Promise<Ack> {
    if (!this.#isGreeted || this.#socket?.readyState !== WebSocket.OPEN) {
      return Promise.reject(new Error("There is no connection to the server."));
    }
    const id = this.#nextId++, answer = { ...Promise.withResolvers<Ack>(), onAck };
    this.#asked.set(id, answer);
    this.#socket!.send(JSON.stringify({ ...request, id }, function (_, value) {
      // A value that is missing must be refused, and not left out.
      return value === undefined && (this === request.values || this === request.safe)
        ? null
        : value;
    }));
    return answer.promise;
  }

  #open(): void {
    const socket = this.#socket = new WebSocket(this.#url, SUBPROTOCOL);
    socket.binaryType = "arraybuffer";
    socket.onclose = (): void => this.#lose();
    socket.onmessage = ({ data }): void => {
      this.#silence = 0;
      if (typeof data === "string") return this.#hear(JSON.parse(data));
      this.#latest = decodeFrame(data);
      this.#options.onData?.(this.#latest);
    };
    this.#silence = 0;
    this.#timer = setInterval(() => ++this.#silence > SILENT_SECONDS && this.#lose(), 1000);
  }

  #hear(message: ServerMessage): void {
    const waiting = "id" in message ? this.#asked.get(message.id) : undefined;
    if ("id" in message) this.#asked.delete(message.id);
    if (message.type === "error") waiting?.reject(new Error(message.message));
    else if (message.type === "reset") this.#latest = undefined;
    else if (message.type === "ack") {
      waiting?.onAck?.();
      waiting?.resolve(message);
    } else if (message.type === "hello") {
      [this.hello, this.#isGreeted, this.#retry, this.#hasSubscribed] = [
        message,
        true,
        FIRST_RETRY,
        false,
      ];
      this.#first.resolve(this);
    }
    this.#options.onMessage?.(message, this);
    const { channels, every } = this.#subscription;
    // If the server now has another machine, `onMessage` hears the error.
    if (!this.#hasSubscribed && channels.length > 0) {
      this.subscribe(channels, every).catch(() => {});
    }
  }

  #lose(): void {
    const socket = this.#socket, wasGreeted = this.#isGreeted;
    clearTimeout(this.#timer);
    if (socket) socket.onclose = socket.onmessage = null;
    socket?.close();
    [this.#socket, this.#isGreeted, this.#latest] = [undefined, false, undefined];
    for (const { reject } of this.#asked.values()) {
      reject(new Error("The connection was lost before the answer came."));
    }
    this.#asked.clear();
    if (this.hello === undefined && !this.#options.waitForServer) {
      return this.#first.reject(
        new Error(
          `Cannot connect to ${this.#url.origin}. Check that it is serving, and any token.`,
        ),
      );
    }
    if (this.#isClosed) return;
    this.#timer = setTimeout(() => this.#open(), this.#retry);
    this.#retry = Math.min(2 * this.#retry, LAST_RETRY);
    if (wasGreeted) this.#options.onLost?.();
  }
}

/**
 * Connects to a live simulation, and again whenever the connection is lost, until it is closed.
 *
 * @param address As the server prints it.
 * @example
 * ```ts
 * const client = await connect("http://127.0.0.1:8350");
 * await client.set({ "main.rpm": 5000 });
 * client.close();
 * ```
 */
export function connect(address: string | URL, options: ClientOptions = {}): Promise<Client> {
  return Client.open(address, options);
}
