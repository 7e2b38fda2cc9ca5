// The page's end of the stream. It reconnects by itself.
import {
  decodeFrame,
  type Frame,
  type ServerMessage,
  STREAM_PATH,
  SUBPROTOCOL,
} from "../src/live/protocol.ts";

const RETRY_MILLISECONDS = 1000;

export type Send = (request: object) => void;

export interface StreamListener {
  message(message: ServerMessage, send: Send): void;
  frame(frame: Frame): void;
  lost(): void;
}

export function connect(listener: StreamListener): void {
  const socket = new WebSocket(location.origin.replace(/^http/, "ws") + STREAM_PATH, SUBPROTOCOL);
  const send: Send = (request) => socket.send(JSON.stringify(request));
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }): void => {
    if (typeof data === "string") listener.message(JSON.parse(data), send);
    else listener.frame(decodeFrame(data));
  };
  socket.onclose = (): void => {
    listener.lost();
    setTimeout(() => connect(listener), RETRY_MILLISECONDS);
  };
}
