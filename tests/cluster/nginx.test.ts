import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Api } from "../support/api.ts";
import { freePort } from "../support/ports.ts";
import { ROOT, stopAll } from "../support/process.ts";
import { ADMIN, startServer, type TestServer } from "../support/server.ts";
import { levelIn, startShop } from "../support/shop.ts";
import { connectConsole } from "../support/sockets.ts";
import { waitFor } from "../support/wait.ts";
import { makeCertificate, startNginx } from "./test-support/services.ts";

let server: TestServer;
let origin: string;
let url: string;
let secureUrl: string;
let certificate: string;

beforeAll(async () => {
  server = await startServer({ args: ["--base-path", "/logs", "--trust-proxy", "loopback"] });
  const [port, tlsPort] = await Promise.all([freePort(), freePort()]);
  secureUrl = `https://127.0.0.1:${tlsPort}/logs`;
  origin = `http://127.0.0.1:${port}`;
  url = `${origin}/logs`;
  const { file, keyFile: key } = await makeCertificate();
  certificate = file;

  // The manual's own configuration, with these files and ports, and plain HTTP beside TLS.
  const documented = /```nginx\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/deployment.md"), "utf8"))[1];
  startNginx(
    documented
      .replace("listen 443 ssl;", `listen 127.0.0.1:${tlsPort} ssl; listen 127.0.0.1:${port};`)
      .replace(/\S+\.pem;/, `${certificate};`)
      .replace(/\S+\.key;/, `${key};`)
      .replace("127.0.0.1:7070", `127.0.0.1:${server.port}`),
  );
  await waitFor("nginx", async () => (await fetch(`${url}/healthz`)).ok);
});
afterAll(stopAll);

test("the console's page and its files load under the sub-path", async () => {
  const page = await (await fetch(`${url}/services/prod/shop?logger=a.b`)).text();
  const base = new URL(/<base href="([^"]*)"/.exec(page)[1], origin);
  const files = [...page.matchAll(/(?:src|href)="(\.\/[^"]+)"/g)].map(([, path]) => new URL(path, base));
  expect(base.href).toBe(`${url}/`);
  expect(files.length).toBeGreaterThan(1);
  for (const file of files) {
    const { status, headers } = await fetch(file);
    expect([status, headers.get("content-type")]).toEqual([200, expect.not.stringContaining("html")]);
  }
});

test("a browser's session, its socket and an agent over TLS all work through the proxy", async () => {
  const secret = server.link.split("#secret=")[1];
  const [setCookie] = (
    await new Api(url, { origin }).request("POST", "/setup", { secret, ...ADMIN })
  ).headers.getSetCookie();
  expect(setCookie).toContain("Path=/logs;");
  const headers = { origin, cookie: setCookie.split(";")[0] };
  const heard: unknown[] = [];
  (await connectConsole({ url }, { headers })).on("changed", (change) => heard.push(change));

  const env = { LOGTILLER_URL: secureUrl, NODE_EXTRA_CA_CERTS: certificate };
  const shop = await startShop({ server, service: "shop/web", env });
  const { instances } = await new Api(url, headers).post(`${shop.path}/overrides`, { logger: "shop", level: "DEBUG" });
  expect(instances).toMatchObject([{ id: shop.id, state: "applied" }]);
  expect(await levelIn(shop, "shop")).toBe("DEBUG");
  await expect.poll(() => heard).toContainEqual({ topic: "overrides", environment: "prod", service: "shop/web" });
});

test("a trusted proxy's headers give the client's address, and make the cookie Secure", async () => {
  const asProxy = new Api(server.url, { "x-forwarded-proto": "https" });
  expect((await asProxy.request("POST", "/session", ADMIN)).headers.get("set-cookie")).toContain("; Secure");

  const guess = async (address: string) =>
    (await asProxy.with({ "x-forwarded-for": address }).request("POST", "/session", { ...ADMIN, password: "x" }))
      .status;
  await Promise.all(Array.from({ length: 10 }, () => guess("192.0.2.1")));
  expect([await guess("192.0.2.1"), await guess("192.0.2.2")]).toEqual([429, 401]);
});
