import { createHighlighter } from "@logtiller/shared/query/highlight";
import { expect, test } from "vitest";
import { excerpt } from "./excerpt.ts";

const findNeedle = createHighlighter({ type: "text", text: "needle" });

test("a match deep in a message is brought into sight", () => {
  const line = excerpt(`${"a".repeat(5000)} needle end`, findNeedle);
  expect(line).toBe(`${"a".repeat(20)}…${"a".repeat(19)} needle end`);
});

test("a message with an early match, or none, keeps its start", () => {
  expect(excerpt(`needle ${"a".repeat(5000)}`, findNeedle)).toMatch(/^needle a{393}…$/);
  expect(excerpt("short", findNeedle)).toBe("short");
});
