import type { OptionSpec } from "@logtiller/shared/options";

export type NewLineHandling = "Escape" | "Split" | "Keep";

export const NEW_LINE_HANDLING_OPTION: OptionSpec = {
  type: "enum",
  values: ["Escape", "Split", "Keep"],
  default: "Split",
  description: "Escape writes a line break as \\n, Split sends a message for each line, and Keep leaves it in.",
};

/** The syslog messages for a text. With Split, any two line-break characters in a row are one break. */
export function messagesOf(text: string, handling: NewLineHandling): string[] {
  if (handling === "Escape") text = text.replaceAll("\r", "\\r").replaceAll("\n", "\\n");
  const messages = handling === "Split" ? text.split(/[\r\n]{1,2}/) : [text];
  if (messages.at(-1) === "") messages.pop();
  return messages;
}
