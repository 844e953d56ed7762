import { expect } from "vitest";
import { layoutOutputs, mapOutputs } from "./test-support/appender.ts";
import { conformance, toEvent } from "./test-support/cases.ts";

const ASTRAL = /[\u{10000}-\u{10ffff}]/gu;
const ILLEGAL_REFERENCE = /&#x(?![9AD];)(1?[\dA-F]|FFF[EF]);/g;

const sortData = (text) => text.replace(/(<[\w:]*data [^>]*>)+/g, (run) => run.split(/(?=<)/).sort().join(""));

/** The vectors are from .NET Framework. On .NET 10, log4net declares the prefix and escapes a tab, as we do. */
const asOnNetFramework = (text) =>
  text.replace(/ xmlns:[\w.-]+="[\w.-]+">/, ">").replace(/="[^"]*"/g, (value) => value.replaceAll("&#x9;", "\t"));

conformance("xml-layouts", async ({ layout, options, event, tags, expected }) => {
  const actual = mapOutputs(await layoutOutputs({ type: layout, ...options }, toEvent(event)), asOnNetFramework);
  const ordered = tags.includes("unordered") ? sortData : (text) => text;
  if (!tags.includes("upstream-bug")) {
    expect(mapOutputs(actual, ordered)).toEqual(mapOutputs(expected, ordered));
    return;
  }

  // log4net masks valid characters beyond U+FFFF, and lets invalid ones through in log4j properties. Nothing else differs.
  const mask = options?.invalidCharReplacement ?? "?";
  const withoutDefects = (text) => ordered(text.replace(ASTRAL, mask + mask).replace(ILLEGAL_REFERENCE, mask));
  expect(mapOutputs(actual, withoutDefects)).toEqual(mapOutputs(expected, withoutDefects));
  expect(actual.layout).not.toMatch(ILLEGAL_REFERENCE);
  if (!options?.base64EncodeMessage) {
    for (const character of event.message.match(ASTRAL) ?? []) expect(actual.layout).toContain(character);
  }
});
