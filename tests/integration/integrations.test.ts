import { createHmac } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startLoggingApp } from "../support/logging-app.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";
import { waitFor } from "../support/wait.ts";
import { startReceiver } from "../support/webhook-receiver.ts";

const SECRET = "a secret for tests";
let receiver;
let server;
let shop;

const override = (fields) => server.api.post(`${shop.path}/overrides`, { level: "DEBUG", ...fields });
const attempts = (made) => receiver.about(made).map(({ body, status }) => `${body.type} ${status}`);

beforeAll(async () => {
  receiver = await startReceiver();
  const env = { LOGTILLER_WEBHOOK_URL: receiver.url, LOGTILLER_WEBHOOK_SECRET: SECRET };
  server = await startServer({ args: ["--base-path", "/logs"], env });
  shop = await startLoggingApp(server, { agent: { lockedLoggers: ["audit"] } });
});
afterAll(async () => {
  await stopAll();
  receiver.close();
});

describe("the webhook", () => {
  test("announces a start and an end, signed, with users' text inert", async () => {
    const reason = "<!channel> <https://evil.example|click> @here & *bold*";
    const made = await override({ logger: "expiring", ttl: "1s", reason });
    await expect.poll(() => attempts(made)).toEqual(["override.started 200", "override.ended 200"]);

    const [{ headers, raw, body }] = receiver.about(made);
    const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${raw}`;
    expect(headers["webhook-signature"]).toBe(`v1,${createHmac("sha256", SECRET).update(signed).digest("base64")}`);
    expect(body.data.override).toMatchObject({ logger: "expiring", reason });
    expect(body.text).toMatch(/^prod\/shop: Set DEBUG on expiring for 1s .*&lt;!channel&gt;/);
    expect(body.text).not.toMatch(/[<>]|@here/);
    expect(body).toMatchObject({ mrkdwn: false, blocks: [{ text: { type: "plain_text", text: body.text } }] });
  });

  test("says when an override exceeds its budget", async () => {
    const made = await override({ logger: "noisy", budget: { events: 5 } });
    await expect
      .poll(async () => {
        await shop.run(`getLogger("noisy").debug("again")`);
        return attempts(made);
      })
      .toEqual(["override.started 200", "override.budget_exceeded 200"]);
  });

  test("is tried again with the same id and in order, across a restart", async () => {
    receiver.statuses.push(...Array(20).fill(503));
    const made = await override({ logger: "retried" });
    await server.api.delete(`/overrides/${made.id}`);
    await server.process.waitForOutput(/will be tried again/);
    expect(server.process.output).not.toContain("secret-path");
    await server.kill("SIGTERM");
    receiver.statuses.length = 0;
    await server.restart();

    await expect.poll(() => attempts(made).slice(-2)).toEqual(["override.started 200", "override.ended 200"]);
    expect(new Set(attempts(made).slice(0, -2))).toEqual(new Set(["override.started 503"]));
    expect(new Set(receiver.about(made).map(({ headers }) => headers["webhook-id"])).size).toBe(2);
    await shop.connected(server);
  });

  test("drops a message that the receiver calls malformed, rather than hold up the rest", async () => {
    receiver.statuses.push(400);
    const made = await override({ logger: "refused" });
    await server.api.delete(`/overrides/${made.id}`);
    await expect.poll(() => attempts(made)).toEqual(["override.started 400", "override.ended 200"]);
  });
});

describe("a webhook whose address is that of", () => {
  async function announce(path: string, reason: string) {
    const chat = await startReceiver();
    const env = { LOGTILLER_WEBHOOK_URL: new URL(path, chat.url).href };
    const own = await startServer({ env });
    await connectAgent(own).then(({ socket }) => socket.close());
    await own.api.post("/services/prod/shop/overrides", { logger: "a", level: "DEBUG", reason });
    await waitFor("the message", () => chat.requests.length);
    chat.close();
    return chat.requests[0].body;
  }

  test.concurrent("Discord is within its limit, with no markup or mention", async () => {
    const body = await announce("/api/webhooks/123456789012345678/a-B_c", `@everyone [a](b) ${"*".repeat(480)}`);
    expect(body).toEqual({ content: expect.any(String), allowed_mentions: { parse: [] }, flags: 4 });
    expect(body.content).toMatch(/^prod\/shop: Set DEBUG on a .* \\@everyone \\\[a\\\]\(b\) (\\\*)+$/);
    expect(body.content.length).toBeLessThanOrEqual(2000);
  });

  test.concurrent("a Teams workflow is an Adaptive Card of plain text", async () => {
    const body = await announce("/workflows/0a1b/triggers/manual/paths/invoke?sig=secret", "[a](b)");
    const inlines = [{ type: "TextRun", text: expect.stringMatching(/^prod\/shop: Set DEBUG on a .* \[a\]\(b\)$/) }];
    const content = { type: "AdaptiveCard", body: [{ type: "RichTextBlock", inlines }] };
    expect(body).toMatchObject({
      type: "message",
      attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
    });
  });
});

describe("the Actuator contract", () => {
  const get = (name) => server.api.get(`${shop.path}/actuator/loggers${name}`);
  const status = async (method, name, body) =>
    (await server.api.request(method, `${shop.path}/actuator/loggers${name}`, body)).status;

  test("lists levels and loggers, with the root as ROOT", async () => {
    const { levels, loggers } = await get("");
    expect(levels.filter((name) => ["DEBUG", "INFO", "OFF"].includes(name))).toEqual(["OFF", "INFO", "DEBUG"]);
    expect(loggers).toMatchObject({
      ROOT: { configuredLevel: "INFO", effectiveLevel: "INFO" },
      "shop.payments": { configuredLevel: null, effectiveLevel: "INFO" },
    });
  });

  test.each([
    ["/shop.orders", { configuredLevel: null }, "WARN"],
    ["/ROOT", {}, "INFO"],
  ])("sets %s, and resets it with %j", async (name, reset, configured) => {
    expect(await status("POST", name, { configuredLevel: "debug" })).toBe(204);
    expect(await get(name)).toEqual({ configuredLevel: "DEBUG", effectiveLevel: "DEBUG" });
    expect(await status("POST", name, reset)).toBe(204);
    expect(await get(name)).toEqual({ configuredLevel: configured, effectiveLevel: configured });
  });

  test("makes an override that expires, unless told otherwise", async () => {
    await status("POST", "/timed", { configuredLevel: "TRACE" });
    await status("POST", "/lasting?ttl=never&reason=migration", { configuredLevel: "ERROR" });
    expect((await server.api.get("/overrides")).overrides).toMatchObject([
      { logger: "lasting", expiresAt: null, reason: "migration" },
      { logger: "timed", expiresAt: expect.any(String) },
    ]);
  });

  test.each(["application/vnd.spring-boot.actuator.v3+json", "text/plain; charset=ISO-8859-1"])(
    "takes back what it gave, as %s",
    async (type) => {
      const api = server.api.with({ "content-type": type, accept: type });
      await api.post(`${shop.path}/actuator/loggers/shop.orders`, await get("/shop.orders"));
      expect((await server.api.get("/overrides")).overrides[0]).toMatchObject({ logger: "shop.orders", level: "WARN" });
    },
  );

  test("refuses a bad level, an unknown logger and a change that no instance takes", async () => {
    for (const body of [{ configuredLevel: "loud" }, { configuredlevel: "debug" }]) {
      const answer = await server.api.request("POST", `${shop.path}/actuator/loggers/shop`, body);
      expect(answer.body).toMatchObject({ status: 400, errors: [{ field: "configuredLevel" }] });
    }
    expect(await status("GET", "/no.such.logger")).toBe(404);
    expect(await status("POST", "/audit", { configuredLevel: "OFF" })).toBe(422);
  });
});

test("metrics need a token that may see everything, and are labelled by route rather than by address", async () => {
  const scrape = (api) => fetch(`${server.url}/metrics`, { headers: { ...api.headers, connection: "close" } });
  expect((await scrape(server.api.as(undefined))).status).toBe(401);
  expect((await scrape(await server.apiAs("viewer", { environment: "prod" }))).status).toBe(403);

  await override({ logger: "measured" });
  const { overrides } = await server.api.get("/overrides");
  const response = await scrape(await server.apiAs("viewer"));
  expect(response.headers.get("content-type")).toMatch(/^text\/plain;.*version=0\.0\.4/);
  const text = await response.text();
  expect(text).toContain('logtiller_instances{environment="prod",service="shop"} 1\n');
  expect(text).toContain(`logtiller_overrides_active{environment="prod",service="shop"} ${overrides.length}\n`);
  expect(text).toContain('method="POST",route="/api/v1/services/:environment/:name/overrides",status="201"');
  expect(text).toMatch(/^process_resident_memory_bytes \d+$/m);
});

test("the API docs show every route, load nothing, and link within the base path", async () => {
  const { body, headers } = await server.api.request("GET", "/docs");
  const { paths } = await server.api.get("/openapi.json");
  for (const path of Object.keys(paths)) expect(body.replaceAll("<wbr>", "")).toContain(`<code>${path}</code>`);
  expect(body).not.toMatch(/<script|src=|href="(?!#|\/logs\/|data:)/);
  expect(headers.get("content-security-policy")).toContain(`'nonce-${/<style nonce="(.+?)">/.exec(body)[1]}'`);
});
