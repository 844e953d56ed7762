import type { OptionSpecs } from "@logtiller/shared/options";
import type { AppenderContext } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { errorCode } from "../support/system.ts";

export interface MessageOptions {
  readonly to?: string;
  readonly cc?: string;
  readonly bcc?: string;
  readonly from: string;
  readonly replyTo?: string;
  readonly subject?: string;
  readonly priority?: "Normal" | "Low" | "High";
}

export const MESSAGE_OPTIONS: OptionSpecs = {
  to: { type: "string", description: "The recipients, separated by commas or semicolons." },
  cc: { type: "string", description: "Who gets a copy." },
  bcc: { type: "string", description: "Who gets a hidden copy." },
  from: { type: "string", required: true, description: "The sender's address." },
  replyTo: { type: "string", description: "Where replies go." },
  subject: { type: "string", description: "The subject, as fixed text." },
  priority: { type: "enum", values: ["Normal", "Low", "High"], default: "Normal", description: "The mail's priority." },
};

export function requireRecipient({ to, cc, bcc }: MessageOptions): void {
  if (![to, cc, bcc].some((list) => list?.trim())) throw new Error('Name a recipient in "to", "cc" or "bcc".');
}

/** Every header comes from the options. Logged text goes only into the body. */
export function composeMessage(options: MessageOptions, events: readonly LogEvent[], context: AppenderContext) {
  const { to, cc, bcc, from, replyTo, subject, priority = "Normal" } = options;
  const { header = "", footer = "" } = context.layout;
  const text = header + events.map((event) => context.format(event)).join("") + footer;
  return { to, cc, bcc, from, replyTo, subject, priority: priority.toLowerCase() as Lowercase<typeof priority>, text };
}

export async function loadNodemailer() {
  try {
    return (await import("nodemailer")).default;
  } catch (cause) {
    if (!errorCode(cause)?.endsWith("MODULE_NOT_FOUND")) throw cause;
    throw new Error('Mail needs the package nodemailer: run "npm install nodemailer"', { cause });
  }
}
