import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { create, define, eventOf, folder, LINES, open } from "../test-support/appenders.ts";
import { syslogPeer, writeStandIn } from "../test-support/peers.ts";
import { eventLogCommands } from "./event-log.ts";
import { netSendCommand } from "./net-send.ts";

async function send(configuration, ...logged) {
  const opened = open({ layout: LINES, ...configuration });
  for (const [message, level] of logged) opened.log(message, { level });
  await opened.close();
  return opened;
}

test("LocalSyslog gives each line its priority and tag, which logged text cannot change", async () => {
  const { socketPath, messages } = await syslogPeer();
  const mapping = { level: "FATAL", severity: "Critical" };
  await send(
    { type: "LocalSyslog", socketPath, identity: "shop", facility: "Local0", mapping },
    ["größe $(id)\n<0>forged", "WARN"],
    ["--help", "FATAL"],
  );
  await expect.poll(messages).toEqual(["<132>shop: größe $(id)", "<132>shop: <0>forged", "<130>shop: --help"]);
});

// Node cannot make a Unix datagram socket, which is the kind that syslog daemons use.
const DATAGRAM_SERVER = `use Socket; $| = 1; alarm 60; socket(S, AF_UNIX, SOCK_DGRAM, 0); bind(S, sockaddr_un($ARGV[0])) or die;
print "ready"; recv(S, $message, 65536, 0); print $message;`;

test.runIf(spawnSync("perl", ["-MSocket", "-e1"]).status === 0)("LocalSyslog reaches a datagram socket", async () => {
  const socketPath = join(folder(), "log");
  const server = spawn("perl", ["-e", DATAGRAM_SERVER, socketPath]);
  onTestFinished(() => void server.kill());
  await once(server.stdout, "data");
  const received = once(server.stdout, "data");
  await send({ type: "LocalSyslog", socketPath, identity: "shop" }, ["x".repeat(3000), "ERROR"]);
  expect(String((await received)[0])).toMatch(/^<11>.{15} shop: x{3000}$/);
});

test("a missing syslog socket is reported, and its events are counted", async () => {
  const { faults, slot } = await send({ type: "LocalSyslog", socketPath: join(folder(), "absent") }, ["a"], ["b"]);
  expect({ faults, dropped: slot.dropped }).toEqual({
    faults: [expect.stringMatching(/"logger" failed: .*absent/)],
    dropped: 2,
  });
});

test("a missing command is reported by name", async () => {
  vi.stubEnv("PATH", folder());
  onTestFinished(() => void vi.unstubAllEnvs());
  const { faults } = await send({ type: "LocalSyslog", socketPath: join(folder(), "absent") }, ["a"]);
  expect(faults).toEqual(['The command "logger" is not installed']);
});

test("EventLog writes one entry for each event, of the mapped type", async () => {
  const { socketPath, messages } = await syslogPeer();
  const mapping = { level: "FATAL", eventLogEntryType: "SuccessAudit" };
  await send(
    { type: "EventLog", socketPath, applicationName: "shop", mapping },
    ["a\nb", "DEBUG"],
    ["c", "ERROR"],
    ["d", "FATAL"],
  );
  await expect.poll(messages).toEqual(["<14>shop: a#012b", "<11>shop: c", "<13>shop: d"]);
});

test("for Windows, EventLog makes the text one argument that cannot be a switch", () => {
  const { options } = define({ type: "EventLog", applicationName: "shop", eventId: 5 });
  const command = (properties) =>
    eventLogCommands(options, "win32")(eventOf("", { level: "WARN", properties }), "/S other & calc\n");
  expect(command({})).toEqual({
    program: expect.stringMatching(/\\System32\\eventcreate\.exe$/),
    args: ["/L", "Application", "/SO", "shop", "/T", "WARNING", "/ID", "5", "/D", " /S other & calc"],
  });
  expect(command({ EventID: 77 }).args).toContain("77");
});

test("NetSend gives write the user as an argument, and the text as input without escape sequences", async () => {
  const { args, input } = writeStandIn();
  await send({ type: "NetSend", recipient: "ann", terminal: "pts/3", sender: "shop" }, ["$(id) \x1b]0;title\x07"]);
  expect({ args: args(), input: input() }).toEqual({ args: ["ann", "pts/3"], input: "shop: $(id) ?]0;title?\n" });
});

test("NetSend reports the command's complaint", async () => {
  writeStandIn("echo 'ann is not logged in' >&2; exit 1");
  const { faults } = await send({ type: "NetSend", recipient: "ann" }, ["a"]);
  expect(faults).toEqual(['"write" failed: ann is not logged in']);
});

test("NetSend refuses a recipient that looks like a switch, and another machine except on Windows", () => {
  const elsewhere = { recipient: "ann", server: "desk.example.com" };
  expect(() => create({ type: "NetSend", recipient: "--help" })).toThrow(/not the name of a user/);
  expect(() => netSendCommand(elsewhere, "a", "linux")).toThrow(/Only Windows/);
  expect(netSendCommand(elsewhere, "a", "win32")).toMatchObject({
    args: ["ann", "/server:desk.example.com"],
    input: "a\n",
  });
});
