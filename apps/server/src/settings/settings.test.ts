import { Command } from "commander";
import { afterEach, expect, test, vi } from "vitest";
import { readSettings, serverOptions } from "./settings.ts";

function parse(...args: string[]) {
  const command = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const option of serverOptions()) command.addOption(option);
  return readSettings(command.parse(args, { from: "user" }).opts());
}

afterEach(() => vi.unstubAllEnvs());

test("a flag wins over its variable, and an empty variable leaves the default", () => {
  vi.stubEnv("LOGTILLER_PORT", "1").stubEnv("LOGTILLER_BASE_PATH", "a/b").stubEnv("LOGTILLER_HOST", "");
  vi.stubEnv("LOGTILLER_REDIS_URL", "");
  const settings = parse("--port", "0");
  expect(settings).toMatchObject({ port: 0, basePath: "/a/b/", host: "127.0.0.1" });
  expect(settings.redisUrl).toBeUndefined();
});

test("the LOGTILLER_PORT that Kubernetes sets for a Service of that name is ignored", () => {
  vi.stubEnv("LOGTILLER_PORT", "tcp://10.96.0.7:80");
  expect(parse().port).toBe(7070);
});

test.each(["https://tools.example.com", "https://tools.example.com/logs"])(
  "the links of %s have the base path",
  (url) => {
    expect(parse("--public-url", url, "--base-path", "logs").publicUrl).toBe("https://tools.example.com/logs/");
  },
);

test("proxies are names, addresses or subnets, and a level is in any letter case", () => {
  expect(parse("--trust-proxy", "loopback, 10.0.0.0/8,::1,", "--log-level", "warn")).toMatchObject({
    trustProxy: ["loopback", "10.0.0.0/8", "::1"],
    logLevel: "WARN",
  });
});

test.each([
  ["--port", "70000"],
  ["--base-path", '/"><script>'],
  ["--base-path", "/a/../b"],
  ["--public-url", "logs.example.com"],
  ["--public-url", "https://tools.example.com/logs"],
  ["--trust-proxy", "true"],
  ["--trust-proxy", "loopback,nginx"],
  ["--log-level", "loud"],
  ["--forget-after", "0s"],
  ["--redis-url", "redis://127.0.0.1"],
])("%s %s is refused, by name", (flag, value) => {
  expect(() => parse(flag, value)).toThrow(flag);
});

test.each([
  ["discord", "https://discord.com/api/webhooks/123456789012345678/a-B_c?thread_id=1"],
  ["slack", "https://discord.com/api/webhooks/123456789012345678/a-B_c/slack"],
  [
    "teams",
    "https://a.environment.api.powerplatform.com/powerautomate/automations/direct/workflows/0a/triggers/manual/paths/invoke?sig=a",
  ],
  ["slack", "https://example.com/api/webhooks/7/logtiller"],
])("the webhook's format is %s for %s, unless it is given", (format, url) => {
  expect(parse("--webhook-url", url).webhookFormat).toBe(format);
  expect(parse("--webhook-url", url, "--webhook-format", "Teams").webhookFormat).toBe("teams");
});

test("one token cannot be both the admin's and the agents'", () => {
  vi.stubEnv("LOGTILLER_ADMIN_TOKEN", "same").stubEnv("LOGTILLER_AGENT_TOKEN", "same");
  expect(parse).toThrow("must differ");
});
