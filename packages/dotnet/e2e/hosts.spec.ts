import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, request, type Server } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { Server as SocketServer } from "socket.io";
import { temporaryFolder } from "../../../tests/support/process.ts";
import { waitFor } from "../../../tests/support/wait.ts";
import { test } from "./support/dotnet.ts";

const PAY_DEBUG = { logger: "Shop.Pay", level: "DEBUG" };

async function listen(server: Server) {
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test("LogtillerAgent.Start alone names the line to add, and with that line there is still one instance", async ({
  start,
}) => {
  const alone = await start("Log4NetHost").connected("Shop.Pay");
  const line = expect.stringContaining("builder.AddLogtiller()");
  expect(await alone.instances()).toMatchObject([{ notices: [{ code: "ilogger-in-front", message: line }] }]);
  expect((await alone.override(PAY_DEBUG)).warnings).toEqual([line]);
  await alone.process.kill("SIGTERM");

  const both = start("Log4NetHost", { args: ["--line=added"] });
  await both.get("/pay");
  const running = async () => (await both.instances()).filter(({ connected }) => connected);
  await expect.poll(running).toMatchObject([{ notices: [], capabilities: expect.arrayContaining(["costEstimate"]) }]);
  await both.override({ logger: null, level: "DEBUG", when: { Payer: "nobody" } });
  await both.override({ logger: "Plugins", level: "DEBUG" });
  await both.get("/pay");
  await both.process.waitForOutput(/DEBUG Shop\.Pay Checking.*Syncing/s);
  expect((await both.events("Syncing")).length).toBe(1);
  expect((await both.events("Checking")).length).toBe(both.process.stdout.split("Checking").length - 1);
});

test("overrides and searches work while the thread pool is starved", async ({ start }) => {
  const app = await start("Log4NetHost").connected("Plugins.Sync");
  // Its answer may be stuck in the pool too.
  app.get("/starve").catch(() => {});
  await app.process.waitForOutput(/Starved/);
  expect(await app.override({ logger: "Plugins", level: "DEBUG" })).toMatchObject({ state: "applied" });
  expect(await app.found("level=debug")).toMatchObject({ message: "Still waiting" });
});

test("an unhandled exception leaves a private, redacted crash dump, which the next instance uploads", async ({
  server,
  service,
  start,
}) => {
  const env = { LOGTILLER_LAST_WORDS_FOLDER: undefined, TMPDIR: temporaryFolder() };
  const app = await start("Log4NetHost", { env }).connected("Plugins.Sync");
  app.get("/crash").catch(() => {});
  expect(await app.process.exited).toBe("SIGABRT");
  const dumps = () => readdirSync(env.TMPDIR, { recursive: true, encoding: "utf8" }).filter((n) => n.includes(".json"));
  const file = join(env.TMPDIR, dumps()[0]);
  expect([statSync(file).mode & 0o777, statSync(join(file, "..")).mode & 0o777]).toEqual([0o600, 0o700]);
  expect(readFileSync(file, "utf8")).not.toContain("hunter2");

  start("Log4NetHost", { env });
  const capture = await waitFor(
    "the capture",
    async () => (await server.api.get(`/captures?environment=${service}`)).captures[0],
  );
  expect(capture).toMatchObject({ kind: "last-words", title: "Unhandled exception: The ledger is corrupt" });
  const { events } = await server.api.get(`/captures/${capture.id}/events`);
  expect(events.map(({ message }) => message)).toContain("Signing in with password=[REDACTED]");
  await expect.poll(dumps).toEqual([]);
});

test("a host that cannot start leaves a crash dump too", async ({ server, start }) => {
  const app = start("Storefront", { env: { ASPNETCORE_URLS: server.url } });
  expect(await app.process.exited).toBe("SIGABRT");
  expect(readdirSync(join(app.folder, "dumps"), { recursive: true })).toContainEqual(expect.stringMatching(/\.json$/));
});

test("a wrong base path, and a proxy that drops WebSockets, are named", async ({ server, start }) => {
  const proxy = createServer(({ url }, response) => {
    request(`${server.url}${url}`, (answer) => answer.pipe(response.writeHead(Number(answer.statusCode)))).end();
  });
  const wrongPath = start("Billing", { env: { LOGTILLER_URL: `${server.url}/wrong` } });
  const noUpgrade = start("Billing", { env: { LOGTILLER_URL: `http://${await listen(proxy)}` } });
  expect((await wrongPath.process.waitForOutput(/Logtiller: (.*)/))[1]).toContain("Check the base path");
  expect((await noUpgrade.process.waitForOutput(/Logtiller: (.*)/))[1]).toContain("must pass the Upgrade");
  proxy.close();
});

for (const [project, exit] of [
  ["Storefront", 0],
  ["Billing", "SIGTERM"],
] as const) {
  test(`${project} says goodbye on SIGTERM, and exits as it would have`, async ({ start }) => {
    const http = createServer();
    const sockets = new SocketServer(http);
    const connection = once(sockets.of("/agent"), "connection");
    const app = start(project, { env: { LOGTILLER_URL: `http://${await listen(http)}` } });
    const [socket] = await connection;
    const departure = once(socket, "disconnect");
    await Promise.all([once(socket, "report"), app.process.waitForOutput(/Application started|issued/)]);
    expect(await app.process.kill("SIGTERM")).toBe(exit);
    expect((await departure)[0]).toBe("client namespace disconnect");
    await sockets.close();
  });
}

for (const credentials of ["", "ada:secret@"]) {
  test(`the agent tunnels through HTTP_PROXY ${credentials ? "with" : "without"} a password`, async ({
    server,
    start,
  }) => {
    const proxy = createServer().on("connect", ({ headers }, client) => {
      if (credentials && !headers["proxy-authorization"]) {
        client.end("HTTP/1.1 407 No\r\nProxy-Authenticate: Basic\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
        return;
      }
      const upstream = connect(Number(new URL(server.url).port), "127.0.0.1");
      client.write("HTTP/1.1 200 OK\r\n\r\n");
      client.on("error", () => upstream.destroy()).pipe(upstream);
      upstream.on("error", () => client.destroy()).pipe(client);
    });
    // Nothing listens at that port, so only the proxy can have made the connection.
    const http_proxy = `http://${credentials}${await listen(proxy)}`;
    const app = start("Billing", {
      env: { LOGTILLER_URL: "http://127.0.0.1:1", http_proxy, no_proxy: "", NO_PROXY: "" },
    });
    await app.connected("Billing.Tax");
    expect(await app.found("issued")).toMatchObject({ logger: "Billing.Invoices" });
    proxy.close();
  });
}
