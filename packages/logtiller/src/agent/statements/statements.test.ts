import { readFileSync } from "node:fs";
import { statementsAnswerSchema } from "@logtiller/shared/protocol/counts";
import { parseQuery } from "@logtiller/shared/query/parse";
import { statementId, statementOf } from "@logtiller/shared/statements/id";
import { expect, test, vi } from "vitest";
import { connected, ONE_MEMORY } from "../test-support/peer.ts";

const vectors = JSON.parse(readFileSync("shared/vectors/statements.json", "utf8"));

async function statements(peer, text = "", options = {}) {
  const answer = await peer.ask("statements", { id: "s", query: parseQuery(text), ...options });
  return statementsAnswerSchema.parse(answer).statements;
}

const mute = ({ id, logger }) => ({ logger, statement: id, keep: "none" });

test.each(vectors.keep)("$name", async ({ overrides, calls }) => {
  const { peer, logger, written } = await connected();
  const budget = { events: 1 };
  await peer.set(...overrides);
  // Held still, so that a slow machine makes all the calls within one second.
  const clock = vi.spyOn(performance, "now").mockReturnValue(performance.now());
  const wasWritten = calls.map(({ logger: name, level, message }) => {
    const before = written().length;
    logger(name).log(level, message);
    return written().length > before;
  });
  clock.mockRestore();
  expect(wasWritten).toEqual(calls.map(({ admission }) => admission === "enabled"));
  const { events } = await peer.search("", { ascending: true });
  expect(events.map(({ consoleOnly }) => (consoleOnly ? "consoleOnly" : "enabled"))).toEqual(
    calls.map(({ admission }) => admission).filter((admission) => admission !== "disabled"),
  );
  for (const { id, events: count } of (await peer.ask("stats")).heldBack ?? []) {
    expect(count).toBe(calls.filter(({ heldBackBy }) => heldBackBy === id).length);
  }

  // A budget of one event shows who pays for a call.
  for (const { logger: name, level, message, chargedTo } of calls) {
    await peer.set();
    await peer.set(...overrides.map((override) => ({ ...override, budget })));
    logger(name).log(level, message);
    const results = await peer.set(...peer.overrides);
    expect(results.find(({ state }) => state === "exhausted")?.id ?? null).toBe(chargedTo);
  }
});

const LONG = "word ".repeat(30_000);
const MANY = Object.fromEntries(Array.from({ length: 400 }, (_, index) => [`field${index}`, "x".repeat(900)]));

test.each([
  ["a message with numbers", (log, n) => log.info(`Order ${n} shipped`), "Order <*> shipped"],
  ["a format", (log, n) => log.infoFormat("Greeting {0}", ["ann", "bob"][n]), "Greeting {0}"],
  ["an error", (log, n) => log.error(new Error(`Timeout after ${n} s`)), "Timeout after <*> s"],
  ["an object", (log, n) => log.info({ hits: n }), '{"hits":<*>}'],
  ["no message", (log, n) => log.info("", { hits: n }), "{hits}"],
  ["a secret", (log, n) => log.info(`login password=${["swordfish", "hunter2"][n]}`), "login password=[REDACTED]"],
  ["the application's own secret", (log, n) => log.info(`key ${["sk_ab", "sk_cd"][n]} used`), "key [REDACTED] used"],
  ["a secret in a format", (log, n) => log.infoFormat(`sk_${"ab"[n]} for {0}`, n), "[REDACTED] for {0}"],
  ["a secret that only the value reveals", (log, n) => log.infoFormat(`{0}=${"ab"[n]}`, "token"), "token=[REDACTED]"],
  ["a format with a long value", (log, n) => log.infoFormat("Body {0} sent", LONG + n), "Body {0} sent"],
  ["a huge message", (log, n) => log.info(LONG + n), LONG.slice(0, 999)],
  ["a message cut to fit", (log) => log.info(LONG.slice(0, 900), MANY), LONG.slice(0, 899)],
])("a call with %s has the statement of its buffered event", async (_, call, text) => {
  const { peer, logger, written } = await connected(ONE_MEMORY, { redact: { patterns: [/sk_\w+/] } });
  const log = logger("shop");
  call(log, 0);
  const [statement] = await statements(peer);
  expect(statement.text).toBe(text);
  expect((await statements(peer, "", { buffer: "kept" }))[0].id).toBe(statement.id);

  await peer.set(mute(statement));
  call(log, 1);
  log.log(statement.level, "A neighbour");
  expect(written().slice(1)).toEqual(["A neighbour"]);
  const { events } = await peer.search(`statement:${statement.id}`);
  expect(events.map((event) => [statementOf(event).id, event.consoleOnly])).toEqual([
    [statement.id, true],
    [statement.id, undefined],
  ]);
});

test("neither a search nor a mute confirms a guess at a secret", async () => {
  const { peer, logger, written } = await connected();
  const guess = statementId("shop", "INFO", "login password=swordfish");
  await peer.set(mute({ id: guess, logger: "shop" }));
  logger("shop").info("login password=swordfish");
  expect(written()).toHaveLength(1);
  expect(await peer.messages(`statement:${guess}`)).toEqual([]);
  expect((await peer.ask("stats")).heldBack).toEqual([{ id: "o0", events: 0 }]);
});

test("locked and hidden loggers, and a logger that the statement does not belong to, are refused", async () => {
  const { peer } = await connected(ONE_MEMORY, { lockedLoggers: ["audit"], hiddenLoggers: ["cards"] });
  const of = (logger) => ({ id: statementId(logger, "INFO", "paid"), logger });
  const results = await peer.set(
    mute(of("audit.trail")),
    mute(of("cards")),
    mute({ ...of("audit.trail"), logger: null }),
    mute(of("shop")),
  );
  expect(results.map(({ state, reason }) => reason ?? state)).toEqual([
    expect.stringContaining("lockedLoggers"),
    expect.stringContaining("hiddenLoggers"),
    expect.stringContaining("not one of this logger's"),
    "applied",
  ]);
});

test("a level check says yes at the level of an enabled statement, and at no other", async () => {
  const { peer, logger } = await connected();
  await peer.set({ logger: "shop", statement: statementId("shop", "DEBUG", "miss"), keep: "all" });
  const checks = [logger("shop").isDebugEnabled, logger("shop").isTraceEnabled, logger("shop.cart").isDebugEnabled];
  expect(checks).toEqual([true, false, false]);
});

test("a rate starts afresh each second, outlives a new set, and ends on time in code that never yields", async () => {
  const { peer, logger, written } = await connected();
  const limit = { logger: "shop", statement: statementId("shop", "INFO", "<*>"), keep: { perSecond: 1 } };
  await peer.set({ ...limit, remainingMs: 60_000 });
  const start = performance.now();
  const clock = vi.spyOn(performance, "now");
  for (const elapsed of [0, 500, 1000, 1001, 60_000, 60_001]) {
    clock.mockReturnValue(start + elapsed);
    logger("shop").info(`${elapsed}`);
  }
  clock.mockRestore();
  expect(written()).toEqual(["0", "1000", "60000", "60001"]);
  await peer.set({ ...limit, remainingMs: 60_000 });
  expect((await peer.ask("stats")).heldBack).toEqual([{ id: "o0", events: 2 }]);
});
