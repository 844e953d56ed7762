import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];

/** Keep the browser from calling its maker's services, which a closed network refuses slowly. */
export const QUIET_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, chromium.executablePath()].find(existsSync);
}

function succeeds(command: string, ...args: string[]) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, args, { stdio: ["ignore", 2, 2], env }).status === 0;
}

/** The path of a Chromium: `LOGTILLER_CHROMIUM`, one on PATH, or one that this installs. */
export function obtainChromium() {
  const chosen = process.env.LOGTILLER_CHROMIUM;
  if (chosen && !existsSync(chosen)) throw new Error(`LOGTILLER_CHROMIUM names ${chosen}, which does not exist`);
  const present = chosen || findChromium();
  if (present) return present;

  const fromDebian =
    process.getuid?.() === 0 &&
    succeeds("apt-get", "update", "-qq") &&
    succeeds("apt-get", "install", "-y", "-qq", "chromium");
  if (!fromDebian) {
    succeeds(process.execPath, createRequire(import.meta.url).resolve("@playwright/test/cli"), "install", "chromium");
  }
  const installed = findChromium();
  if (!installed)
    throw new Error("No Chromium could be found or installed. Install one, or set LOGTILLER_CHROMIUM to its path.");
  return installed;
}
