import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { runLogging } from "../support/logging-script.ts";
import { stopAll } from "../support/process.ts";

afterAll(stopAll);

const ROTATIONS = 8;

/** Logs numbered lines while the real logrotate rotates the file, and then reads every file that there is. */
async function rotateWhileLogging(directives, { linesPerTick = 1, ...options } = {}) {
  const app = runLogging(
    { type: "File", file: "app.log", ...options },
    `let written = 0;
     const { slot } = globalThis[Symbol.for("logtiller.repository")].appenders.get("tested");
     const timer = setInterval(() => { for (let i = 0; i < ${linesPerTick}; i++) log.info("line " + written++); }, 3);
     await told();
     clearInterval(timer);
     await shutdown();
     console.log(JSON.stringify({ written, dropped: slot.dropped }));
     process.exit();`,
  );
  const [file, rules, state] = ["app.log", "rules", "state"].map((name) => join(app.folder, name));
  writeFileSync(rules, `${file} {\n${["rotate 100", ...directives].join("\n")}\n}\n`, { mode: 0o644 });
  const hasLines = () => expect.poll(() => existsSync(file) && statSync(file).size > 100).toBe(true);
  for (let rotation = 0; rotation < ROTATIONS; rotation++) {
    await hasLines();
    await promisify(execFile)("/usr/sbin/logrotate", ["--force", "--state", state, rules]);
  }
  await hasLines();
  app.child.stdin.write("stop");
  await app.exited;

  const texts = readdirSync(app.folder)
    .filter((name) => name.startsWith("app.log"))
    .map((name) => (name.endsWith(".gz") ? gunzipSync : Buffer.from)(readFileSync(join(app.folder, name))))
    .map((bytes) => bytes.toString(options.encoding ? "utf16le" : "utf8"));
  const lines = texts.join("").match(/line \d+\n/g);
  const { written, dropped } = JSON.parse(app.stdout);
  expect(texts.length).toBeGreaterThan(ROTATIONS);
  expect(new Set(lines).size).toBe(lines.length);
  return { texts, missing: written - lines.length, dropped, reports: app.stderr };
}

test.each([
  [["create"], {}],
  [["nocreate"], { immediateFlush: false }],
  [["create"], { linesPerTick: 200 }],
  [["create"], { type: "RollingFile", lockingModel: "MinimalLock", maxSizeRollBackups: -1 }],
])("with %j and %o, every line is found once", async (directives, options) => {
  expect(await rotateWhileLogging(directives, options)).toMatchObject({ missing: 0, dropped: 0, reports: "" });
});

test.each([
  [["create", "compress"], {}],
  [["nocreate", "compress"], {}],
  [["create", "compress"], { linesPerTick: 200 }],
])("with %j and %o, every line is found once, or is counted and reported", async (directives, options) => {
  const { missing, dropped, reports } = await rotateWhileLogging(directives, options);
  expect(missing).toBeLessThanOrEqual(dropped);
  expect(reports).toMatch(dropped > 0 ? /events are lost/ : /^$/);
});

test("with copytruncate, each file starts with its byte-order mark and header, and the risk is reported", async () => {
  const layout = { type: "Pattern", header: "header\n" };
  const { texts, reports } = await rotateWhileLogging(["copytruncate"], { encoding: "utf-16", layout });
  for (const text of texts) expect(text).toMatch(/^\ufeffheader\n(line \d+\n)*$/);
  expect(reports).toMatch(/was truncated.*copytruncate/);
});
