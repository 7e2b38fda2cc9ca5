import assert from "node:assert/strict";
import { createSimulation } from "../../mod.ts";
import { assertBelow, assertRelative } from "../support/assert.ts";
import { withLive } from "../support/client.ts";
import { twoDisk } from "../support/machines.ts";

Deno.test("a client gets every step of a 10 kHz run for a minute, at the wall clock's pace", () =>
  withLive(twoDisk, {}, async (client) => {
    const channels = client.messages[0].channels.map(({ name }) => name);
    await client.request({ type: "subscribe", channels });
    await new Promise((resolve) => setTimeout(resolve, 61_000));

    const frames = client.ofType("data"), [first, last] = [frames[0], frames.at(-1)];
    const simulation = createSimulation(twoDisk);
    simulation.step(first.step);
    for (const { step, rows } of frames) {
      assert.equal(step, simulation.stepCount);
      for (const row of rows) {
        assert.ok(
          row.every((value, i) => value === simulation.values[i]),
          `step ${simulation.stepCount}`,
        );
        simulation.step();
      }
    }
    const steps = last.step + last.rows.length - first.step - first.rows.length;
    const pace = steps / 1e4 / ((last.receivedAt - first.receivedAt) / 1000);
    const check = client.ofType("check").at(-1);
    const typical = (pick) => client.ofType("status").map(pick).sort((a, b) => a - b)[30];
    console.log(
      `${steps} steps of ${channels.length} channels at ${pace.toFixed(5)} times the wall clock; ` +
        `late by ${typical((s) => s.lateMicroseconds.p50)} us at p50 and ${
          typical((s) => s.lateMicroseconds.p99)
        } us at p99 in the median second; ` +
        `${client.ofType("status").at(-1).overruns} overruns; mismatch ${check.mismatch}`,
    );
    assert.ok(steps >= 600_000);
    assertRelative(pace, 1, 0.01);
    assert.equal(check.verdict, "synchronous");
    assertBelow(check.mismatch, 0.005);
    assert.ok(client.ofType("check").length >= 55);
  }));
