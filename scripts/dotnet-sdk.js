import { spawnSync } from "node:child_process";

export const SDK_MAJOR = 10;

/** Whether `dotnet` is on the PATH, with an SDK that can build `packages/dotnet`. */
export function hasDotnetSdk() {
  const sdks = spawnSync("dotnet", ["--list-sdks"], { encoding: "utf8" }).stdout ?? "";
  return sdks.split("\n").some((line) => Number.parseInt(line, 10) >= SDK_MAJOR);
}
