import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { checkFile } from "./check.ts";
import { FILE_LIMITS } from "./limits.ts";
import { FileError } from "./source.ts";
import { check, fixture, newFolder, save, section } from "./test-support/files.ts";

const manyAppenders = Array.from({ length: 1001 }, (_, index) => `<appender name="a${index}" type="Memory"/>`);

test.each([
  ["an unclosed element", section("<!-- 🙂🙂 -->", "  <root>"), /line 4, column 1: The XML is malformed.*root/],
  ["a bare ampersand", section('<logger name="a & b"/>'), /line 2, column \d+: The XML is malformed/],
  ["XML of another kind", "<configuration/>", /no <log4net> element/],
  ["a missing comma", '{\n "root": {}\n "loggers": {} }', /line 3, column 2: Expected a comma/],
  ["a Windows path in JSON", '{ "file": "C:\\logs" }', /line 1, column 11: .*backslash as two/],
  ["a JSON list", "[]", /Expected an object/],
  ["YAML", "root:\n  level: INFO", /Expected XML.*or JSON/],
  ["an empty file", " \n", /The file is empty/],
  ["deep XML", section("<a>".repeat(70), "</a>".repeat(70)), /line 2.*nest more than 64 deep/],
  ["very deep XML", section("<a>".repeat(100_000)), /nest more than 64 deep/],
  ["very deep JSON", "[".repeat(100_000), /column 65: .*nest more than 64 deep/],
  ["a huge file", section(" ".repeat(FILE_LIMITS.bytes)), /the limit is 2 MiB/],
  ["too many appenders", section(...manyAppenders), /more than 1000 appenders/],
  ["too many mistakes", section("<x/>".repeat(100_000)), /more than 1000 mistakes. The first is on line 2: <x>/],
  ["a section that points to itself", '<log4net configSource="log4net.config"/>', /Only one configSource/],
])("%s is an error that says why", (_, content, message) => {
  expect(() => check(content)).toThrow(message);
});

test("a missing file and a folder are told apart", () => {
  expect(() => checkFile(join(newFolder(), "gone.config"))).toThrow(/gone.config: There is no such file/);
  expect(() => checkFile(newFolder())).toThrow(/It is a folder/);
});

test("entities from a DOCTYPE are neither fetched nor expanded", () => {
  const secret = save("hunter2", join(newFolder(), "secret.txt"));
  const doctype = `<!DOCTYPE log4net [<!ENTITY outer SYSTEM "file://${secret}"><!ENTITY inner "ha">]>`;
  for (const entity of ["outer", "inner"]) {
    expect(() => check(doctype + section(`<threshold>&${entity};</threshold>`))).toThrow(/DOCTYPE are not read/);
  }
  expect(check(doctype + section("<threshold>WARN</threshold>")).threshold).toBe("WARN");
});

function loadsOrIsRefused(content) {
  try {
    const lines = content.toString("latin1").split(/[\r\n]/).length;
    return check(content).warnings.every(({ line }) => line >= 1 && line <= lines);
  } catch (cause) {
    if (cause instanceof FileError) return true;
    throw cause;
  }
}

test.each(["shop.config", "shop.json"])("%s, however damaged, loads or gives its own error", (name) => {
  const clean = Buffer.from(fixture(name));
  const place = fc.nat(clean.length);
  const edit = fc.tuple(place, fc.nat(12), fc.oneof(fc.uint8Array({ maxLength: 3 }), place));
  const apply = (bytes, [at, removed, added]) => {
    const inserted = typeof added === "number" ? clean.subarray(added, added + removed) : added;
    return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
  };
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) =>
      loadsOrIsRefused(edits.reduce(apply, clean)),
    ),
    { seed: 1, numRuns: 400 },
  );
});

const NAMES = `appender appender-ref root logger level param layout filter file mapping parameter converter evaluator
  conversionPattern header threshold renderer name type value constructor __proto__`.split(/\s+/);
const VALUES = ["", ...`a INFO File Forwarding AdoNet ColoredConsole Pattern PatternString Level % \${ 7`.split(" ")];

test("well-formed XML of any shape loads", () => {
  const attributes = fc.dictionary(fc.constantFrom("name", "type", "value", "ref"), fc.constantFrom(...VALUES));
  const element = (depth, names = NAMES) =>
    fc
      .tuple(
        fc.constantFrom(...names),
        attributes,
        depth > 0 ? fc.array(element(depth - 1), { maxLength: 4 }) : fc.constant([]),
      )
      .map(([name, given, children]) => {
        const written = Object.entries(given).map(([key, value]) => ` ${key}="${value}"`);
        return `<${name}${written.join("")}>${children.join("")}</${name}>`;
      });
  fc.assert(
    fc.property(fc.array(element(2, [...NAMES.slice(2, 6), ...Array(8).fill("appender")])), (elements) => {
      expect(check(section(...elements)).loggers[0].name).toBeNull();
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a JSON object of any shape loads", () => {
  const key = fc.constantFrom(...NAMES, "appenders", "filters", "mappings");
  const value = fc.anything({ key, values: [fc.constantFrom(...VALUES, null, 1, true)], maxDepth: 2 });
  const component = fc
    .tuple(fc.dictionary(key, value), fc.constantFrom(...VALUES))
    .map(([rest, type]) => ({ ...rest, type }));
  const file = fc.record({
    appenders: fc.dictionary(key, component, { maxKeys: 3 }),
    root: value,
    loggers: value,
    levels: value,
  });
  fc.assert(
    fc.property(file, (content) => {
      expect(check(JSON.stringify(content)).loggers[0].name).toBeNull();
    }),
    { seed: 1, numRuns: 200 },
  );
});
