// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the files' own syntax for variables
import { expect, onTestFinished, test, vi } from "vitest";
import { check, warningsOf } from "../test-support/files.ts";

test("comments, trailing commas, $schema and variables are taken", () => {
  onTestFinished(vi.unstubAllEnvs);
  vi.stubEnv("SHOP_LEVEL", "warn");
  const file = `// Production
    { "$schema": "x", "appenders": { "a": { "type": "Memory" }, },
      "root": { "level": "\${SHOP_LEVEL}", "appenders": ["a",] } /* no more */ }`;
  expect(check(file)).toMatchObject({ warnings: [], loggers: [{ effectiveLevel: "WARN", appenders: ["a"] }] });
});

test("each mistake is a warning at its line, and the rest loads", () => {
  const file = `{ "Appenders": {
    "a": { "type": "Memory",
      "treshold": "INFO" },
    "b": { "type": "Consol" } },
    "levels": { "LOUD": "very" },
    "root": {},
    "root": { "appenders": ["a",
      "c"] } }`;
  expect(warningsOf(file)).toEqual([
    expect.stringMatching(/^3: Appender "a".*Did you mean "threshold"/),
    expect.stringMatching(/^4: Appender "b".*Did you mean "Console"/),
    expect.stringMatching(/^5: The value of level LOUD must be a whole number/),
    expect.stringMatching(/^7: "root" is given twice/),
    expect.stringMatching(/^8: Root logger: There is no appender "c"/),
  ]);
  expect(check(file).loggers[0].appenders).toEqual(["a"]);
});

test("a logger may be called __proto__", () => {
  const { loggers } = check('{ "loggers": { "__proto__": { "level": "WARN" } } }');
  expect(loggers[1]).toMatchObject({ name: "__proto__", effectiveLevel: "WARN" });
});
