import fc from "fast-check";
import { expect, test } from "vitest";
import vectors from "../../vectors/statements.json";
import { compileQuery, maxAgeOf } from "../query/match.ts";
import { parseQuery } from "../query/parse.ts";
import { propertyCounter, statementCounter } from "./counters.ts";
import { STATEMENT_ID, statementId } from "./id.ts";
import { fits, maskWords, readTemplate, STATEMENT_LENGTH, statementText } from "./text.ts";

const { event: EVENT, query, matches, misses } = vectors.match;
const CONTEXT = { instance: "", now: 0 };

test.each(vectors.text)("the text of $message", ({ message: part, repeat = 1, template, properties, text }) => {
  const message = part.repeat(repeat);
  const read = template === undefined ? undefined : readTemplate(template);
  const usable = read && fits(read, message) ? read.text : undefined;
  expect(statementText({ message, properties, template: usable })).toBe(text);
});

test.each(vectors.ids)("the id of $level $text on $logger", ({ logger, level, text, id }) => {
  expect(statementId(logger, level, text)).toBe(id);
});

test("any message gives a bounded text without digits, and a well-formed id", () => {
  const message = fc.oneof(fc.string({ size: "large" }), fc.string({ unit: "binary", size: "xlarge" }));
  fc.assert(
    fc.property(message, (given) => {
      const text = maskWords(given);
      expect(text.length).toBeLessThanOrEqual(STATEMENT_LENGTH);
      expect(text).not.toMatch(/\d/);
      expect(statementId("a", "INFO", text)).toMatch(STATEMENT_ID);
    }),
    { seed: 1 },
  );
});

test("the query term matches the events of one statement", () => {
  const matching = [...matches, ...misses].filter((fields) => compileQuery(query, CONTEXT)({ ...EVENT, ...fields }));
  expect(matching).toEqual(matches);
});

test.each([
  [`statement:${query.id}`, { message: "Order 7 shipped" }, true],
  [`statement:${query.id}`, { properties: { statement: query.id } }, true],
  [`-statement:${query.id}`, { message: "Order 7 shipped" }, false],
  [`statement!=${query.id}`, { message: "Order 7 shipped" }, false],
  [`statement!=${query.id}`, { message: "Order 7 lost" }, true],
  ["statement:SELECT", { properties: { statement: "select" } }, true],
])("%s on %j is %s", (text, fields, expected) => {
  expect(compileQuery(parseQuery(text), CONTEXT)({ ...EVENT, ...fields })).toBe(expected);
});

test("only an id makes a term that older agents lack", () => {
  expect(JSON.stringify(parseQuery("statement:SELECT"))).not.toContain('"type":"statement"');
});

test.each([
  ["since:5m card since:1m", 60_000],
  ["card since:5m", 300_000],
  ["since:1m OR since:5m", 300_000],
  ["since:1m OR card", Number.POSITIVE_INFINITY],
  ["-since:1m", Number.POSITIVE_INFINITY],
])("%s reaches back %d ms", (text, age) => {
  expect(maxAgeOf(parseQuery(text))).toBe(age);
});

const lettersFor = (number) => [...String(number)].map((digit) => "abcdefghij"[digit]).join("");

test("a flood of unique messages neither hides a frequent statement nor escapes the total", () => {
  const counter = statementCounter({ start: 0, end: 0, completeSince: 0 });
  for (let index = 0; index < 5000; index++) counter.add({ ...EVENT, message: `User ${lettersFor(index)}` });
  for (let index = 0; index < 50; index++) counter.add({ ...EVENT, message: `Order ${index} shipped` });
  const { statements, total } = counter.finish();
  expect(statements).toHaveLength(500);
  expect(statements[0]).toMatchObject({ id: query.id, count: 50, example: "Order 0 shipped" });
  expect(total.count).toBe(5050);
});

test("rates leave out the time for which events are missing, and the volume leaves out what no appender got", () => {
  const counter = statementCounter({ start: 0, end: 100_000, completeSince: 90_000 });
  for (const time of [99_000, 95_000, 0]) counter.add({ ...EVENT, message: "a", time, consoleOnly: time === 95_000 });
  const { statements, trendMs } = counter.finish();
  const [{ bytes, trend, ...statement }] = statements;
  expect(statement).toMatchObject({ count: 3, consoleOnly: 1, perSecond: 0.2, writtenBytesPerSecond: bytes / 3 / 10 });
  expect([trendMs, trend[0], trend[23], trend[24]]).toEqual([4000, 1, 1, 1]);
});

test("each counted value is found by the filter for its key", () => {
  const counter = propertyCounter();
  const properties = { currency: "JPY", user: { id: 7 }, tags: ["a", "a", "b"], body: "x".repeat(500) };
  const event = { ...EVENT, properties, error: { name: "Declined", message: "" } };
  counter.add(event);
  counter.add({ ...EVENT, properties: { currency: "JPY" } });
  const listed = counter.finish().properties.flatMap(({ key, values }) => values.map((each) => ({ key, ...each })));
  expect(listed.map(({ key, value, count }) => `${key}:${value} ${count}`)).toEqual([
    "currency:JPY 2",
    "error.name:Declined 1",
    "user.id:7 1",
    "tags:a 1",
    "tags:b 1",
  ]);
  for (const { key, value } of listed) expect(compileQuery(parseQuery(`${key}:${value}`), CONTEXT)(event)).toBe(true);
});
