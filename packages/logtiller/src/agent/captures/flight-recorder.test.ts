import { captureUploadSchema } from "@logtiller/shared/protocol/agent";
import { expect, test } from "vitest";
import { withContext } from "../../core/context.ts";
import { connected } from "../test-support/peer.ts";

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
