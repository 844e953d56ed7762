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
  [{ OTEL_SERVICE_NAME: "cart", OTEL_RESOURCE_ATTRIBUTES: "service.name=other,service.version=1.2" }, "cart", "1.2"],
  [{ OTEL_RESOURCE_ATTRIBUTES: 'x,service.name = caf%C3%A9 , service.version="2=b%",' }, "café", "2=b%"],
  [{ OTEL_SERVICE_NAME: " ", OTEL_RESOURCE_ATTRIBUTES: "service.name=a,service.version=3,service.name=b" }, "b", "3"],
  [
    {
      LOGTILLER_SERVICE: "own",
      LOGTILLER_APPLICATION_VERSION: "4",
      OTEL_RESOURCE_ATTRIBUTES: "service.name=cart,service.version=1",
    },
    "own",
    "4",
  ],
])("OpenTelemetry's variables name the service unless ours do: %j", (variables, service, applicationVersion) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  expect(resolveOptions({ token: "t" })).toMatchObject({ service, applicationVersion });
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

test.each([
  ["LOGTILLER_READ_ONLY", "maybe", "LOGTILLER_READ_ONLY must be true or false"],
  ["LOGTILLER_READONLY", "true", "Did you mean LOGTILLER_READ_ONLY?"],
  ["LOGTILLER_BUFFER_MAX_EVENTS", "10k", "LOGTILLER_BUFFER_MAX_EVENTS must be a whole number"],
  ["LOGTILLER_REDACT_PATTERNS", '["\\d+"]', "double each backslash"],
  ["LOGTILLER_NAMES", "file", '"loggers" or "files"'],
])("%s=%s is refused by name", (name, value, message) => {
  vi.stubEnv(name, value);
  expect(() => resolveOptions({ token: "t", service: "shop" })).toThrow(message);
});

test("a variable gives a list with commas or as JSON, and an option takes precedence", () => {
  vi.stubEnv("LOGTILLER_LOCKED_LOGGERS", "audit, hr,");
  vi.stubEnv("LOGTILLER_ALLOWED_DESTINATIONS", "[::1]:514");
  vi.stubEnv("LOGTILLER_HIDDEN_LOGGERS", "a");
  vi.stubEnv("LOGTILLER_REDACT_PATTERNS", '["/ssn\\\\d{1,3}/i", "[a-f]"]');
  expect(resolveOptions({ token: "t", service: "shop", hiddenLoggers: ["b"] })).toMatchObject({
    policy: { lockedLoggers: ["audit", "hr"], allowedDestinations: ["[::1]:514"], hiddenLoggers: ["b"] },
    secretPatterns: [/ssn\d{1,3}/i, /[a-f]/],
  });
});
