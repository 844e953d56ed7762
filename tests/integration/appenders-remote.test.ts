import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import {
  silentPeer,
  smtpPeer,
  syslogPeer,
  udpPeer,
} from "../../packages/logtiller/src/appenders/test-support/peers.ts";
import { runLogging } from "../support/logging-script.ts";
import { stopAll, temporaryFolder } from "../support/process.ts";

afterAll(stopAll);

test("a process that simply ends first sends its buffer to a sink in another process", async () => {
  const sink = runLogging(
    { type: "Console" },
    `const { startRemotingSink } = await import("logtiller/remoting");
     const sink = await startRemotingSink({ port: 0 });
     console.error(sink.url); await told(); await sink.close();`,
  );
  const [url] = await sink.waitForOutput(/tcp:\S+(?=\n)/);
  const sender = runLogging({ type: "Remoting", sink: url }, 'log.info("a"); log.info("b");');
  expect([await sender.exited, sender.stderr]).toEqual([0, ""]);
  sink.child.stdin.end("go");
  expect([await sink.exited, sink.stdout]).toEqual([0, "a\nb\n"]);
});

test("a process that simply ends first mails its buffer, over TLS if asked", async () => {
  const { options, mails } = await smtpPeer({ disabledCommands: [] });
  // The test server's certificate is its own.
  const app = runLogging({ type: "Smtp", ...options, enableSsl: true }, 'log.info("a");', {
    env: { NODE_TLS_REJECT_UNAUTHORIZED: "0" },
  });
  expect(await app.exited).toBe(0);
  expect(mails).toMatchObject([{ body: "a\r\n", secure: true }]);
});

test.each(["", "await shutdown();"])("a dead peer does not keep a process that ends with: %s", async (ending) => {
  const sink = `tcp://127.0.0.1:${(await silentPeer()).port}`;
  const app = runLogging({ type: "Remoting", sink, timeout: 100 }, `log.info("a"); ${ending}`);
  expect([await app.exited, app.stderr]).toEqual([0, expect.stringContaining("no answer within 100 ms")]);
});

test("process.exit says what it left undelivered", async () => {
  const sink = `tcp://127.0.0.1:${(await silentPeer()).port}`;
  const app = runLogging({ type: "Remoting", sink }, 'log.info("a"); log.info("b"); process.exit(1);');
  await app.exited;
  expect(app.stderr).toContain("exited before 2 events were delivered; await shutdown() first");
});

test.each(["", "process.exit(0);"])(
  "Udp and LocalSyslog send the last line of a process that ends with: %s",
  async (ending) => {
    const [udp, syslog] = [await udpPeer(), await syslogPeer()];
    const appenders = [
      { type: "Udp", ...udp.options },
      { type: "LocalSyslog", socketPath: syslog.socketPath },
    ];
    const exits = appenders.map((appender) => runLogging(appender, `log.info("last"); ${ending}`).exited);
    expect(await Promise.all(exits)).toEqual([0, 0]);
    await expect.poll(() => [udp.texts(), syslog.messages()]).toEqual([["last\n"], ["<14>app.mjs: last"]]);
  },
);

test("a Telnet client gets the last line, and does not keep the process alive", async () => {
  const app = runLogging(
    { type: "Telnet", port: 0 },
    `const { getAppender } = await import("logtiller");
     while (!getAppender("tested").address) await new Promise(setImmediate);
     console.log(getAppender("tested").address.port); await told(); log.info("last");`,
  );
  const client = connect(Number((await app.waitForOutput(/\d+\n/))[0]), "127.0.0.1");
  onTestFinished(() => void client.destroy());
  await once(client, "readable");
  app.child.stdin.end("go");
  expect(await app.exited).toBe(0);
  expect((await client.toArray()).join("")).toMatch(/\r\nlast\r\n$/);
});

test("a plain logger command, run for each level, gets each line once when the process exits between two runs", async () => {
  const bin = temporaryFolder();
  const lines = join(bin, "lines");
  writeFileSync(lines, "");
  writeFileSync(join(bin, "logger"), `#!/bin/sh\n/bin/cat >> "${lines}"\n`, { mode: 0o755 });
  const body = 'log.info("a"); log.warn("b"); log.error("c"); await undefined; process.exit(0);';
  expect(await runLogging({ type: "LocalSyslog" }, body, { env: { PATH: bin } }).exited).toBe(0);
  await expect.poll(() => readFileSync(lines, "utf8").trim().split("\n").sort()).toEqual(["a", "b", "c"]);
});
