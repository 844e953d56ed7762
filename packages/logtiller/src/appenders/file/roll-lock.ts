import { dirname } from "node:path";
import { pause } from "../support/pause.ts";
import { errorCode, fs } from "../support/system.ts";
import { statOf } from "./open-log.ts";

const WAIT_MS = 250;
/** Rolling takes milliseconds, so a lock this old was left by a process that died. */
const STALE_MS = 10_000;

function tryLock(path: string): boolean {
  try {
    fs.closeSync(fs.openSync(path, "wx"));
    return true;
  } catch (cause) {
    if (errorCode(cause) !== "EEXIST") throw cause;
  }
  const lock = statOf(path);
  if (lock?.size) throw new Error(`${path} is needed as a lock for rolling, but is some other file`);
  if (lock && Math.abs(Date.now() - lock.mtimeMs) > STALE_MS) fs.rmSync(path, { force: true });
  return false;
}

/** Runs `action` while no other process is rolling the same file. @returns False if the lock stayed taken. */
export function withRollLock(path: string, action: () => void): boolean {
  fs.mkdirSync(dirname(path), { recursive: true });
  const deadline = performance.now() + WAIT_MS;
  while (!tryLock(path)) {
    if (performance.now() > deadline) return false;
    pause(1);
  }
  try {
    action();
    return true;
  } finally {
    fs.rmSync(path, { force: true });
  }
}
