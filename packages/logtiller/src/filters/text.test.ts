import { RE2JS } from "re2js";
import { expect, test } from "vitest";
import { anEvent, create } from "../layouts/test-support/layouts.ts";
import { provideLinearEngine } from "./regex/compile.ts";

function matches(regexToMatch, message, origin?) {
  return create("filter", { type: "StringMatch", regexToMatch }, origin).decide(anEvent({ message })) === "accept";
}

const REMOTE = { remote: true };

test("without the linear engine, the console's expression is refused rather than run natively", () => {
  expect(() => matches("a", "a", REMOTE)).toThrow(/linear-time engine is not loaded/);
});

test.each([
  ["a(?i)b", "aB", "AB"],
  ["(?i:[a-c]é)x", "BÉx", "BÉX"],
  ["(?i)a(?-i)b", "Ab", "AB"],
  ["(?s)a.b", "a\nb", "ab"],
  ["a.b", "a\rb", "a\nb"],
  ["(?m)^b$", "a\nb\nc", "a\rb\rc"],
  ["(?x) a \\  b # comment", "a b", "ab"],
  ["\\Aa\\z", "a", "a\n"],
  ["^\\d+$", "٣4\n", "4\n\n"],
  ["^[\\W\\d]+$", "-4 ", "é"],
  ["^\\S+\\s$", "é\u00a0", "\u00a0\u00a0"],
  ["(?'word'a)(?#note)\\-\\ ]{", "a- ]{", "a-]{"],
  ["[]a]", "]", "b"],
  ["\\p{IsGreek}\\x41\\u0042", "λAB", "lAB"],
])("%s means what it does in .NET, from code and from the console", (expression, hit, miss) => {
  provideLinearEngine(RE2JS);
  for (const origin of [undefined, REMOTE]) {
    expect([matches(expression, hit, origin), matches(expression, miss, origin)]).toEqual([true, false]);
  }
});

test.each([
  ["(?<first>a)(b)\\1\\2", "abba", "abab"],
  ["(?>a+)b|(?>c+)c", "aab", "ccc"],
  ["(?<!no )luck", "luck", "no luck"],
  ["^[a-z-[aeiou]]+$", "xyz", "xez"],
])("%s works in code, and is refused from the console", (expression, hit, miss) => {
  provideLinearEngine(RE2JS);
  expect([matches(expression, hit), matches(expression, miss)]).toEqual([true, false]);
  expect(() => matches(expression, hit, REMOTE)).toThrow(/cannot run in linear time/);
});

test("word boundaries know letters beyond ASCII", () => {
  expect([matches("\\bße\\b", "grö ße"), matches("\\bße\\b", "größe")]).toEqual([true, false]);
});

test("an expression that would backtrack for ever ends when it comes from the console", () => {
  provideLinearEngine(RE2JS);
  expect(matches("^(a+)+$", `${"a".repeat(5000)}!`, REMOTE)).toBe(false);
  expect(() => matches("a{1000}b{1000}c{1000}", "", REMOTE)).toThrow(/repeats too much/);
  expect(() => matches("a".repeat(1001), "", REMOTE)).toThrow(/more than 1000 characters/);
});

test.each([
  ["(a", "a ( is not closed"],
  ["[a", "a [ is not closed"],
  ["\\q", "\\q is not a known escape"],
  ["*a", "Nothing to repeat"],
  ["(?(a)b|c)", "conditionals and balancing groups are not supported"],
])("%s is refused with its reason", (expression, reason) => {
  expect(() => matches(expression, "")).toThrow(`The regular expression ${expression} cannot be used: ${reason}.`);
});

test("the Ndc filter matches the nested context", () => {
  const filter = create("filter", { type: "NdcFilter", stringToMatch: "db" });
  const decisions = [{ NDC: "r1 db" }, { other: "db" }].map((properties) => filter.decide(anEvent({ properties })));
  expect(decisions).toEqual(["accept", "neutral"]);
});
