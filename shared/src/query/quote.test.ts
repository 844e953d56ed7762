import fc from "fast-check";
import { expect, test } from "vitest";
import { addFilter, fieldFilter, propertyFilter, quoteText } from "./quote.ts";
import { finds } from "./test-support/finds.ts";

const seeded = { seed: 5, numRuns: 500 };
const awkward = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({ unit: fc.constantFrom(...' ()"\\/-:=<>.*aΣİ') }),
  fc.constantFrom("level", "since", "OR", "error.name", "__proto__"),
);

test("a filter on any key and value finds that event, and its opposite hides it", () => {
  const value = fc.oneof(awkward, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.boolean(), fc.constant(null));
  fc.assert(
    fc.property(awkward, value, (key, value) => {
      const term = propertyFilter(key, value);
      expect(finds(term, { properties: { [key]: value } })).toBe(true);
      expect(finds(term, { properties: { [key]: "something else" } })).toBe(false);
      expect(finds(addFilter("", term, { exclude: true }), { properties: { [key]: value } })).toBe(false);
    }),
    seeded,
  );
});

test("any logger name and any text can be quoted", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      expect(finds(fieldFilter("logger", text), { logger: `${text}.child` })).toBe(true);
      if (text) expect(finds(quoteText(text), { message: text })).toBe(true);
    }),
    seeded,
  );
});

test("an added filter narrows the whole query, once", () => {
  expect(addFilter("a OR b", "id:7")).toBe("(a OR b) id:7");
  expect(addFilter("(a OR b) id:7", "id:7")).toBe("(a OR b) id:7");
  expect(addFilter(" a ", "id:7", { exclude: true })).toBe("a -id:7");
});

test.each(["1) first", 'say "hi', "see (above", '5 " wide'])("a filter can be added to the pasted text %s", (text) => {
  const query = addFilter(text, fieldFilter("logger", "my app"));
  expect(finds(query, { message: text, logger: "my app" })).toBe(true);
  expect(finds(query, { message: text, logger: "other" })).toBe(false);
});
