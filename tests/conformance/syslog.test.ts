import { expect } from "vitest";
import { open, pattern } from "../../packages/logtiller/src/appenders/test-support/appenders.ts";
import { udpPeer } from "../../packages/logtiller/src/appenders/test-support/peers.ts";
import { conformance, toEvent } from "./test-support/cases.ts";

const END = "end of the case";

/** As log4net 3 does, we escape what is not printable ASCII. log4net 2 deletes it, or in the tag writes "?". */
function asInLog4net2(datagram) {
  const escaped = /\\u[\da-f]{4}/g;
  return datagram.replace(/^.*?: /, (tag) => tag.replace(escaped, "?")).replace(escaped, "");
}

conformance("syslog", async ({ options, pattern: conversionPattern, event, expected }) => {
  const peer = await udpPeer();
  const { slot } = open({ type: "RemoteSyslog", ...options, ...peer.options, layout: pattern(conversionPattern) });
  slot.offer(toEvent(event));
  await slot.close();
  peer.socket.send(END, peer.options.remotePort, peer.options.remoteAddress);
  await expect.poll(peer.texts, { interval: 2 }).toContain(END);
  expect(peer.texts().map(asInLog4net2)).toEqual([...expected, END]);
});
