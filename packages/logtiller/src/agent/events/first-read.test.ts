import { parseQuery } from "@logtiller/shared/query/parse";
import pino from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import { pinoBridge } from "../../bridges/pino/index.ts";
import { withContext } from "../../core/context.ts";
import { connected, ONE_MEMORY } from "../test-support/peer.ts";
import { Redactor } from "./redactor.ts";

async function withPino() {
  const log = pino({}, { write() {} });
  return { log, ...(await connected(ONE_MEMORY, { bridges: [pinoBridge(log)] })) };
}

test("a line is redacted when it is first read, and not before or again", async () => {
  const { log, peer } = await withPino();
  const redact = vi.spyOn(Redactor.prototype, "text");
  onTestFinished(() => redact.mockRestore());
  withContext({ cookie: "S3CR3T" }, () => log.info({ user: { password: "S3CR3T" } }, "sent Bearer S3CR3T"));
  expect(redact).not.toHaveBeenCalled();
  const properties = { cookie: "[REDACTED]", user: { password: "[REDACTED]" } };
  expect((await peer.search()).events).toMatchObject([{ message: "sent Bearer [REDACTED]", properties }]);
  redact.mockClear();
  await peer.search();
  expect(redact).not.toHaveBeenCalled();
});

test("lines keep their order among other events, and a search or tail has them all", async () => {
  const { peer, log, logger } = await withPino();
  await peer.ask("tail.start", { id: "t", query: parseQuery("") });
  const writers = [log, log, logger("a"), log, { info: (message) => log.error(message) }, log];
  const messages = Array.from({ length: 600 }, (_, index) => String(index));
  for (const [index, message] of messages.entries()) writers[index < 300 ? 0 : index % 6].info(message);
  expect(await peer.messages()).toEqual(messages);
  await expect.poll(() => peer.tailed.map(({ message }) => message)).toEqual(messages);
});

test("a huge or deep line is cut to size", async () => {
  const { peer, log } = await withPino();
  log.info({ list: Array(50_000).fill("item"), deep: JSON.parse(`${'{"a":'.repeat(500)}1${"}".repeat(500)}`) }, "m");
  const [event] = (await peer.search()).events;
  expect([event.message, event.truncated, JSON.stringify(event).length < 65_536]).toEqual(["m", true, true]);
});
