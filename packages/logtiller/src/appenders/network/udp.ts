import { cutText } from "../../core/bounds.ts";
import { defineAppender } from "../support/define.ts";
import { ENCODING_OPTION, type Encoding, findEncoding } from "../support/encodings.ts";
import {
  type DatagramOptions,
  DatagramSender,
  datagramOptions,
  datagramReach,
  MAX_DATAGRAM_BYTES,
} from "./datagram-sender.ts";

/** Text that is too long for a datagram is cut, with a mark that says by how much. */
function toDatagram(text: string, encoding: Encoding): Buffer {
  for (let length = MAX_DATAGRAM_BYTES; ; ) {
    const bytes = encoding.encode(cutText(text, length));
    if (bytes.length <= MAX_DATAGRAM_BYTES) return bytes;
    length = Math.floor((Math.min(length, text.length) * MAX_DATAGRAM_BYTES) / bytes.length) - 64;
  }
}

export const udpAppender = defineAppender<DatagramOptions & { readonly encoding: string }>({
  type: "Udp",
  description: "Sends each event as one UDP datagram, to a host or a multicast group.",
  options: { ...datagramOptions(), encoding: ENCODING_OPTION },
  reach: datagramReach,
  create(options, context) {
    const encoding = findEncoding(options.encoding);
    const sender = new DatagramSender(options, context);
    return {
      open: () => sender.open(),
      append: (event) => sender.send(toDatagram(context.format(event), encoding)),
      drain: () => sender.drain(),
      close: () => sender.close(),
    };
  },
});
