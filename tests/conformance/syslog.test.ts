import { expect } from "vitest";
import { open, pattern } from "../../packages/logtiller/src/appenders/test-support/appenders.ts";
import { udpPeer } from "../../packages/logtiller/src/appenders/test-support/peers.ts";
import { conformance, toEvent } from "./test-support/cases.ts";

const END = "end of the case";

conformance("syslog", async ({ options, pattern: conversionPattern, event, expected }) => {
  const peer = await udpPeer();
  const { slot } = open({ type: "RemoteSyslog", ...options, ...peer.options, layout: pattern(conversionPattern) });
  slot.offer(toEvent(event));
  await slot.close();
  peer.socket.send(END, peer.options.remotePort, peer.options.remoteAddress);
  await expect.poll(peer.texts, { interval: 2 }).toContain(END);
  expect(peer.texts()).toEqual([...expected, END]);
});
