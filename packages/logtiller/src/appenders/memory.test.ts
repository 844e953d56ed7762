import { expect, test } from "vitest";
import { recordEvents } from "../core/test-support/recording.ts";
import { configure, getAppender, getLogger } from "../index.ts";

const { messages, faults } = recordEvents();
const log = getLogger("ring");

function memoryWith(options) {
  configure({ appenders: { memory: { type: "Memory", ...options } }, root: { appenders: ["memory"] } });
  return getAppender("memory");
}

test("it keeps the newest events, up to maxEvents", () => {
  memoryWith({ maxEvents: 3 });
  for (const message of "abcdefg") log.info(message);
  expect(messages()).toEqual(["e", "f", "g"]);
});

test("it keeps the newest events, up to maxBytes", () => {
  memoryWith({ maxBytes: "10KB" });
  for (const letter of "abcde") log.info(letter.repeat(2000));
  expect(messages().map((message) => message[0])).toEqual(["d", "e"]);
});

test("an event larger than the whole ring is reported, and evicts nothing", () => {
  memoryWith({ maxBytes: "1KB" });
  log.info("small");
  log.info("x".repeat(5000));
  expect(messages()).toEqual(["small"]);
  expect(faults[0].message).toContain("maxBytes");
});

test("popAllEvents returns and forgets; clear only forgets", () => {
  const memory = memoryWith({ maxEvents: 2 });
  for (const message of "abc") log.info(message);
  expect(memory.popAllEvents().map((event) => event.message)).toEqual(["b", "c"]);
  log.info("d");
  expect(messages()).toEqual(["d"]);
  memory.clear();
  expect(messages()).toEqual([]);
});
