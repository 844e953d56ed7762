import type { Layout } from "../../core/components.ts";
import type { LogEvent } from "../../core/event.ts";
import { domainOf, HOST_NAME_PROPERTY, propertyOf } from "../../layouts/origin.ts";
import {
  type DatagramOptions,
  DatagramSender,
  datagramOptions,
  datagramReach,
  MAX_DATAGRAM_BYTES,
} from "../network/datagram-sender.ts";
import { defineAppender } from "../support/define.ts";
import { messagesOf, NEW_LINE_HANDLING_OPTION, type NewLineHandling } from "./newlines.ts";
import { PRIORITY_OPTIONS, type PriorityOptions, priorities } from "./priority.ts";

interface RemoteSyslogOptions extends DatagramOptions, PriorityOptions {
  readonly identity?: Layout;
  readonly newLineHandling: NewLineHandling;
  readonly format: "RFC3164" | "RFC5424";
}

const CUT_MARK = Buffer.from("... [cut]");

const escapeUnit = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** RFC 3164 allows only printable ASCII. */
function rfc3164(priority: number, tag: string, message: string): string {
  return `<${priority}>${tag.replace(/[^ -~]/g, escapeUnit)}: ${message.replace(/[^ -~\r\n]/g, escapeUnit)}`;
}

/** A header field of RFC 5424 is printable ASCII without spaces, or "-" for none. */
const headerField = (text: string, length: number) => text.replace(/[^!-~]/gu, "_").slice(0, length) || "-";

function rfc5424(priority: number, tag: string, message: string, event: LogEvent): string {
  const host = headerField(String(propertyOf(event, HOST_NAME_PROPERTY) ?? ""), 255);
  // An event that has a domain came from another process.
  const processId = event.domain === undefined ? process.pid : "-";
  const header = `<${priority}>1 ${new Date(event.time).toISOString()} ${host} ${headerField(tag, 48)} ${processId} - -`;
  // The RFC asks for a byte-order mark before UTF-8. ASCII goes without, since some collectors would show it.
  const mark = /\P{ASCII}/u.test(message) ? "\ufeff" : "";
  return `${header} ${mark}${message.replace(/[^\P{Cc}\t\r\n]/gu, escapeUnit)}`;
}

function toDatagram(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length <= MAX_DATAGRAM_BYTES) return bytes;
  let end = MAX_DATAGRAM_BYTES - CUT_MARK.length;
  // Steps back over UTF-8's continuation bytes, so that no character is split.
  while (((bytes[end] as number) & 0xc0) === 0x80) end--;
  return Buffer.concat([bytes.subarray(0, end), CUT_MARK]);
}

export const remoteSyslogAppender = defineAppender<RemoteSyslogOptions>({
  type: "RemoteSyslog",
  description: "Sends events to a syslog server over UDP.",
  options: {
    ...datagramOptions({ address: "127.0.0.1", port: 514 }),
    identity: {
      type: "layout",
      takesPattern: true,
      description: "Starts each message. The program's name, if left out.",
    },
    ...PRIORITY_OPTIONS,
    newLineHandling: NEW_LINE_HANDLING_OPTION,
    format: {
      type: "enum",
      values: ["RFC3164", "RFC5424"],
      default: "RFC3164",
      description: "RFC3164 escapes all but ASCII. RFC5424 sends UTF-8, with the time, host and process id.",
    },
    encoding: { type: "string", description: "Has no effect: the format decides." },
  },
  reach: datagramReach,
  create(options, context) {
    const { identity } = options;
    const priorityOf = priorities(options);
    const compose = options.format === "RFC5424" ? rfc5424 : rfc3164;
    const sender = new DatagramSender(options, context);
    return {
      needsLocation: identity?.needsLocation,
      open: () => sender.open(),
      append(event) {
        const tag = identity ? identity.format(event) : domainOf(event);
        for (const message of messagesOf(context.format(event), options.newLineHandling)) {
          sender.send(toDatagram(compose(priorityOf(event.level), tag, message, event)));
        }
      },
      drain: () => sender.drain(),
      close: () => sender.close(),
    };
  },
});
