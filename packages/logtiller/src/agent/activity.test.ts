import { ERROR, FATAL, INFO, WARN } from "@logtiller/shared/levels";
import { activitySchema } from "@logtiller/shared/protocol/activity";
import { afterEach, expect, test, vi } from "vitest";
import { ActivityCounter } from "./activity.ts";
import { connected, ONE_MEMORY } from "./test-support/peer.ts";

const NOON = Date.UTC(2030, 0, 1, 12);
afterEach(() => vi.useRealTimers());

function counter() {
  vi.useFakeTimers({ toFake: ["Date"], now: NOON });
  const activity = new ActivityCounter();
  const log = (level, logger = "shop", time = Date.now()) => activity.count({ time, level, logger });
  const read = () => activitySchema.parse(activity.read(true));
  return { log, read, at: (seconds) => vi.setSystemTime(NOON + seconds * 1000) };
}

test("events fall into half-minute buckets, and leave after a quarter of an hour", () => {
  const { log, read, at } = counter();
  for (const level of [INFO, WARN, ERROR, FATAL]) log(level);
  at(65);
  log(ERROR, "mail");
  expect(read().time).toBe(NOON + 60_000);
  expect([read().events, read().warnings, read().errors].map((counts) => counts.slice(-3))).toEqual([
    [4, 0, 1],
    [1, 0, 0],
    [2, 0, 1],
  ]);
  at(899);
  expect(read().loggers).toContainEqual({ name: "shop", warnings: 1, errors: 2 });
  at(900);
  expect(read().loggers).toEqual([{ name: "mail", warnings: 0, errors: 1 }]);
  at(86_400);
  expect(read()).toMatchObject({ events: new Array(30).fill(0), loggers: [] });
});

test("neither an event's own time nor a clock that steps back loses a count", () => {
  const { log, read, at } = counter();
  for (const time of [0, Number.NaN, NOON + 1e9]) log(ERROR, "shop", time);
  at(-3600);
  log(ERROR);
  expect(read().errors.at(-1)).toBe(4);
});

test("a logger for each request counts against the root once there are too many", () => {
  const { log, read, at } = counter();
  log(ERROR, "x".repeat(600));
  for (let request = 0; request < 5000; request++) {
    at(request / 20);
    log(ERROR, `request.${request}`);
  }
  const { loggers } = read();
  expect(loggers).toHaveLength(1000);
  expect(loggers.reduce((sum, { errors }) => sum + errors, 0)).toBe(5001);
});

test("a read-only agent counts what has left its buffer, but nothing of a hidden logger", async () => {
  const options = { readOnly: true, hiddenLoggers: ["vault"], buffer: { maxEvents: 10 } };
  const { peer, logger } = await connected(ONE_MEMORY, options);
  for (let count = 0; count < 100; count++) logger("shop").error("failed");
  logger("vault.keys").error("hidden");
  logger("shop").debug("disabled");
  expect(peer.handshakes[0].capabilities).toContain("activity");
  const { events, loggers } = await peer.ask("activity", { loggers: true });
  expect(loggers).toEqual([{ name: "shop", warnings: 0, errors: 100 }]);
  expect(events.reduce((sum, count) => sum + count)).toBe(100);
});
