import { afterEach, expect, test, vi } from "vitest";
import { resolveOptions } from "./options.ts";

afterEach(() => vi.unstubAllEnvs());

test("variables fill in what the options leave out", () => {
  vi.stubEnv("LOGTILLER_URL", "wss://logs.test/tools?x=1");
  vi.stubEnv("LOGTILLER_TOKEN", "secret\r\n");
  vi.stubEnv("LOGTILLER_SERVICE", "from-variable");
  vi.stubEnv("LOGTILLER_ENVIRONMENT", "");
  const { url, ...rest } = resolveOptions({ service: "shop" });
  expect(url.href).toBe("https://logs.test/tools/");
  expect(rest).toMatchObject({ token: "secret", service: "shop", environment: "default" });
});

test.each([
  [{ token: "" }, 'give the option "token", or set LOGTILLER_TOKEN'],
  [{ url: "localhost:7070" }, '"url" must look like'],
  [{ service: "x".repeat(101) }, '"service" has more than 100'],
  [{ readonly: true }, 'Did you mean "readOnly"?'],
  [{ readOnly: "yes" }, '"readOnly" must be true or false'],
  [{ lockedLoggers: "audit" }, '"lockedLoggers" must be a list'],
  [{ allowedFolders: [""] }, '"allowedFolders" must be a list'],
  [{ redact: { key: ["a"] } }, 'Did you mean "keys"?'],
  [{ redact: { patterns: ["a"] } }, "regular expressions"],
  [{ buffer: { maxEvents: 0 } }, '"buffer.maxEvents" must be a whole number'],
  [{ bridges: [{}] }, "pinoBridge"],
])("%j is refused at set-up", (options, message) => {
  vi.stubEnv("LOGTILLER_TOKEN", "");
  expect(() => resolveOptions({ token: "t", service: "shop", ...options })).toThrow(message);
});
