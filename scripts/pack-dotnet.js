// Packs the .NET agent into the server's build, from where the server offers it to applications. The server runs without
// it, so a machine that has no .NET SDK, or cannot reach NuGet, only does without.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { hasDotnetSdk } from "./dotnet-sdk.js";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const output = path("apps/server/dist/nuget");
const artifacts = path("packages/dotnet/bin/packed");
const flags = ["--output", output, "--artifacts-path", artifacts, "--disable-build-servers", "-p:RunAnalyzers=false"];
const LONGEST_MS = 300_000;

rmSync(output, { recursive: true, force: true });
// Each of the two also packs the core.
for (const project of hasDotnetSdk() ? ["Logtiller", "Logtiller.Extensions.Logging"] : []) {
  const { status, stdout } = spawnSync("dotnet", ["pack", path(`packages/dotnet/src/${project}`), ...flags], {
    encoding: "utf8",
    timeout: LONGEST_MS,
  });
  if (status === 0) continue;
  rmSync(output, { recursive: true, force: true });
  console.error(`${stdout}\nThe .NET packages could not be built, so the console will not offer them.`);
  break;
}
