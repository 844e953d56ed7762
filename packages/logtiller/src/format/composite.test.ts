import fc from "fast-check";
import { expect, test } from "vitest";
import { VALUE_LIMITS } from "../core/bounds.ts";
import { recordEvents } from "../core/test-support/recording.ts";
import { getLogger, registerRenderer } from "../index.ts";
import { formatComposite } from "./composite.ts";

const { messages } = recordEvents();

test("the Format methods do not use renderers, at any depth", () => {
  class Card {
    last4 = "4242";
  }
  registerRenderer(Card, () => "a card");
  const log = getLogger("cards");
  log.infoFormat("{0} {1}", new Card(), [new Card()]);
  log.info(new Card());
  expect(messages()).toEqual(['{"last4":"4242"} [{"last4":"4242"}]', "a card"]);
});

test("JavaScript's own values are shown", () => {
  const values = [12345678901234567890n, undefined, Symbol("s"), new Date(Number.NaN), new URL("http://a.example/")];
  expect(formatComposite("{0:N0}|{1}|{2}|{3:d}|{4}", values)).toBe(
    "12,345,678,901,234,567,890||Symbol(s)|Invalid Date|http://a.example/",
  );
});

test("wide items cannot make a message without bound", () => {
  expect(formatComposite("{0,999999}".repeat(1000), ["x"]).length).toBeLessThan(VALUE_LIMITS.characters + 1_000_000);
});

test("text with its braces doubled comes back as it was", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."{}0:,a") }), (text) => {
      expect(formatComposite(text.replace(/[{}]/g, "$&$&"), [])).toBe(text);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("any format gives a message, and fails only for one of .NET's reasons", () => {
  const pieces = [
    "{",
    "}",
    "{0",
    "{1:",
    ",",
    "-",
    "7",
    ":",
    "#",
    "0",
    ".",
    ";",
    "E+0",
    "N2",
    "'",
    "\\",
    "%",
    "yy",
    " ",
  ];
  const values = fc.array(fc.anything({ withBigInt: true, withDate: true, withBoxedValues: true, maxDepth: 1 }));
  const reasons = /^(Input string|Index \(zero|Format specifier|.*date)/s;
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces) }), values, (format, given) => {
      const reason = /StringFormat: (.*) <format>/s.exec(formatComposite(format, given))?.[1];
      return reason === undefined || reasons.test(reason);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
