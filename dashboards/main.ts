// The live page: routes the stream's messages, and redraws.
import type { ServerMessage } from "../src/live/protocol.ts";
import { connect, type Send } from "./connection.ts";
import { MachineView } from "./machine_view.ts";
import { byId, setText } from "./page.ts";
import { showCheck, showFailure, showStatus } from "./readouts.ts";
import { SignalPlots } from "./signal_plots.ts";

const DRAW_MILLISECONDS = 50;
const DRAWS_PER_SPECTRUM = 6;
/** Status comes each second, so a longer silence means that the server has stalled. */
const SILENCE_MILLISECONDS = 3000;

const plots = new SignalPlots();
let view: MachineView | undefined;
let connected = false;
let heardAt = 0;
let draws = 0;

function receive(message: ServerMessage, send: Send): void {
  heardAt = performance.now();
  if (message.type === "hello") {
    view?.destroy();
    view = new MachineView(message, send);
    connected = true;
    setText(byId("machine"), message.name);
    document.title = `${message.name} - Whirl`;
    showCheck(undefined, message.rate);
    showStatus(undefined, message.rate);
  }
  if (view === undefined) return;
  if (message.type === "check") showCheck(view.check = message, view.hello.rate);
  else if (message.type === "status") showStatus(message, view.hello.rate);
  else if (message.type === "ack") setText(byId("problem"), "");
  else if (message.type === "error") {
    setText(byId("problem"), message.message);
    view.revertSpeeds();
    if (!message.fatal) return;
    view.check = undefined;
    view.draw(plots, true);
    showFailure();
  }
}

function draw(): void {
  const live = connected && performance.now() - heardAt < SILENCE_MILLISECONDS;
  document.body.classList.toggle("offline", !live);
  document.querySelector("main")!.inert = !live;
  if (view === undefined) return;
  if (!live) {
    return setText(byId("connection"), "Not live: the server has stopped or is out of reach");
  }
  setText(
    byId("connection"),
    `Live at ${view.hello.rate} steps a second, ${Math.floor(view.time)} s`,
  );
  byId("verdict-card").classList.toggle("outdated", view.checkIsOutdated);
  view.draw(plots, draws++ % DRAWS_PER_SPECTRUM === 0);
}

connect({
  message: receive,
  frame: (frame) => view?.add(frame),
  lost: () => connected = false,
});
setInterval(() => document.hidden || draw(), DRAW_MILLISECONDS);
