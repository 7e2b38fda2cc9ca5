import assert from "node:assert/strict";
import { allocateRing, Ring } from "../../src/live/ring.ts";
import { Subscription } from "../../src/live/subscription.ts";
import { assertRelative } from "../support/assert.ts";
import { readFrame } from "../support/client.ts";

/** A small ring whose one channel is the step's own number. */
function countingRing(from = 0) {
  const ring = new Ring(allocateRing(1, 1));
  let next = from;
  const write = (count) => {
    for (const end = next + count; next < end; next++) ring.data[ring.offsetOf(next)] = next;
    ring.publish(next - 1);
  };
  write(1000);
  return { ring, write };
}

Deno.test("every sample is either delivered once, with its own value, or inside a gap", () => {
  // The last start is past the range of 32 bits.
  for (const [every, from] of [[1, 0], [10, 0], [3, 2 ** 33]]) {
    const { ring, write } = countingRing(from);
    const subscription = new Subscription(ring, [0], every, 2000);
    let expected = subscription.nextSample, gaps = 0;
    for (const burst of [1, 7, 1500, 1500, 1500, 2900, 3, 50_000, 800]) {
      write(burst);
      while (subscription.isBehind(ring.newest)) {
        const next = subscription.next(ring.newest);
        if (next === undefined) continue;
        if (next.type === "gap") {
          assert.equal(next.from, expected);
          assert.ok(next.to >= next.from);
          expected = next.to + every;
          gaps++;
          continue;
        }
        const { step, rows } = readFrame(next.buffer);
        assert.equal(step, expected);
        assert.equal(step % every, 0);
        rows.forEach(([value], n) => assertRelative(value, step + n * every, 1e-14));
        expected += rows.length * every;
      }
    }
    assert.equal(gaps, 2);
    assert.ok(ring.newest - expected < 17 * every);
  }
});

Deno.test("rows overwritten while they were being read become a gap, not wrong data", () => {
  const { ring, write } = countingRing();
  const subscription = new Subscription(ring, [0], 1, 2000);
  const newestSeen = ring.newest;
  write(5000);
  assert.deepEqual(subscription.next(newestSeen), { type: "gap", from: 999, to: 5998 });
});

Deno.test("a wide, sparse subscription reads a bounded piece at a time", () => {
  const { ring } = countingRing();
  const subscription = new Subscription(ring, Array(4096).fill(0), 10, 2000);
  let pieces = 0;
  for (; subscription.isBehind(ring.newest); pieces++) subscription.next(ring.newest);
  // The filter needs 339 steps, and four steps of these channels make a piece.
  assert.equal(pieces, 85);
});
