import fc from "fast-check";
import { expect, test } from "vitest";
import { LIMITS } from "../limits.ts";
import { compileQuery, usesRegex } from "./match.ts";
import { parseQuery, QueryError } from "./parse.ts";
import { addFilter } from "./quote.ts";
import { parseCheckedQuery } from "./re2.ts";
import { finds } from "./test-support/finds.ts";

const seeded = { seed: 5, numRuns: 1000 };
const soup = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(""));
const PUNCTUATION = [...' ()"“”\\/-:=<>![]{}*.,\n'];

test.each([
  "https://shop.example/pay?id=7&next=/a/b/#top",
  "TypeError: x is not a function",
  "TypeError: Cannot read properties of undefined (reading 'id')",
  "Error:ECONNRESET",
  "connect ECONNREFUSED 127.0.0.1:5432",
  "C:\\Program Files (x86)\\Shop\\app.log",
  '"C:\\\\logs\\\\app.log"',
  "\\\\files\\logs\\app.log",
  "/var/log/shop/",
  "/tmp/",
  "GET /api/ 200 / 5ms",
  "fn(a, b)",
  '{"level":"info","tags":["a b",-1],"text":"say \\"hi\\""}',
  '"userId": "u7",',
  "    at async Server.<anonymous> (/app/src/pay.js:10:5)\n    at Array.map (<anonymous>)",
  "(node:4711) Warning: leak",
  "-1",
  "ls -la --color=auto",
  '"',
  "it's 5\" wide",
  "Unexpected token ) in JSON",
  "time=12:00 level=error msg=failed",
  "no such instance: web-2",
  "log level: debug",
  "WHERE a = 1 OR (b <> 2 AND c != 3)",
  "/* a comment */",
  "2030-01-31T10:00:00+01:00",
  "std::vector<int>",
  "OR",
  "AND b = 2",
  "rm -rf /tmp",
  '"GET /a HTTP/1.1" 500',
  "[object Object]",
  "-bash: x: command not found",
  "-rw-r--r-- 1 root root 12 app.log",
  "-Xmx512m -jar shop.jar",
  "-Infinity is not an amount",
  "logger: cannot run ls -la",
  'level=error msg="connect failed"',
  "level=30 msg=started",
  'ts=1 level=info msg="cut short (at',
  "instance=i-0abc state=stopped",
  "GET /orders since=2030-01-31 page=2",
])("pasted text finds itself, also when filters are added: %s", (text) => {
  const narrowed = addFilter(addFilter(text, "logger:shop"), "userId:u7", { exclude: true });
  expect(finds(narrowed, { message: text, logger: "shop" })).toBe(true);
  expect(finds(narrowed, { message: text, logger: "other" })).toBe(false);
  expect(finds(narrowed, { message: text, logger: "shop", properties: { userId: "u7" } })).toBe(false);
  expect(finds(text, { message: `before ${text} after` })).toBe(true);
  expect(finds(text, { properties: { nested: { value: text } } })).toBe(true);
  expect(finds(text, { message: "zzz" })).toBe(false);
});

test("any text that starts with a word either finds itself or has a broken regular expression", () => {
  fc.assert(
    fc.property(soup(...PUNCTUATION, "a", "Bc", "7", " ", " -", "ß"), (rest) => {
      const text = `x${rest}`;
      try {
        expect(finds(text, { message: text })).toBe(true);
      } catch (error) {
        expect(error.message).toMatch(/^This regular expression/);
      }
    }),
    seeded,
  );
});

test("any text at all is either a query or a mistake with a place inside it", () => {
  const syntax = soup(...PUNCTUATION, " OR ", " AND ", "level", "since", "logger", "warn", "5m", "a", "\ud800", "\0");
  fc.assert(
    fc.property(fc.oneof(syntax, fc.string({ unit: "binary" })), (text) => {
      try {
        finds(text, { message: text });
      } catch (error) {
        expect(error).toBeInstanceOf(QueryError);
        expect(text.slice(error.start, error.end)).not.toBe("");
        expect(error.end).toBeLessThanOrEqual(text.length);
      }
    }),
    seeded,
  );
});

test("AND, OR, negation and parentheses mean what they mean in logic", () => {
  const words = ["ant", "bee", "cow", "dog"];
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...words).map((word) => ({ text: word, holds: (present) => present.includes(word) })),
      tie("formula").map((a) => ({ text: `-(${a.text})`, holds: (present) => !a.holds(present) })),
      fc.tuple(tie("formula"), tie("formula"), fc.constantFrom(" ", " AND ", " OR ")).map(([a, b, joint]) => ({
        text: joint === " OR " ? `(${a.text} OR ${b.text})` : a.text + joint + b.text,
        holds: (present) =>
          joint === " OR " ? a.holds(present) || b.holds(present) : a.holds(present) && b.holds(present),
      })),
    ),
  }));
  fc.assert(
    fc.property(formula, fc.subarray(words), ({ text, holds }, present) => {
      expect(finds(text, { message: present.join(",") })).toBe(holds(present));
    }),
    seeded,
  );
});

test("a negated word excludes an event even when a hyphen comes before it there", () => {
  for (const query of ["-health", "-health level:info", "-health GET", "-health -ping"]) {
    expect(finds(query, { message: "GET /api-health" })).toBe(false);
    expect(finds(query, { message: "GET /cart" })).toBe(true);
  }
});

test("level= is still the event's level, and a mistake unless other pairs show that it was pasted", () => {
  expect(finds("level=info userId=u7", { properties: { userId: "u7" } })).toBe(true);
  expect(finds("level=warn userId=u7", { properties: { userId: "u7" } })).toBe(false);
  expect(() => parseQuery("level=wran card")).toThrow('"wran" is not a level');
  expect(() => parseQuery("level>=wran a=1 b=2")).toThrow('"wran" is not a level');
});

test("an application's own level is known once it is listed", () => {
  expect(() => parseQuery("level>=audit")).toThrow('"audit" is not a level');
  expect(parseQuery("level>=audit", { levels: [{ name: "AUDIT", value: 45_000 }] })).toMatchObject({ value: 45_000 });
});

test("a query past the length or nesting limit is refused", () => {
  expect(() => parseQuery("a".repeat(LIMITS.queryLength + 1))).toThrow("at most 2000 characters");
  expect(() => parseQuery(`${"(".repeat(900)}a${")".repeat(900)}`)).toThrow("nest at most");
  expect(finds("a".repeat(LIMITS.queryLength), { message: "A".repeat(LIMITS.queryLength) })).toBe(true);
});

test("the regular expressions of a query share one bound on their size", () => {
  expect(() => parseCheckedQuery("/(a{30}){30}/")).toThrow("too large");
  expect(() => parseCheckedQuery("/\\w{1000}/")).toThrow("too large");
  expect(() => parseCheckedQuery("/\\w{300}/ /\\d{300}/")).toThrow(expect.objectContaining({ start: 10 }));
  expect(() => parseCheckedQuery(`/${"[b-\\x{1E000}]".repeat(20)}/i`)).toThrow("too large");
  expect(() => parseCheckedQuery(`/${"\\pL".repeat(7)}/`)).toThrow("too large");
  expect(() => parseCheckedQuery(`/${"\\w".repeat(200)}/i`)).toThrow("too large");
  expect(finds("/[а-я]+ \\pL/i", { message: "ОШИБКА é" })).toBe(true);
  expect(finds("/(a+)+$/", { message: `${"a".repeat(10_000)}!` })).toBe(false);
});

test("the browser accepts RE2's own syntax", () => {
  for (const pattern of ["(?i)a", "(?P<id>a)", "\\pL\\x{41}", "\\Q(\\E", "[[:alpha:]]", "[(?=]", "\\(?!", "\\\\1"]) {
    expect(parseQuery(`/${pattern}/`).type).toBe("regex");
  }
});

test("an engine is asked for only by a query with a regular expression", () => {
  expect(usesRegex(parseQuery("a -(b OR /c/)"))).toBe(true);
  expect(usesRegex(parseQuery("a /usr/bin"))).toBe(false);
});

test("a term from a later version is refused rather than ignored", () => {
  expect(() => compileQuery({ type: "near" }, { instance: "", now: 0 })).toThrow('"near"');
});
