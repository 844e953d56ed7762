import { expect, test } from "vitest";
import { check, fixture } from "./test-support/files.ts";

const XML = fixture("shop.config");
const JSON_TEXT = fixture("shop.json");

const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const windows1252 = (text) =>
  Buffer.from(text.replaceAll("€", "\x80").replaceAll("“", "\x93").replaceAll("”", "\x94"), "latin1");

const SAVED_AS = {
  "UTF-8 with a mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text}`),
  "UTF-16 without a mark": utf16,
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-32": (text) => utf32(`\ufeff${text}`),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "blank lines first and an end-of-file mark last": (text) => `\n  \n${text}\x1a`,
  "spaces around values": (text) => text.replace(/(?<!version|encoding)(=|: |\[)"([^"%€]*)"/g, '$1" $2\u00a0"'),
};

test.each(Object.entries(SAVED_AS))("a file saved with %s reads like a clean one", (_, change) => {
  expect(check(change(XML))).toEqual(check(XML));
  expect(check(change(JSON_TEXT))).toEqual(check(JSON_TEXT));
});

test("a declared code page is followed", () => {
  expect(check(windows1252(XML.replace("utf-8", "Windows-1252")))).toEqual(check(XML));
  const [before, after] = '<?xml version="1.0" encoding="gb2312"?><log4net><logger name="|"/></log4net>'.split("|");
  const chinese = Buffer.concat([Buffer.from(before), Buffer.from("c8d5d6be", "hex"), Buffer.from(after)]);
  expect(check(chinese).loggers[1].name).toBe("日志");
});

test("a declaration of UTF-16 on a UTF-8 file is not believed", () => {
  expect(check(XML.replace("utf-8", "utf-16"))).toEqual(check(XML));
});

test("an undeclared code page is not guessed, and the error shows where it first matters", () => {
  expect(() => check(windows1252(XML))).toThrow(/line 21, column 41: This is not valid UTF-8.*declare its encoding/);
  expect(() => check(XML.replace("utf-8", "klingon"))).toThrow(/encoding "klingon" is not known/);
});
