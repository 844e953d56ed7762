import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Api } from "../../support/api.ts";
import { temporaryFolder, type Variables } from "../../support/process.ts";
import { startServer } from "../../support/server.ts";

/** For each release, `VERSION.db` and, in `VERSION.json`, its test credentials and what that release answered. */
export const FIXTURES = fileURLToPath(new URL("fixtures", import.meta.url));

/** A server on a copy. Its clock is set back to the recording, so that nothing has expired however old that is. */
export function openCopy(version: string, recordedAt: string, env: Variables = {}) {
  const dataDir = temporaryFolder();
  copyFileSync(join(FIXTURES, `${version}.db`), join(dataDir, "logtiller.db"));
  const clock = { NODE_OPTIONS: `--import ${new URL("clock.js", import.meta.url)}`, TEST_CLOCK_START: recordedAt };
  return startServer({ dataDir, env: { ...clock, ...env } });
}

/** The answer to each path, without the one field that counts down. */
export async function readAll(api: Api, paths: string[]) {
  const answers = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await api.get(path)])));
  return JSON.parse(JSON.stringify(answers, (key, value) => (key === "remainingMs" ? undefined : value)));
}
