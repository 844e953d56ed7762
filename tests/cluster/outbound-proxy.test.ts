import { afterAll, beforeAll, expect, test } from "vitest";
import { startProvider } from "../support/oidc.ts";
import { stopAll } from "../support/process.ts";
import { startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";
import { Visitor } from "../support/visitor.ts";
import { startReceiver } from "../support/webhook-receiver.ts";
import { makeCertificate, startTinyproxy } from "./test-support/services.ts";

let proxy: Awaited<ReturnType<typeof startTinyproxy>>;
let certificate: Awaited<ReturnType<typeof makeCertificate>>;
let receiver: Awaited<ReturnType<typeof startReceiver>>;

beforeAll(async () => {
  [proxy, certificate] = await Promise.all([startTinyproxy("logtiller", "right"), makeCertificate()]);
  receiver = await startReceiver(certificate);
});
afterAll(() => Promise.all([stopAll(), receiver.close()]));

const proxyWith = (password: string) => `http://logtiller:${password}@127.0.0.1:${proxy.port}`;
const NO_PROXIES = { http_proxy: "", https_proxy: "", no_proxy: "", NO_PROXY: "" };

async function announce(variables: Record<string, string>) {
  const env = { ...NO_PROXIES, LOGTILLER_WEBHOOK_URL: receiver.url, NODE_EXTRA_CA_CERTS: certificate.file };
  const server = await startServer({ env: { ...env, ...variables } });
  await connectAgent(server);
  const made = await server.api.post("/services/prod/shop/overrides", { logger: "shop", level: "DEBUG" });
  return { server, delivered: () => receiver.about(made).length };
}

test("a webhook goes through HTTPS_PROXY", async () => {
  await expect.poll((await announce({ HTTPS_PROXY: proxyWith("right") })).delivered).toBe(1);
  await proxy.process.waitForOutput(new RegExp(`CONNECT ${new URL(receiver.url).host}`));
});

test("a proxy that refuses is named, without either secret, and NO_PROXY goes round it", async () => {
  const refused = await announce({ HTTPS_PROXY: proxyWith("mistyped") });
  await refused.server.process.waitForOutput(
    /A webhook failed \(.*40[17].*through the proxy 127.0.0.1:\d+ of HTTPS_PROXY/,
  );
  expect(refused.server.process.output).not.toMatch(/mistyped|secret-path/);
  expect(refused.delivered()).toBe(0);

  await expect.poll((await announce({ HTTPS_PROXY: proxyWith("mistyped"), NO_PROXY: "127.0.0.1" })).delivered).toBe(1);
});

test("single sign-on asks the provider through the proxy", async ({ onTestFinished }) => {
  const provider = await startProvider();
  onTestFinished(provider.stop);
  const server = await startServer({ env: { ...provider.env, ...NO_PROXIES, HTTP_PROXY: proxyWith("right") } });
  provider.register(server.url);
  provider.accounts.set("1", { preferred_username: "oncall", groups: ["sre"] });
  const visitor = new Visitor(server);
  await visitor.open(await visitor.logIn("1"));

  expect(await visitor.user()).toMatchObject({ name: "oncall" });
  for (const path of [".well-known/openid-configuration", "token", "jwks"]) {
    await proxy.process.waitForOutput(new RegExp(`${provider.env.LOGTILLER_OIDC_ISSUER}/${path}`));
  }
});
