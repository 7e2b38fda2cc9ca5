/**
 * Whirl simulates rotors on nonlinear bearings, in real time or as fast as it can.
 *
 * @example
 * ```ts
 * import { createSimulation, loadModel } from "./mod.ts";
 *
 * const simulation = createSimulation(await loadModel("fixtures/two-disk.toml"));
 * simulation.step(10_000);
 * console.log(simulation.time, simulation.read("left.x"));
 * ```
 *
 * @module
 */
export { InputError, SimulationError } from "./src/errors.ts";
export { type Client, type ClientOptions, connect, type Timing } from "./src/live/client.ts";
export type { Hello, ServerMessage } from "./src/live/protocol.ts";
export type { Frame } from "./src/signal/frame.ts";
export { serve, type ServeOptions, type Server } from "./src/live/serve.ts";
export type { Signal } from "./src/model/channels.ts";
export { loadModel } from "./src/import/load.ts";
export { defineModel } from "./src/model/machine.ts";
export type { Machine } from "./src/model/schema.ts";
export type { Snapshot } from "./src/runs/snapshot.ts";
export type { SimulationOptions } from "./src/runs/settings.ts";
export type { SetupReport } from "./src/structure/setup.ts";
export { createSimulation, resumeSimulation, type Simulation } from "./src/runs/simulation.ts";
