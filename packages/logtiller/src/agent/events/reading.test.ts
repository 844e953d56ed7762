import { LIMITS } from "@logtiller/shared/limits";
import { parseQuery } from "@logtiller/shared/query/parse";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connected } from "../test-support/peer.ts";
import { Slice } from "./slices.ts";

const numbers = (from, to) => Array.from({ length: to - from }, (_, index) => String(from + index));
const logAll = (log, messages) => {
  for (const message of messages) log.info(message);
};
const tail = (peer, text = "", options = {}) =>
  peer.ask("tail.start", { id: "t", query: parseQuery(text), ...options });

describe("search", () => {
  test("finds by words, levels and regular expressions, newest first, whatever the additivity", async () => {
    const { peer, logger } = await connected({ loggers: { quiet: { additivity: false } } });
    logger("quiet").info("Order 12 paid");
    logger("shop").warn("order 345 failed");
    expect((await peer.search("ORDER")).events.map(({ seq }) => seq)).toEqual([2, 1]);
    expect(await peer.messages("level>=warn")).toEqual(["order 345 failed"]);
    expect(await peer.messages("/\\b\\d{2}\\b/")).toEqual(["Order 12 paid"]);
  });

  test.each([undefined, "kept"])(
    "pages of the buffer %s miss and repeat nothing when the clock steps back",
    async (buffer) => {
      const { peer, logger } = await connected();
      const clock = vi.spyOn(Date, "now");
      onTestFinished(() => clock.mockRestore());
      for (const [index, message] of numbers(0, 40).entries()) {
        clock.mockReturnValue(1000 + (index % 15));
        logger("a").info(message);
      }
      clock.mockRestore();

      for (const ascending of [false, true]) {
        const seen = [];
        for (let page = { more: true }; page.more; seen.push(...page.events)) {
          page = await peer.search("", { buffer, limit: 7, ascending, [ascending ? "after" : "before"]: seen.at(-1) });
        }
        expect(seen.map(({ message }) => message).sort((a, b) => a - b)).toEqual(numbers(0, 40));
      }
    },
  );

  test("levels of the application's own making, and times from elsewhere, make a valid answer", async () => {
    const { peer, logger } = await connected();
    logger("a").log({ name: "X".repeat(100), value: Number.POSITIVE_INFINITY }, "loud");
    logger("a").log({ name: "", value: 1 }, "disabled");
    logger("a").accept({
      time: 4e12,
      level: { name: "INFO", value: 40_000 },
      logger: "a",
      message: "ahead",
      properties: {},
    });
    const { events } = await peer.search();
    expect(events.map(({ time }) => time <= Date.now())).toEqual([true, true]);
    expect((await peer.ask("stats")).loggers[0].suppressed).toHaveProperty(["?"]);
  });

  test("the histogram counts every match, whatever the limit", async () => {
    const { peer, logger } = await connected();
    logAll(logger("a"), numbers(0, 30));
    logger("a").error("x");
    const answer = await peer.search("", { limit: 1, histogramMs: 8e15 });
    expect(answer).toMatchObject({ more: true, lastSeq: 31, histogram: [{ time: 0, counts: { INFO: 30, ERROR: 1 } }] });
  });

  test("an answer is limited in bytes, and says that there is more", async () => {
    const { peer, logger } = await connected();
    logAll(logger("a"), Array(40).fill("x".repeat(50_000)));
    const { events, more } = await peer.search();
    expect([events.length, more]).toEqual([10, true]);
  });

  test("a secret in a Memory appender can be neither read nor probed", async () => {
    const { peer, logger, written } = await connected();
    logger("a").info("password=hunter2", { token: "hunter2" });
    expect(written()).toEqual(["password=hunter2"]);
    for (const buffer of [undefined, "kept"]) {
      for (const probe of ["hunter", "token:hunter2", "/^h/"])
        expect(await peer.messages(probe, { buffer })).toEqual([]);
      expect(await peer.messages("", { buffer })).toEqual(["password=[REDACTED]"]);
    }
    expect(await peer.ask("buffer.clear", { buffer: "kept" })).toEqual({ cleared: 1 });
    await expect(peer.search("", { buffer: "other" })).rejects.toThrow('no Memory appender "other"');
  });

  test("long searches let other work run, are limited in number, and stop when cancelled", async () => {
    const { peer, logger } = await connected({}, { buffer: { maxEvents: 50_000, maxBytes: 1e9 } });
    logAll(logger("a"), Array(50_000).fill("ab".repeat(100)));
    const ids = numbers(0, LIMITS.searchesPerAgent);
    const searches = ids.map((id) => peer.search("/(a|b)*a[ab]{20}\\b\\d/", { id }).catch((error) => error.message));
    await expect(peer.search()).rejects.toThrow("already running 8 searches");
    for (const id of ids) peer.socket.emit("search.cancel", { id });
    expect(await Promise.all(searches)).toEqual(ids.map(() => "It was cancelled."));
    expect(await peer.messages("", { limit: 1 })).toHaveLength(1);
  });

  test("a search stops when its connection ends", async () => {
    const { peer, logger } = await connected();
    logAll(logger("a"), Array(100).fill("ab".repeat(30_000)));
    const pause = vi.spyOn(Slice.prototype, "pause");
    onTestFinished(() => pause.mockRestore());
    peer.search("/[ab]*a[ab]{400}[cd]/").catch(() => {});
    await expect.poll(() => pause.mock.calls.length, { timeout: 10_000 }).toBeGreaterThan(2);
    const first = peer.socket;
    first.disconnect();
    await expect.poll(() => peer.socket !== first, { timeout: 10_000 }).toBe(true);
    pause.mockClear();
    await peer.ask("stats");
    await peer.ask("stats");
    expect(pause).not.toHaveBeenCalled();
  });
});

describe("tail", () => {
  test("with nobody watching, no event crosses the wire; a tail gets only its matches, until it is stopped", async () => {
    const { peer, logger } = await connected();
    logger("a").info("pay before");
    await tail(peer, "pay");
    logAll(logger("a"), ["other", "pay now"]);
    await expect.poll(() => peer.tailed).toMatchObject([{ message: "pay now" }]);

    peer.socket.emit("tail.stop", { id: "t" });
    await tail(peer, "last", { id: "second" });
    logAll(logger("a"), ["pay after", "last"]);
    await expect.poll(() => peer.tailed).toMatchObject([{ message: "pay now" }, { message: "last" }]);
  });

  test("it joins a search with no gap and no duplicate", async () => {
    const { peer, logger } = await connected();
    logAll(logger("a"), numbers(0, 10));
    const { lastSeq } = await peer.search();
    logAll(logger("a"), numbers(10, 5000));
    await tail(peer, "", { afterSeq: lastSeq });
    logAll(logger("a"), numbers(5000, 5010));
    await expect.poll(() => peer.tailed.map(({ message }) => message)).toEqual(numbers(10, 5010));
  });

  test("a reader that stops acknowledging gets a window, and then a counted gap", async () => {
    const { peer, logger } = await connected({}, { buffer: { maxEvents: 3000 } });
    peer.heldAcks = [];
    await tail(peer);
    logAll(logger("a"), numbers(0, 2500));
    await expect.poll(() => peer.batches.length).toBe(2);
    logAll(logger("a"), numbers(2500, 10_000));
    await peer.ask("stats");
    expect(peer.batches).toHaveLength(2);

    const held = peer.heldAcks;
    peer.heldAcks = undefined;
    for (const acknowledge of held) acknowledge();
    await expect.poll(() => peer.batches.at(-1).throughSeq).toBe(10_000);
    const skipped = peer.batches.reduce((sum, batch) => sum + batch.skipped, 0);
    expect(skipped).toBeGreaterThanOrEqual(5000);
    expect(skipped + peer.tailed.length).toBe(10_000);
  });

  test("batches are limited in bytes, and tails in number", async () => {
    const { peer, logger } = await connected({});
    await tail(peer);
    logAll(logger("a"), Array(50).fill("\u0001".repeat(100_000)));
    await expect.poll(() => peer.tailed.length).toBe(50);
    for (const { events } of peer.batches) expect(JSON.stringify(events).length).toBeLessThan(LIMITS.batchBytes);

    for (const id of numbers(1, LIMITS.tailsPerAgent)) await tail(peer, "", { id });
    await expect(tail(peer, "", { id: "more" })).rejects.toThrow("already serves 32 tails");
    await expect(tail(peer)).resolves.toEqual({ afterSeq: 50 });
  });
});

test("stats have rates, disabled calls, appenders, buffers and property keys", async () => {
  const { peer, logger } = await connected();
  for (let count = 0; count < 10; count++) logger("a").debug("off");
  logger("a").info("on", { order: { total: 1 }, userId: "u" });
  expect(logger("b").isDebugEnabled).toBe(false);
  const stats = await peer.ask("stats");
  const [a, b] = stats.loggers;
  expect(a.suppressed.DEBUG / a.rate).toBeCloseTo(10);
  expect(b).toMatchObject({ name: "b", guarded: true });
  expect(stats).toMatchObject({
    appenders: [{ name: "kept", rate: a.rate, dropped: 0 }],
    buffers: [
      { name: null, events: 1, maxEvents: 10_000, maxBytes: 16 * 1024 * 1024 },
      { name: "kept", events: 1 },
    ],
    propertyKeys: ["order.total", "userId"],
  });
});
