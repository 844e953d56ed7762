import { execFileSync } from "node:child_process";
import {
  closeSync,
  constants,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { create, define, filesIn, folder, LINES, open } from "../test-support/appenders.ts";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

const at = (time) => vi.setSystemTime(new Date(time));
const rolling = (path, options) =>
  open({ type: "RollingFile", file: join(path, "app.log"), layout: LINES, ...options });
const BY_LINE = { rollingStyle: "Size", maximumFileSize: 1 };
const NUMBERED = { staticLogFileName: false, countDirection: 1 };

test.each([0, 10, -1])(
  "after a restart, with %i backups, it appends to today's highest number",
  (maxSizeRollBackups) => {
    at("2024-03-05T10:00Z");
    const path = folder();
    for (const name of ["03-04.30", "03-05.0", "03-05.9", "03-05.10"])
      writeFileSync(join(path, `app.log.2024-${name}`), "old\n");
    rolling(path, { ...NUMBERED, maxSizeRollBackups }).log("new");
    expect(Object.entries(filesIn(path)).filter(([, text]) => text !== "old\n")).toEqual([
      ["app.log.2024-03-05.10", "old\nnew\n"],
    ]);
  },
);

test.each([true, false])(
  "counting up with a preserved extension keeps exactly 100 (static: %s)",
  async (staticLogFileName) => {
    const path = folder();
    const options = { ...BY_LINE, countDirection: 1, maxSizeRollBackups: 100, preserveLogFileNameExtension: true };
    for (const first of [0, 70]) {
      const { log, close } = rolling(path, { ...options, staticLogFileName });
      for (let line = first; line < first + 70; line++) log(`${line}`);
      await close();
    }
    const files = filesIn(path);
    expect(Object.keys(files).filter((name) => !/^app(\.\d+)?\.log$/.test(name))).toEqual([]);
    expect(
      Object.values(files)
        .map(Number)
        .sort((a, b) => a - b),
    ).toEqual(Array.from({ length: 101 }, (_, index) => 39 + index));
  },
);

function logThroughBerlinNight(options, from, to, stepMinutes) {
  vi.stubEnv("TZ", "Europe/Berlin");
  at(from);
  const path = folder();
  const { log } = rolling(path, { rollingStyle: "Date", ...options });
  for (let time = Date.parse(from); time <= Date.parse(to); time += stepMinutes * 60_000) {
    at(time);
    log("x");
  }
  return Object.fromEntries(Object.entries(filesIn(path)).map(([name, text]) => [name, text.length / 2]));
}

test("Berlin's 25-hour day is one file, and so is its 23-hour day", () => {
  expect(logThroughBerlinNight({}, "2024-10-26T21:00Z", "2024-10-27T23:00Z", 60)).toEqual({
    "app.log.2024-10-26": 1,
    "app.log.2024-10-27": 25,
    "app.log": 1,
  });
  expect(logThroughBerlinNight({}, "2024-03-30T23:00Z", "2024-03-31T22:00Z", 60)).toEqual({
    "app.log.2024-03-31": 23,
    "app.log": 1,
  });
});

test("the hour that comes twice overwrites no backup", () => {
  expect(logThroughBerlinNight({ datePattern: ".HH-mm" }, "2024-10-27T00:00Z", "2024-10-27T02:00Z", 30)).toEqual({
    "app.log.02-00": 1,
    "app.log.02-30": 3,
    "app.log": 1,
  });
});

test("UniversalDateTime rolls at midnight in UTC", () => {
  expect(
    logThroughBerlinNight({ dateTimeStrategy: "UniversalDateTime" }, "2024-07-01T21:00Z", "2024-07-02T00:00Z", 60),
  ).toEqual({
    "app.log.2024-07-01": 3,
    "app.log": 1,
  });
});

test.each(["MinimalLock", "ExclusiveLock"])("two writers with %s roll a day once between them", (lockingModel) => {
  at("2024-03-05T10:00Z");
  const path = folder();
  const first = rolling(path, { lockingModel });
  utimesSync(join(path, "app.log"), new Date(), new Date());
  const second = rolling(path, { lockingModel });
  first.log("a");
  second.log("b");
  at("2024-03-06T00:00Z");
  first.log("c");
  // As the kernel's coarser clock may stamp a write just after midnight.
  utimesSync(join(path, "app.log"), new Date(), new Date("2024-03-05T23:59:59.998Z"));
  second.log("d");
  expect(filesIn(path)).toEqual({ "app.log": "c\nd\n", "app.log.2024-03-05": "a\nb\n" });
});

test("a date pattern can name folders, and be the whole file name", () => {
  at("2024-03-05T10:00Z");
  const path = folder();
  const { log } = rolling(path, {
    file: `${path}\\logs\\`,
    datePattern: "yyyy/MM/dd'.txt'",
    staticLogFileName: false,
    preserveLogFileNameExtension: true,
    maximumFileSize: 1,
    maxSizeRollBackups: 5,
  });
  log("a");
  log("b");
  at("2024-04-01T00:00Z");
  log("c");
  expect(filesIn(path)).toEqual({
    "logs/2024/03/05.1.txt": "a\n",
    "logs/2024/03/05.txt": "b\n",
    "logs/2024/04/01.txt": "c\n",
  });
});

test("a dated backup is not taken for a numbered one", () => {
  at("2024-03-05T10:00Z");
  const path = folder();
  const { log } = rolling(path, { datePattern: ".yyyyMMdd", maximumFileSize: 1, maxSizeRollBackups: -1 });
  log("a");
  at("2024-03-06T10:00Z");
  log("b");
  log("c");
  expect(filesIn(path)).toEqual({ "app.log": "c\n", "app.log.1": "b\n", "app.log.20240305": "a\n" });
});

test("a weekday's file is appended to a week later", () => {
  at("2024-03-05T10:00Z");
  const path = folder();
  writeFileSync(join(path, "app.log.Wed"), "last week\n");
  utimesSync(join(path, "app.log.Wed"), new Date(), new Date("2024-02-28T10:00Z"));
  const { log } = rolling(path, { rollingStyle: "Date", datePattern: ".ddd", staticLogFileName: false });
  at("2024-03-06T10:00Z");
  log("a");
  expect(filesIn(path)["app.log.Wed"]).toBe("last week\na\n");
});

test("a roll that fails loses nothing, and is tried again", async () => {
  const path = folder();
  mkdirSync(join(path, "app.log.1"));
  const { log, faults } = rolling(path, { ...BY_LINE, maxSizeRollBackups: 1 });
  log("a");
  log("b");
  expect({ faults: faults.length, files: filesIn(path) }).toEqual({ faults: 1, files: { "app.log": "a\nb\n" } });
  rmSync(join(path, "app.log.1"), { recursive: true });
  await expect.poll(() => log("c") && filesIn(path)["app.log.1"]).toMatch(/^a\nb\n/);
});

test("a lock left by a process that died is taken over", () => {
  const path = folder();
  writeFileSync(join(path, "app.log.lock"), "");
  utimesSync(join(path, "app.log.lock"), 1, 1);
  const { log } = rolling(path, { ...BY_LINE, maxSizeRollBackups: 1 });
  log("a");
  log("b");
  expect(filesIn(path)).toEqual({ "app.log": "b\n", "app.log.1": "a\n" });
});

test("buffering and the locking model do not change where files are cut", async () => {
  const lines = fc.array(fc.string({ unit: "grapheme", maxLength: 12 }), { maxLength: 25 });
  const naming = fc.record({
    countDirection: fc.constantFrom(-1, 1),
    staticLogFileName: fc.boolean(),
    maxSizeRollBackups: fc.integer({ min: -1, max: 3 }),
  });
  const property = fc.asyncProperty(lines, naming, async (messages, options) => {
    const results = [];
    for (const variant of [{}, { immediateFlush: false }, { lockingModel: "MinimalLock" }]) {
      const path = folder();
      const { log, close } = rolling(path, { rollingStyle: "Size", maximumFileSize: 60, ...options, ...variant });
      for (const message of messages) log(message);
      await close();
      results.push(filesIn(path));
    }
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test.each([
  [".yyyy", ["/logs/app"]],
  ["'/../../'yyyy'/x'", ["/logs/app", "/logs/2024"]],
  ["'/..'F'./..'F'./x'yyyy", ["/logs/app", "/logs"]],
])("what it would reach includes the folders of the pattern %s", (datePattern, folders) => {
  at("2024-03-05T10:00:00.500Z");
  const { type, options } = define({ type: "RollingFile", file: "/logs/app/app.log", datePattern });
  expect([...new Set(type.reach(options).files.map(dirname))]).toEqual(expect.arrayContaining(folders));
});

test("a date pattern that is invalid or never changes is refused", () => {
  expect(() => create({ type: "RollingFile", file: "a.log", datePattern: "'open" })).toThrow(/is not a date format/);
  expect(() => create({ type: "RollingFile", file: "a.log", datePattern: "'.old'" })).toThrow(/would never roll/);
});

test.each([{}, { rollingStyle: "Once", maxSizeRollBackups: 1 }])(
  "a folder named as the file is reported, and not rolled away: %o",
  (options) => {
    const path = folder();
    mkdirSync(join(path, "app.log"));
    writeFileSync(join(path, "app.log", "kept"), "old\n");
    utimesSync(join(path, "app.log"), 0, 0);
    const { log, faults } = rolling(path, options);
    log("new");
    expect([filesIn(path), faults]).toEqual([
      { [join("app.log", "kept")]: "old\n" },
      [expect.stringMatching(/EISDIR/)],
    ]);
  },
);

test.skipIf(process.platform === "win32")("a pipe is written, and never rolled", () => {
  const path = folder();
  const pipe = join(path, "app.log");
  execFileSync("mkfifo", [pipe]);
  const reader = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK);
  onTestFinished(() => closeSync(reader));
  at("2024-03-05T10:00Z");
  const { log, faults } = rolling(path, { maximumFileSize: 1, appendToFile: false });
  log("a");
  at("2024-03-06T10:00Z");
  log("b");
  const bytes = Buffer.alloc(10);
  expect([bytes.toString("utf8", 0, readSync(reader, bytes)), filesIn(path), faults]).toEqual(["a\nb\n", {}, []]);
});

test("a file begun at midnight, which the disk's slower clock dates to the day before, does not replace that day", () => {
  const path = folder();
  const backup = `app.log.${new Date().toISOString().slice(0, 10)}`;
  writeFileSync(join(path, backup), "the whole day\n");
  writeFileSync(join(path, "app.log"), "midnight\n");
  at(Date.now() + 24 * 3_600_000);
  rolling(path, { dateTimeStrategy: "UniversalDateTime" }).log("restarted");
  expect(filesIn(path)).toEqual({ [backup]: "the whole day\n", "app.log": "midnight\nrestarted\n" });
});

test.runIf(process.platform === "linux")(
  "a descriptor's path is not rolled, though it leads to an ordinary file",
  () => {
    const path = folder();
    const descriptor = openSync(join(path, "redirected"), "w");
    onTestFinished(() => closeSync(descriptor));
    const { log, faults } = rolling(path, { ...BY_LINE, file: `/dev/fd/${descriptor}` });
    log("a");
    log("b");
    expect([filesIn(path), faults]).toEqual([{ redirected: "a\nb\n" }, []]);
  },
);

test("after a change of time zone, a day whose backup exists gets another name, and a report", () => {
  vi.stubEnv("TZ", "America/New_York");
  at("2024-03-06T12:00Z");
  const path = folder();
  writeFileSync(join(path, "app.2024-03-05.log"), "the whole day\n");
  writeFileSync(join(path, "app.log"), "one hour\n");
  utimesSync(join(path, "app.log"), new Date(), new Date("2024-03-06T01:00Z"));
  const { faults } = rolling(path, { preserveLogFileNameExtension: true });
  expect(filesIn(path)).toEqual({
    "app.2024-03-05.log": "the whole day\n",
    "app.2024-03-05_2.log": "one hour\n",
    "app.log": "",
  });
  expect(faults).toEqual([expect.stringMatching(/is taken.*05_2\.log/)]);
});

test("the backup limit does not delete a dated file whose name looks like a number", () => {
  at("2024-03-13T10:00Z");
  const path = folder();
  for (const day of [11, 12]) writeFileSync(join(path, `app.log.${day}`), `${day}\n`);
  const { log } = rolling(path, { datePattern: ".dd", maximumFileSize: 1, countDirection: 1, maxSizeRollBackups: 1 });
  for (const message of "abc") log(message);
  expect(filesIn(path)).toEqual({ "app.log": "c\n", "app.log-2": "b\n", "app.log.11": "11\n", "app.log.12": "12\n" });
});

test("a roll that fails half way puts the backups back", () => {
  const path = folder();
  const before = { "app.log": "a\n", "app.log.1": "1\n", "app.log.2": "2\n" };
  for (const [name, text] of Object.entries(before)) writeFileSync(join(path, name), text);
  const fs = process.getBuiltinModule("node:fs");
  const { renameSync } = fs;
  // As on Windows, when a viewer has the current file open.
  const busy = vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (from.endsWith("app.log")) throw new Error("EBUSY");
    renameSync(from, to);
  });
  onTestFinished(() => busy.mockRestore());
  const { log, faults } = rolling(path, { ...BY_LINE, maxSizeRollBackups: 2 });
  log("b");
  expect([filesIn(path), faults]).toEqual([{ ...before, "app.log": "a\nb\n" }, ["EBUSY"]]);
});

test("nothing is written outside the folder that the date pattern names", () => {
  at("2024-03-05T10:00Z");
  const path = folder();
  // It takes the name that a lock beside "log" would need.
  mkdirSync(join(path, "log.lock"));
  const options = { datePattern: "/yyyy-MM-dd/'Info.log'", staticLogFileName: false, maximumFileSize: 1 };
  const { log, faults } = rolling(path, { ...options, file: join(path, "log"), maxSizeRollBackups: 1 });
  log("a");
  log("b");
  at("2024-03-06T10:00Z");
  log("c");
  expect([filesIn(path), readdirSync(path), faults]).toEqual([
    { "log/2024-03-05/Info.log": "b\n", "log/2024-03-05/Info.log.1": "a\n", "log/2024-03-06/Info.log": "c\n" },
    ["log", "log.lock"],
    [],
  ]);
});

test.each([
  [undefined, [expect.stringMatching(/has been deleted. Set maxSizeRollBackups/)]],
  [0, []],
])("deleting a full file is reported once unless the limit was chosen (%s)", (maxSizeRollBackups, expected) => {
  const { log, faults } = rolling(folder(), { ...BY_LINE, maxSizeRollBackups });
  for (const message of "abc") log(message);
  expect(faults).toEqual(expected);
});
