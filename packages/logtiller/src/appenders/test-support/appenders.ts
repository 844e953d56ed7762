import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Checker } from "../../config/checker.ts";
import { refuseProblems } from "../../config/problems.ts";
import { describeCause } from "../../core/faults.ts";
import { buildAppender } from "../../core/install.ts";
import { lookUpLevel } from "../../core/levels.ts";

export const pattern = (conversionPattern, more = {}) => ({ type: "Pattern", conversionPattern, ...more });
export const LINES = pattern("%m%n");

export function eventOf(message, { level = "INFO", ...rest } = {}) {
  return { time: Date.now(), level: lookUpLevel(level), logger: "shop", message, properties: {}, ...rest };
}

export function define(configuration) {
  const checker = new Checker();
  const definition = checker.appender(configuration, []);
  refuseProblems(checker.problems);
  return definition;
}

/** An appender on its own, closed when the test ends. `faults` has every report, with no rate limit. */
export function create(configuration) {
  const { slot } = buildAppender("tested", define(configuration));
  const faults = [];
  slot.reportFault = (cause) => void faults.push(describeCause(cause));
  onTestFinished(() => slot.close());
  const log = (message, rest?) => slot.offer(eventOf(message, rest));
  return { slot, appender: slot.appender, faults, log, close: () => slot.close() };
}

export function open(configuration) {
  const created = create(configuration);
  created.slot.open();
  return created;
}

/** Makes the next appender open its file as a new process would. */
export const forgetOpenedFiles = () => globalThis[Symbol.for("logtiller.openedLogFiles")].clear();

export function folder() {
  const path = mkdtempSync(join(tmpdir(), "logtiller-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** The text of every file beneath a folder, by relative path. */
export function filesIn(path) {
  const names = readdirSync(path, { recursive: true }).filter((name) => statSync(join(path, name)).isFile());
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(path, name), "utf8")]));
}
