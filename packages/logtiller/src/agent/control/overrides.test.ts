import { describe, expect, onTestFinished, test, vi } from "vitest";
import { registerAppender } from "../../config/registry.ts";
import { withContext } from "../../core/context.ts";
import { connected, ONE_MEMORY } from "../test-support/peer.ts";
import { Meter } from "./budget.ts";
import { Overrides } from "./overrides.ts";

const reconnect = async (peer) => {
  const first = peer.socket;
  first.disconnect();
  await expect.poll(() => peer.socket !== first && peer.status).toBeTruthy();
};

describe("expiry", () => {
  function onFakeClock() {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance", "Date"] });
    onTestFinished(() => void vi.useRealTimers());
    const overrides = new Overrides("i", { apply: () => new Map(), changed() {} });
    const receive = (remainingMs, revision = 1) =>
      overrides.receive({ revision, overrides: [{ id: "a", logger: null, remainingMs }] }, performance.now());
    return { overrides, receive, state: () => overrides.status.results[0].state };
  }

  test("an override of forty days outlasts setTimeout's limit, and still ends", () => {
    const { receive, state } = onFakeClock();
    receive(40 * 86_400_000);
    vi.advanceTimersByTime(40 * 86_400_000 - 10);
    expect(state()).toBe("applied");
    vi.advanceTimersByTime(20);
    expect(state()).toBe("expired");
  });

  test("the wall clock has no say", () => {
    const { overrides, receive, state } = onFakeClock();
    receive(1000);
    vi.setSystemTime(Date.now() + 86_400_000);
    overrides.refresh();
    expect(state()).toBe("applied");
  });

  test("a later set extends an override, and an older revision is ignored", () => {
    const { receive, state } = onFakeClock();
    receive(1000, 1);
    receive(5000, 3);
    receive(1, 2);
    vi.advanceTimersByTime(4000);
    expect(state()).toBe("applied");
  });

  test("it is reported, and uncovers the permanent override beneath", async () => {
    const { peer } = await connected();
    await peer.set({ logger: "a", level: "WARN" }, { logger: "a", level: "DEBUG", remainingMs: 50 });
    await expect.poll(() => peer.status.results[1].state).toBe("expired");
    expect(peer.loggers.get("a").effectiveLevel).toBe("WARN");
  });

  test("it happens in a loop that never yields", async () => {
    const { peer, logger } = await connected();
    await peer.set({ level: "DEBUG", consoleOnly: true, remainingMs: 100 });
    const giveUp = performance.now() + 20_000;
    while (logger("a").isDebugEnabled && performance.now() < giveUp) logger("a").debug("spin");
    expect(logger("a").isDebugEnabled).toBe(false);
  });

  test("a new connection may bring a lower revision", async () => {
    const { peer, logger } = await connected();
    await peer.set({ level: "DEBUG" });
    Object.assign(peer, { revision: 0, overrides: [] });
    await reconnect(peer);
    expect(logger("a").isDebugEnabled).toBe(false);
  });
});

describe("budgets", () => {
  test("exactly the budget gets through, counting only the added events, and it stays ended after a reconnect", async () => {
    const { peer, logger, written } = await connected();
    await peer.set({ level: "DEBUG", budget: { events: 5 } });
    for (let index = 0; index < 20; index++) {
      logger("a").info("usual");
      logger("a").debug("added");
    }
    expect(written().filter((message) => message === "added")).toHaveLength(5);

    await reconnect(peer);
    expect(peer.status.results).toEqual([
      { id: "o0", state: "exhausted", reason: "It used up its budget of 5 events." },
    ]);
    expect(logger("a").isDebugEnabled).toBe(false);
  });

  test("lowering the repository threshold spends a budget too, on the events that it adds", async () => {
    const { peer, logger, written } = await connected({ ...ONE_MEMORY, threshold: "WARN" });
    await peer.set({ threshold: "ALL", budget: { events: 2 } });
    for (const message of ["1", "2", "3"]) {
      logger("a").warn("usual");
      logger("a").info(message);
    }
    expect(written()).toEqual(["usual", "1", "usual", "2", "usual"]);
    await expect.poll(() => peer.status.results[0].state).toBe("exhausted");
  });

  test("what was spent is remembered when another override arrives", async () => {
    const { peer, logger, written } = await connected();
    const limited = { level: "DEBUG", budget: { events: 3 } };
    await peer.set(limited);
    logger("a").debug("1");
    logger("a").debug("2");
    await peer.set(limited, { logger: "b", level: "WARN" });
    logger("a").debug("3");
    logger("a").debug("4");
    expect(written()).toEqual(["1", "2", "3"]);
  });

  test("a rate may be reached every second, but not exceeded", () => {
    const meter = new Meter();
    const charge = (now) => meter.charge({ perSecond: 2 }, now);
    expect([0, 1, 1000, 1999, 2000, 2001].map(charge)).toEqual(Array(6).fill(undefined));
    expect(charge(2002)).toBe("It exceeded its budget of 2 events a second.");
  });
});

describe("applying", () => {
  test("isDebugEnabled agrees with a condition", async () => {
    const { peer, logger } = await connected();
    await peer.set({ level: "DEBUG", when: { userId: "u7" } });
    const enabledFor = (userId) => withContext({ userId }, () => logger("a").isDebugEnabled);
    expect([enabledFor("u7"), enabledFor("u8"), logger("a").isDebugEnabled]).toEqual([true, false, false]);
  });

  test("overrides stay on top when the application reconfigures itself, and a reset shows the new settings", async () => {
    const { peer, logger, configure } = await connected();
    await peer.set({ level: "DEBUG" }, { appender: { name: "kept", threshold: "WARN" } });
    configure({ appenders: { other: { type: "Memory" } }, root: { level: "ERROR", appenders: ["other"] } });
    expect(logger("a").isDebugEnabled).toBe(true);
    await expect.poll(() => peer.status.results.map(({ state }) => state)).toEqual(["applied", "failed"]);
    await peer.set();
    expect(peer.loggers.get(null).effectiveLevel).toBe("ERROR");
  });

  test.each([
    [{ attach: ["missing"] }, 'no appender "missing"'],
    [{ threshold: "LOUD" }, "has no level LOUD"],
    [{ appender: { name: "kept", layout: { type: "Simple" } } }, "has no layout"],
    [{ appender: { name: "kept", filters: [{ type: "LevelRnage" }] } }, 'Did you mean "LevelRange"'],
    [{ appender: { name: "kept", filters: [{ type: "StringMatch", regexToMatch: "(a)\\1" }] } }, "cannot be used"],
    [{ create: { name: "kept", config: { type: "Memory" } } }, "already has an appender"],
    [{ create: { name: "x", config: { type: "Memory", maxBytes: "8GB" } } }, "at most 64 MiB"],
    [{ create: { name: "x", config: { type: "Telnet" } } }, "Only the application can create"],
  ])("%j fails its whole override, and no other", async (setting, reason) => {
    const { peer, logger } = await connected();
    const results = await peer.set({ logger: "a", level: "DEBUG", ...setting }, { logger: "b", level: "DEBUG" });
    expect(results).toMatchObject([{ state: "failed", reason: expect.stringContaining(reason) }, { state: "applied" }]);
    expect([logger("a").isDebugEnabled, logger("b").isDebugEnabled]).toEqual([false, true]);
  });

  test("a created appender runs through other changes, and is closed with its override", async () => {
    const calls = [];
    registerAppender({
      type: "Lifecycle",
      reach: () => ({}),
      create: () => ({
        open: () => calls.push("open"),
        append: (e) => calls.push(e.message),
        close: () => void calls.push("close"),
      }),
    });
    const { peer, logger } = await connected();
    const create = { id: "c", create: { name: "x", config: { type: "Lifecycle" } } };
    const attach = { id: "a", attach: ["x"] };
    await peer.set(create, attach);
    logger("a").info("one");
    await peer.set(create, attach, { level: "DEBUG" });
    logger("a").debug("two");
    expect(await peer.set(attach)).toMatchObject([{ state: "failed" }]);
    expect(calls).toEqual(["open", "one", "two", "close"]);
  });

  test("a filter's regular expression takes linear time", async () => {
    const { peer, logger, written } = await connected(ONE_MEMORY);
    const filters = [{ type: "StringMatch", regexToMatch: "^(a+)+$", acceptOnMatch: false }];
    expect(await peer.set({ appender: { name: "kept", filters } })).toMatchObject([{ state: "applied" }]);
    const hard = `${"a".repeat(200)}!`;
    logger("a").info("aaa");
    logger("a").info(hard);
    expect(written()).toEqual([hard]);
  });
});

test("a forwarder from the console hands on what it holds before the application removes its target", async () => {
  const { peer, logger, repository, configure } = await connected();
  const config = { type: "BufferingForwarding", appenders: ["kept"] };
  await peer.set({ logger: "a", additivity: false, create: { name: "held", config }, attach: ["held"] });
  const { slot } = repository.appenders.get("kept");
  logger("a").info("waiting");
  configure({});
  expect(slot.appended).toBe(1);
});
