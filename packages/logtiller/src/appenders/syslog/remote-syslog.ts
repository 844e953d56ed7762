import type { Layout } from "../../core/components.ts";
import { domainOf } from "../../layouts/origin.ts";
import {
  type DatagramOptions,
  DatagramSender,
  datagramOptions,
  datagramReach,
  MAX_DATAGRAM_BYTES,
} from "../network/datagram-sender.ts";
import { defineAppender } from "../support/define.ts";
import { PRIORITY_OPTIONS, type PriorityOptions, priorities } from "./priority.ts";

interface RemoteSyslogOptions extends DatagramOptions, PriorityOptions {
  readonly identity?: Layout;
}

const CUT_MARK = "... [cut]";

/** Any two line-break characters in a row are one break, and a final break starts no line. */
function linesOf(text: string): string[] {
  const lines = text.split(/[\r\n]{1,2}/);
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => line.replace(/[^ -~]/g, ""));
}

function toDatagram(text: string): Buffer {
  const fits = text.length <= MAX_DATAGRAM_BYTES;
  return Buffer.from(fits ? text : text.slice(0, MAX_DATAGRAM_BYTES - CUT_MARK.length) + CUT_MARK, "latin1");
}

export const remoteSyslogAppender = defineAppender<RemoteSyslogOptions>({
  type: "RemoteSyslog",
  description: "Sends each line to a syslog server over UDP, in ASCII.",
  options: {
    ...datagramOptions({ address: "127.0.0.1", port: 514 }),
    identity: {
      type: "layout",
      takesPattern: true,
      description: "Starts each message. The program's name, if left out.",
    },
    ...PRIORITY_OPTIONS,
    encoding: { type: "string", description: "Has no effect: messages are ASCII." },
  },
  reach: datagramReach,
  create(options, context) {
    const { identity } = options;
    const priorityOf = priorities(options);
    const sender = new DatagramSender(options, context);
    return {
      needsLocation: identity?.needsLocation,
      open: () => sender.open(),
      append(event) {
        const name = (identity ? identity.format(event) : domainOf(event)).replace(/[^ -~]/g, "?");
        const heading = `<${priorityOf(event.level)}>${name}: `;
        for (const line of linesOf(context.format(event))) sender.send(toDatagram(heading + line));
      },
      drain: () => sender.drain(),
      close: () => sender.close(),
    };
  },
});
