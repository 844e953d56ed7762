import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { create, filesIn, folder, forgetOpenedFiles, LINES, open, pattern } from "../test-support/appenders.ts";

function openFile(options = {}, path = folder()) {
  const file = join(path, "app.log");
  return {
    ...open({ type: "File", file, layout: LINES, ...options }),
    file,
    path,
    text: () => readFileSync(file, "utf8"),
  };
}

test("an event is in the file when the call returns", () => {
  const { log, text } = openFile();
  log("one");
  expect(text()).toBe("one\n");
});

test("a buffered event is written soon, unaided", async () => {
  const { log, text } = openFile({ immediateFlush: false });
  log("one");
  expect(text()).toBe("");
  await expect.poll(text).toBe("one\n");
});

test("a buffer is written when it fills, without waiting for the event loop", () => {
  const { log, text } = openFile({ immediateFlush: false });
  for (let count = 0; count < 1000; count++) log("x".repeat(99));
  expect(text().length).toBeGreaterThan(60_000);
});

test.each([21_844, 21_845, 21_846, 40_000])("a line of %i three-byte characters is written whole", (length) => {
  const { log, text } = openFile();
  log("語".repeat(length));
  expect(text()).toBe(`${"語".repeat(length)}\n`);
});

test("the buffered end of a flood follows a file that was deleted while it waited", async () => {
  vi.setSystemTime(0);
  onTestFinished(() => void vi.useRealTimers());
  const { log, file, text } = openFile({ immediateFlush: false });
  for (let count = 0; count < 300; count++) log("x".repeat(33_000));
  log("last");
  rmSync(file);
  await expect.poll(text).toBe("last\n");
});

test("each opening writes the header and footer, and appendToFile false starts afresh", async () => {
  const path = folder();
  const layout = pattern("%m", { header: "[", footer: "]" });
  const run = async (message, options) => {
    forgetOpenedFiles();
    const { log, close, text } = openFile({ layout, ...options }, path);
    log(message);
    await close();
    return text();
  };
  expect(await run("a", {})).toBe("[a]");
  expect(await run("b", {})).toBe("[a][b]");
  expect(await run("c", { appendToFile: false })).toBe("[c]");
});

test("backslashes separate folders, which are created", () => {
  const path = folder();
  open({ type: "File", file: `${path}\\logs\\\\today\\app.log`, layout: LINES }).log("one");
  expect(filesIn(path)).toEqual({ "logs/today/app.log": "one\n" });
});

test.each([
  ["utf-8", "é€", "c3a9e282ac"],
  ["utf-8-bom", "é", "efbbbfc3a9"],
  ["Unicode", "é", "fffee900"],
  ["utf-16BE", "é", "feff00e9"],
  ["utf-32", "🙂", "fffe000042f60100"],
  ["us-ascii", "aé🙂", "613f3f"],
  ["iso-8859-1", "é€", "e93f"],
  ["windows-1252", "é€日", "e9803f"],
  ["windows-1251", "я", "ff"],
  ["gb2312", "中文", "d6d0cec4"],
  ["gb18030", "中한€🙂", "d6d083368433a2e395308532"],
  ["euc-jp", "日é", "c6fc8fabb1"],
  ["shift_jis", "日本", "93fa967b"],
])("%s writes %s as %s", (encoding, message, hex) => {
  const { log, file } = openFile({ encoding, layout: pattern("%m") });
  log(message);
  expect(readFileSync(file).toString("hex")).toBe(hex);
});

test("a byte-order mark is written only once", async () => {
  const path = folder();
  for (const message of ["a", "b"]) openFile({ encoding: "utf-16" }, path).log(message);
  expect(readFileSync(join(path, "app.log"), "utf16le")).toBe("\ufeffa\nb\n");
});

test("an unknown encoding or an empty name is refused", () => {
  expect(() => create({ type: "File", file: "a.log", encoding: "klingon" })).toThrow(/"klingon" is not an encoding/);
  expect(() => create({ type: "File", file: " " })).toThrow(/not a file name/);
});

test("the very next event follows a file that was moved away, which gets its footer", async () => {
  const { log, file, path, close, faults } = openFile({ layout: pattern("%m", { header: "[", footer: "]" }) });
  log("one");
  renameSync(file, `${file}.old`);
  log("two");
  await close();
  expect([filesIn(path), faults]).toEqual([{ "app.log": "[two]", "app.log.old": "[one]" }, []]);
});

test("the very next event is kept after the file's folder is deleted", () => {
  const { log, path, text, faults } = openFile({}, join(folder(), "logs"));
  log("one");
  rmSync(path, { recursive: true });
  log("two");
  expect([text(), faults]).toEqual(["two\n", []]);
});

test("in a flood, events that went to a deleted file are counted and reported, even if no more come", async () => {
  vi.setSystemTime(0);
  onTestFinished(() => void vi.useRealTimers());
  const { log, file, slot, faults } = openFile();
  for (let count = 0; count < 200; count++) log("before");
  rmSync(file);
  for (let count = 0; count < 7; count++) log("after");
  await expect.poll(() => faults).toEqual([expect.stringMatching(/deleted.*Up to 7 events are lost/)]);
  expect(slot.dropped).toBe(7);
});

test("in a flood, events that went to a moved file are counted if it is then compressed and deleted", async () => {
  vi.setSystemTime(0);
  onTestFinished(() => void vi.useRealTimers());
  const { log, file, slot, close } = openFile();
  for (let count = 0; count < 200; count++) log("before");
  renameSync(file, `${file}.1`);
  log("too late for the compressor");
  vi.setSystemTime(1);
  log("in the new file");
  rmSync(`${file}.1`);
  await close();
  expect(slot.dropped).toBe(1);
});

test("a truncated file gets its byte-order mark and header again, and the risk is reported", async () => {
  const layout = pattern("%m", { header: "[", footer: "]" });
  const { log, file, close, faults } = openFile({ layout, encoding: "utf-16" });
  log("one");
  truncateSync(file);
  log("two");
  await close();
  expect([readFileSync(file, "utf16le"), faults]).toEqual(["\ufeff[two]", [expect.stringMatching(/copytruncate/)]]);
});

test("a truncation between the check and the write still leaves the mark and header first", async () => {
  const { log, file, close } = openFile({ layout: pattern("%m", { header: "[", footer: "]" }), encoding: "utf-16" });
  const fs = process.getBuiltinModule("node:fs");
  const write = vi.spyOn(fs, "writeSync").mockImplementationOnce((...parameters) => {
    write.mockRestore();
    truncateSync(file);
    return fs.writeSync(...parameters);
  });
  log("one");
  await close();
  expect(readFileSync(file, "utf16le")).toBe("\ufeff[one]");
});

test("a moved file stays in use while its successor cannot be created", () => {
  const path = folder();
  const { log, file, faults } = openFile({}, path);
  renameSync(file, `${file}.old`);
  mkdirSync(file);
  log("one");
  log("two");
  expect([filesIn(path), faults]).toEqual([{ "app.log.old": "one\ntwo\n" }, [expect.stringMatching(/EISDIR/)]]);
});

test("a file in another encoding is renamed rather than made unreadable", () => {
  const path = folder();
  writeFileSync(join(path, "app.log"), "old\n");
  const { log, file, faults } = openFile({ encoding: "utf-16" }, path);
  log("new");
  expect([readFileSync(file, "utf16le"), filesIn(path)["app.log_2"]]).toEqual(["\ufeffnew\n", "old\n"]);
  expect(faults).toEqual([expect.stringMatching(/another encoding/)]);
});

test("a file that cannot be opened is reported once, counts its losses, and is written once it can be", () => {
  const path = join(folder(), "logs");
  writeFileSync(path, "in the way");
  const { log, faults, slot, text } = openFile({}, path);
  log("one");
  log("two");
  rmSync(path);
  mkdirSync(path);
  log("three");
  expect({ faults: faults.length, dropped: slot.dropped, text: text() }).toEqual({
    faults: 1,
    dropped: 2,
    text: "three\n",
  });
});

test.skipIf(process.platform === "win32").each(["ExclusiveLock", "MinimalLock"])(
  "with %s, an open file is still written when its path can no longer be looked up",
  (lockingModel) => {
    const path = folder();
    const { log, faults } = openFile({ lockingModel }, join(path, "logs"));
    // A loop of links fails a look-up for every user, as a closed folder does after `process.setuid`.
    renameSync(join(path, "logs"), join(path, "moved"));
    symlinkSync("logs", join(path, "logs"));
    log("one");
    expect([filesIn(join(path, "moved")), faults]).toEqual([{ "app.log": "one\n" }, []]);
  },
);
