import { join } from "node:path";
import { BatchBuffer, BUFFER_OPTIONS, type BufferOptions } from "../buffering/batch-buffer.ts";
import { resolvePath } from "../file/paths.ts";
import { defineAppender } from "../support/define.ts";
import { fs } from "../support/system.ts";
import { composeMessage, MESSAGE_OPTIONS, type MessageOptions, requireRecipient } from "./message.ts";
import { mimeMessage } from "./mime.ts";

interface PickupOptions extends BufferOptions, MessageOptions {
  readonly pickupDir: string;
  readonly fileExtension?: string;
}

/** Renames the file into place, so that the mail server never picks up half a message. */
function writeMail(folder: string, name: string, message: string): void {
  const draft = join(folder, `.${name}.tmp`);
  fs.mkdirSync(folder, { recursive: true });
  try {
    fs.writeFileSync(draft, message);
    fs.renameSync(draft, join(folder, name));
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

export const smtpPickupDirAppender = defineAppender<PickupOptions>({
  type: "SmtpPickupDir",
  description: "Writes each batch of events as a mail into a mail server's pickup folder.",
  options: {
    ...MESSAGE_OPTIONS,
    pickupDir: { type: "string", required: true, description: "The folder that the mail server watches." },
    fileExtension: { type: "string", description: 'Ends each file\'s name, such as "eml".' },
    timeout: { type: "integer", description: "Has no effect: each mail is written at once." },
    ...BUFFER_OPTIONS,
  },
  create(options, context) {
    requireRecipient(options);
    const folder = resolvePath(options.pickupDir);
    const extension = options.fileExtension?.trim().replace(/^\.?(?=.)/, ".") ?? "";
    if (/[\\/]/.test(extension)) throw new Error(`"${extension}" is not a file extension.`);
    const buffer = new BatchBuffer(options, (events) => {
      try {
        const id = crypto.randomUUID();
        writeMail(folder, id + extension, mimeMessage(composeMessage(options, events, context), id));
      } catch (cause) {
        context.countDropped(events.length);
        context.reportFault(cause);
      }
    });
    // A folder that cannot be written is reported now, and not only when the first mail is due.
    const open = () => {
      fs.mkdirSync(folder, { recursive: true });
      fs.accessSync(folder, fs.constants.W_OK);
    };
    return Object.assign(buffer, { open });
  },
});
