import type { Socket } from "node:net";
import { BUFFER_OPTIONS, type BufferOptions } from "../buffering/batch-buffer.ts";
import { batchingAppender } from "../buffering/batching.ts";
import { defineAppender } from "../support/define.ts";
import { TIMEOUT_OPTION } from "../support/outbox.ts";
import { composeMessage, loadNodemailer, MESSAGE_OPTIONS, type MessageOptions, requireRecipient } from "./message.ts";

interface SmtpOptions extends BufferOptions, MessageOptions {
  readonly smtpHost: string;
  readonly port: number;
  readonly authentication: "None" | "Basic" | "Ntlm";
  readonly username?: string;
  readonly password?: string;
  readonly enableSsl: boolean;
  readonly timeout: number;
}

const IMPLICIT_TLS_PORT = 465;
const ALWAYS_UTF8 = "Has no effect: mail is always sent in UTF-8.";

/** The socket is made here rather than by nodemailer, so that a timeout can close it. */
function connect({ smtpHost, port }: SmtpOptions, signal: AbortSignal): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = process.getBuiltinModule("node:net").connect({ host: smtpHost, port, signal });
    socket.on("error", reject).once("connect", () => resolve(socket));
  });
}

export const smtpAppender = defineAppender<SmtpOptions>({
  type: "Smtp",
  description: "Mails each batch of events. Needs the package nodemailer.",
  options: {
    ...MESSAGE_OPTIONS,
    smtpHost: { type: "string", required: true, description: "The mail server." },
    port: { type: "integer", default: 25, min: 1, max: 65_535, description: "Its port." },
    authentication: {
      type: "enum",
      values: ["None", "Basic", "Ntlm"],
      default: "None",
      description: "Basic signs in with the user name and password. Ntlm is not supported.",
    },
    username: { type: "string", description: "For Basic authentication." },
    password: { type: "string", secret: true, description: "For Basic authentication." },
    enableSsl: {
      type: "boolean",
      default: false,
      description: "Require TLS: STARTTLS, or from the start on port 465.",
    },
    subjectEncoding: { type: "string", description: ALWAYS_UTF8 },
    bodyEncoding: { type: "string", description: ALWAYS_UTF8 },
    timeout: TIMEOUT_OPTION,
    ...BUFFER_OPTIONS,
  },
  create(options, context) {
    requireRecipient(options);
    const { smtpHost, port, authentication, username, password, enableSsl, timeout } = options;
    const appender = batchingAppender(options, context, {
      timeout,
      async send(events, signal) {
        if (authentication === "Ntlm") throw new Error("Ntlm authentication is not supported; use Basic or None");
        const message = composeMessage(options, events, context);
        const nodemailer = await loadNodemailer();
        const connection = await connect(options, signal);
        try {
          const transport = nodemailer.createTransport({
            connection,
            host: smtpHost,
            port,
            secure: enableSsl && port === IMPLICIT_TLS_PORT,
            requireTLS: enableSsl,
            ignoreTLS: !enableSsl,
            auth: authentication === "Basic" ? { user: username, pass: password } : undefined,
          });
          const { rejected = [] } = await transport.sendMail(message);
          if (rejected.length > 0) context.reportFault(`The mail server refused ${rejected.join(", ")}`);
        } finally {
          connection.destroy();
        }
      },
    });
    return {
      ...appender,
      open() {
        appender.open?.();
        // A missing package is reported now, and not only when the first mail is due.
        loadNodemailer().catch((cause) => context.reportFault(cause));
      },
    };
  },
});
