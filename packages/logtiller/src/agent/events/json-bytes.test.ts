import fc from "fast-check";
import { expect, test } from "vitest";
import { writeJson } from "./json-bytes.ts";

const text = fc.string({ unit: fc.oneof(fc.nat(127), fc.nat(0xffff), fc.constant(0xd800)).map(String.fromCharCode) });
const value = fc.oneof(
  fc.jsonValue(),
  fc.string({ maxLength: 60, size: "max" }),
  fc.dictionary(text, fc.oneof(text, fc.array(text), fc.constant(undefined))),
);

test("any plain data reads back as it would from JSON.stringify, or is said not to fit", () => {
  const bytes = Buffer.alloc(100_000);
  const property = fc.property(value, fc.nat(200), (given, limit) => {
    const end = writeJson(given, bytes.fill(0), 3, bytes.length);
    const written = bytes.toString("utf8", 3, end);
    expect(JSON.parse(written)).toEqual(JSON.parse(JSON.stringify(given)));
    expect(written).not.toContain("\n");
    expect(writeJson(given, bytes, 3, limit) > limit).toBe(end > limit);
    expect([...bytes.subarray(0, 3)]).toEqual([0, 0, 0]);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});
