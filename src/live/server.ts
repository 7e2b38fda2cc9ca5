// The main thread of a live simulation: it puts the parts together, keeps them going, and ends them.
import { setTimeout as delay } from "node:timers/promises";
import { InputError, messageOf } from "../errors.ts";
import type { Machine } from "../model/schema.ts";
import { modelWarnings, onceEach } from "../model/warnings.ts";
import { quote } from "../model/wording.ts";
import {
  type Launch,
  LIVE_OPTIONS,
  requireKnownOptions,
  resolveSettings,
} from "../runs/settings.ts";
import { isResumable, requireResumable } from "../runs/snapshot.ts";
import { planOf } from "../scenario/plan.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Bridge } from "./bridges/bridge.ts";
import { openBridges } from "./bridges/open.ts";
import { ClientSession } from "./client_session.ts";
import { Desk } from "./desk.ts";
import { helloOf } from "./hello.ts";
import { Listener } from "./listener.ts";
import { LiveCheck } from "./live_check.ts";
import { LiveMargin } from "./live_margin.ts";
import { LiveMarch } from "./live_march.ts";
import { pacingOf, SERVER_OPTIONS } from "./live_options.ts";
import { LiveRecorder } from "./live_recorder.ts";
import { metricsOf } from "./metrics.ts";
import { Monitor } from "./monitor.ts";
import type { RunEvent, ServerMessage } from "./protocol.ts";
import { requestReader } from "./requests.ts";
import { UNRECORDED } from "./ring.ts";
import type { ServeOptions, Server } from "./serve.ts";
import { StatusReporter } from "./status.ts";

const PUMP_MILLISECONDS = 5, TURN_MILLISECONDS = 2, BRIDGE_MILLISECONDS = 500;
const MARGIN_MILLISECONDS = 50;

export interface LiveLaunch extends Launch {
  /** The recording whose inputs are played. The launch then has its snapshot. */
  readonly replay?: string;
  /** A scenario to play, with its file's name; and what hears how it fares. */
  readonly script?: { scenario: Scenario; source: string; tell(event: RunEvent): void };
}

function recorderFor(
  machine: Machine,
  { record, recordFolder }: ServeOptions,
): LiveRecorder | undefined {
  if (record !== undefined && typeof record.path !== "string") {
    throw new InputError('record has no path. Give it as { path: "run.mcap" }.');
  }
  if (recordFolder !== undefined && (typeof recordFolder !== "string" || recordFolder === "")) {
    throw new InputError(`recordFolder is ${quote(recordFolder)}: give the path of a folder.`);
  }
  return record || recordFolder ? new LiveRecorder(machine, record ?? {}, recordFolder) : undefined;
}

/** Finds how long a recording is, a little at a time, as that means reading all of it. */
async function measure(
  path: string,
  reporter: StatusReporter,
  isOver: () => boolean,
): Promise<void> {
  const recording = new (await import("../records/recording.ts")).Recording(path);
  let began = performance.now();
  for (const { frame } of recording.pieces()) {
    reporter.recorded = { from: recording.firstStep, to: frame.firstStep + frame.sampleCount - 1 };
    if (performance.now() < began + TURN_MILLISECONDS) continue;
    await delay(1);
    if (isOver()) return;
    began = performance.now();
  }
}

/** As `serve`, but harmonic balance solves `checkedAgainst`: the way to see the check say no. */
export async function startServer(
  machine: Machine,
  checkedAgainst: Machine,
  options: ServeOptions,
  launch: LiveLaunch = {},
): Promise<Server> {
  requireKnownOptions(options, [...LIVE_OPTIONS, ...SERVER_OPTIONS]);
  const own = Object.fromEntries(
    Object.entries(options).filter(([key]) => LIVE_OPTIONS.includes(key)),
  );
  const settings = resolveSettings(machine, own, launch),
    pacing = pacingOf(options),
    listener = new Listener(options);
  const { script } = launch,
    plan = script && planOf(script.scenario, script.source, machine, settings);
  if (pacing.mode === "free" && plan?.stages.some(({ settles }) => settles)) {
    throw new InputError(
      `${
        script!.source
      }: a stage settles, and a free march would outrun its checks. Serve it paced, or use run.`,
    );
  }
  if (options.record) requireResumable(settings);
  const recorder = isResumable(settings) ? recorderFor(machine, options) : undefined,
    warn = onceEach((warning) => options.onWarning?.(warning));

  // Threads that download their own code can stall, as the marching one never serves its connections.
  if (!import.meta.url.startsWith("file:")) {
    await Promise.all([import("./march_worker.ts"), import("./check_worker.ts")]);
  }
  const sessions = new Set<ClientSession>();
  const broadcast = (message: ServerMessage): void =>
    sessions.forEach((each) => each.notify(message));
  const march = new LiveMarch(machine, settings, {
    pacing,
    journal: recorder?.journal,
    replay: launch.replay,
    plan,
  });
  const desk = new Desk(march, recorder, {
    broadcast,
    endRun: () => sessions.forEach((each) => each.endRun()),
    beginRun(): void {
      sessions.forEach((each) => each.beginRun());
      check.restart();
      monitor.restart();
    },
  });
  const reporter = new StatusReporter(desk, recorder);
  reporter.clients = sessions;
  const monitor = new Monitor(desk, reporter);
  const check = new LiveCheck(march, checkedAgainst, (result) => {
    broadcast(monitor.check = result);
    // It is refused only if the march has ended, which is reported by other means.
    if (plan) march.ask({ type: "verdict", sighting: { ...result, channels: {} } }).catch(() => {});
  });
  const margin = machine.rotors.length > 0 ? new LiveMargin(march, check, broadcast) : undefined;
  let bridges: Bridge[] = [], isOver = false;
  march.ring.marks[UNRECORDED] = Infinity;
  const pumpController = (): void => {
    if (!(desk.holder instanceof ClientSession) || desk.isResetting) return;
    desk.holder.pump();
    march.awaitBatch();
  };
  march.onNews = (news): void => {
    if (news.type === "ended") warn(news.warnings);
    if (news.type === "stage" || news.type === "expectation" || news.type === "finished") {
      script?.tell(news);
    }
    if (news.type === "batch") pumpController();
    else desk.hear(news);
  };

  const shutDown = async (failure?: Error): Promise<Error | undefined> => {
    isOver = true;
    march.stop();
    check.stop();
    await Promise.all([
      recorder?.stop(),
      listener.close(() => Promise.all([...sessions].map((each) => each.close(failure)))),
      ...bridges.map((bridge) => bridge.close()),
    ]);
    return failure ?? recorder?.failure;
  };
  const open = async (): Promise<Pick<Server, "url" | "setup">> => {
    const { warnings, report: setup } = await march.started;
    warn(reporter.fixedWarnings = [...warnings, ...modelWarnings(machine)]);
    const read = requestReader(machine, settings, [...march.ring.inputs]);
    reporter.bridges = bridges = await openBridges(options, { desk, monitor, read, warn });
    const url = await listener.open({
      client(socket, wire, viewOnly): void {
        const session = new ClientSession(socket, wire, desk, read, helloOf(desk, setup, viewOnly));
        sessions.add(session);
        socket.on("close", () => sessions.delete(session));
      },
      health: () => reporter.health(),
      metrics: () => metricsOf(monitor.values(), reporter.latest, sessions.size, margin?.now()),
    });
    await desk.start();
    if (launch.replay) {
      measure(launch.replay, reporter, () => isOver).catch((error) => warn([messageOf(error)]));
    }
    return { url, setup };
  };
  const opened = await open().catch(async (error) => {
    await shutDown();
    throw error;
  });

  let pumping: Promise<void> | undefined;
  const pumpAll = async (): Promise<void> => {
    let began = performance.now();
    for (const session of sessions) {
      if (!desk.isResetting) session.pump();
      if (performance.now() < began + TURN_MILLISECONDS) continue;
      // However many viewers there are, the controller waits for only a turn. After setImmediate
      // Deno may go round dozens of times without reading its sockets; after a timer it does not.
      await delay(1);
      began = performance.now();
    }
  };
  const every = (milliseconds: number, work: () => void) =>
    setInterval(() => desk.isResetting || work(), milliseconds);
  const timers = [
    every(PUMP_MILLISECONDS, () => {
      pumpController();
      pumping ??= pumpAll().finally(() => pumping = undefined);
      recorder?.pump();
    }),
    every(BRIDGE_MILLISECONDS, () => bridges.forEach((bridge) => bridge.update())),
    every(MARGIN_MILLISECONDS, () => margin?.watch()),
    every(1000, () => {
      const status = reporter.report();
      broadcast(status);
      warn(status.warnings);
      check.request();
      margin?.report();
      march.feelPulse();
      for (const session of sessions) session.dropIfAbandoned();
    }),
  ];
  const asked = Promise.withResolvers<undefined>();
  const finished = Promise.race([asked.promise, march.failed]).then((failure) => {
    timers.forEach((timer) => clearInterval(timer));
    return shutDown(failure);
  });
  return {
    ...opened,
    modbus: bridges.find(({ address }) => address)?.address,
    finished,
    async close(): Promise<void> {
      asked.resolve(undefined);
      await finished;
    },
  };
}
