import { join } from "node:path";
import { BUFFER_OPTIONS, type BufferOptions } from "../buffering/batch-buffer.ts";
import { batchingAppender } from "../buffering/batching.ts";
import { resolvePath } from "../file/paths.ts";
import { defineAppender } from "../support/define.ts";
import { TIMEOUT_OPTION } from "../support/outbox.ts";
import { fs } from "../support/system.ts";
import { composeMessage, loadNodemailer, MESSAGE_OPTIONS, type MessageOptions, requireRecipient } from "./message.ts";

interface PickupOptions extends BufferOptions, MessageOptions {
  readonly pickupDir: string;
  readonly fileExtension?: string;
  readonly timeout: number;
}

/** Renames the file into place, so that the mail server never picks up half a message. */
async function writeMail(folder: string, name: string, message: Buffer): Promise<void> {
  const draft = join(folder, `.${name}.tmp`);
  await fs.promises.mkdir(folder, { recursive: true });
  try {
    await fs.promises.writeFile(draft, message);
    await fs.promises.rename(draft, join(folder, name));
  } finally {
    await fs.promises.rm(draft, { force: true });
  }
}

export const smtpPickupDirAppender = defineAppender<PickupOptions>({
  type: "SmtpPickupDir",
  description:
    "Writes each batch of events as a mail into a mail server's pickup folder. Needs the package nodemailer.",
  options: {
    ...MESSAGE_OPTIONS,
    pickupDir: { type: "string", required: true, description: "The folder that the mail server watches." },
    fileExtension: { type: "string", description: 'Ends each file\'s name, such as "eml".' },
    timeout: TIMEOUT_OPTION,
    ...BUFFER_OPTIONS,
  },
  create(options, context) {
    requireRecipient(options);
    const folder = resolvePath(options.pickupDir);
    const extension = options.fileExtension?.trim().replace(/^\.?(?=.)/, ".") ?? "";
    if (/[\\/]/.test(extension)) throw new Error(`"${extension}" is not a file extension.`);
    return batchingAppender(options, context, {
      timeout: options.timeout,
      async send(events) {
        const mail = composeMessage(options, events, context);
        const nodemailer = await loadNodemailer();
        const transport = nodemailer.createTransport({ streamTransport: true, buffer: true, newline: "windows" });
        const { message } = await transport.sendMail(mail);
        await writeMail(folder, crypto.randomUUID() + extension, message as Buffer);
      },
    });
  },
});
