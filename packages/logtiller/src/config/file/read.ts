import type { BigIntStats } from "node:fs";
import { describeCause } from "../../core/faults.ts";
import { decode } from "./decode.ts";
import { FILE_LIMITS } from "./limits.ts";
import { FileError, type SourceText } from "./source.ts";

/** The version of each file that was read, or looked for, by path. */
export type FileVersions = Map<string, string>;

export const UNREADABLE = "unreadable";

/** Changes when the file is written, replaced, or reached through a link that now leads elsewhere. */
export function versionOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return [dev, ino, size, mtimeNs, ctimeNs].join();
}

function readBytes(file: string, versions: FileVersions): Buffer {
  const fs = process.getBuiltinModule("node:fs");
  versions.set(file, UNREADABLE);
  const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
  if (!stats) throw new Error("There is no such file.");
  versions.set(file, versionOf(stats));
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? "It is a folder, not a file." : "It is not a plain file.");
  if (stats.size > FILE_LIMITS.bytes) {
    throw new Error(`It has ${stats.size} bytes, and the limit is ${FILE_LIMITS.bytes / 1024 ** 2} MiB.`);
  }
  return fs.readFileSync(file);
}

/**
 * Reads a file as text. Its version is noted first, so that a change during the reading is seen later.
 * @throws FileError
 */
export function readSource(file: string, versions: FileVersions): SourceText {
  let bytes: Buffer;
  try {
    bytes = readBytes(file, versions);
  } catch (cause) {
    throw new FileError(file, describeCause(cause));
  }
  return decode(file, bytes);
}
