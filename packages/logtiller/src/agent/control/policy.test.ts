import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connected } from "../test-support/peer.ts";
import { refuseReach } from "./reach.ts";

const failedWith = (text) => [{ state: "failed", reason: expect.stringContaining(text) }];
const applied = [{ state: "applied" }];
const pattern = (conversionPattern) => ({ type: "Pattern", conversionPattern });

function folders() {
  const top = mkdtempSync(join(tmpdir(), "logtiller-policy-"));
  onTestFinished(() => rmSync(top, { recursive: true, force: true }));
  const [allowed, outside] = [join(top, "logs"), join(top, "logs-private")];
  mkdirSync(allowed);
  mkdirSync(join(outside, "deep"), { recursive: true });
  return { top, allowed, outside };
}

test("a read-only agent offers no capability and changes nothing, but can be searched", async () => {
  const { peer, logger } = await connected(undefined, { readOnly: true });
  expect(peer.head).toMatchObject({ readOnly: true, libraries: [{ capabilities: [] }] });
  expect(await peer.set({ level: "DEBUG" })).toMatchObject(failedWith('"readOnly"'));
  await expect(peer.ask("test-event", { logger: "a", level: "INFO", message: "m" })).rejects.toThrow("readOnly");
  await expect(peer.ask("buffer.clear", { buffer: "kept" })).rejects.toThrow("readOnly");
  logger("a").debug("no");
  logger("a").info("yes");
  expect(await peer.messages()).toEqual(["yes"]);
});

describe("a locked logger", () => {
  const configuration = {
    appenders: {
      out: { type: "Memory" },
      relay: { type: "Forwarding", appenders: ["vault"] },
      vault: { type: "Memory" },
      fine: { type: "Memory" },
      other: { type: "Memory" },
    },
    root: { level: "INFO", appenders: ["out"] },
    loggers: {
      app: { appenders: ["relay"] },
      "app.audit.fine": { appenders: ["fine"] },
      web: { appenders: ["other"] },
    },
  };
  const start = () => connected(configuration, { lockedLoggers: ["app.audit"] });

  test("cannot be silenced", async () => {
    const { peer, logger, written } = await start();
    const results = await peer.set(
      { logger: "app.audit", level: "OFF" },
      { logger: "app.audit.login", level: "OFF" },
      { logger: "app.audit", additivity: false },
      { logger: "app", level: "WARN" },
      { level: "ERROR" },
      { threshold: "WARN" },
      { logger: "app", additivity: false },
      { logger: "app", detach: ["relay"] },
      { detach: ["out"] },
      { appender: { name: "out", threshold: "ERROR" } },
      { appender: { name: "vault", filters: [{ type: "DenyAll" }] } },
      { appender: { name: "relay", threshold: "OFF" } },
      { appender: { name: "fine", threshold: "OFF" } },
      { logger: "web", attach: ["fine"] },
      { create: { name: "x", config: { type: "Forwarding", Appenders: "fine" } } },
    );
    for (const result of results) expect([result]).toMatchObject(failedWith('"lockedLoggers"'));
    logger("app.audit.fine").info("kept");
    expect(["out", "vault", "fine"].flatMap((name) => written(name))).toEqual(["kept", "kept", "kept"]);
    expect(peer.loggers.get("app.audit.fine").locked).toBe(true);
  });

  test("leaves harmless changes possible", async () => {
    const { peer } = await start();
    const results = await peer.set(
      { level: "DEBUG" },
      { logger: "app", level: "INFO" },
      { logger: "app.auditor", level: "OFF" },
      { logger: "web", additivity: false, detach: ["other"] },
      { threshold: "INFO" },
      { attach: ["other"] },
      { appender: { name: "out", threshold: "INFO" } },
      { appender: { name: "other", filters: [{ type: "DenyAll" }] } },
    );
    expect(results.filter(({ state }) => state !== "applied")).toEqual([]);
  });

  test("gets no forged event, and its Memory appender is not cleared", async () => {
    const { peer } = await start();
    await expect(peer.ask("test-event", { logger: "app.audit", level: "INFO", message: "m" })).rejects.toThrow(
      "locked",
    );
    await expect(peer.ask("buffer.clear", { buffer: "vault" })).rejects.toThrow("locked");
    expect(await peer.ask("buffer.clear", { buffer: "other" })).toEqual({ cleared: 0 });
  });

  test("ends an override that a reconfiguration has made harmful", async () => {
    const { peer, configure, logger } = await connected(
      { root: { level: "INFO" }, loggers: { audit: { level: "INFO" } } },
      { lockedLoggers: ["audit"] },
    );
    expect(await peer.set({ level: "OFF" })).toMatchObject(applied);
    configure({ root: { level: "INFO" } });
    expect(logger("audit").isInfoEnabled).toBe(true);
  });
});

test("a hidden logger's events reach its appenders, and no search, tail, preview, capture or key list", async () => {
  const { peer, logger, written } = await connected(undefined, { hiddenLoggers: ["hr"] });
  await peer.set({ level: "DEBUG", flightRecorder: true });
  await peer.ask("tail.start", { id: "t", query: { type: "and", terms: [] } });
  logger("hr.pay").error("salary", { amount: 1 });
  expect(await peer.ask("preview", { layout: pattern("%m"), logger: "hr" })).toMatchObject({ sample: true });
  logger("hrm").error("visible");

  expect(written()).toEqual(["salary", "visible"]);
  expect(await peer.messages()).toEqual(["visible"]);
  expect(await peer.messages("", { buffer: "kept" })).toEqual(["visible"]);
  await expect.poll(() => peer.tailed.map(({ message }) => message)).toEqual(["visible"]);
  await expect.poll(() => peer.captures.map(({ events }) => events.length)).toEqual([1]);
  expect((await peer.ask("stats")).propertyKeys).toEqual([]);
});

describe("appenders from the console", () => {
  const create = (config) => ({ create: { name: "x", config }, attach: ["x"] });

  test("write no file unless the application allows a folder", async () => {
    const { allowed } = folders();
    const { peer } = await connected();
    const results = await peer.set(create({ type: "File", file: join(allowed, "a.log") }));
    expect(results).toMatchObject(failedWith('"allowedFolders"'));
    expect(readdirSync(allowed)).toEqual([]);
  });

  test("cannot leave an allowed folder by .., a like name, a date pattern or a symbolic link", async () => {
    const { top, allowed, outside } = folders();
    symlinkSync(outside, join(allowed, "folder-link"));
    symlinkSync(join(outside, "new.log"), join(allowed, "dangling"));
    symlinkSync("../logs-private/missing", join(allowed, "dangling-folder"));
    symlinkSync("loop", join(allowed, "loop"));
    const { peer, logger } = await connected(undefined, { allowedFolders: [allowed] });
    const files = ["../a.log", "../logs-private/a.log", "folder-link/a.log", "dangling", "dangling-folder/x/a.log"];
    const configs = [
      ...files.map((file) => ({ type: "File", file: `${allowed}/${file}` })),
      { type: "RollingFile", file: `${allowed}/a`, staticLogFileName: false, datePattern: "'/../../'yyyyMMdd" },
    ];
    for (const config of configs) {
      expect(await peer.set(create(config)), config.file).toMatchObject(failedWith('"allowedFolders"'));
      logger("a").info("event");
    }
    expect(await peer.set(create({ type: "File", file: `${allowed}/loop` }))).toMatchObject(
      failedWith("symbolic links"),
    );
    expect([readdirSync(top), readdirSync(outside)]).toEqual([["logs", "logs-private"], ["deep"]]);
  });

  test("write inside it, redacted and without environment expansion, and are flushed when they end", async () => {
    const { top, allowed } = folders();
    symlinkSync(allowed, join(top, "alias"));
    vi.stubEnv("SECRET", "from-the-environment");
    onTestFinished(() => void vi.unstubAllEnvs());
    const { peer, logger } = await connected(undefined, {
      allowedFolders: [join(top, "alias")],
      hiddenLoggers: ["hr"],
    });
    const variable = "$" + "{SECRET}";
    const file = join(allowed, "new", `${variable}.log`);
    const layout = pattern(`${variable} %m %property{password}%n`);
    expect(await peer.set(create({ type: "File", file, immediateFlush: false, layout }))).toMatchObject(applied);
    logger("a").info("signed in", { password: "hunter2" });
    logger("hr").info("salary");
    await peer.set();
    expect(readFileSync(file, "utf8")).toBe(`${variable} signed in [REDACTED]\n${variable} [HIDDEN] (null)\n`);
    const preview = await peer.ask("preview", { layout: pattern("%env{SECRET}") }).catch((error) => error.message);
    expect(JSON.stringify(preview)).not.toContain("from-the-environment");
  });

  test("cannot take over one of the application's files", async () => {
    const { allowed } = folders();
    const file = join(allowed, "audit.log");
    const configuration = { appenders: { audit: { type: "File", file } }, root: { appenders: ["audit"] } };
    const { peer, logger } = await connected(configuration, { allowedFolders: [allowed] });
    logger("a").info("entry");
    expect(await peer.set(create({ type: "File", file, appendToFile: false }))).toMatchObject(failedWith('"audit"'));
    expect(existsSync(file) && readFileSync(file, "utf8")).toContain("entry");
  });

  test("send nowhere unless the application allows the destination", async () => {
    const { peer } = await connected();
    const { port } = new URL(peer.url);
    const results = await peer.set(create({ type: "Udp", remoteAddress: "127.0.0.1", remotePort: port }));
    expect(results).toMatchObject(failedWith('"allowedDestinations"'));
  });

  test.each([
    ["logs.example:514", "LOGS.example:514", true],
    ["logs.example:514", "logs.example:515", false],
    ["logs.example", "logs.example:9", true],
    ["logs.example", "logs.example.test:9", false],
    ["[::1]:514", "[::1]:514", true],
    ["::1", "[::1]:514", true],
    ["::1:514", "[::1]:514", false],
  ])("the entry %s and the destination %s: %s", (entry, destination, allowed) => {
    const refusal = refuseReach({ destinations: [destination] }, { allowedDestinations: [entry] });
    expect(refusal === undefined).toBe(allowed);
  });
});

test("a filter from the console cannot probe a secret, nor a layout print one", async () => {
  const { allowed } = folders();
  const file = join(allowed, "app.log");
  const { peer, logger, written } = await connected({
    appenders: { kept: { type: "Memory" }, disk: { type: "File", file } },
    root: { appenders: ["kept", "disk"] },
  });
  const probe = { type: "Property", key: "password", stringToMatch: "hunt", acceptOnMatch: false };
  await peer.set(
    { appender: { name: "kept", filters: [probe] } },
    { appender: { name: "disk", layout: pattern("%P") } },
  );
  logger("a").info("signed in", { password: "hunter2" });
  expect(written()).toEqual(["signed in"]);
  expect(readFileSync(file, "utf8")).toBe("{password=[REDACTED]}");
});
