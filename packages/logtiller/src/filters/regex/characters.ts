/** Writes one code point in the target engine's syntax. */
export type Escape = (code: number) => string;

/** As the inside of a character class. .NET's shorthands cover all of Unicode, unlike either target's. */
export const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;
const SHORTHANDS: Readonly<Record<string, string>> = {
  w: WORD,
  W: "Mc Me Nl No Pd Ps Pe Pi Pf Po S Z C".replace(/(\w+) ?/g, "\\p{$1}"),
  d: String.raw`\p{Nd}`,
  D: String.raw`\P{Nd}`,
  s: String.raw`\t-\r\x85\p{Z}`,
  S: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f`,
};
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const BLOCKS = new Map<string, readonly [number, number]>([
  ["IsBasicLatin", [0, 0x7f]],
  ["IsLatin-1Supplement", [0x80, 0xff]],
  ["IsGreek", [0x370, 0x3ff]],
  ["IsCyrillic", [0x400, 0x4ff]],
  ["IsHebrew", [0x590, 0x5ff]],
  ["IsArabic", [0x600, 0x6ff]],
  ["IsHiragana", [0x3040, 0x309f]],
  ["IsKatakana", [0x30a0, 0x30ff]],
  ["IsCJKUnifiedIdeographs", [0x4e00, 0x9fff]],
]);
const LAST_CODE_POINT = 0x10ffff;
const LAST_CASED_CODE_POINT = 0x1e943;

/** One character or escape, as the source of a regular expression. */
export const ATOM = String.raw`\\(?:[pP]\{[^}]*\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|c[A-Za-z]|0[0-7]{0,2}|[1-3][0-7]{2}|.)|.`;

/** The code point that an atom stands for, or the set, as the inside of a class. */
export function readAtom(atom: string, write: Escape): number | string {
  if (atom[0] !== "\\") return atom.codePointAt(0) ?? 0;
  const [letter, rest] = [atom.charAt(1), atom.slice(2)];
  const known = SHORTHANDS[letter] ?? CONTROLS[letter];
  if (known !== undefined) return known;
  if (/^[0-7]/.test(letter)) return Number.parseInt(atom.slice(1), 8);
  if (/^\\\W/.test(atom)) return atom.codePointAt(1) ?? 0;
  if (rest === "") throw new SyntaxError(`${atom} is not a known escape`);
  if (letter === "c") return rest.charCodeAt(0) % 32;
  if (letter === "x" || letter === "u") return Number.parseInt(rest, 16);
  const block = BLOCKS.get(rest.slice(1, -1));
  if (!block) return atom;
  const [from, to] = block;
  if (letter === "p") return `${write(from)}-${write(to)}`;
  return `${from > 0 ? `${write(0)}-${write(from - 1)}` : ""}${write(to + 1)}-${write(LAST_CODE_POINT)}`;
}

/** A range as the inside of a class, with the other case of each letter in it if `fold` says so. */
export function rangeText(from: number, to: number, fold: boolean, write: Escape): string {
  let text = from === to ? write(from) : `${write(from)}-${write(to)}`;
  for (let code = from; fold && code <= Math.min(to, LAST_CASED_CODE_POINT); code++) {
    const letter = String.fromCodePoint(code);
    for (const other of [letter.toLowerCase(), letter.toUpperCase()]) {
      const otherCode = other.codePointAt(0) ?? code;
      if (other.length === letter.length && (otherCode < from || otherCode > to)) text += write(otherCode);
    }
  }
  return text;
}
