import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { EventEmitter, once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { describeAppender } from "../config/describe.ts";
import { configure, getAppender, getRequestTrace, shutdown, traceRequests } from "../index.ts";
import { BUILT_IN_APPENDERS } from "./built-in.ts";
import { startRemotingSink } from "./remoting/sink.ts";
import { create, define, filesIn, folder, LINES } from "./test-support/appenders.ts";
import { inspectorPeer, smtpPeer, sqlitePeer, syslogPeer, udpPeer, writeStandIn } from "./test-support/peers.ts";

function standardOutput() {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  return { read: () => write.mock.calls.map(([text]) => text) };
}

function inFolder(options) {
  const path = folder();
  return { options: options(path), read: () => Object.values(filesIn(path)) };
}

function forwarded() {
  const messages = [];
  const opened = ({ slot }) => {
    slot.targets = [{ offer: ({ message }) => messages.push(message) }];
  };
  return { opened, read: () => messages };
}

const toFile = () => inFolder((path) => ({ file: join(path, "app.log") }));
const toUdp = () => udpPeer().then(({ options, texts }) => ({ options, read: texts }));
const toSyslog = () => syslogPeer().then(({ socketPath, messages }) => ({ options: { socketPath }, read: messages }));

function toInspector() {
  const calls = inspectorPeer();
  return { read: () => calls.map(({ text }) => text) };
}

/** For each type: its options, and how to read what has reached its counterpart. */
const COUNTERPARTS = {
  Console: standardOutput,
  ColoredConsole: standardOutput,
  ManagedColoredConsole: standardOutput,
  AnsiColorTerminal: standardOutput,
  File: toFile,
  RollingFile: toFile,
  Memory: () => ({ read: ({ appender }) => appender.getEvents().map(({ message }) => message) }),
  Forwarding: forwarded,
  BufferingForwarding: forwarded,
  AdoNet: () => sqlitePeer().then(({ options, messages }) => ({ options, read: messages })),
  Smtp: () => smtpPeer().then(({ options, mails }) => ({ options, read: () => mails.map(({ body }) => body) })),
  SmtpPickupDir: () => inFolder((pickupDir) => ({ pickupDir, from: "app@example.com", to: "ops@example.com" })),
  Udp: toUdp,
  RemoteSyslog: toUdp,
  LocalSyslog: toSyslog,
  EventLog: toSyslog,
  Debug: toInspector,
  OutputDebugString: toInspector,
  Telnet() {
    const chunks = [];
    async function opened({ appender }) {
      await expect.poll(() => appender.address).toBeDefined();
      const client = connect(appender.address.port, "127.0.0.1").on("data", (chunk) => chunks.push(chunk));
      await once(client, "data");
    }
    return { options: { port: 0 }, opened, read: () => chunks };
  },
  async Remoting() {
    configure({ appenders: { memory: { type: "Memory" } }, root: { appenders: ["memory"] } });
    const sink = await startRemotingSink({ port: 0 });
    onTestFinished(() => sink.close().then(shutdown));
    return {
      options: { sink: sink.url },
      read: () =>
        getAppender("memory")
          .getEvents()
          .map(({ message }) => message),
    };
  },
  Trace() {
    const texts = [];
    const listen = ({ text }) => texts.push(text);
    subscribe("logtiller:trace", listen);
    onTestFinished(() => void unsubscribe("logtiller:trace", listen));
    return { read: () => texts };
  },
  AspNetTrace() {
    const request = new EventEmitter();
    const around = (log) => traceRequests()(request, new EventEmitter(), log);
    return { around, read: () => getRequestTrace(request).entries.map(({ text }) => text) };
  },
  NetSend() {
    const { input } = writeStandIn();
    return { options: { recipient: "operator" }, read: () => [input()] };
  },
};

describe.each(BUILT_IN_APPENDERS)("$type", ({ type, usesLayout, options: specs = {}, description }) => {
  async function start(more = {}) {
    const { options, opened, around = (log) => log(), read } = await COUNTERPARTS[type]();
    const started = create({ type, ...(usesLayout !== false && { layout: LINES }), ...options, ...more });
    started.slot.open();
    await opened?.(started);
    const received = async () => (await read(started)).join("\n").match(/event#\w+/g) ?? [];
    return { ...started, around, received };
  }

  test("delivers in order, once, what passes its threshold and filters, and nothing after it is closed", async () => {
    const filters = [{ type: "StringMatch", stringToMatch: "denied", acceptOnMatch: false }];
    const { log, close, around, received, faults, slot } = await start({ threshold: "INFO", filters });
    const wanted = Array.from({ length: 20 }, (_, index) => `event#${index}`);
    around(() => {
      log("event#low", { level: "DEBUG" });
      log("event#denied");
      for (const message of wanted) log(message);
    });
    await Promise.all([close(), close()]);
    around(() => log("event#late"));
    await expect.poll(received).toEqual(wanted);
    expect({ faults, dropped: slot.dropped }).toEqual({ faults: [], dropped: 0 });
  });

  test("goes on after awkward text", async () => {
    const { log, close, around, received, faults } = await start();
    around(() => {
      for (const text of ["", "\0\x1b[2J\r\n.\r\n", "'\"$(x) %s \ud800 日本", "long ".repeat(20_000)]) log(text);
      log("event#after");
    });
    await close();
    await expect.poll(received).toEqual(["event#after"]);
    expect(faults).toEqual([]);
  });

  test("describes itself and each option, for the console's forms", () => {
    const undescribed = (options) =>
      Object.entries(options).flatMap(([name, spec]) => (spec.description ? undescribed(spec.fields ?? {}) : [name]));
    expect(description).toBeTruthy();
    expect(undescribed(specs)).toEqual([]);
  });
});

test("creating an appender without opening it touches no file", () => {
  const path = folder();
  create({ type: "File", file: join(path, "a/app.log") });
  create({ type: "RollingFile", file: join(path, "b/app.log") });
  create({ type: "SmtpPickupDir", pickupDir: join(path, "c"), from: "a@example.com", to: "b@example.com" });
  expect(filesIn(path)).toEqual({});
});

test.each([
  { type: "Smtp", smtpHost: "127.0.0.1", from: "a@example.com", to: "b@example.com", password: "hunter2" },
  { type: "AdoNet", commandText: "INSERT", connectionString: "password=hunter2" },
  { type: "Remoting", sink: "tcp://127.0.0.1:1", token: "hunter2" },
])("$type's secret is masked in its description", (configuration) => {
  expect(JSON.stringify(describeAppender(define(configuration)))).not.toContain("hunter2");
});

test("the console cannot create appenders that listen, run commands, send mail or reach a database", () => {
  const creatable = BUILT_IN_APPENDERS.filter(({ reach }) => reach).map(({ type }) => type);
  expect(creatable.filter((type) => !/Console|Terminal|Forwarding/.test(type)).sort()).toEqual([
    "File",
    "Memory",
    "RemoteSyslog",
    "Remoting",
    "RollingFile",
    "Udp",
  ]);
});
