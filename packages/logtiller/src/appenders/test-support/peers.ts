import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Session } from "node:inspector";
import { createServer } from "node:net";
import { join } from "node:path";
import { createClient } from "@libsql/client";
import { SMTPServer } from "smtp-server";
import { onTestFinished, vi } from "vitest";
import { folder } from "./appenders.ts";

export async function udpPeer(address = "127.0.0.1") {
  const socket = createSocket("udp4");
  const datagrams = [];
  socket.on("message", (datagram) => datagrams.push(datagram));
  await once(socket.bind(0, address), "listening");
  onTestFinished(() => void socket.close());
  const options = { remoteAddress: address, remotePort: socket.address().port };
  return { socket, datagrams, options, texts: () => datagrams.map(String) };
}

async function listening(serve, ...where) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.on("error", () => {}).on("close", () => sockets.delete(socket)));
    serve(socket);
  });
  await once(server.listen(...where), "listening");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { port: server.address().port, sockets };
}

/** Takes connections, and never answers. */
export const silentPeer = () => listening((socket) => socket.resume(), 0, "127.0.0.1");

/** Takes connections, and resets them. */
export const hostilePeer = () => listening((socket) => socket.resetAndDestroy(), 0, "127.0.0.1");

/** A syslog stream socket of the test's own. `messages` leaves out the time and host that `logger` adds. */
export async function syslogPeer() {
  const socketPath = join(folder(), "log");
  let text = "";
  const collect = (chunk) => {
    text += chunk;
  };
  await listening((socket) => socket.setEncoding("utf8").on("data", collect), socketPath);
  const messages = () => (text.match(/[^\n\0]+/g) ?? []).map((line) => line.replace(/(?<=^<\d+>).{15} /, ""));
  return { socketPath, messages };
}

export async function smtpPeer(settings = {}) {
  const mails = [];
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    disabledCommands: ["STARTTLS"],
    async onData(stream, { envelope, user, secure }, done) {
      const text = Buffer.concat(await stream.toArray()).toString();
      const split = text.indexOf("\r\n\r\n");
      const to = envelope.rcptTo.map(({ address }) => address);
      mails.push({ to, user, secure, headers: text.slice(0, split), body: text.slice(split + 4) });
      done();
    },
    ...settings,
  });
  await once(server.on("error", () => {}).listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const { port } = server.server.address();
  return { mails, options: { smtpHost: "127.0.0.1", port, from: "app@example.com", to: "ops@example.com" } };
}

export async function sqlitePeer(columns = "message TEXT") {
  const connectionString = `file:${join(folder(), "log.db")}`;
  const reader = createClient({ url: connectionString });
  onTestFinished(() => reader.close());
  await reader.execute(`CREATE TABLE log (${columns})`);
  const driver = {
    connect(url) {
      const client = createClient({ url });
      return { execute: (sql, args) => client.execute({ sql, args }), close: () => client.close() };
    },
  };
  const rows = async () => (await reader.execute("SELECT * FROM log ORDER BY rowid")).rows.map((row) => ({ ...row }));
  const options = {
    driver,
    connectionString,
    commandText: "INSERT INTO log (message) VALUES (@message)",
    parameters: [{ parameterName: "@message", layout: "%m" }],
  };
  return { options, rows, messages: async () => (await rows()).map(({ message }) => message) };
}

export function inspectorPeer() {
  const session = new Session();
  const calls = [];
  session.connect();
  session.post("Runtime.discardConsoleEntries");
  session.post("Runtime.enable");
  session.on("Runtime.consoleAPICalled", ({ params }) => calls.push({ type: params.type, text: params.args[0].value }));
  onTestFinished(() => session.disconnect());
  return calls;
}

/** Makes a recording script the only `write` on the path: the real one reaches only signed-in users' terminals. */
export function writeStandIn(ending = "") {
  const bin = folder();
  const script = `#!/bin/sh\nprintf '%s\\n' "$@" >> "${bin}/args"\n/bin/cat >> "${bin}/input"\n${ending}\n`;
  writeFileSync(join(bin, "write"), script, { mode: 0o755 });
  vi.stubEnv("PATH", bin);
  onTestFinished(() => void vi.unstubAllEnvs());
  const read = (name) => (existsSync(join(bin, name)) ? readFileSync(join(bin, name), "utf8") : "");
  return { args: () => read("args").trimEnd().split("\n"), input: () => read("input") };
}
