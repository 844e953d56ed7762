import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { create, filesIn, folder, LINES, open, pattern } from "../test-support/appenders.ts";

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

test("each opening writes the header and footer, and appendToFile false starts afresh", async () => {
  const path = folder();
  const layout = pattern("%m", { header: "[", footer: "]" });
  const run = async (message, options) => {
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

test("with a minimal lock, the very next event follows a file that was moved away", () => {
  const { log, file, path } = openFile({ lockingModel: "MinimalLock" });
  log("one");
  renameSync(file, `${file}.old`);
  log("two");
  expect(filesIn(path)).toEqual({ "app.log": "two\n", "app.log.old": "one\n" });
});

test("a deleted file comes back", async () => {
  const { log, file, text } = openFile();
  log("one");
  rmSync(file);
  await expect.poll(() => log("two") && text()).toBe("two\n");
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
