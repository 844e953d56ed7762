import { expect } from "vitest";
import { formatComposite } from "../../packages/logtiller/src/format/composite.ts";
import { conformance } from "./test-support/cases.ts";

function toArgument(value) {
  if (value?.double !== undefined) return Object(Number(value.double));
  return value?.date === undefined ? value : new Date(value.date);
}

const withoutReason = (text) => text.replace(/(?<=StringFormat: ).+?(?= <format>)/s, "…");

conformance("format", ({ format, args, tags, expected }) => {
  const comparable = tags.includes("error-text") ? withoutReason : (text) => text;
  expect(comparable(formatComposite(format, args?.map(toArgument) ?? null))).toBe(comparable(expected));
});
