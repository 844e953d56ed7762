import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { configurationDifferences, exportConfiguration } from "@logtiller/shared/rules/export-config";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { loadConfigurationFile } from "../../config/file/load.ts";
import { registerLevel } from "../../core/levels.ts";
import { Repository } from "../../core/repository.ts";
import { connected } from "../test-support/peer.ts";
import { describeTree } from "./describe.ts";

const folder = mkdtempSync(join(tmpdir(), "logtiller-export-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
registerLevel("AUDIT", 75_000);

const AWKWARD = ` <"a" & 'b'>\t$` + "{HOME} $$" + "{X} é😀\r\n%m ";
const configuration = {
  threshold: "TRACE",
  appenders: {
    out: {
      type: "AnsiColorTerminal",
      mappings: [
        { level: "ERROR", foreColor: "Red" },
        { level: "WARN", foreColor: "Yellow" },
      ],
      layout: { type: "Pattern", conversionPattern: AWKWARD },
    },
    disk: {
      type: "RollingFile",
      file: join(folder, "app.log"),
      lockingModel: "MinimalLock",
      layout: { type: "XmlSchemaLog4j" },
    },
    "on call": {
      type: "Smtp",
      smtpHost: "127.0.0.1",
      from: "a@example.test",
      to: "b@example.test",
      password: "hunter2",
      evaluator: { type: "Level", threshold: "AUDIT" },
      filters: [{ type: "LevelRange", levelMin: "WARN" }, { type: "DenyAll" }],
    },
    relay: { type: "Forwarding", appenders: ["on call", "disk"] },
  },
  root: { level: "INFO", appenders: ["out"] },
  loggers: { root: { level: "AUDIT" }, "a<b>": { additivity: false, appenders: ["relay"] }, "": { level: "WARN" } },
};
const overrides = [
  {
    logger: "shop",
    level: "DEBUG",
    additivity: false,
    attach: ["recent"],
    create: { name: "recent", config: { type: "memory", maxEvents: "5" } },
  },
  { logger: "root", level: "AUDIT" },
  { threshold: "DEBUG" },
  { appender: { name: "disk", threshold: "WARN", layout: { type: "JsonLayout" }, filters: [{ type: "denyall" }] } },
  { logger: "cart", level: "TRACE", consoleOnly: true, when: { userId: "u7" } },
];

function essence({ loggers, appenders }) {
  const settled = loggers
    .filter(({ name }) => name !== "cart")
    .map(({ name, effectiveLevel, additivity, appenders }) => [name, { effectiveLevel, additivity, appenders }]);
  const own = appenders.map(({ configured, createdBy, ...state }) => [state.name, JSON.parse(JSON.stringify(state))]);
  return { loggers: new Map(settled), appenders: new Map(own) };
}

test.each(["xml", "json"])(
  "the %s export loads back to the same tree, with secrets from the environment",
  async (format) => {
    const { peer } = await connected(configuration);
    expect((await peer.set(...overrides)).filter(({ state }) => state !== "applied")).toEqual([]);
    const { text, placeholders } = exportConfiguration(peer.tree, format);
    expect(JSON.stringify([text, peer.reports])).not.toContain("hunter2");
    expect(placeholders).toEqual(["ON_CALL_PASSWORD"]);

    vi.stubEnv("ON_CALL_PASSWORD", "hunter2");
    onTestFinished(() => void vi.unstubAllEnvs());
    const file = join(folder, `exported.${format}`);
    writeFileSync(file, text);
    const { settings, warnings } = loadConfigurationFile(file);
    const repository = new Repository();
    repository.configure(settings);
    onTestFinished(() => repository.shutdown());

    expect(warnings).toEqual([]);
    expect(essence(describeTree(repository))).toEqual(essence(peer.tree));
    expect(repository.threshold.name).toBe("DEBUG");
    expect(settings.appenders.get("on call").options.password).toBe("hunter2");
    expect(text).toContain("75000");
  },
);

test("the differences are what overrides change, and say what a file cannot hold", async () => {
  const { peer } = await connected(configuration);
  await peer.set(...overrides);
  const rows = configurationDifferences(peer.tree, peer.overrides).map((row) => [
    row.logger ?? row.appender,
    row.setting,
    row.configured,
    row.effective,
    row.exported,
  ]);
  expect(rows).toEqual([
    [undefined, "threshold", "TRACE", "DEBUG", true],
    ["shop", "level", null, "DEBUG", true],
    ["shop", "additivity", "on", "off", true],
    ["shop", "appenders", "none", "recent", true],
    ["recent", "appender", null, "Memory (maxEvents: 5, maxBytes: 16777216)", true],
    ["disk", "threshold", null, "WARN", true],
    ["disk", "filters", "none", "DenyAll", true],
    ["disk", "layout", expect.stringContaining("XmlSchemaLog4j"), "Json", true],
    ["cart", "extraLevel", null, "TRACE in Logtiller only where userId is u7", false],
  ]);
});
