import { type Mailbox, parseMailboxes } from "./addresses.ts";
import type { composeMessage } from "./message.ts";

const LINE_LENGTH = 76;
const PRIORITY_HEADERS = {
  normal: [],
  high: ["X-Priority: 1 (Highest)", "X-MSMail-Priority: High", "Importance: High"],
  low: ["X-Priority: 5 (Lowest)", "X-MSMail-Priority: Low", "Importance: Low"],
};

const isPrintableAscii = (text: string) => /^[ -~]*$/.test(text);

/** RFC 2047. Nine characters of at most four bytes keep each word, with a header's name, within a line. */
function encodedWords(text: string): string {
  const pieces = text.match(/.{1,9}/gsu) ?? [];
  return pieces.map((piece) => `=?UTF-8?B?${Buffer.from(piece).toString("base64")}?=`).join("\r\n ");
}

function mailboxText({ name, address }: Mailbox): string {
  const { domainToASCII } = process.getBuiltinModule("node:url");
  const sent = isPrintableAscii(address) ? address : address.replace(/(?<=@)[^@]+$/, (domain) => domainToASCII(domain));
  if (name === "") return sent;
  return `${isPrintableAscii(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : encodedWords(name)} <${sent}>`;
}

/** RFC 2045, for one line of text. */
function quotedPrintable(line: string): string {
  const escapeByte = (byte: string) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const escaped = Buffer.from(line)
    .toString("latin1")
    .replace(/[^\t -<>-~]|[\t ]$/g, escapeByte);
  if (escaped.length <= LINE_LENGTH) return escaped;
  // A soft break may not fall within an escape.
  return (escaped.match(/.{1,75}(?<!=|=.)/g) ?? []).join("=\r\n");
}

/** A plain-text mail as a file. nodemailer can write one too, but only asynchronously, so not as the process exits. */
export function mimeMessage(mail: ReturnType<typeof composeMessage>, id: string): string {
  const { from, to, cc, bcc, replyTo, priority, text } = mail;
  const addressHeaders = Object.entries({ From: from, To: to, Cc: cc, Bcc: bcc, "Reply-To": replyTo })
    .map(([header, list]) => [header, parseMailboxes(list).map(mailboxText).join(",\r\n ")])
    .flatMap(([header, value]) => (value ? `${header}: ${value}` : []));
  const subject = mail.subject?.replace(/[\r\n]+/g, " ") ?? "";
  const lines = text.split(/\r\n?|\n/);
  const isPlain = lines.every((line) => line.length <= LINE_LENGTH && /^[\t -~]*$/.test(line));
  return [
    ...addressHeaders,
    ...(subject
      ? [`Subject: ${isPrintableAscii(subject) && subject.length < 900 ? subject : encodedWords(subject)}`]
      : []),
    ...PRIORITY_HEADERS[priority],
    `Date: ${new Date().toUTCString().replace("GMT", "+0000")}`,
    `Message-ID: <${id}@${/@([\w.-]+)/.exec(from)?.[1] ?? "localhost"}>`,
    "MIME-Version: 1.0",
    "Content-Type: text/plain; charset=utf-8",
    `Content-Transfer-Encoding: ${isPlain ? "7bit" : "quoted-printable"}`,
    "",
    ...(isPlain ? lines : lines.map(quotedPrintable)),
    ...(lines.at(-1) === "" ? [] : [""]),
  ].join("\r\n");
}
