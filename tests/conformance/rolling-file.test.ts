import { mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, vi } from "vitest";
import {
  filesIn,
  folder,
  forgetOpenedFiles,
  open,
  pattern,
} from "../../packages/logtiller/src/appenders/test-support/appenders.ts";
import { conformance } from "./test-support/cases.ts";

afterEach(() => vi.useRealTimers());

/** The kernel stamps files with the real time; a case wants its own clock's. */
function fileClock(path) {
  const stamps = new Set();
  const stamp = (file, time) => {
    utimesSync(file, new Date(time), new Date(time));
    stamps.add(statSync(file).mtimeMs);
  };
  const stampWritten = () => {
    for (const name of readdirSync(path, { recursive: true })) {
      if (!stamps.has(statSync(join(path, name)).mtimeMs)) stamp(join(path, name), Date.now());
    }
  };
  return { stamp, stampWritten };
}

/** With a preserved extension, log4net never deletes the numbered files that are past the limit. */
function withoutExcessBackups(files, { maxSizeRollBackups, countDirection = -1, staticLogFileName = true }) {
  if (staticLogFileName || countDirection < 0 || !(maxSizeRollBackups > 0)) return files;
  const parse = (name) => /^(?<series>.*)\.(?<number>\d+)\.[^.]+$/.exec(name)?.groups;
  const all = Object.keys(files).map(parse);
  const isExcess = (own) =>
    own && all.some((other) => other?.series === own.series && other.number - own.number > maxSizeRollBackups);
  return Object.fromEntries(Object.entries(files).filter(([name]) => !isExcess(parse(name))));
}

/** Where a backup's name is taken, log4net overwrites it. We add "_2" to the new name, and keep both. */
function withBackupsOverwritten(files) {
  const copyNumber = (name) => Number(/_(\d)(?=\.|$)/.exec(name)?.[1] ?? 1);
  const original = (name) => name.replace(/_\d(?=\.|$)/, "");
  const oldestFirst = Object.entries(files).sort(([a], [b]) => copyNumber(a) - copyNumber(b));
  return Object.fromEntries(oldestFirst.map(([name, text]) => [original(name) in files ? original(name) : name, text]));
}

conformance("rolling-file", async ({ options, start, existing = [], header, footer, steps, tags, expected }) => {
  const path = folder();
  const { stamp, stampWritten } = fileClock(path);
  vi.setSystemTime(new Date(start));
  for (const { name, content, modified = start } of existing) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
    stamp(join(path, name), modified);
  }
  const layout = pattern("%m%n", { header, footer });
  const begin = () => open({ type: "RollingFile", ...options, file: `${path}/${options.file}`, layout });
  let appender = begin();
  for (const { op, ...step } of steps) {
    stampWritten();
    if (op === "write") appender.log(step.message);
    else if (op === "clock") vi.setSystemTime(new Date(step.to));
    else if (op === "restart") {
      await appender.close();
      stampWritten();
      forgetOpenedFiles();
      appender = begin();
    } else throw new Error(`The case has an unknown step: ${op}`);
  }
  await appender.close();
  expect(withBackupsOverwritten(filesIn(path))).toEqual(
    tags.includes("upstream-bug") ? withoutExcessBackups(expected, options) : expected,
  );
});
