import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, TestProcess, temporaryFolder } from "./process.ts";

/** Runs `body` in a new process, with `log` writing each message as a line to this one appender. */
export function runLogging(appender, body: string, { shell = "", env = {} } = {}) {
  const folder = temporaryFolder();
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  const layout = appender.type === "Remoting" ? undefined : { type: "Pattern", conversionPattern: "%m%n" };
  const script = `
    import { configure, getLogger, shutdown } from "logtiller";
    configure({ appenders: { tested: ${JSON.stringify({ layout, ...appender })} }, root: { appenders: ["tested"] } });
    const log = getLogger("shop");
    const told = () => new Promise((resolve) => process.stdin.once("data", resolve));
    ${body}`;
  writeFileSync(join(folder, "app.mjs"), script);
  const options = { cwd: folder, stdio: "pipe", env };
  const started = shell
    ? new TestProcess("sh", ["-c", shell, process.execPath, "app.mjs"], options)
    : new TestProcess(process.execPath, ["app.mjs"], options);
  return Object.assign(started, { folder, read: (name = "app.log") => readFileSync(join(folder, name), "utf8") });
}
