import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { startLoggingApp } from "../../support/logging-app.ts";
import { ROOT, stopAll } from "../../support/process.ts";
import { levelIn } from "../../support/shop.ts";
import { startReceiver } from "../../support/webhook-receiver.ts";
import { FIXTURES, openCopy, readAll } from "./open.ts";

const readJson = (file: string) => JSON.parse(readFileSync(file, "utf8"));
const versions = readdirSync(FIXTURES)
  .filter((name) => name.endsWith(".db"))
  .map((name) => basename(name, ".db"));

afterAll(stopAll);

test("this release has its database among the fixtures: npm run record:database", () => {
  expect(versions).toContain(readJson(join(ROOT, "package.json")).version);
});

test.each(versions)("the database of %s opens, reads back whole, and goes on working", async (version) => {
  const { recordedAt, credentials, answers } = readJson(join(FIXTURES, `${version}.json`));
  const receiver = await startReceiver();
  onTestFinished(() => void receiver.close());
  const server = await openCopy(version, recordedAt, { LOGTILLER_WEBHOOK_URL: receiver.url });
  expect(await readAll(server.api, Object.keys(answers))).toMatchObject(answers);

  const { username, password, cookie, apiToken, agentToken } = credentials;
  const anonymous = server.api.as(undefined);
  expect((await anonymous.with({ cookie }).get("/session")).user.name).toBe(username);
  expect((await anonymous.post("/session", { username, password })).user.name).toBe(username);

  const shop = await startLoggingApp(server, { env: { LOGTILLER_TOKEN: agentToken } });
  await server.api.as(apiToken).post(`${shop.path}/overrides`, { logger: "later", level: "DEBUG" });
  await expect.poll(() => levelIn(shop, "later")).toBe("DEBUG");
  const { overrides } = await server.api.get("/overrides");
  const states = overrides.flatMap(({ instances }) => instances.filter(({ id }) => id === shop.id));
  expect(states).toMatchObject(
    overrides.filter(({ instance }) => !instance).map(() => ({ id: shop.id, state: "applied" })),
  );

  const [unannounced] = answers["/overrides"].overrides;
  await expect.poll(() => receiver.about(unannounced).map(({ body }) => body.type)).toEqual(["override.started"]);
});
