import fc from "fast-check";
import { expect, test } from "vitest";
import { Caseless } from "./caseless.ts";

/** Pairs of spellings that mean the same. */
const SAME = [
  ["ss", "ß"],
  ["ß", "SS"],
  ["i", "İ"],
  ["é", "É"],
  ["한", "한"],
  ["σ", "Σ"],
  ["😀", "😀"],
  ["\n", "\n"],
  ["(", "("],
];

test("a text of any length is found in another case and form, with its place, and not with a letter changed", () => {
  const pairs = fc.array(fc.constantFrom(...SAME), { minLength: 1, maxLength: 80, size: "max" });
  const forms = fc.constantFrom("NFC", "NFD");
  const property = fc.property(pairs, forms, forms, (letters, typedForm, loggedForm) => {
    const typed = letters.map(([one]) => one.normalize(typedForm)).join("");
    const logged = letters.map(([, other]) => (other === "İ" ? other : other.normalize(loggedForm))).join("");
    const finder = new Caseless(`${typed}!`);
    const text = `${logged}? ${logged}!`;
    const found = [...finder.candidates(text)].filter(({ end }) => end >= 0);
    expect(found).toEqual([{ start: logged.length + 2, end: text.length }]);
    expect([finder.test(text), finder.test(`${logged}?`)]).toEqual([true, false]);
  });
  fc.assert(property, { seed: 4, numRuns: 150 });
});
