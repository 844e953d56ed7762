import fc from "fast-check";
import { expect, test } from "vitest";
import { readFlatFields, writeFlatFields } from "./flat-fields.ts";

const text = fc.string({ unit: fc.constantFrom(...'|1,:-a\n"é😀', "\ud800", "2,3:") });
const value = fc.oneof(text, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.boolean(), fc.constant(null));

test("any flat fields read back as they would from JSON, and so does what follows them", () => {
  const fields = fc.dictionary(fc.oneof(text, fc.constant("id")), value, { noNullPrototype: true });
  const property = fc.property(fields, text, (given, rest) => {
    expect(readFlatFields(writeFlatFields(given) + rest)).toEqual({ fields: JSON.parse(JSON.stringify(given)), rest });
  });
  fc.assert(property, { seed: 26, numRuns: 500 });
});

test.each([
  ["a nested value", { a: {} }],
  ["a number that JSON lacks", { a: Number.NaN }],
  ["a long text", { a: "x".repeat(8001) }],
  ["the key __proto__", JSON.parse('{"__proto__":1}')],
  ["an inherited field", Object.create({ a: 1 })],
  ["a class's instance", new (class Order {})()],
  ["a getter that throws", Object.defineProperty({}, "a", { enumerable: true, get: () => JSON.parse("") })],
])("%s is not flat", (_, fields) => {
  expect(writeFlatFields(fields)).toBeUndefined();
});
