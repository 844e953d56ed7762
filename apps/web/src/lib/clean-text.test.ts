import fc from "fast-check";
import { expect, test } from "vitest";
import { cleanText, oneLine } from "./clean-text.ts";

test.each([
  ["colours", "\x1b[1;38;5;196mred\x1b[0m", "red"],
  ["cursor moves", "\x1b[2K\x1b[?25ldone\x1b7\x1b(B", "done"],
  ["a window title", "\x1b]0;title\x07text", "text"],
  ["a link", "\x1b]8;;https://example.com\x1b\\label\x1b]8;;\x1b\\", "label"],
  ["an escape cut short", "cut\x1b", "cut␛"],
  ["a title that never ends", "\x1b]0;the rest", "0;the rest"],
  ["control characters", "a\0b\bc\td", "a␀b␈c\td"],
  ["line breaks of any system", "a\r\nb\rc\u2028d", "a\nb\nc\nd"],
  ["reversed text", "photo\u202egnp.exe", "photo\ufffdgnp.exe"],
  ["other scripts and markup", "支付 👩‍💻 <b>שלום</b>", "支付 👩‍💻 <b>שלום</b>"],
])("%s come out as clean text", (_kind, text, clean) => {
  expect(cleanText(text)).toBe(clean);
});

test("no control character but tab and newline survives", () => {
  const unit = fc.constantFrom(..."\x1b\x9b\x07\r\0[];0m\\a");
  fc.assert(
    fc.property(fc.string({ unit }), (text) => !/[^\P{Cc}\t\n]/u.test(cleanText(text))),
    { seed: 5 },
  );
});

test("one line marks its breaks, and is not cut inside a character", () => {
  expect(oneLine("first\n    second\n")).toBe("first ↵ second");
  expect(oneLine("ab😀cd", 3)).toBe("ab…");
});
