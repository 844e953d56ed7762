import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { inTurn } from "../compare.ts";
import type { FileWriterSettings, WriterTurn } from "../contenders/file-writer.ts";
import { withScope } from "../processes.ts";
import { type Contender, type Row, Unavailable } from "../row.ts";
import { startServer } from "../server.ts";
import { messageOf } from "../workload.ts";

const run = promisify(execFile);
const TURNS = 25;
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

type Side = [name: string, writer: FileWriterSettings["writer"], withAgent?: boolean];

/** @returns Each side's microseconds an event. They all stay up and take short turns, so that drift favours none. */
function timeWriters(sides: Side[], events: number): Promise<Map<string, number>> {
  return withScope(async (scope) => {
    const running = [];
    for (const [name, writer, withAgent] of sides) {
      const file = join(scope.folder(), "app.log");
      const connection = withAgent ? (await startServer(scope)).connection : undefined;
      const program = scope.start("file-writer", { writer, file, connection });
      await program.next();
      running.push({ name, file, program, microseconds: 0 });
    }
    const turns = sides.length > 1 ? TURNS : 1;
    for (let taken = 1; taken <= turns; taken++) {
      const turn: WriterTurn = { events: events / turns, last: taken === turns };
      for (const writer of inTurn(running, taken)) {
        writer.microseconds += (await writer.program.ask<{ microseconds: number }>(turn)).microseconds;
      }
    }
    for (const { file } of running) checkFile(file, events);
    return new Map(running.map(({ name, microseconds }) => [name, microseconds / events]));
  });
}

/**
 * Writers that are measured together, once a round. An asynchronous one must be alone, or it would write in the others'
 * turns. Slow writers get fewer events, so that every measurement lasts a second or two.
 */
function writers(fullEvents: number, ...sides: Side[]): Contender[] {
  let times = new Map<string, number>();
  return sides.map(([name]) => ({
    name,
    async measure({ quick }) {
      if (!times.has(name)) times = await timeWriters(sides, quick ? fullEvents / 10 : fullEvents);
      const time = times.get(name) as number;
      times.delete(name);
      return { time };
    },
  }));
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

const FASTEST_PINO: Side = ["pino, synchronous with a 4 KB buffer", "pino-sync-4k"];
const OTHER_PINO = [
  ...writers(500_000, ["pino, synchronous with a 16 KB buffer", "pino-sync-16k"]),
  ...writers(500_000, ["pino, asynchronous with a 4 KB buffer", "pino-async-4k"]),
];
export const BUFFERED_PINO = [...writers(500_000, FASTEST_PINO), ...OTHER_PINO];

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
    ...writers(
      500_000,
      ["logtiller", "logtiller-json-buffered"],
      [WITH_AGENT, "logtiller-json-buffered", true],
      FASTEST_PINO,
    ),
    ...OTHER_PINO,
    ...writers(100_000, ["winston", "winston-json"]),
    ...writers(50_000, ["log4js", "log4js-json"]),
  ],
  targets: [faster("logtiller", BUFFERED_PINO_NAMES, 2.5), faster(WITH_AGENT, BUFFERED_PINO_NAMES, 1)],
};

export const flushedJson: Row = {
  ...PER_EVENT,
  id: "json-flushed",
  work: "The same JSON line, flushed per event",
  contenders: writers(
    300_000,
    ["logtiller", "logtiller-json-flushed"],
    [WITH_AGENT, "logtiller-json-flushed", true],
    ["pino", "pino-sync"],
  ),
  targets: [faster("logtiller", ["pino"], 1.25), faster(WITH_AGENT, ["pino"], 1)],
};

export const pattern: Row = {
  ...PER_EVENT,
  id: "pattern",
  work: "The usual pattern layout to a file",
  contenders: [
    ...writers(500_000, ["logtiller, flushed", "logtiller-pattern-flushed"]),
    ...writers(50_000, ["log4js, flushed", "log4js-pattern-flushed"]),
    log4net("log4net, flushed", true, 500_000),
    ...writers(1_000_000, ["logtiller, buffered", "logtiller-pattern-buffered"]),
    log4net("log4net, buffered", false, 1_000_000),
  ],
  targets: ["log4js, flushed", "log4net, flushed", "log4net, buffered"].map((peer) =>
    faster(peer.replace(/^\w+/, "logtiller"), [peer], 1),
  ),
};
