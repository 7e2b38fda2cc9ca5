import assert from "node:assert/strict";
import WebSocket from "ws";
import { defineModel, serve } from "../../mod.ts";
import { assertMentions, refusal } from "../support/assert.ts";
import { streamUrl, until, withLive } from "../support/client.ts";
import { twoDisk } from "../support/machines.ts";

/** 101 if the server accepts the WebSocket, or else its HTTP status. */
function handshake(url, protocols, headers = {}) {
  const socket = new WebSocket(url, protocols, { headers });
  let status = 101;
  socket.on("open", () => socket.close());
  socket.on("error", (error) => status = Number(error.message.slice(-3)));
  return new Promise((resolve) => socket.on("close", () => resolve(status)));
}

Deno.test("the stream accepts programs, its own page and allowed origins, and no other page", () =>
  withLive(twoDisk, { allowOrigins: ["http://localhost:5173/"] }, async (_, server) => {
    const url = streamUrl(server), rebound = `site.example:${new URL(url).port}`;
    assert.equal(await handshake(url, ["other", "whirl.v1"]), 101);
    assert.equal(await handshake(url, []), 101);
    assert.equal(await handshake(url, ["whirl.v2"]), 400);
    assert.equal(await handshake(`${url}s`, []), 404);
    assert.equal(await handshake(url, [], { Origin: server.url }), 101);
    assert.equal(await handshake(url, [], { Origin: "http://localhost:5173" }), 101);
    assert.equal(await handshake(url, [], { Origin: "http://site.example" }), 403);
    assert.equal(await handshake(url, [], { Origin: "null" }), 403);
    assert.equal(await handshake(url, [], { Origin: `http://${rebound}`, Host: rebound }), 403);
  }));

Deno.test("the server hands out the dashboard's files and nothing else", () =>
  withLive(twoDisk, {}, async (_, server) => {
    const status = async (path, options) => {
      const response = await fetch(server.url + path, options);
      await response.arrayBuffer();
      return response.status;
    };
    for (const path of ["/", "/?a=1", "/dashboards/main.ts", "/vendor/uplot.js"]) {
      assert.equal(await status(path), 200);
    }
    for (
      const path of [
        "/deno.json",
        "/fixtures/demo.toml",
        "/src/live/server.ts",
        "/dashboards/..%2fmod.ts",
        "/dashboards/none.ts",
      ]
    ) {
      assert.equal(await status(path), 404, path);
    }
    assert.equal(await status("/", { method: "POST" }), 405);
  }));

Deno.test("an oversized message closes that connection alone", () =>
  withLive(twoDisk, {}, async (client, server) => {
    const rude = new WebSocket(streamUrl(server));
    rude.on("open", () => rude.send("x".repeat(2 ** 20 + 1)));
    assert.equal(await new Promise((resolve) => rude.on("close", resolve)), 1009);
    assert.equal((await client.request({ type: "set", values: {} })).type, "ack");
  }));

Deno.test("a speed too high for the rate is reported to the host and to clients", () => {
  const warnings = [];
  return withLive(
    twoDisk,
    { rate: 1000, onWarning: (warning) => warnings.push(warning) },
    async (client) => {
      assertMentions(
        (await client.find((m) => m.type === "status")).warnings[0],
        "40 steps a turn",
      );
      await until(() => client.ofType("status").length > 1, "a second status");
      assert.equal(warnings.filter((warning) => warning.includes("steps a turn")).length, 1);
    },
  );
});

Deno.test("serve() refuses a busy port, bad options and a machine that cannot start", async () => {
  const server = await serve(twoDisk, { port: 0 });
  const port = Number(new URL(server.url).port);
  await assert.rejects(serve(twoDisk, { port }), refusal(`port ${port}`, "busy"));
  await server.close();
  assert.equal(await server.finished, undefined);
  await (await serve(twoDisk, { port })).close();

  await assert.rejects(serve(twoDisk, { port: 70_000 }), refusal("port is 70000"));
  await assert.rejects(serve(twoDisk, { port: 0, host: "" }), refusal('host is ""'));
  await assert.rejects(
    serve(twoDisk, { port: 0, allowOrigins: ["localhost"] }),
    refusal("not a web address"),
  );
  await assert.rejects(
    serve(defineModel({ ...twoDisk, elements: [] }, "loose.toml"), { port: 0 }),
    refusal("loose.toml", "no static equilibrium"),
  );
});
