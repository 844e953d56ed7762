// biome-ignore-all lint/suspicious/noControlCharactersInRegex: finding them is this file's job

/** Colours and cursor moves (CSI), titles and links (OSC and its kin), and the short escapes. */
const ESCAPES = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b[\]PX^_][^\x07\x1b\x9c\n]*(?:\x07|\x1b\\|\x9c)|\x1b[ -/]*[0-~]/g;
/** Includes the marks that reverse the direction of text, with which a message could pose as another. */
const CONTROLS = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;
const LINE_BREAKS = /\r\n?|[\u2028\u2029]/g;

/** Text without terminal escapes, with `\n` for every line break and a visible sign for any other control character. */
export function cleanText(text: string): string {
  return text.replace(ESCAPES, "").replace(LINE_BREAKS, "\n").replace(CONTROLS, signFor);
}

function signFor(control: string): string {
  const code = control.charCodeAt(0);
  return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\ufffd";
}

/** Clean text on one line, of at most `length` characters and an ellipsis. */
export function oneLine(text: string, length = Number.POSITIVE_INFINITY): string {
  const line = cleanText(text).trimEnd().replace(/\n\s*/g, " ↵ ");
  return line.length > length ? `${line.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : line;
}
