// Everything that needs .NET, against each supported major version of log4net. The build server is off, so no process is left.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { hasDotnetSdk, SDK_MAJOR } from "./dotnet-sdk.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "packages/dotnet");
/** A deadlock fails the run, and names its test. */
const HANG_LIMIT = [
  "--blame-hang-timeout",
  "3m",
  "--blame-hang-dump-type",
  "none",
  "--results-directory",
  "test-results/xunit",
];

function run(command, ...args) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (!hasDotnetSdk()) {
  console.error(
    `These tests need the .NET ${SDK_MAJOR} SDK, with "dotnet" on the PATH. Install it from https://dot.net/download, or as the package dotnet-sdk-${SDK_MAJOR}.0.\n` +
      '"npm start" and "npm test" work without it.',
  );
  process.exit(1);
}

run(process.execPath, "scripts/prepare.js");
// The last build may have run without the SDK, or have been of the server alone.
if (!existsSync(join(root, "apps/server/dist/nuget"))) run(process.execPath, "scripts/pack-dotnet.js");
for (const version of JSON.parse(readFileSync(join(folder, "log4net-versions.json"), "utf8"))) {
  console.error(`With log4net ${version}:`);
  const output = join(folder, "bin", version);
  const flags = ["--disable-build-servers", "--verbosity", "quiet", `-p:Log4NetVersion=${version}`];
  run("dotnet", "build", join(folder, "Logtiller.slnx"), "--artifacts-path", output, ...flags);
  run("dotnet", "test", join(output, "bin/Logtiller.Tests/debug/Logtiller.Tests.dll"), ...HANG_LIMIT);
}
const playwright = fileURLToPath(import.meta.resolve("@playwright/test/cli"));
run(
  process.execPath,
  playwright,
  "test",
  "--config",
  join(folder, "e2e/playwright.config.ts"),
  ...process.argv.slice(2),
);
