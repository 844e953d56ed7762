// Packs the built library into the server's build, from where the server offers it to applications.
import { execSync } from "node:child_process";
import { readFileSync, renameSync } from "node:fs";

const library = new URL("../packages/logtiller/", import.meta.url);
const dist = new URL("../apps/server/dist/", import.meta.url);
const { name, version } = JSON.parse(readFileSync(new URL("package.json", library), "utf8"));

// An npm command that runs this build passes its own flags on, so those that would change the result are set here.
execSync("npm pack --pack-destination ../../apps/server/dist --dry-run=false --global=false --loglevel=error", {
  cwd: library,
  stdio: ["ignore", "ignore", "inherit"],
});
renameSync(new URL(`${name}-${version}.tgz`, dist), new URL(`${name}.tgz`, dist));
