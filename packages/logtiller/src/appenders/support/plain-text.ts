/** Replaces the control characters, other than tabs and line breaks, with which text could command a terminal. */
export function withoutControls(text: string): string {
  return text.replace(/[^\P{Cc}\t\n\r]|\r(?!\n)/gu, "?");
}
