import { captureUploadSchema } from "@logtiller/shared/protocol/agent";
import { parseQuery } from "@logtiller/shared/query/parse";
import { expect, test } from "vitest";
import { withContext } from "../../core/context.ts";
import { connected } from "../test-support/peer.ts";

const triggeredBy = (trigger) => ({ trigger, triggerQuery: parseQuery(trigger) });

async function recording(settings = {}) {
  const app = await connected();
  await app.peer.set({ logger: "shop", level: "DEBUG", flightRecorder: true, ...settings });
  const saved = () => app.peer.captures.map(({ events }) => events.map(({ message }) => message));
  return { ...app, saved };
}

test("an error saves its own request's events, from any logger, and DEBUG stays out of the appenders", async () => {
  const { peer, logger, saved, written } = await recording();
  withContext({ requestId: "r1" }, () => logger("http").info("r1 begins"));
  for (const requestId of ["r1", "r2"])
    withContext({ requestId }, () => logger("shop.pay").debug(`${requestId} detail`));
  withContext({ requestId: "r1" }, () => logger("shop.pay").error("charge failed", new Error("declined")));
  await expect.poll(saved).toEqual([["r1 begins", "r1 detail", "charge failed"]]);
  expect(captureUploadSchema.parse(peer.captures[0]).title).toBe("charge failed: declined");
  expect(written()).toEqual(["r1 begins", "charge failed"]);
});

test("without a request id it saves its logger's events, and errors elsewhere save nothing", async () => {
  const { logger, saved } = await recording();
  logger("shop.cart").debug("detail");
  logger("mail").error("elsewhere");
  logger("shop.pay").error("failed");
  await expect.poll(saved).toEqual([["detail", "failed"]]);
});

test("a recorder with a condition saves only matching errors", async () => {
  const { logger, saved } = await recording({ when: { userId: "u7" } });
  for (const userId of ["u8", "u7"]) withContext({ userId, requestId: userId }, () => logger("shop").error(userId));
  await expect.poll(saved).toEqual([["u7"]]);
});

test("an error storm makes a few captures", async () => {
  const { peer, logger } = await recording();
  for (let count = 0; count < 1000; count++) logger("shop").error(`storm ${count}`);
  await expect.poll(() => peer.captures.length).toBe(3);
  await peer.ask("stats");
  await peer.ask("stats");
  expect(peer.captures).toHaveLength(3);
});

test("a capture waits for a connection, and is sent again under the same id until it is stored", async () => {
  const { peer, logger } = await recording();
  peer.captureReplies = [{ ok: false, error: "busy" }];
  peer.socket.disconnect();
  logger("shop").error("failed");
  await expect.poll(() => peer.captures.length).toBe(2);
  expect(peer.captures[1]).toEqual(peer.captures[0]);
});

test("a trigger takes the place of ERROR, and matches DEBUG events that no appender gets", async () => {
  const { peer, logger, saved, written } = await recording(triggeredBy("currency:JPY /round(ed|ing)/"));
  logger("shop.pay").error("failed", { currency: "JPY" });
  logger("mail").info("rounded", { currency: "JPY" });
  logger("shop.pay").debug("rounded", { currency: "EUR" });
  logger("shop.pay").debug("rounding", { currency: "JPY" });
  logger("shop.pay").debug("afterwards");
  await expect.poll(saved).toEqual([["failed", "rounded", "rounding"]]);
  expect(peer.captures[0].overrideIds).toEqual(["o0"]);
  expect(written()).toEqual(["failed", "rounded"]);
});

test("a trigger sees no secret, no hidden logger and nothing from before it", async () => {
  const { peer, logger } = await connected(undefined, { hiddenLoggers: ["shop.vault"] });
  logger("shop").info("hunter2, earlier");
  await peer.set({ logger: "shop", level: "DEBUG", flightRecorder: true, ...triggeredBy("hunter2 OR last") });
  logger("shop").info("signed in", { password: "hunter2" });
  logger("shop.vault").info("hunter2");
  logger("shop").info("last");
  await expect.poll(() => peer.captures.map(({ title }) => title)).toEqual(["last"]);
});

test("a trigger with a condition waits for both", async () => {
  const { peer, logger } = await recording({ ...triggeredBy("slow"), when: { userId: "u7" } });
  for (const userId of ["u8", "u7"]) withContext({ userId }, () => logger("shop").info(`slow for ${userId}`));
  await expect.poll(() => peer.captures.map(({ title }) => title)).toEqual(["slow for u7"]);
});

test("one recorder's storm does not use up another's captures, and a trigger outlives a change of the set", async () => {
  const recorder = { logger: "shop", level: "DEBUG", flightRecorder: true };
  const recorders = [recorder, { ...recorder, ...triggeredBy("storm") }, { ...recorder, ...triggeredBy("rare") }];
  const { peer, logger } = await connected();
  await peer.set(...recorders);
  for (let count = 0; count < 100; count++) logger("shop").error("storm");
  await peer.set(...recorders, { logger: "mail", level: "WARN" });
  logger("shop").debug("rare");
  await expect
    .poll(() => peer.captures.flatMap(({ overrideIds }) => overrideIds).sort())
    .toEqual(["o0", "o0", "o0", "o1", "o1", "o1", "o2"]);
});

test("a trigger says so when a flood of its own loggers outruns it", async () => {
  const { peer, logger } = await connected(undefined, { buffer: { maxEvents: 100 } });
  await peer.set({ logger: "shop", level: "DEBUG", flightRecorder: true, ...triggeredBy("rare") });
  for (let count = 0; count < 1000; count++) logger("mail").info("flood");
  logger("shop").debug("rare");
  await expect.poll(() => peer.captures.length).toBe(1);
  expect(await peer.set(...peer.overrides)).toEqual([{ id: "o0", state: "applied" }]);

  for (let count = 0; count < 1000; count++) logger("shop").debug("flood");
  await expect.poll(() => peer.status.results[0].warnings).toEqual([expect.stringContaining("may have missed")]);
});

test("a trigger that the agent cannot run fails, and leaves the level alone", async () => {
  const { peer, logger } = await connected();
  const trigger = { trigger: "later", triggerQuery: { type: "of-a-later-release" } };
  expect(await peer.set({ logger: "shop", level: "DEBUG", flightRecorder: true, ...trigger })).toMatchObject([
    { state: "failed", reason: expect.stringContaining("cannot run this trigger") },
  ]);
  logger("shop").debug("detail");
  expect(await peer.messages()).toEqual([]);
});
