// Everything that needs .NET, against each supported major version of log4net. The build server is off, so no process is left.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "packages/dotnet");
const SDK_MAJOR = 10;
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

const sdks = spawnSync("dotnet", ["--list-sdks"], { encoding: "utf8" }).stdout ?? "";
if (!sdks.split("\n").some((line) => line.startsWith(`${SDK_MAJOR}.`))) {
  console.error(
    `These tests need the .NET ${SDK_MAJOR} SDK, with "dotnet" on the PATH. Install it from https://dot.net/download, or as the package dotnet-sdk-${SDK_MAJOR}.0.\n` +
      '"npm start" and "npm test" work without it.',
  );
  process.exit(1);
}

run(process.execPath, "scripts/prepare.js");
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
