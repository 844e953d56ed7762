import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, temporaryFolder } from "../../support/process.ts";
import { run } from "../../support/project.ts";

/** The file that the server offers to applications. */
const PACKED_AGENT = join(ROOT, "apps/server/dist/logtiller.tgz");

/** Runs a step unless it last succeeded with the same `input`. */
async function whenChanged(input: string, record: string, step: () => Promise<unknown>): Promise<void> {
  const hash = createHash("sha256").update(readFileSync(input)).digest("hex");
  if (existsSync(record) && readFileSync(record, "utf8") === hash) return;
  rmSync(record, { force: true });
  await step();
  writeFileSync(record, hash);
}

/**
 * Copies a folder of `fixtures` out of the checkout, and installs its lock file there. `KEEP_APPS_IN` names a folder
 * that keeps the installations between runs. Each project belongs to one test file.
 */
export async function installPrograms(name: string): Promise<string> {
  const project = join(process.env.KEEP_APPS_IN ?? temporaryFolder(), name);
  mkdirSync(project, { recursive: true });
  cpSync(join(import.meta.dirname, "../fixtures", name), project, { recursive: true });
  await whenChanged(join(project, "package-lock.json"), join(project, "node_modules/.programs"), () =>
    run(project, "npm", "ci", "--ignore-scripts"),
  );
  return project;
}

/** The same, with the packed agent beside the programs. */
export async function installWithAgent(name: string): Promise<string> {
  const project = await installPrograms(name);
  await whenChanged(PACKED_AGENT, join(project, "node_modules/.agent"), () => {
    rmSync(join(project, "node_modules/logtiller"), { recursive: true, force: true });
    return run(project, "npm", "install", "--no-save", "--ignore-scripts", PACKED_AGENT);
  });
  return project;
}
