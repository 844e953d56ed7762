import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { FileWriterSettings } from "../contenders/file-writer.ts";
import { withScope } from "../processes.ts";
import { type Contender, type Row, Unavailable } from "../row.ts";
import { startServer } from "../server.ts";
import { messageOf } from "../workload.ts";

const run = promisify(execFile);
const PATTERN_LINE = /^\d{4}-\d\d-\d\d.\d\d:\d\d:\d\d.\d{3} \[\w+] INFO {2}shop\.payments - card accepted (\d+)$/;

/** Every event is there, and a sample of the lines says what was logged, in order. */
function checkFile(file: string, events: number): void {
  const lines = readFileSync(file, "utf8").trimEnd().split("\n");
  assert.equal(lines.length, events, "lines in the file");
  for (let index = events - 1; index >= 0; index -= 997) {
    const line = lines[index] ?? "";
    if (!line.startsWith("{")) {
      assert.equal(PATTERN_LINE.exec(line)?.[1], String(index), line);
      continue;
    }
    const { time, timestamp, level, logger, message, msg, orderId, userId } = JSON.parse(line);
    assert((time ?? timestamp) && level, line);
    assert.deepEqual([logger, message ?? msg, orderId, userId], ["shop.payments", messageOf(index), index, "u7"]);
  }
}

/** Slow writers get fewer events, so that every measurement lasts a second or two. */
function writer(name: string, id: FileWriterSettings["writer"], fullEvents: number, withAgent = false): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const settings = {
          writer: id,
          file: join(scope.folder(), "app.log"),
          events: quick ? fullEvents / 10 : fullEvents,
          connection: withAgent ? (await startServer(scope)).connection : undefined,
        };
        const figures = await scope.start("file-writer", settings).next<{ time: number }>();
        checkFile(settings.file, settings.events);
        return figures;
      }),
  };
}

const LOG4NET_PROJECT = fileURLToPath(new URL("../log4net", import.meta.url));
let log4netBuild: Promise<unknown> | undefined;

function log4net(name: string, immediateFlush: boolean, events: number): Contender {
  const output = join(LOG4NET_PROJECT, "dist");
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        if (quick) throw new Unavailable("a quick run does not build the .NET program");
        log4netBuild ??= run("dotnet", [
          "build",
          LOG4NET_PROJECT,
          "-c",
          "Release",
          "-o",
          output,
          "--disable-build-servers",
        ]);
        await log4netBuild.catch((error) => {
          throw error.code === "ENOENT" ? new Unavailable("the .NET SDK is not installed") : error;
        });
        const file = join(scope.folder(), "app.log");
        const { stdout } = await run("dotnet", [
          join(output, "Log4netBench.dll"),
          file,
          `${events}`,
          `${immediateFlush}`,
        ]);
        checkFile(file, events);
        return { time: Number(stdout) };
      }),
  };
}

export const BUFFERED_PINO = [
  writer("pino, synchronous with a 4 KB buffer", "pino-sync-4k", 500_000),
  writer("pino, synchronous with a 16 KB buffer", "pino-sync-16k", 500_000),
  writer("pino, asynchronous with a 4 KB buffer", "pino-async-4k", 500_000),
];

export const BUFFERED_PINO_NAMES = BUFFERED_PINO.map(({ name }) => name);
const WITH_AGENT = "logtiller, with its agent connected";
const PER_EVENT = { units: { time: "µs" }, rounds: { full: 7, quick: 1 } };
const faster = (subject: string, beside: string[], speedAtLeast: number) => ({
  subject,
  measure: "time",
  beside,
  speedAtLeast,
});

export const bufferedJson: Row = {
  ...PER_EVENT,
  id: "json-buffered",
  work: "A JSON line with a changing message and three properties to a file, buffered",
  contenders: [
    writer("logtiller", "logtiller-json-buffered", 500_000),
    writer(WITH_AGENT, "logtiller-json-buffered", 500_000, true),
    ...BUFFERED_PINO,
    writer("winston", "winston-json", 100_000),
    writer("log4js", "log4js-json", 50_000),
  ],
  targets: [faster("logtiller", BUFFERED_PINO_NAMES, 2.5), faster(WITH_AGENT, BUFFERED_PINO_NAMES, 1)],
};

export const flushedJson: Row = {
  ...PER_EVENT,
  id: "json-flushed",
  work: "The same JSON line, flushed per event",
  contenders: [
    writer("logtiller", "logtiller-json-flushed", 300_000),
    writer(WITH_AGENT, "logtiller-json-flushed", 300_000, true),
    writer("pino", "pino-sync", 300_000),
  ],
  targets: [faster("logtiller", ["pino"], 1.25), faster(WITH_AGENT, ["pino"], 1)],
};

export const pattern: Row = {
  ...PER_EVENT,
  id: "pattern",
  work: "The usual pattern layout to a file",
  contenders: [
    writer("logtiller, flushed", "logtiller-pattern-flushed", 500_000),
    writer("log4js, flushed", "log4js-pattern-flushed", 50_000),
    log4net("log4net, flushed", true, 500_000),
    writer("logtiller, buffered", "logtiller-pattern-buffered", 1_000_000),
    log4net("log4net, buffered", false, 1_000_000),
  ],
  targets: ["log4js, flushed", "log4net, flushed", "log4net, buffered"].map((peer) =>
    faster(peer.replace(/^\w+/, "logtiller"), [peer], 1),
  ),
};
