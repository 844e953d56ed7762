// No existing log is overwritten, truncated or deleted, except by appendToFile=false when the process first opens it, or
// by a backup limit. Every rename, deletion and truncation of a log is decided in this file.
import { dirname } from "node:path";
import { processWide } from "../../core/process-wide.ts";
import { fs } from "../support/system.ts";

export interface Rename {
  readonly from: string;
  readonly to: string;
}

const REMEMBERED_PATHS = 10_000;
const openedPaths = processWide("openedLogFiles", () => new Set<string>());

/** A link that leads nowhere also takes its name. */
export const isTaken = (path: string): boolean => fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;

function realPath(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return path;
  }
}

/** From now on `mayStartAfresh` is false for this path, however often the configuration is replaced. */
export function rememberOpened(path: string): void {
  for (const name of [path, realPath(path)]) {
    openedPaths.delete(name);
    openedPaths.add(name);
  }
  for (const oldest of openedPaths) {
    if (openedPaths.size <= REMEMBERED_PATHS) break;
    openedPaths.delete(oldest);
  }
}

/** Whether `appendToFile: false` applies to a file, which it does only if this process has not opened it before. */
export function mayStartAfresh(path: string): boolean {
  if (openedPaths.has(path) || openedPaths.has(realPath(path))) return false;
  if (process.getBuiltinModule("node:worker_threads").isMainThread) return true;
  // A worker cannot see what other threads have opened, so it keeps whatever was written since the process started.
  const startedAt = Date.now() - 1000 * process.uptime();
  return (fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < startedAt;
}

/** The first of "", "_2", "_3" and so on for which every name is free. */
export function freeSuffix(namesWith: (suffix: string) => readonly string[]): string {
  for (let count = 1; ; count++) {
    const suffix = count === 1 ? "" : `_${count}`;
    if (!namesWith(suffix).some(isTaken)) return suffix;
  }
}

function rename({ from, to }: Rename): void {
  if (isTaken(to)) throw new Error(`${from} was not renamed, because ${to} exists`);
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

/**
 * Renames files in order, skipping those that are gone. If one fails, the earlier ones are undone, so that a roll which
 * is tried again and again does not push backups past their limit.
 * @throws Error if a name is taken, or a rename fails.
 */
export function renameAll(renames: readonly Rename[]): void {
  const done: Rename[] = [];
  try {
    for (const each of renames) {
      if (!isTaken(each.from)) continue;
      rename(each);
      done.push(each);
    }
  } catch (cause) {
    for (const { from, to } of done.reverse()) rename({ from: to, to: from });
    throw cause;
  }
}

/** Deletes the file that the backup limit has no room for, but only once `renames`, which may take its name, succeed. */
export function deletePastLimit(path: string, renames: readonly Rename[] = []): void {
  if (fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`${path} is a folder, not a backup`);
  if (renames.length === 0) {
    fs.rmSync(path, { force: true });
    return;
  }
  const expired = `${path}.expired${freeSuffix((suffix) => [`${path}.expired${suffix}`])}`;
  renameAll([{ from: path, to: expired }, ...renames]);
  fs.rmSync(expired, { force: true });
}

/** Puts `start` before the content of a file, if that is exactly `content`. @returns Whether it was. */
export function prepend(path: string, start: Buffer, content: Buffer): boolean {
  try {
    if (!fs.readFileSync(path).equals(content)) return false;
    fs.writeFileSync(path, Buffer.concat([start, content]), { flag: "r+" });
    return true;
  } catch {
    return false;
  }
}
