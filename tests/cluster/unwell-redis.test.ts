import { afterEach, expect, test } from "vitest";
import { startLoggingApp } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { levelIn } from "../support/shop.ts";
import { startPair } from "./test-support/pair.ts";
import { runToEnd, startPostgres, startRedis } from "./test-support/services.ts";
import { watch } from "./test-support/watch.ts";

afterEach(stopAll);

test("a Redis that goes silent is reported, and answers name the instances that they lack", async () => {
  const { a, b, redis } = await startPair();
  const monitor = await watch(a);
  const early = await startLoggingApp(b);
  await early.run(`log.error("declined")`);
  const search = () => a.api.get(`${early.path}/events?q=declined`);
  await expect.poll(async () => (await search()).events.length).toBe(1);

  redis.process.freeze();
  await expect.poll(monitor.banner).toMatch(/^Redis is unavailable.* It does not answer\.$/);
  await monitor.logged(/WARN .*Redis is unavailable/);
  expect(await monitor.metric("redis_up")).toBe(0);

  const late = await startLoggingApp(b);
  const both = [early.id, late.id].sort();
  await expect.poll(async () => (await search()).unanswered).toEqual(both);
  expect((await search()).reasons[late.id]).toBe("Its server cannot be reached.");
  for (const part of ["stats", "loggers", "appenders"]) {
    expect((await a.api.get(`${early.path}/${part}`)).unanswered.sort(), part).toEqual(both);
  }
  expect((await a.api.request("GET", `${early.path}/actuator/loggers`)).status).toBe(504);
  const made = await a.api.post(`${early.path}/overrides`, { logger: "shop", level: "DEBUG" });
  expect(made.instances).toMatchObject(both.map((id) => ({ id, state: "pending" })));
  await expect.poll(() => levelIn(late, "shop")).toBe("DEBUG");

  redis.process.thaw();
  await expect.poll(monitor.banner).toBe("");
  await expect.poll(search).toMatchObject({ events: [{ instance: early.id }], unanswered: [] });
});

test("a server with the wrong Redis password runs and says so, the other reports it, and both recover unaided", async () => {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis(["--requirepass", "right"])]);
  const start = (password: string) =>
    startServer({
      env: { LOGTILLER_DATABASE_URL: postgres.url, LOGTILLER_REDIS_URL: redis.url.replace("//", `//:${password}@`) },
    });
  const [linked, cutOff] = await Promise.all([start("right"), start("mistyped")]);
  await cutOff.process.waitForOutput(/Redis is unavailable.* It refuses the server's password/);
  expect(cutOff.process.output).not.toMatch(/^\s+at |mistyped/m);

  const shop = await startLoggingApp(cutOff);
  const unanswered = async () => (await linked.api.get(`${shop.path}/events`)).unanswered;
  await expect.poll(unanswered).toEqual([shop.id]);
  const monitor = await watch(linked);
  await monitor.logged(/A server that shares the database cannot be reached/);
  expect([await monitor.metric("redis_up"), await monitor.metric("servers_unreachable")]).toEqual([1, 1]);

  const addPassword = ["-p", new URL(redis.url).port, "ACL", "SETUSER", "default", ">mistyped"];
  await runToEnd("redis-cli", addPassword, { env: { REDISCLI_AUTH: "right" } });
  await expect.poll(unanswered).toEqual([]);
  await monitor.logged(/No other server is out of reach/);

  // One that has died is not mistaken for one that is cut off.
  await cutOff.kill();
  await expect.poll(async () => (await linked.api.get(shop.path)).instances).toMatchObject([{ connected: false }]);
  expect(await monitor.metric("servers_unreachable")).toBe(0);
});
