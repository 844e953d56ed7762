import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { compileQuery } from "./match.ts";
import { compileRegex, compileSteppedRegex, parseCheckedQuery } from "./re2.ts";
import { compileMatcher } from "./stepwise.ts";

const context = { instance: "i", now: 0, compileRegex: compileSteppedRegex };
const eventWith = (message, properties = {}) => ({ time: 0, levelValue: 0, logger: "a", message, properties });
const joined = (parts, maxLength) => fc.array(fc.constantFrom(...parts), { maxLength }).map((all) => all.join(""));

function finish(steps) {
  for (let count = 1; ; count++) {
    const { done, value } = steps.next();
    if (done) return { found: value, count };
  }
}

const matcherFor = (query) => finish(compileMatcher(query, context)).found;

test("a regular expression that is run in steps answers as the engine does", () => {
  const atoms = ["a", "b", "K", "é", "😀", ".", "(?s:.)", "[^a]", "\\d", "\\pL", "\\n", "(a|b)", "(?:ab|)", "(a*)"];
  const repeated = atoms.flatMap((atom) => ["", "*", "+?", "?", "{2}"].map((count) => atom + count));
  const pattern = joined([...repeated, "^", "$", "(?m:^)", "(?m:$)", "\\b", "\\B", "|"], 5);
  const text = joined(["a", "b", "k", "\u212a", "É", "é", "😀", "\ud83d", "1", "_", " ", "\n"], 8);
  fc.assert(
    fc.property(pattern, fc.boolean(), text, (source, ignoreCase, subject) => {
      const { found } = finish(compileSteppedRegex(source, ignoreCase).scan(subject));
      expect(found).toBe(compileRegex(source, ignoreCase).test(subject));
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test("a query finds the same in steps as at one go, wherever a step ends", () => {
  const long = "Straße😀".repeat(40);
  const queries = [long.toUpperCase(), `-${long} OR n:8`, "/(ße😀Stra){30}/ 7", "level>=warn OR (n:7 -/x$/)"];
  for (const query of queries.map((text) => parseCheckedQuery(text))) {
    const [atOneGo, { matches }] = [compileQuery(query, context), matcherFor(query)];
    for (let offset = 0; offset < 200; offset++) {
      const text = "x😀".repeat(1000) + "y".repeat(offset) + (offset % 5 ? long : "x");
      const event = eventWith("m", { n: 7, list: [{ text }] });
      expect(finish(matches(event, 1e6)).found).toBe(atOneGo(event));
    }
  }
});

test.each([
  ["a large regular expression", "/[ab]*a[ab]{400}[cd]/", eventWith("ab".repeat(2000))],
  ["a long word", `${"a".repeat(1999)}b`, eventWith("a".repeat(6000))],
  ["many values", "/a[ab]{12}[cd]/", eventWith("", { list: Array(3000).fill("ab") })],
  ["many terms", Array(300).fill("zz").join(" OR "), eventWith("a".repeat(6000))],
])("%s can pause within one event", (_name, text, event) => {
  const { found, count } = finish(matcherFor(parseCheckedQuery(text)).matches(event, 12_000));
  expect(found).toBe(false);
  expect(count).toBeGreaterThan(100);
});

test("compiling can pause within a long word and between expressions, each of which is compiled once", () => {
  const compile = vi.fn(compileSteppedRegex);
  const steps = (text) => finish(compileMatcher(parseCheckedQuery(text), { ...context, compileRegex: compile })).count;
  expect(steps("ß".repeat(1600))).toBeGreaterThan(100);
  expect(steps("/a/ /b/ -/c/ /a/")).toBeGreaterThan(3);
  expect(compile).toHaveBeenCalledTimes(3);
});
