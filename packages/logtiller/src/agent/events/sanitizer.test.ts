import { INFO } from "@logtiller/shared/levels";
import { LIMITS } from "@logtiller/shared/limits";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { freezeError, freezeProperties } from "../../core/freeze.ts";
import { renderMessage } from "../../core/message.ts";
import { Redactor } from "./redactor.ts";
import { Sanitizer, wireBytes, wireBytesAtMost } from "./sanitizer.ts";

const redactor = new Redactor(["ssn"], [/\b\d{4}-\d{4}-\d{4}-\d{4}\b/y]);
const sanitizer = new Sanitizer(redactor);
const wire = (message, properties = {}, error = undefined) =>
  sanitizer.toWire(
    {
      time: 1,
      level: INFO,
      logger: "a",
      message: renderMessage(message),
      properties: freezeProperties(properties),
      error: error && freezeError(error),
    },
    false,
  );

describe("redaction", () => {
  test.each([
    ["Bearer abc.DEF-123= sent", "Bearer # sent"],
    ["postgres://app:p@ss:w0rd@db:5432/shop", "postgres://app:#@db:5432/shop"],
    ["redis://:hunter2@cache", "redis://:#@cache"],
    ["https://x-access-token:abc@git.test/a", "https://x-access-token:#@git.test/a"],
    ["GET /a?page=2&access_token=abc&x=1", "GET /a?page=2&access_token=#&x=1"],
    ["Server=db;Password=hunter2;Pooling=true", "Server=db;Password=#;Pooling=true"],
    ["Authorization: Basic dTpw\nHost: a", "Authorization: #\nHost: a"],
    ["Cookie: a=1; b=2", "Cookie: #"],
    ["password: hunter2 given", "password: # given"],
    ["{ user: 'u', apiKey: 'a b', n: 1 }", "{ user: 'u', apiKey: '#', n: 1 }"],
    ['{"password":"a\\"b\\\\","n":1}', '{"password":"#","n":1}'],
    ['{"credentials":{"a":["}"],"b":2},"cvv":123}', '{"credentials":"#","cvv":"#"}'],
    ['{"body":"{\\"token\\":\\"a\\\\\\"b\\",\\"n\\":1}"}', '{"body":"{\\"token\\":\\"#\\",\\"n\\":1}"}'],
    ['{"secret":"cut sho', '{"secret":"#'],
    ["user[password]=hunter2&a=1", "user[password]=#&a=1"],
    ["customer_ssn=078-05-1120", "customer_ssn=#"],
    ["cards 4111-1111-1111-1111 4111-1111-1111-1112", "cards # #"],
  ])("%s", (text, expected) => {
    expect(redactor.text(text)).toBe(expected.replaceAll("#", "[REDACTED]"));
  });

  test.each([
    "Bearer token missing",
    "Failed to refresh token: ECONNREFUSED",
    "http://host:8080/users/@me?mail=a@b.test",
    '{"hasPassword":true,"maxTokens":100,"passenger":"Ada"}',
    "password reset for a@b.test at 12:30",
  ])("%s is left alone", (text) => expect(redactor.text(text)).toBe(text));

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

  test("a secret that lies across a cut is masked", () => {
    for (let shift = 0; shift < 40; shift += 4) {
      const message = `${"x ".repeat((LIMITS.eventBytes - 2048 - shift) / 2)}a://u:S3CR3T-S3CR3T@h${"y".repeat(9000)}`;
      expect(wire(message).message).not.toContain("S3");
    }
  });

  test("texts made to be slow are not", () => {
    for (const unit of ["a", "://a:", "key=", 'token:"\\', "bearer ", "pwd={", "\\", " "]) {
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

  test("of a huge event, little more is scanned for secrets than is kept, and all that is kept", () => {
    const builtIn = new Redactor();
    const scans = vi.spyOn(builtIn, "text");
    const list = Array.from({ length: 900 }, (_, index) => `pwd=S3CR3T ${index} `.repeat(index % 2 ? 300 : 3));
    const event = new Sanitizer(builtIn).toWire({ time: 1, level: INFO, message: "m", properties: { list } }, false);
    expect(event.properties.list.length).toBeGreaterThan(100);
    expect(JSON.stringify(event)).not.toContain("S3");
    expect(scans.mock.calls.flat().join("").length).toBeLessThan(4 * LIMITS.eventBytes);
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
      const event = wire(message, { ...properties, [key]: 1 }, new Error(message));
      expect(wireBytes(event)).toBeLessThanOrEqual(
        Math.min(LIMITS.eventBytes, wireBytesAtMost(event, sanitizer.bytes)),
      );
    });
    fc.assert(property, { seed: 9, numRuns: 25 });
  });
});
