// Opens the bridges that are asked for, and loads no others.
import type { ServeOptions } from "../serve.ts";
import type { Bridge, Plant } from "./bridge.ts";

export async function openBridges({ mqtt, modbus }: ServeOptions, plant: Plant): Promise<Bridge[]> {
  const bridges: Bridge[] = [];
  try {
    if (modbus) bridges.push(await (await import("./modbus.ts")).openModbus(modbus, plant));
    if (mqtt) bridges.push(await (await import("./mqtt.ts")).openMqtt(mqtt, plant));
    return bridges;
  } catch (error) {
    await Promise.all(bridges.map((bridge) => bridge.close()));
    throw error;
  }
}
