import type { OptionSpec } from "@logtiller/shared/options";

export interface Encoding {
  /** A character that the encoding lacks becomes `?`. */
  encode(text: string): Buffer;
  /** Starts a new file. */
  readonly byteOrderMark?: Buffer;
}

export const ENCODING_OPTION: OptionSpec = {
  type: "string",
  default: "utf-8",
  description: "utf-8, utf-16, utf-16be, utf-32, us-ascii, or a code page such as windows-1252 or gb2312.",
};

export const UTF8: Encoding = { encode: (text) => Buffer.from(text) };

function marked(encode: Encoding["encode"]): Encoding {
  return { encode, byteOrderMark: encode("\ufeff") };
}

function utf32(text: string): Buffer {
  const characters = [...text.replace(/\p{Cs}/gu, "\ufffd")];
  const bytes = Buffer.allocUnsafe(4 * characters.length);
  for (const [index, character] of characters.entries()) bytes.writeUInt32LE(character.codePointAt(0) ?? 0, 4 * index);
  return bytes;
}

/** Which of UTF-16 and UTF-32 a file's first bytes mark it as, if either. */
export function wideEncodingOf(start: Buffer): string | undefined {
  return /^(fffe0000|0000feff|fffe|feff)/.exec(start.toString("hex"))?.[0];
}

function* range(from: number, to: number): Generator<number> {
  for (let value = from; value <= to; value++) yield value;
}

/** GB18030's four-byte sequences count in a mixed radix. The first 39,420 hold the rest of the basic plane. */
function gb18030Sequence(index: number): number[] {
  const digit = (divisor: number, radix: number) => Math.floor(index / divisor) % radix;
  return [0x81 + digit(12_600, 126), 0x30 + digit(1260, 10), 0x81 + digit(10, 126), 0x30 + digit(1, 10)];
}
const GB18030_BASIC_SEQUENCES = 39_420;
const GB18030_FIRST_SUPPLEMENTARY = 189_000;

/** Node decodes the legacy code pages but does not encode them, so this inverts the decoder. */
function invertDecoder(label: string): Map<string, string> {
  const decoder = new TextDecoder(label);
  const table = new Map<string, string>();
  const learn = (...bytes: number[]) => {
    // Streaming avoids a short cut in some Node releases that reads windows-1252 as Latin-1.
    const character = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    const valid = /^[^\ufffd]$/u.test(character);
    if (valid && !table.has(character)) table.set(character, String.fromCharCode(...bytes));
    return valid;
  };
  // Decoders read 0x80 as GBK's euro sign, but it is not valid GB18030.
  for (const lead of range(label === "gb18030" ? 0x81 : 0x80, 0xff)) {
    if (!learn(lead)) for (const trail of range(0x40, 0xfe)) learn(lead, trail);
  }
  if (label === "euc-jp") {
    for (const row of range(0xa1, 0xfe)) for (const cell of range(0xa1, 0xfe)) learn(0x8f, row, cell);
  }
  if (label === "gb18030") {
    for (const index of range(0, GB18030_BASIC_SEQUENCES - 1)) learn(...gb18030Sequence(index));
  }
  return table;
}

const codePageTables = new Map<string, Map<string, string>>();

function codePage(label: string): Encoding {
  const toBytes = (character: string) => {
    const supplementary = (character.codePointAt(0) ?? 0) - 0x10000;
    if (label === "gb18030" && supplementary >= 0) {
      return String.fromCharCode(...gb18030Sequence(GB18030_FIRST_SUPPLEMENTARY + supplementary));
    }
    if (!codePageTables.has(label)) codePageTables.set(label, invertDecoder(label));
    return codePageTables.get(label)?.get(character) ?? "?";
  };
  return { encode: (text) => Buffer.from(text.replace(/[\u0080-\u{10ffff}]/gu, toBytes), "latin1") };
}

/** @throws Error for a name that is no encoding. */
export function findEncoding(name: string): Encoding {
  const label = name.trim().toLowerCase();
  switch (label.replace(/[-_]/g, "")) {
    case "utf8":
      return UTF8;
    case "utf8bom":
      return marked(UTF8.encode);
    case "utf16":
    case "utf16le":
    case "unicode":
      return marked((text) => Buffer.from(text, "utf16le"));
    case "utf16be":
    case "unicodefffe":
      return marked((text) => Buffer.from(text, "utf16le").swap16());
    case "utf32":
    case "utf32le":
      return marked(utf32);
    case "ascii":
    case "usascii":
      return { encode: (text) => Buffer.from(text.replace(/[\u0080-\u{10ffff}]/gu, "?"), "latin1") };
    case "latin1":
    case "iso88591":
      return { encode: (text) => Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, "?"), "latin1") };
  }
  try {
    const { encoding } = new TextDecoder(label);
    if (!/^(utf|iso-2022)/.test(encoding)) return codePage(encoding);
  } catch {
    // Refused below, in words that name the option.
  }
  throw new Error(`"${name}" is not an encoding that can be written. Try utf-8, utf-16 or windows-1252.`);
}
