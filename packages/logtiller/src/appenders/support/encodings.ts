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
  const characters = [...text];
  const bytes = Buffer.allocUnsafe(4 * characters.length);
  for (const [index, character] of characters.entries()) bytes.writeUInt32LE(character.codePointAt(0) ?? 0, 4 * index);
  return bytes;
}

/** Node decodes the legacy code pages but does not encode them, so this inverts the decoder. */
function invertDecoder(label: string): Map<string, number[]> {
  const decoder = new TextDecoder(label);
  const table = new Map<string, number[]>();
  const learn = (...bytes: number[]) => {
    // Streaming avoids a short cut in some Node releases that reads windows-1252 as Latin-1.
    const character = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    const valid = character.length === 1 && character !== "\ufffd";
    if (valid && !table.has(character)) table.set(character, bytes);
    return valid;
  };
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (!learn(lead)) for (let trail = 0x40; trail <= 0xfe; trail++) learn(lead, trail);
  }
  return table;
}

function codePage(label: string): Encoding {
  let table: Map<string, number[]> | undefined;
  const toBytes = (character: string) => {
    table ??= invertDecoder(label);
    return String.fromCharCode(...(table.get(character) ?? [0x3f]));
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
