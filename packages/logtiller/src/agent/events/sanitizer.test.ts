import { INFO } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import vectors from "../../../../../shared/vectors/redaction.json" with { type: "json" };
import { freezeError, freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { Redactor } from "./redactor.ts";
import { Sanitizer, sanitize, wireBytes, wireBytesAtMost } from "./sanitizer.ts";

const redactor = new Redactor(
  vectors.keys,
  vectors.patterns.map((source) => new RegExp(source, "y")),
);
const sanitized = (message, properties = {}, error = undefined) =>
  sanitize(
    {
      time: 1,
      level: INFO,
      logger: "a",
      message: renderMessage(message),
      properties: freezeProperties(properties),
      error: error && freezeError(error),
    },
    false,
    redactor,
  );
const wire = (...parts) => sanitized(...parts).wire;

describe("redaction", () => {
  test.each(vectors.cases)("$text", ({ text, masked }) => {
    expect(redactor.text(text)).toBe(masked.replaceAll("#", "[REDACTED]"));
  });

  test("a value is masked beside a secret name, and as the user and password of an HTTP request", () => {
    const env = [
      { name: "DB_PASSWORD", value: "S3" },
      { key: "token", value: "S3" },
      { name: "PORT", value: "80" },
    ];
    const properties = { env, request: { auth: "ada:S3" }, auth: "failed: twice" };
    const masked = JSON.stringify(properties).replace(/(ada:)?S3/g, "[REDACTED]");
    expect(JSON.stringify(wire("m", properties).properties)).toBe(masked);
  });

  test("secret keys are masked at any depth, in errors and in a message that is an object", () => {
    const secrets = { a: [{ "X-Api-Key": "S3CR3T", client_secret: { b: "S3CR3T" } }], customerSsn: "S3CR3T" };
    const inner = Object.assign(new Error("no mysql://u:S3CR3T@db"), { config: secrets });
    const event = wire(
      secrets,
      { ...secrets, rawHeaders: ["Cookie", "S3CR3T"], "amqp://u:S3CR3T@q": 1, lessn: "shown" },
      new AggregateError([inner], "Bearer S3CR3T", { cause: inner }),
    );
    expect(JSON.stringify(event)).not.toContain("S3CR3T");
    expect(event.properties).toMatchObject({ a: [{ "X-Api-Key": "[REDACTED]" }], lessn: "shown" });
    expect(JSON.parse(event.message).customerSsn).toBe("[REDACTED]");
  });

  test("the item after a secret key is masked in a pair and on a command line", () => {
    const lists = { pairs: Object.entries({ password: "S3", user: "ada" }), argv: ["db", "--api-key", "S3", "-v"] };
    expect(JSON.stringify(wire("m", lists).properties)).toBe(JSON.stringify(lists).replaceAll("S3", "[REDACTED]"));
  });

  test("any value under a secret key leaves a JSON message that still parses", () => {
    const masked = fc.jsonValue().filter((value) => value !== null && typeof value !== "boolean");
    const property = fc.property(masked, (password) => {
      expect(JSON.parse(redactor.text(JSON.stringify({ password, n: 1 })))).toEqual({ password: "[REDACTED]", n: 1 });
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });

  test.each([
    ["a URL's password", new Redactor(), `a://u:${"S3CR3T-".repeat(40)}@h`],
    ["an element", new Redactor(), `<token>${"S3CR3T-".repeat(40)}</token>`],
    ["a pattern's match", new Redactor([], [/S3CR3T.*?END/]), `${"S3CR3T-".repeat(40)}END`],
  ])("%s that lies across a cut is masked", (_name, rules, secret) => {
    const cutting = new Sanitizer(rules);
    const padded = (before) => `${"x ".repeat(before / 2)}${secret}${" y".repeat(4500)}`;
    const kept = (message, properties) => cutting.toWire({ time: 1, level: INFO, message, properties }, false).wire;
    for (let shift = 0; shift < 300; shift += 12) {
      expect(kept(padded(LIMITS.eventBytes - 2048 - shift), {}).message).not.toContain("S3");
    }
    expect(JSON.stringify(kept("m", { list: Array(200).fill(padded(100)) }))).not.toContain("S3");
  });

  test("texts made to be slow are not", () => {
    for (const unit of [
      "a",
      "://a:",
      "key=",
      'token:"\\',
      "bearer ",
      "pwd={",
      "<a ",
      "<pwd>",
      "a%3D",
      "://a:b/",
      "\\",
      " ",
    ]) {
      expect(redactor.text(`key: ${unit.repeat(100_000)}`)).toMatch(/^key: /);
    }
  });

  test("a key called __proto__ is an ordinary key", () => {
    const { properties } = wire("m", JSON.parse('{"__proto__":{"token":"t"}}'));
    expect(JSON.stringify(properties)).toBe('{"__proto__":{"token":"[REDACTED]"}}');
  });
});

describe("size", () => {
  test("an event of 5 MB is visibly cut, and keeps its properties and error", () => {
    const event = wire("é".repeat(5_000_000), { orderId: 42 }, new Error("why"));
    expect(event).toMatchObject({ truncated: true, properties: { orderId: 42 }, error: { message: "why" } });
    expect(event.message).toMatch(/^é{30000,}… \[\d+ more characters\]$/);
  });

  test.each([[[]], [[/sk_\w+/]]])(
    "of a huge event, little more is scanned than is kept, with the patterns %s",
    (patterns) => {
      const builtIn = new Redactor([], patterns);
      const scans = vi.spyOn(builtIn, "text");
      const list = Array.from({ length: 900 }, (_, index) => `pwd=S3CR3T a://b ${index} `.repeat(index % 2 ? 300 : 3));
      const event = new Sanitizer(builtIn).toWire(
        { time: 1, level: INFO, message: "m", properties: { list } },
        false,
      ).wire;
      expect(event.properties.list.length).toBeGreaterThan(100);
      expect(JSON.stringify(event)).not.toContain("S3");
      expect(scans.mock.calls.flat().join("").length).toBeLessThan(6 * LIMITS.eventBytes);
    },
  );

  test("a huge event that an appender kept is redacted only once", () => {
    const rules = new Redactor();
    const again = new Sanitizer(rules);
    const event = { time: 1, level: INFO, logger: "a", message: "pwd=S3CR3T ".repeat(100_000), properties: {} };
    const first = again.toWire(event, false);
    again.toWire({ ...event, message: "small" }, false);
    const scans = vi.spyOn(rules, "text");
    expect([again.toWireAgain(event), scans.mock.calls]).toEqual([first, []]);
  });

  test("an event that fits is whole", () => {
    expect(wire("x".repeat(60_000))).toMatchObject({ message: "x".repeat(60_000), truncated: undefined });
  });

  test("no event is larger than the limit, or than its heap size predicts", () => {
    const text = fc
      .tuple(fc.constantFrom("a", "\u0001", "語", "😀", "pwd=1 "), fc.nat(30_000))
      .map(([s, n]) => s.repeat(n));
    const many = fc.tuple(
      fc.oneof(
        text.map((t) => t.slice(0, 500)),
        fc.double(),
      ),
      fc.nat(1000),
    );
    const wide = many.map(([value, count]) =>
      Object.fromEntries(Array.from({ length: count }, (_, i) => [`k${i}`, [value]])),
    );
    const property = fc.property(text, wide, text, (message, properties, key) => {
      const { wire: event, heapBytes } = sanitized(message, { ...properties, [key]: 1 }, new Error(message));
      expect(wireBytes(event)).toBeLessThanOrEqual(Math.min(LIMITS.eventBytes, wireBytesAtMost(event, heapBytes)));
    });
    fc.assert(property, { seed: 9, numRuns: 25 });
  });
});
