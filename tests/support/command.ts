// Runs the project's tasks as a user does, so that their permissions are tested too.
import assert from "node:assert/strict";

function task(args) {
  return new Deno.Command(Deno.execPath(), {
    args: ["task", "--quiet", ...args],
    stdout: "piped",
    stderr: "piped",
  });
}

export async function whirl(...args) {
  const { code, stdout, stderr } = await task(["whirl", ...args]).output();
  const [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.doesNotMatch(err, /^\s+at |fault in Whirl/m, "a stack trace");
  return { code, out, err };
}

/** Starts a task that serves, and waits for the address that it prints. */
export async function startTask(...args) {
  const child = task(args).spawn();
  const errors = new Response(child.stderr).text();
  let printed = "";
  for await (
    const text of child.stdout.pipeThrough(new TextDecoderStream()).values({ preventCancel: true })
  ) {
    printed += text;
    if (printed.includes("\n")) break;
  }
  const url = /http:\/\/[\d.:]+/.exec(printed)?.[0];
  if (url === undefined) assert.fail(`no address was printed: ${await errors}`);
  const ended = async () => ({ code: (await child.status).code, err: await errors });
  return {
    url,
    printed,
    ended,
    stop() {
      child.kill("SIGTERM");
      return ended();
    },
  };
}
