import { expect, test } from "vitest";
import { open, pattern } from "../test-support/appenders.ts";
import { udpPeer } from "../test-support/peers.ts";

async function send(options, message, expected) {
  const peer = await udpPeer();
  const { log } = open({ type: "RemoteSyslog", identity: "shop", ...peer.options, layout: pattern("%m"), ...options });
  log(message, { time: 0 });
  await expect.poll(peer.texts).toEqual(expected);
}

test.each([
  [{}, "Größe 失败 🙂\t", ["<14>shop: Gr\\u00f6\\u00dfe \\u5931\\u8d25 \\ud83d\\ude42\\u0009"]],
  [{}, "a\r\nb\n", ["<14>shop: a", "<14>shop: b"]],
  [{ newLineHandling: "Escape" }, "a\r\nb\n", ["<14>shop: a\\r\\nb\\n"]],
  [{ newLineHandling: "Keep" }, "a\r\nb\n", ["<14>shop: a\r\nb\n"]],
  [{ identity: "" }, "a", ["<14>: a"]],
])("with %o, %j is sent as log4net 3 sends it", send);

test("RFC 5424 has the time, host and process, and keeps the text", () => {
  const line = new RegExp(`^<14>1 1970-01-01T00:00:00.000Z \\S+ my_shop ${process.pid} - - \ufeffGröße 失败$`);
  return send({ format: "RFC5424", identity: "my shop" }, "Größe 失败", [expect.stringMatching(line)]);
});

test("a message that is too long is cut between characters", () =>
  send({ format: "RFC5424" }, "失".repeat(30_000), [expect.stringMatching(/失\.\.\. \[cut\]$/)]));
