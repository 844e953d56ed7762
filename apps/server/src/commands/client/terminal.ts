import { stripVTControlCharacters, styleText } from "node:util";
import { ERROR, INFO, WARN } from "@logtiller/shared/levels";

export type Style = "bold" | "dim" | "red" | "yellow" | "green" | "cyan" | "magenta";
export type Paint = (style: Style | undefined, text: string) => string;

/** Control characters, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Text from an application or a user as one inert line: colour codes go, other controls become visible. */
export function clean(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the sequences to remove
  const uncoloured = text.replace(/\u001b\[[\d;]*m/g, "");
  return uncoloured.replace(UNSAFE, (character) =>
    character === "\t" ? " " : character === "\n" ? "\\n" : unicodeEscape(character),
  );
}

/** `JSON.stringify` leaves DEL and the C1 controls as they are, and terminals obey some of them. */
export function safeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(UNSAFE, (character) =>
    character === "\n" ? character : unicodeEscape(character),
  );
}

export function painter(stream: { isTTY?: boolean }, env = process.env): Paint {
  const coloured = stream.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb";
  return (style, text) => (coloured && style ? styleText(style, text, { validateStream: false }) : text);
}

export function levelStyle(value: number): Style {
  return value >= ERROR.value ? "red" : value >= WARN.value ? "yellow" : value >= INFO.value ? "green" : "cyan";
}

/** Aligns columns. The cells are already clean, and may be coloured. */
export function table(rows: readonly (readonly string[])[]): string {
  const width = (cell: string) => stripVTControlCharacters(cell).length;
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, width(cell));
  }
  const pad = (cell: string, column: number) => cell + " ".repeat((widths[column] ?? 0) - width(cell));
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** Resolves once the reader has taken it. */
export function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(`${text}\n`, () => resolve()));
}

/** Remarks go to the error stream, so that the output can be piped. */
export function remark(text: string): void {
  process.stderr.write(`${clean(text)}\n`);
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function exitWhenPipeCloses(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") remark(`Cannot write the output: ${error.message}`);
    process.exit(error.code === "EPIPE" ? undefined : 1);
  });
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** "on web-1", or "on web-1 and 2 other instances". */
export function onInstances([first, ...others]: readonly string[]): string {
  return others.length > 0 ? `on ${first} and ${count(others.length, "other instance")}` : `on ${first}`;
}
