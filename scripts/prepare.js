// Makes a checkout ready to run: installs and builds, each only when its inputs have changed. Uses Node alone.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const SOURCES = [
  "shared",
  "packages/logtiller",
  "packages/dotnet/src",
  "apps",
  "prisma",
  "examples",
  "scripts",
  "package-lock.json",
];
const OUTPUTS = ["packages/logtiller/dist", "apps/server/dist", "apps/web/dist", "examples/dist"];
const BUILD_TOOL = "node_modules/tsdown";
const NOT_SOURCE = /^(node_modules|dist|generated|bin|obj|test-support|fixtures)$|\.test\.tsx?$/;

function digest(paths) {
  const hash = createHash("sha256");
  const add = (path) => {
    let names;
    try {
      names = readdirSync(join(root, path));
    } catch {
      hash.update(path).update(readFileSync(join(root, path)));
      return;
    }
    for (const name of names.sort()) {
      if (!NOT_SOURCE.test(name)) add(join(path, name));
    }
  };
  paths.forEach(add);
  return hash.digest("hex");
}

/** Output is shown only on failure, so that the link which the server prints is not lost in it. */
function npm(...args) {
  // An npm command that runs this script passes its own flags on, as in `npm pack --dry-run`.
  const env = { ...process.env, npm_config_dry_run: "false" };
  const result = spawnSync("npm", args, { cwd: root, env, encoding: "utf8", shell: process.platform === "win32" });
  if (result.status === 0) return;
  console.error(`${result.stdout ?? ""}${result.stderr ?? ""}\n"npm ${args.join(" ")}" failed. ${result.error ?? ""}`);
  process.exit(1);
}

/** Without `run`, it only records that the step has been done. */
function step({ name, inputs, outputs, run }) {
  const stamp = join(root, "node_modules", `.logtiller-${name.toLowerCase()}`);
  const current = existsSync(stamp) && readFileSync(stamp, "utf8") === digest(inputs);
  if (current && outputs.every((output) => existsSync(join(root, output)))) return;
  if (run) {
    console.error(`${name}…`);
    run();
  }
  writeFileSync(stamp, digest(inputs));
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Logtiller needs Node 20.19 or later; this is ${process.version}.`);
  process.exit(1);
}

// No dependency needs its install script, and Prisma's would download an engine that we do not use.
const install = () => npm("ci", "--include=dev", "--ignore-scripts");

// This is also the `prepare` script, which npm runs at the end of an install, before packing, and for a git URL.
const { npm_lifecycle_event: script, npm_command: command = "" } = process.env;
const justInstalled = script === "prepare" && /^(install|ci)(-|$)/.test(command);
if (justInstalled && !existsSync(join(root, BUILD_TOOL))) {
  console.error("Logtiller is not built, since the development dependencies were left out.");
  process.exit(0);
}
step({ name: "Installing", inputs: ["package-lock.json"], outputs: [BUILD_TOOL], run: justInstalled ? null : install });
step({ name: "Building", inputs: SOURCES, outputs: OUTPUTS, run: () => npm("run", "build") });
