import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { checkFile } from "../check.ts";

const root = mkdtempSync(join(tmpdir(), "logtiller-config-"));
afterAll(() => rmSync(root, { recursive: true }));

export const newFolder = () => mkdtempSync(join(root, "case-"));

export const fixture = (name) => readFileSync(join(import.meta.dirname, "../fixtures", name), "utf8");

export function save(content, path = join(root, "log4net.config")) {
  writeFileSync(path, content);
  return path;
}

export const check = (content) => checkFile(save(content));

/** Each argument is a line, and the first is line 2. */
export const section = (...lines) => ["<log4net>", ...lines, "</log4net>"].join("\n");

/** A file whose root writes to the appender `a`, the lines inside which begin at line 3. */
export const withAppender = (type, ...lines) =>
  section(`<appender name="a" type="${type}">`, ...lines, "</appender>", '<root><appender-ref ref="a"/></root>');

export const warningsOf = (content) => check(content).warnings.map(({ line, message }) => `${line}: ${message}`);
