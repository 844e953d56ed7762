import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { recordEvents } from "../../core/test-support/recording.ts";
import { ConfigurationError, configure, configureFile, getAppender, getLogger, shutdown } from "../../index.ts";
import { newFolder, save, section, withAppender } from "./test-support/files.ts";

const { faults, messages } = recordEvents();
const log = getLogger("shop");

const atLevel = (level) =>
  section(
    '<appender name="memory" type="Memory"/>',
    `<root><level value="${level}"/><appender-ref ref="memory"/></root>`,
  );
const debugBecomes = (enabled) => expect.poll(() => log.isDebugEnabled).toBe(enabled);

function watched(content = atLevel("INFO")) {
  const file = save(content, join(newFolder(), "log4net.config"));
  configureFile(file, { watch: true });
  return file;
}

test("a file applies at once, and an appender that no logger reaches is not opened", () => {
  const folder = newFolder();
  const fileAppender = (name) =>
    `<appender name="${name}" type="File"><file>${folder}/${name}</file><layout/></appender>`;
  const forwarder = '<appender name="via" type="Forwarding"><appender-ref ref="used"/></appender>';
  const file = save(
    section(fileAppender("used"), fileAppender("spare"), forwarder, '<root><appender-ref ref="via"/></root>'),
  );
  expect(configureFile(pathToFileURL(file)).warnings).toEqual([]);
  log.info("hello");
  expect(readFileSync(join(folder, "used"), "utf8")).toBe("hello\n");
  expect(existsSync(join(folder, "spare"))).toBe(false);
});

test("a JSON file keeps a spare appender, as configure does, for the console to attach", () => {
  configureFile(save('{ "appenders": { "spare": { "type": "Memory" } } }'));
  expect(getAppender("spare")).toBeDefined();
});

test("every warning is reported with its line, however many", () => {
  const file = save(withAppender("Memory", ...Array(8).fill("<nonsense/>")));
  expect(configureFile(file).warnings).toHaveLength(8);
  expect(faults).toHaveLength(8);
  expect(faults[7].message).toContain(`${file}, line 10: "nonsense" is not an option`);
});

test("a PatternString's unset property is a warning in an application", () => {
  const header = '<layout type="log4net.Layout.DynamicPatternLayout"><header value="%property{unset}"/></layout>';
  expect(configureFile(save(withAppender("Debug", header))).warnings[0].message).toMatch(/"unset".*setGlobalContext/);
});

test("a malformed file throws and changes nothing", () => {
  expect(() => configureFile(save("<log4net>"))).toThrow(ConfigurationError);
  log.info("still here");
  expect(messages()).toEqual(["still here"]);
});

test("a watch follows an edit in place, then one renamed over the file", async () => {
  const file = watched();
  save(atLevel("DEBUG"), file);
  await debugBecomes(true);
  renameSync(save(atLevel("ERROR"), `${file}~`), file);
  await debugBecomes(false);
  expect(faults).toEqual([]);
});

test("a watch follows a link that is swapped, as in a Kubernetes ConfigMap", async () => {
  const folder = newFolder();
  const publish = (level) => {
    mkdirSync(join(folder, level));
    save(atLevel(level), join(folder, level, "log4net.config"));
    symlinkSync(level, join(folder, "..data_tmp"));
    renameSync(join(folder, "..data_tmp"), join(folder, "..data"));
  };
  publish("INFO");
  symlinkSync("..data/log4net.config", join(folder, "log4net.config"));
  configureFile(join(folder, "log4net.config"), { watch: true });
  publish("DEBUG");
  await debugBecomes(true);
});

test("a broken edit or a deleted file keeps the last good configuration, says why once, and can be mended", async () => {
  const file = watched();
  save(atLevel("DEBUG").replace("</root>", ""), file);
  await expect.poll(() => faults.length).toBe(1);
  rmSync(file);
  await expect.poll(() => faults.length).toBe(2);
  log.debug("hidden");
  log.info("kept");
  save(atLevel("DEBUG"), file);
  await debugBecomes(true);
  expect(messages()).toEqual(["kept"]);
  expect(faults.map(({ message }) => message)).toEqual([
    expect.stringMatching(/last good configuration stays.*line 4, column 1: The XML is malformed/),
    expect.stringMatching(/last good configuration stays.*no such file/),
  ]);
});

test("a reload loses no event, though the old appender had buffered some", async () => {
  const folder = newFolder();
  const writingTo = (name) =>
    withAppender("File", `<file>${folder}/${name}</file><immediateFlush>false</immediateFlush><layout/>`);
  const file = watched(writingTo("before"));
  let count = 0;
  const logging = setInterval(() => log.info(count++), 1);
  onTestFinished(() => clearInterval(logging));
  save(writingTo("after"), file);
  await expect.poll(() => existsSync(join(folder, "after"))).toBe(true);
  clearInterval(logging);
  log.info(count++);
  await shutdown();
  const written = ["before", "after"].map((name) => readFileSync(join(folder, name), "utf8")).join("");
  expect(written).toBe(Array.from({ length: count }, (_, index) => `${index}\n`).join(""));
});

test.each([
  ["shutdown", () => shutdown()],
  ["configure", () => configure({})],
  ["configureFile", () => configureFile(save(atLevel("INFO")))],
])("%s ends a watch", async (_, end) => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(vi.useRealTimers);
  watched();
  expect(vi.getTimerCount()).toBe(1);
  await end();
  expect(vi.getTimerCount()).toBe(0);
});
