import type { Stats } from "node:fs";
import { dirname } from "node:path";
import { type Encoding, wideEncodingOf } from "../support/encodings.ts";
import { pause } from "../support/pause.ts";
import { fs } from "../support/system.ts";
import { freeSuffix, isTaken, mayStartAfresh, rememberOpened, renameAll } from "./preserve.ts";

const SUCCESSOR_WAIT_MS = 20;

export function statOf(path: string): Stats | undefined {
  return fs.statSync(path, { throwIfNoEntry: false });
}

/** Opens a file for appending, creating it and its folders. @returns The descriptor. */
export function openLog(path: string, appendToFile: boolean): number {
  const { O_WRONLY, O_CREAT, O_APPEND, O_TRUNC, O_NONBLOCK = 0 } = fs.constants;
  fs.mkdirSync(dirname(path), { recursive: true });
  const truncate = !appendToFile && mayStartAfresh(path);
  // Without O_NONBLOCK, a named pipe that nobody reads would stop the application.
  const descriptor = fs.openSync(path, O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | (truncate ? O_TRUNC : 0));
  rememberOpened(path);
  return descriptor;
}

/**
 * logrotate renames a file and then creates its successor, and reports an error if something else created that first.
 * So if `moved` was renamed just now, this waits briefly for `path` to exist again.
 */
export function awaitSuccessor(path: string, moved: Stats): void {
  if (moved.nlink === 0 || Math.abs(Date.now() - moved.ctimeMs) > SUCCESSOR_WAIT_MS) return;
  for (let waited = 0; waited < SUCCESSOR_WAIT_MS && !isTaken(path); waited++) pause(1);
}

function firstBytes(path: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    const found = fs.lstatSync(path);
    if (!found.isFile() || found.size === 0) return undefined;
    descriptor = fs.openSync(path, "r");
    const bytes = Buffer.alloc(4);
    return bytes.subarray(0, fs.readSync(descriptor, bytes));
  } catch {
    // The file is missing, or may be written but not read.
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/**
 * Appending UTF-8 to a UTF-16 file, or the reverse, would leave it unreadable, so such a file is renamed.
 * @returns Its new name, if it was.
 */
export function setAsideOtherEncoding(path: string, { byteOrderMark }: Encoding): string | undefined {
  const start = firstBytes(path);
  if (!start || wideEncodingOf(start) === (byteOrderMark && wideEncodingOf(byteOrderMark))) return undefined;
  const to = path + freeSuffix((suffix) => [path + suffix]);
  renameAll([{ from: path, to }]);
  return to;
}
