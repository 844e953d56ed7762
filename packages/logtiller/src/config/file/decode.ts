import { FileError, SourceText } from "./source.ts";

/** How a file in each wide encoding begins: with its mark, or with an ASCII character. */
const WIDE_ENCODINGS: readonly (readonly [string, RegExp])[] = [
  ["utf-32le", /^(fffe|..00)0000/],
  ["utf-32be", /^0000(feff|00..)/],
  ["utf-16le", /^(fffe|..00)/],
  ["utf-16be", /^(feff|00..)/],
];
const DECLARED = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/i;
/** .NET's names that the web's list of encodings lacks. */
const LABELS = new Map(
  Object.entries({ cp932: "shift_jis", cp936: "gbk", cp949: "euc-kr", cp950: "big5", "latin-1": "latin1" }),
);

function encodingOf(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 4);
  const wide = WIDE_ENCODINGS.find(([, pattern]) => pattern.test(start));
  if (wide) return wide[0];
  const declared = DECLARED.exec(bytes.toString("latin1", 0, 1024))?.[1]
    ?.trim()
    .toLowerCase();
  // A declaration that reads as ASCII is not in UTF-16, whatever it says: .NET's StringWriter leaves such files.
  return !declared || /^(utf|unicode|(us-)?ascii)/.test(declared) ? "utf-8" : (LABELS.get(declared) ?? declared);
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}

function decodeAs(encoding: string, bytes: Buffer, file: string): string {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
  try {
    const decoder = new TextDecoder(encoding);
    // Streaming avoids a short cut in some Node releases that reads windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const reason = `The declared encoding "${encoding}" is not known. Save the file as UTF-8.`;
    throw new FileError(file, reason, { line: 1, column: 1 });
  }
}

/** Where the first byte that could not be decoded is, outside XML comments, in which it does no harm. */
function firstLoss(text: string): number | undefined {
  for (const match of text.matchAll(/<!--.*?(?:-->|$)|\ufffd/gs)) {
    if (match[0] === "\ufffd") return match.index;
  }
  return undefined;
}

/**
 * Decodes by the byte-order mark, else by the XML declaration, else as UTF-8. It never guesses a code page.
 * @throws FileError
 */
export function decode(file: string, bytes: Buffer): SourceText {
  const encoding = encodingOf(bytes);
  const text = decodeAs(encoding, bytes, file).replace(/^\ufeff+/, "");
  // DOS tools leave an end-of-file mark, and some editors padding.
  let end = text.length;
  while (text[end - 1] === "\0" || text[end - 1] === "\x1a") end--;
  const source = new SourceText(file, text.slice(0, end));

  const loss = firstLoss(source.text);
  if (loss === undefined || (encoding === "utf-8" && process.getBuiltinModule("node:buffer").isUtf8(bytes))) {
    return source;
  }
  const advice = source.text.trimStart().startsWith("<")
    ? ', or declare its encoding, as in <?xml version="1.0" encoding="windows-1252"?>'
    : "";
  throw source.errorAt(loss, `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8${advice}.`);
}
