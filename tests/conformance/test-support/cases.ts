import { existsSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "vitest";
import { lookUpLevel } from "../../../packages/logtiller/src/core/levels.ts";

const KINDS = "buffering filters format hierarchy levels pattern-layout rolling-file syslog xml-layouts".split(" ");

const chosen = process.env.CONFORMANCE_DIR;
if (chosen?.trim() === "") throw new Error("CONFORMANCE_DIR is set, but empty");
// npm runs scripts in the project's root, and says in INIT_CWD where the user was.
const folder = chosen ? resolve(process.env.INIT_CWD ?? "", chosen) : join(import.meta.dirname, "../fixtures");
if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
  throw new Error(`CONFORMANCE_DIR is not a folder: ${folder}`);
}

function casesOf(kind: string) {
  const file = join(folder, `${kind}.json`);
  return chosen && !existsSync(file) ? [] : JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, "")).cases;
}

if (!KINDS.some((kind) => casesOf(kind).length > 0)) {
  throw new Error(`CONFORMANCE_DIR has no cases: ${folder}. Expected any of ${KINDS.join(".json, ")}.json`);
}

/** One test for each case in `<kind>.json`. `tags` is always a list. A file that CONFORMANCE_DIR lacks is skipped. */
export function conformance(kind: string, check) {
  const cases = casesOf(kind);
  if (cases.length === 0) test.skip(`${kind}.json has no cases`);
  for (const vector of cases) {
    test(vector.about ? `${vector.id}: ${vector.about}` : vector.id, () => check({ tags: [], ...vector }));
  }
}

export function toLevel(name: string) {
  const level = lookUpLevel(name);
  if (!level) throw new Error(`The case uses an unknown level: ${name}`);
  return level;
}

/** A case's event as the library has it. Whatever the case leaves out is empty, not this process's own. */
export function toEvent(given) {
  const { timestamp = 0, level, logger = "", message, properties, ndc, exception, exceptionMessage, location } = given;
  const { thread = "", domain = "", identity = "", userName = "" } = given;
  return {
    time: new Date(timestamp).getTime(),
    level: toLevel(level),
    logger,
    message: message ?? "",
    properties: ndc?.length ? { ...properties, NDC: ndc.join(" ") } : { ...properties },
    error: exception ? { name: "", message: exceptionMessage ?? "", stack: exception } : undefined,
    location: location && { ...location, className: location.class, line: Number(location.line) },
    thread,
    domain,
    identity,
    userName,
  };
}
