import { promises as dns } from "node:dns";
import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { define, LINES, open, pattern } from "../test-support/appenders.ts";
import { udpPeer } from "../test-support/peers.ts";

const udp = (options) => open({ type: "Udp", layout: pattern("%m"), ...options });

test("Udp sends what was logged while a host name was being looked up, in order", async () => {
  const { options, texts } = await udpPeer();
  const { log, close } = udp({ ...options, remoteAddress: "localhost" });
  for (const message of ["a", "b", "c"]) log(message);
  await close();
  await expect.poll(texts).toEqual(["a", "b", "c"]);
});

test("Udp counts events while a name does not resolve, and recovers", async () => {
  const { options, texts } = await udpPeer();
  const lookup = vi.spyOn(dns, "lookup").mockRejectedValueOnce(new Error("ENOTFOUND"));
  onTestFinished(() => lookup.mockRestore());
  const { log, faults, slot } = udp({ ...options, remoteAddress: "localhost" });
  log("lost");
  await expect.poll(() => ({ faults, dropped: slot.dropped })).toEqual({ faults: ["ENOTFOUND"], dropped: 1 });
  await expect.poll(() => log("found") && texts()).toContain("found");
});

test("Udp reaches a multicast group through the interface that it is given", async () => {
  const group = "239.255.77.1";
  const { socket, options, texts } = await udpPeer(group);
  socket.addMembership(group, "127.0.0.1");
  udp({ ...options, multicastInterface: "127.0.0.1", multicastTtl: 0 }).log("to all");
  await expect.poll(texts).toEqual(["to all"]);
});

test("Udp cuts an event that is too long, visibly and between characters", async () => {
  const { options, texts } = await udpPeer();
  udp(options).log("🙂".repeat(100_000));
  await expect.poll(texts).toEqual([expect.stringMatching(/^(🙂){16000,}… \[\d+ more characters\]$/u)]);
});

test("a replacement can send from the same local port at once", async () => {
  const { socket, options, texts } = await udpPeer();
  const first = udp(options);
  first.log("a");
  const [, { port }] = await once(socket, "message");
  void first.close();
  const second = udp({ ...options, localPort: port, encoding: "utf-16be" });
  second.log("b");
  expect((await once(socket, "message"))[1].port).toBe(port);
  expect({ texts: texts(), faults: second.faults }).toEqual({ texts: ["a", "\0b"], faults: [] });
});

test("a local port that is taken is reported, and its events are counted", async () => {
  const { options } = await udpPeer();
  const { log, faults, slot } = udp({ ...options, localPort: options.remotePort });
  log("lost");
  expect({ fault: faults[0], dropped: slot.dropped }).toEqual({
    fault: expect.stringContaining("EADDRINUSE"),
    dropped: 1,
  });
});

test.each([
  [{ type: "Udp", remoteAddress: "::1", remotePort: 9 }, "[::1]:9"],
  [{ type: "RemoteSyslog" }, "127.0.0.1:514"],
  [{ type: "Remoting", sink: "https://logs.example.com/sink" }, "logs.example.com:443"],
])("%o says that it would reach %s", (configuration, destination) => {
  const { type, options } = define(configuration);
  expect(type.reach(options)).toEqual({ destinations: [destination] });
});

async function telnet(port = 0) {
  const opened = open({ type: "Telnet", port, layout: LINES });
  await expect.poll(() => opened.appender.address).toBeDefined();
  async function join() {
    const socket = connect(opened.appender.address.port, "127.0.0.1").on("error", () => {});
    const client = { socket, text: "" };
    socket.setEncoding("utf8").on("data", (chunk) => {
      client.text += chunk;
    });
    onTestFinished(() => void socket.destroy());
    await once(socket, "data");
    return client;
  }
  return { ...opened, join };
}

test("Telnet listens on loopback, greets, and sends text that cannot command a terminal", async () => {
  const { appender, join, log } = await telnet();
  const client = await join();
  log("a\x1b[2J\nb");
  expect(appender.address.address).toBe("127.0.0.1");
  await expect.poll(() => client.text).toBe("TelnetAppender v1.0 (1 active connections)\r\n\r\na?[2J\r\nb\r\n");
});

test("Telnet drops a client that stops reading, and the others miss nothing", async () => {
  const { join, log, faults } = await telnet();
  const [slow, quick] = [await join(), await join()];
  slow.socket.pause();
  let expected = quick.text.length;
  while (faults.length === 0) {
    log("x".repeat(499_998));
    expected += 500_000;
    while (quick.text.length < expected) await once(quick.socket, "data");
  }
  expect(faults).toEqual(["The client at 127.0.0.1 was disconnected for reading too slowly"]);
  await once(slow.socket.resume(), "close");
  expect(quick.socket.destroyed).toBe(false);
});

test("Telnet turns away the twenty-first client", async () => {
  const { join } = await telnet();
  for (let count = 0; count < 20; count++) await join();
  expect((await join()).text).toBe("Too many connections.\r\n");
});

test("Telnet reports a port that is taken, and listens once it is free", async () => {
  const first = await telnet();
  const { port } = first.appender.address;
  const second = open({ type: "Telnet", port });
  await expect.poll(() => second.faults[0]).toContain("EADDRINUSE");
  await first.close();
  await expect.poll(() => second.appender.address?.port).toBe(port);
});
