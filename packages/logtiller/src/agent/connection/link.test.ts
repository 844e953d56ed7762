import { describe, expect, test } from "vitest";
import { application, connected, Peer } from "../test-support/peer.ts";
import { retryDelay } from "./link.ts";

describe("connecting", () => {
  test("the handshake names the service, the instance and what the agent can do", async () => {
    const { peer, agent } = await connected(undefined, { environment: "prod" });
    expect(peer.handshakes).toMatchObject([
      { protocol: 1, token: "t", service: "shop", environment: "prod", instance: { id: agent.instanceId } },
    ]);
    expect(peer.handshakes[0].capabilities).toContain("consoleOnly");
  });

  test.each(["/tools/logs", "/tools/logs/"])("the path %s in a URL is a base path, not a namespace", async (path) => {
    const peer = await new Peer("/tools/logs/").listen();
    const { agent } = application({ url: new URL(path, peer.url).href });
    expect(await agent.ready).toBe(true);
  });

  test("ready means that the server's overrides are in force", async () => {
    const peer = await new Peer().listen();
    peer.overrides = [{ id: "a", logger: "shop", level: "DEBUG", remainingMs: 60_000 }];
    const { agent, logger } = application(peer);
    expect(logger("shop.cart").isDebugEnabled).toBe(false);
    await agent.ready;
    expect(logger("shop.cart").isDebugEnabled).toBe(true);
  });

  test("a refused handshake is tried again", async () => {
    const peer = await new Peer().listen();
    peer.refusals = ["unavailable"];
    application(peer);
    await expect.poll(() => peer.status).toBeDefined();
    expect(peer.handshakes).toHaveLength(2);
  });

  test("a bad token is reported as such, and tried again", async () => {
    const peer = await new Peer().listen();
    peer.refusals = ["bad-token"];
    const { agent, faults } = application(peer);
    expect(await agent.ready).toBe(false);
    expect(faults).toEqual([expect.stringContaining("refused the agent's token")]);
    await expect.poll(() => peer.status).toBeDefined();
  });

  test("after the server disconnects it, the agent returns as the same instance with its whole tree", async () => {
    const { peer, logger } = await connected();
    logger("shop.cart");
    const first = peer.socket;
    first.disconnect();
    await expect.poll(() => peer.socket !== first && peer.loggers.has("shop.cart")).toBe(true);
    expect(peer.handshakes[1].instance).toEqual(peer.handshakes[0].instance);
    expect(peer.loggers.has(null)).toBe(true);
  });

  test("retries grow apart up to a limit, and differ between agents", () => {
    const delays = (failures) => Array.from({ length: 50 }, () => retryDelay(failures, 5000));
    expect(Math.max(...delays(0))).toBeLessThanOrEqual(Math.min(...delays(1)));
    expect(Math.max(...delays(5000))).toBeLessThanOrEqual(5000);
    expect(new Set(delays(5000)).size).toBeGreaterThan(40);
  });

  test("stopping removes the overrides and disconnects, and may be repeated", async () => {
    const { peer, agent, logger } = await connected();
    await peer.set({ level: "DEBUG" });
    const stopped = agent.stop();
    expect(logger("a").isDebugEnabled).toBe(false);
    await Promise.all([stopped, agent.stop()]);
    await expect.poll(() => peer.socket.connected).toBe(false);
  });

  test("malformed messages get a refusal or nothing, and the agent goes on", async () => {
    const { peer, logger } = await connected();
    for (const name of ["overrides", "search.cancel", "tail.stop", "search", "unknown"]) peer.socket.emit(name, null);
    for (const name of ["search", "tail.start", "preview", "test-event", "buffer.clear"]) {
      await expect(peer.ask(name, null)).rejects.toThrow();
    }
    await expect(peer.search("", { query: { type: "new" } })).rejects.toThrow('does not know the query term "new"');
    logger("a").info("still here");
    expect(await peer.messages()).toEqual(["still here"]);
  });
});

describe("reporting the tree", () => {
  test("after the whole tree, only changes are sent, and a burst of new loggers is one report", async () => {
    const { peer, logger } = await connected();
    const sent = peer.reports.length;
    for (let index = 0; index < 100; index++) logger(`job.${index}`);
    await expect.poll(() => peer.loggers.size).toBe(101);
    expect(peer.reports.slice(sent)).toHaveLength(1);
    expect(peer.reports[sent].tree.head).toBeUndefined();
    expect(peer.reports[sent].tree.loggers).toHaveLength(100);
  });

  test("the status and the change that it made arrive together", async () => {
    const { peer } = await connected();
    await peer.set({ logger: "later", level: "DEBUG" });
    expect(peer.reports.at(-1)).toMatchObject({
      status: { results: [{ state: "applied" }] },
      tree: { loggers: [{ name: "later", configuredLevel: null, effectiveLevel: "DEBUG" }] },
    });
    await peer.set();
    expect(peer.reports.at(-1).tree.removed).toEqual(["later"]);
  });

  test.each([
    ["many", 25_000, ""],
    ["long", 12_000, "é".repeat(500)],
  ])("too %s logger names cap the tree, and the rest are counted", async (_, count, padding) => {
    const { peer, logger } = await connected();
    // Held, because those past the limit could otherwise be collected before they are counted.
    const held = Array.from({ length: count }, (_, index) => logger(`${index}${padding}`));
    await expect.poll(() => peer.head.omittedLoggers).toBeGreaterThan(0);
    expect(peer.loggers.size + peer.head.omittedLoggers).toBe(held.length + 1);
    expect(peer.handshakes).toHaveLength(1);
  });
});
