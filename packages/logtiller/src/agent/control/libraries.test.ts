import { explainRoute } from "@logtiller/shared/rules/explain-route";
import { levelWarnings } from "@logtiller/shared/rules/level-warnings";
import createDebug from "debug";
import pino from "pino";
import { expect, test } from "vitest";
import { debugBridge } from "../../bridges/debug/index.ts";
import { pinoBridge } from "../../bridges/pino/index.ts";
import { defineBridge } from "../bridge.ts";
import { application, connected, ONE_MEMORY, Peer } from "../test-support/peer.ts";

const quietPino = () => pino({}, { write() {} });
const libraryNames = (peer) => peer.head.libraries.map(({ name }) => name);

test("our own library joins bridges once it has loggers, and leads once it is configured", async () => {
  const { peer, logger, configure } = await connected(null, { bridges: [pinoBridge(quietPino())] });
  expect(libraryNames(peer)).toEqual(["pino"]);
  logger("dependency");
  await expect.poll(() => libraryNames(peer)).toEqual(["pino", "logtiller"]);
  expect(peer.loggers.get("dependency").library).toBe("logtiller");
  expect(peer.loggers.get(null).effectiveLevel).toBe("INFO");
  configure({ root: { level: "WARN" } });
  await expect.poll(() => libraryNames(peer)).toEqual(["logtiller", "pino"]);
  expect(peer.loggers.get(null).effectiveLevel).toBe("WARN");
});

test("an override goes to its logger's library, and one on the root to the first", async () => {
  const root = quietPino();
  const { peer, logger } = await connected(ONE_MEMORY, { bridges: [pinoBridge(root)] });
  const [orders, stock] = [root.child({ name: "orders" }), root.child({ name: "stock" })];
  await peer.set({ level: "DEBUG" }, { logger: "orders", level: "DEBUG" });
  logger("shop").debug("ours");
  orders.debug("orders", { password: "x" });
  stock.debug("stock");
  expect(await peer.messages()).toEqual(["ours", "orders"]);
  expect(explainRoute(peer.tree, peer.overrides, { logger: "stock", level: "DEBUG" }).buffered).toBe("no");
  expect(explainRoute(peer.tree, peer.overrides, { logger: "orders", level: "DEBUG" }).written).toBe("yes");
});

test("an override on a logger that does not exist yet follows it into another library", async () => {
  const root = quietPino();
  const { peer } = await connected(ONE_MEMORY, { bridges: [pinoBridge(root)] });
  await peer.set({ logger: "late", level: "DEBUG" });
  const late = root.child({ name: "late" });
  await expect.poll(() => late.isLevelEnabled("debug")).toBe(true);
  await expect.poll(() => peer.loggers.get("late").library).toBe("pino");
});

test("what a logger's library lacks fails the override with the reason", async () => {
  const { peer } = await connected(ONE_MEMORY, { bridges: [debugBridge(createDebug)] });
  createDebug("queue:jobs");
  const results = await peer.set(
    { logger: "queue", level: "NOTICE" },
    { appender: { name: peer.head.appenders.at(-1).name, layout: { type: "Json" } } },
    { logger: "queue", level: "DEBUG", attach: ["kept"] },
  );
  expect(results.map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/^debug has no level NOTICE\. Its levels are .*DEBUG/),
    "With debug, the agent cannot change an appender's layout.",
    'The appender "kept" belongs to logtiller, and this logger does not.',
  ]);
});

test("two bridges to one library share its root, and keep the appender names that stored overrides use", async () => {
  const { peer } = await connected(null, { bridges: [pinoBridge(quietPino()), pinoBridge(quietPino())] });
  const [first, second] = peer.head.appenders;
  expect(libraryNames(peer)).toEqual(["pino"]);
  expect(second.name).toBe(`pino 2:${first.name}`);
  expect(peer.loggers.get(null).appenders).toEqual([first.name, second.name]);
});

test("named roots that are passed to bridges are siblings, and an event never goes to another root's stream", async () => {
  const written = [];
  const [db, web] = ["db", "web"].map((name) => pino({ name }, { write: () => written.push(name) }));
  const { peer } = await connected(null, { bridges: [pinoBridge(db), pinoBridge(web)] });
  const both = () => {
    for (const root of [db, web]) root.debug("x");
    return written.splice(0);
  };
  await peer.set({ logger: "web", level: "DEBUG" });
  expect(both()).toEqual(["web"]);
  const results = await peer.set({ level: "DEBUG" }, { logger: "web", attach: peer.loggers.get("db").appenders });
  expect(both()).toEqual(["db", "web"]);
  expect(results[1].reason).toContain("belongs to another pino logger");
});

test("a root's own level neither stops an override above it nor is said to", async () => {
  const [db, web] = [pino({ name: "db", level: "warn" }, { write() {} }), quietPino()];
  const { peer } = await connected(null, { bridges: [pinoBridge(web), pinoBridge(db)] });
  const change = { logger: null, level: "DEBUG", consoleOnly: true };
  const explained = (level) => explainRoute(peer.tree, peer.overrides, { logger: "db", level });
  expect([levelWarnings(change, peer.tree), explained("INFO").buffered]).toEqual([[], "no"]);
  await peer.set(change);
  db.debug("seen");
  expect([await peer.messages(), explained("DEBUG").buffered, explained("INFO").written]).toEqual([
    ["seen"],
    "yes",
    "no",
  ]);
});

test("a bridge that cannot start leaves nothing attached", async () => {
  const peer = await new Peer().listen();
  const root = quietPino();
  const { child } = root;
  const broken = defineBridge(() => {
    throw new Error("broken");
  });
  expect(() => application(peer, null, { bridges: [pinoBridge(root), broken] })).toThrow("broken");
  expect(root.child).toBe(child);
});
