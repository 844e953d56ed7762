import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { TestProcess, temporaryFolder } from "./process.ts";

/** The command's standard output. Throws, with all its output, unless it succeeds. */
export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const env = { npm_config_prefer_offline: "true", npm_config_audit: "false" };
  const started = new TestProcess(command, args, { cwd, env });
  const status = await started.exited;
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${status}:\n${started.output}`);
  return started.stdout;
}

/** A folder outside the checkout with nothing but a `package.json`. */
export function emptyProject(fields: object = {}): string {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "trial", private: true, ...fields }));
  return folder;
}
