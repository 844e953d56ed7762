import { expect, test } from "vitest";
import { createHighlighter } from "./highlight.ts";
import { parseQuery } from "./parse.ts";
import { compileRegex } from "./re2.ts";

function marked(query, text) {
  return createHighlighter(parseQuery(query), compileRegex)(text).map(({ start, end }) => text.slice(start, end));
}

test("matches are marked where they stand, whatever their letter case does to their length", () => {
  expect(marked("strasse istanbul", "İİ 😀 Straße, İSTANBUL")).toEqual(["Straße", "İSTANBUL"]);
});

test("overlapping matches become one", () => {
  expect(marked("abc bcd", "xabcdx")).toEqual(["abcd"]);
});

test("negated terms are not marked", () => {
  expect(marked("card OR -declined", "card declined")).toEqual(["card"]);
});

test("a regular expression marks its matches, but not empty ones", () => {
  expect(marked("/\\d*/", "😀 a12 b3")).toEqual(["12", "3"]);
});
